//! Real sums over cycles: the least solution of `x = f(x)`, where `f` is a polynomial with no
//! negative factor, by Newton's method. One step solves a linear `f` exactly.

use super::Linear;
use crate::Divergence;
use crate::float::Wide;
use crate::grammar::components::reset;
use crate::run::{Meter, Settings};
use crate::weight::Real;
use alloc::vec::Vec;
use core::ops::Range;

/// A relative step below which the solution is as good as floats can make it.
const CONVERGED: f64 = 1e-15;
/// Where the solution is a double root, a rounding of ε moves it by √ε. Steps below this may so
/// stall or fail without meaning that there is no solution.
const STALLED: f64 = 1e-7;

#[derive(Default)]
pub(super) struct Newton {
    /// An unknown, a factor, and the unknowns that it multiplies.
    terms: Vec<(usize, Real, Range<usize>)>,
    unknowns: Vec<usize>,
    solution: Vec<Wide>,
    /// The solution with all that has underflowed left out; empty if nothing has.
    sure: Vec<Wide>,
    step: Vec<Wide>,
    linear: Linear,
}

impl Newton {
    pub fn start(&mut self, unknowns: usize) {
        self.terms.clear();
        self.unknowns.clear();
        self.sure.clear();
        reset(&mut self.solution, unknowns, Wide::ZERO);
    }

    /// Adds a term to the equation of `unknown`.
    pub fn add(&mut self, unknown: usize, factor: Real, unknowns: impl Iterator<Item = usize>) {
        if !factor.value.is_zero() {
            let start = self.unknowns.len();
            self.unknowns.extend(unknowns);
            self.terms.push((unknown, factor, start..self.unknowns.len()));
        }
    }

    /// An unknown, once solved.
    pub fn sum(&self, unknown: usize) -> Real {
        let value = self.solution[unknown];
        let lost = self.sure.get(unknown).is_some_and(|sure| sure.over(value) < 1.0 - 1e-13);
        Real { value, lost }
    }

    /// Solves the system, and says whether rounding may have been much amplified.
    pub fn solve(&mut self, settings: &Settings<'_>, meter: &Meter) -> Result<bool, Divergence> {
        let total = self.terms.iter().fold(Wide::ZERO, |sum, term| sum + term.1.value);
        if !total.is_finite() {
            self.solution.fill(total);
            return Ok(false);
        }
        if self.terms.iter().any(|term| term.1.lost) {
            self.run(settings, meter, false)?;
            self.sure.clone_from(&self.solution);
        }
        self.run(settings, meter, true)
    }

    fn run(
        &mut self,
        settings: &Settings<'_>,
        meter: &Meter,
        with_lost: bool,
    ) -> Result<bool, Divergence> {
        let Self { terms, unknowns, solution, step, linear, .. } = self;
        let bias = Wide::new(if settings.upper_bound { 1.0 + 2.0 * f64::EPSILON } else { 1.0 });
        let terms = terms.iter().filter(|term| with_lost || !term.1.lost);
        let terms = terms.map(|term| (term.0, term.1.value * bias, &unknowns[term.2.clone()]));
        let is_linear = terms.clone().all(|term| term.2.len() <= 1);
        solution.fill(Wide::ZERO);
        reset(&mut linear.vector, solution.len(), Wide::ZERO);
        for (row, factor, _) in terms.clone().filter(|term| term.2.is_empty()) {
            linear.vector[row] = linear.vector[row] + factor;
        }

        let (rounds, mut last) = (settings.round_limit, f64::INFINITY);
        for round in 0.. {
            linear.matrix.clear();
            for (row, factor, columns) in terms.clone() {
                for (at, &column) in columns.iter().enumerate() {
                    let others = columns[..at].iter().chain(&columns[at + 1..]);
                    linear.matrix.push((row, column, others.fold(factor, |p, &c| p * solution[c])));
                }
            }
            let pivot = match linear.solve(rounds, meter) {
                Err(_) if last < STALLED => break,
                solved => solved?,
            };
            core::mem::swap(step, &mut linear.vector);
            let moves = step.iter().zip(&*solution).filter(|pair| !pair.0.is_zero());
            let size = moves.map(|(&step, &old)| step.over(old + step)).fold(0.0, f64::max);
            if last < STALLED && size >= last {
                break;
            }
            // What is left of `f(x) - x` after the step is its part of second order and above.
            // Summing that directly needs no subtraction, so nothing cancels.
            reset(&mut linear.vector, solution.len(), Wide::ZERO);
            for (row, factor, columns) in terms.clone().filter(|term| term.2.len() > 1) {
                let orders =
                    columns.iter().fold([factor, Wide::ZERO, Wide::ZERO], |[p, q, r], &c| {
                        let (x, d) = (solution[c], step[c]);
                        [p * x, q * x + p * d, r * (x + d) + q * d]
                    });
                linear.vector[row] = linear.vector[row] + orders[2];
            }
            solution.iter_mut().zip(&*step).for_each(|(x, &d)| *x = *x + d);
            last = size;
            if is_linear {
                return Ok(pivot < 0.01);
            } else if size < CONVERGED {
                break;
            } else if round >= rounds {
                return Err(Divergence::RoundLimit { rounds });
            }
        }
        if settings.upper_bound {
            solution.iter_mut().for_each(|x| *x = *x * Wide::new(1.0 + 2.0 * last));
        }
        Ok(true)
    }
}
