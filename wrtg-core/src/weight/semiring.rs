//! Users' own semirings.

use super::ring::{RawWeight, Ring, plain_outputs, weighs};
use super::wrappers::with_weights;
use super::{Cycles, Monoid, Selective, Selects};
use crate::Error;

/// A commutative semiring. Wrap it in [`BySemiring`] to parse with it.
///
/// A rule instance weighs its weight times its children, in the order of the arguments.
///
/// ```
/// # use wrtg::*;
/// /// Counts modulo a number.
/// struct Modulo(u64);
///
/// impl Semiring for Modulo {
///     type Value = u64;
///
///     fn zero(&self) -> u64 { 0 }
///     fn one(&self) -> u64 { 1 }
///     fn plus(&self, a: u64, b: u64) -> u64 { (a + b) % self.0 }
///     fn times(&self, a: &u64, b: &u64) -> u64 { a * b % self.0 }
/// }
///
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// // There are 42 derivations.
/// assert_eq!(grammar.parse(BySemiring(Modulo(10)), &["a"; 6]), Ok(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Semiring {
    /// Its elements.
    type Value: Clone + PartialEq;

    /// The value of an input without derivations.
    fn zero(&self) -> Self::Value;

    /// The weight of a rule without `@`.
    fn one(&self) -> Self::Value;

    /// Combines the values of two alternative derivations.
    fn plus(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    /// Combines the values of two parts of one derivation.
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The element for a rule's weight. By default weights are ignored.
    fn weigh(&self, _weight: f64) -> Self::Value {
        self.one()
    }

    /// The element for a weight of a grammar with `#[log_weights]`. By default it is [`Self::weigh`]
    /// of the exponential, which leaves the floats below −745 and above 709. Override it if the
    /// semiring can use the logarithm itself, or reads weights as costs.
    fn weigh_log(&self, log_weight: f64) -> Self::Value {
        self.weigh(crate::float::exp(log_weight))
    }

    /// The heap memory that a value owns, in constant time. It counts towards the memory limit.
    fn heap_bytes(_value: &Self::Value) -> usize {
        0
    }
}

/// The algebra of a [`Semiring`].
///
/// The page of the trait has a whole example.
///
/// ```
/// # use wrtg::*;
/// fn weigh<S: Semiring>(grammar: &LoadedGrammar, ring: S, words: &[&str]) -> Result<S::Value, Error> {
///     grammar.parse(BySemiring(ring), words)
/// }
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BySemiring<S>(pub S);

impl<S: Semiring> Monoid<Self> for BySemiring<S> {
    type Value = S::Value;
    type Output = S::Value;
    const CYCLES: Cycles = Cycles::Open;
    plain_outputs!(Self);

    #[inline(always)]
    fn plus(ring: &Self, a: S::Value, b: S::Value) -> S::Value {
        ring.0.plus(a, b)
    }

    fn finish(ring: &Self, value: Option<S::Value>) -> Result<S::Value, Error> {
        Ok(value.unwrap_or_else(|| ring.0.zero()))
    }

    fn is_zero(ring: &Self, value: &S::Value) -> bool {
        *value == ring.0.zero()
    }

    #[inline(always)]
    fn bytes(value: &S::Value) -> usize {
        S::heap_bytes(value)
    }
}

impl<S: Semiring> Ring for BySemiring<S> {
    const SCALES: [bool; 2] = [false; 2];

    #[inline(always)]
    fn one(&self) -> S::Value {
        self.0.one()
    }

    #[inline(always)]
    fn times(&self, a: &S::Value, b: &S::Value) -> S::Value {
        self.0.times(a, b)
    }

    #[inline(always)]
    fn lift(&self, weight: RawWeight) -> S::Value {
        if weight.is_log { self.0.weigh_log(weight.number) } else { self.0.weigh(weight.number) }
    }
}

#[diagnostic::do_not_recommend]
impl<S: Semiring + Selective> Selects<Self> for BySemiring<S> {}
weighs!([S: Semiring,] BySemiring<S>);
with_weights!([S: Semiring,] BySemiring<S>, RawWeight::is_number);
