//! The least solution of `x = M x + b`, where nothing is negative.

use crate::Divergence;
use crate::float::Wide;
use crate::grammar::components::{Adjacency, reset};
use crate::run::Meter;
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

/// A sparse system, and reusable memory to solve it.
#[derive(Default)]
pub(crate) struct Linear {
    /// `M`: a row, a column and a factor. Entries in one place add up.
    pub matrix: Vec<(usize, usize, Wide)>,
    /// `b` before, and `x` after.
    pub vector: Vec<Wide>,
    rows: Adjacency,
    /// The rows after elimination, each in terms of later unknowns, and where each ends.
    upper: Vec<(usize, Wide)>,
    ends: Vec<usize>,
    solution: Vec<Wide>,
    /// The row at work, and the columns in which it is not zero.
    work: Vec<Wide>,
    columns: BinaryHeap<Reverse<usize>>,
}

impl Linear {
    /// Solves the system, and gives the least pivot: the smaller, the more rounding matters.
    pub fn solve(&mut self, rounds: usize, meter: &Meter) -> Result<f64, Divergence> {
        self.rows.fill(self.vector.len(), self.matrix.iter().enumerate().map(|(at, e)| (e.0, at)));
        let pivot = self.eliminate(meter).unwrap_or_else(|| self.iterate(rounds))?;
        core::mem::swap(&mut self.vector, &mut self.solution);
        Ok(pivot)
    }

    /// Gaussian elimination, which is exact and subtracts only from one. Gives up if the rows
    /// fill in too much.
    fn eliminate(&mut self, meter: &Meter) -> Option<Result<f64, Divergence>> {
        let mut budget = 50_000_000_usize.saturating_add(64 * self.matrix.len());
        let mut least = 1.0_f64;
        reset(&mut self.work, self.vector.len(), Wide::ZERO);
        reset(&mut self.ends, 1, 0);
        self.solution.clone_from(&self.vector);
        self.upper.clear();
        self.columns.clear();
        for row in 0..self.vector.len() {
            for at in 0..self.rows.get(row).len() {
                let (_, column, factor) = self.matrix[self.rows.get(row)[at]];
                self.add(column, factor);
            }
            let mut scale = Wide::ONE;
            while let Some(Reverse(column)) = self.columns.pop() {
                let factor = core::mem::replace(&mut self.work[column], Wide::ZERO);
                if column < row {
                    self.solution[row] = self.solution[row] + factor * self.solution[column];
                    budget = budget.checked_sub(1 + self.ends[column + 1] - self.ends[column])?;
                    for at in self.ends[column]..self.ends[column + 1] {
                        self.add(self.upper[at].0, factor * self.upper[at].1);
                    }
                } else if column > row {
                    self.upper.push((column, factor * scale));
                } else if factor.get() < 1.0 {
                    least = least.min(1.0 - factor.get());
                    scale = Wide::new(1.0 / (1.0 - factor.get()));
                } else {
                    return Some(Err(Divergence::Unbounded));
                }
            }
            self.solution[row] = self.solution[row] * scale;
            self.ends.push(self.upper.len());
            if !meter.fits(size_of_val(&self.upper[..])) {
                return Some(Err(Divergence::Imprecise));
            }
        }
        for row in (0..self.vector.len()).rev() {
            for &(column, factor) in &self.upper[self.ends[row]..self.ends[row + 1]] {
                self.solution[row] = self.solution[row] + factor * self.solution[column];
            }
        }
        Some(Ok(least))
    }

    fn add(&mut self, column: usize, factor: Wide) {
        if self.work[column].is_zero() && !factor.is_zero() {
            self.columns.push(Reverse(column));
        }
        self.work[column] = self.work[column] + factor;
    }

    /// Sums the series of `N = (1 + M) / 2`, which has no period. If a term is between two
    /// multiples of the one before, so are all later terms, and that brackets the rest.
    fn iterate(&mut self, rounds: usize) -> Result<f64, Divergence> {
        let half = Wide::new(0.5);
        self.vector.iter_mut().for_each(|term| *term = *term * half);
        self.solution.clone_from(&self.vector);
        for _ in 0..rounds {
            self.work.clone_from(&self.vector);
            for &(row, column, factor) in &self.matrix {
                self.work[row] = self.work[row] + factor * self.vector[column];
            }
            let (mut low, mut high, mut share) = (f64::INFINITY, 0.0_f64, 0.0_f64);
            for ((term, next), sum) in
                self.vector.iter_mut().zip(&self.work).zip(&mut self.solution)
            {
                if !next.is_zero() {
                    let ratio = next.over(*term) / 2.0;
                    *term = *next * half;
                    *sum = *sum + *term;
                    (low, high, share) =
                        (low.min(ratio), high.max(ratio), share.max(term.over(*sum)));
                }
            }
            if low >= 1.0 && high > 0.0 {
                return Err(Divergence::Unbounded);
            }
            let rest = |ratio: f64| ratio / (1.0 - ratio);
            if high < 1.0 && share * (rest(high) - rest(low.min(high))) < 1e-12 {
                let terms = self.vector.iter().zip(&mut self.solution);
                terms.for_each(|(term, sum)| *sum = *sum + *term * Wide::new(rest(high)));
                return Ok(1.0 - high);
            }
        }
        Err(Divergence::RoundLimit { rounds })
    }
}
