//! The semiring of the few greatest probabilities.

use super::probability::{is_near, linear};
use super::ring::{RawWeight, Ring, plain_outputs, weighs};
use super::wrappers::with_weights;
use super::{Cycles, Monoid, Scale, Terminates, Viterbi};
use crate::Error;

/// The probabilities of the `N` most probable derivations, as an array that is padded with zeros.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// assert_eq!(grammar.parse(NBest::<3>, &["flies"]), Ok([0.75, 0.25, 0.0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NBest<const N: usize>;

impl<const N: usize> Monoid<Self> for NBest<N> {
    type Value = [f64; N];
    type Output = [f64; N];
    const CYCLES: Cycles = Cycles::Fixpoint;
    const COSTS: usize = 1;
    plain_outputs!(Self);

    fn plus(_: &Self, a: [f64; N], b: [f64; N]) -> [f64; N] {
        let (mut i, mut j) = (0, 0);
        core::array::from_fn(|_| {
            if Viterbi::compare(&Viterbi, &a[i], &b[j]).is_gt() {
                j += 1;
                b[j - 1]
            } else {
                i += 1;
                a[i - 1]
            }
        })
    }

    fn finish(_: &Self, value: Option<[f64; N]>) -> Result<[f64; N], Error> {
        let value = value.unwrap_or([0.0; N]);
        let check = |&p: &f64| linear::finish(p, "use `ranked` with `LogViterbi`").map(drop);
        value.iter().try_for_each(check).map(|()| value)
    }

    fn is_zero(_: &Self, value: &[f64; N]) -> bool {
        value[0] == 0.0
    }

    fn is_close(a: &[f64; N], b: &[f64; N]) -> bool {
        a.iter().zip(b).all(|(a, b)| is_near(*a, *b, 0.0))
    }

    fn scale(_: usize) -> Scale {
        Scale::Probability
    }

    fn each_cost(value: &[f64; N], _: usize, visit: &mut impl FnMut(f64)) {
        value.iter().copied().for_each(visit);
    }

    fn map_costs(_: &Self, value: [f64; N], _: usize, map: &impl Fn(f64) -> f64) -> [f64; N] {
        value.map(map)
    }
}

impl<const N: usize> Ring for NBest<N> {
    fn one(&self) -> [f64; N] {
        self.lift(RawWeight::new(1.0, false))
    }

    /// Each element of `a` keeps its place in `b`, and the best of those pairs comes next.
    fn times(&self, a: &[f64; N], b: &[f64; N]) -> [f64; N] {
        let (mut places, mut rows) = ([0; N], 1);
        core::array::from_fn(|_| {
            let pairs = (0..rows).map(|row| (row, linear::times(a[row], b[places[row]])));
            let best = pairs.min_by(|x, y| Viterbi::compare(&Viterbi, &x.1, &y.1));
            let (row, product) = best.unwrap_or_default();
            places[row] += 1;
            rows = rows.max(row + 2).min(N);
            product
        })
    }

    fn lift(&self, weight: RawWeight) -> [f64; N] {
        const { assert!(N > 0, "`NBest` must keep at least one probability") };
        core::array::from_fn(|at| if at == 0 { linear::lift(weight) } else { 0.0 })
    }
}

impl<const N: usize> Terminates<Self> for NBest<N> {}
weighs!([const N: usize,] NBest<N>);
with_weights!([const N: usize,] NBest<N>, RawWeight::is_probability);
