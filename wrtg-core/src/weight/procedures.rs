//! The algebras whose output is read off the deduction, once a semiring has weighed it.

use super::ring::{RawWeight, Ring, weighs};
use super::wrappers::with_weights;
use super::{Cycles, Monoid, Recognize, Scale, Terminates, Viterbi};
use crate::Error;
use core::cmp::Ordering;

/// The greatest probability, and every derivation that has it.
///
/// A choice ties with the best if it is within [`Self::TOLERANCE`] of it, so equal products tie in
/// whichever order they were rounded. Derivations come in the order of `best`'s tie-break.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S [0.5] | 'a' [0.5]")?;
/// let (probability, ties) = grammar.parse(BestDerivations, &["a"; 3])?;
/// assert_eq!((probability, ties.len()), (1.0 / 32.0, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BestDerivations;

impl BestDerivations {
    /// The relative difference up to which two probabilities of one item tie.
    pub const TOLERANCE: f64 = 1e-12;
}

/// All derivations of the input, packed in a trimmed [`Forest`](crate::Forest).
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// let forest = grammar.parse(Intersection, &["flies"])?;
/// assert_eq!((forest.items().count(), forest.rules().count()), (3, 4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Intersection;

/// The goal of [`BestDerivations`].
pub struct Ties;

/// The goal of [`Intersection`].
pub struct Trimmed;

macro_rules! procedure {
    ($name:ident, $goal:ident, $ring:ident) => {
        impl Monoid<Self> for $name {
            type Value = <$ring as Monoid<$ring>>::Value;
            type Output = <$ring as Monoid<$ring>>::Output;
            type Single = <$ring as Monoid<$ring>>::Single;
            type Stripe<const L: usize> = [Self::Value; L];
            type Goal = $goal;
            const CYCLES: Cycles = <$ring as Monoid<$ring>>::CYCLES;
            const COSTS: usize = <$ring as Monoid<$ring>>::COSTS;

            #[inline(always)]
            fn plus(_: &Self, a: Self::Value, b: Self::Value) -> Self::Value {
                $ring::plus(&$ring, a, b)
            }
            fn finish(_: &Self, value: Option<Self::Value>) -> Result<Self::Output, Error> {
                $ring::finish(&$ring, value)
            }
            fn single(_: &Self, value: Result<Self::Value, Error>) -> Self::Single {
                $ring::single(&$ring, value)
            }
            fn compare(_: &Self, a: &Self::Value, b: &Self::Value) -> Ordering {
                $ring::compare(&$ring, a, b)
            }
            fn scale(which: usize) -> Scale {
                $ring::scale(which)
            }
            fn each_cost(value: &Self::Value, which: usize, visit: &mut impl FnMut(f64)) {
                $ring::each_cost(value, which, visit);
            }
            fn map_costs(_: &Self, value: Self::Value, which: usize, map: &impl Fn(f64) -> f64) -> Self::Value {
                $ring::map_costs(&$ring, value, which, map)
            }
            fn is_zero(_: &Self, value: &Self::Value) -> bool {
                $ring::is_zero(&$ring, value)
            }
        }

        impl Ring for $name {
            const WEIGHTED: bool = $ring::WEIGHTED;
            const SCALES: [bool; 2] = $ring::SCALES;

            #[inline(always)]
            fn one(&self) -> Self::Value {
                $ring.one()
            }
            #[inline(always)]
            fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
                $ring.times(a, b)
            }
            #[inline(always)]
            fn lift(&self, weight: RawWeight) -> Self::Value {
                $ring.lift(weight)
            }
        }

        impl Terminates<Self> for $name {}
        weighs!([] $name);
    };
}

procedure!(BestDerivations, Ties, Viterbi);
procedure!(Intersection, Trimmed, Recognize);
with_weights!([] BestDerivations, RawWeight::is_probability);
