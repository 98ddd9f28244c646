//! Users' own semirings.

use super::ring::{RawWeight, Ring, plain_outputs, weighs};
use super::wrappers::with_weights;
use super::{Cycles, Monoid, Selective, Selects};
use crate::Error;

/// A commutative semiring. Wrap it in [`BySemiring`] to parse with it.
///
/// A rule instance weighs its weight times its children, in the order of the arguments.
pub trait Semiring {
    /// Its elements.
    type Value: Clone + PartialEq;

    /// The value of an input without derivations.
    fn zero(&self) -> Self::Value;

    /// The weight of a rule without `@`.
    fn one(&self) -> Self::Value;

    /// ⊕.
    fn plus(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    /// ⊗.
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
