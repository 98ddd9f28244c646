//! [`Inside`], [`Viterbi`] and [`Tropical`] in nearly plain floats, for a first try at a parse.
//!
//! Those semirings keep track of each value that leaves the floats, so that it does harm only where
//! it matters. That takes most of their time, and most parses never need it. Here a product that
//! underflows simply becomes NaN, which reaches the goal if the goal depends on it at all. So a
//! finite result proves that the careful semiring would have done the very same operations.

use super::ring::{RawWeight, Ring, plain_outputs, weighs};
use super::wrappers::{Wraps, through};
use super::*;
use crate::Error;
use crate::float::{Wide, lesser, max_or_nan, min_or_nan, nan_if};
use core::cmp::Ordering;
use core::marker::PhantomData;

/// The algebra `A`, whose monoid is `M`, in plain floats. `M::PLAIN` must not be `None`.
pub struct Optimistic<A, M>(A, Floats<A, M>);

impl<A, M: Monoid<A>> Optimistic<A, M> {
    /// The stand-in for an algebra that has one.
    #[inline(always)]
    pub(crate) fn of(algebra: &A) -> Option<Self> {
        Some(Self(M::duplicate(algebra)?, Floats(PhantomData)))
    }

    /// The value of the goal under `A`, if what was found for it here is certain to be that.
    #[inline(always)]
    pub(crate) fn confirm(found: Option<f64>) -> Option<Option<M::Value>> {
        match found {
            // Adding zero makes a negative zero positive.
            Some(value) if value.abs() < f64::MAX => M::from_float(value + 0.0).map(Some),
            Some(_) => None,
            None => Some(None),
        }
    }
}

impl<A, M: Monoid<A>> Wraps for Optimistic<A, M> {
    type Inner = Floats<A, M>;
    const HAS_WEIGHTS: bool = M::HAS_WEIGHTS;

    #[inline(always)]
    fn inner(&self) -> &Floats<A, M> {
        &self.1
    }

    #[inline(always)]
    fn weights(&self) -> Option<&[f64]> {
        M::weights(&self.0)
    }
}

through!([A, M: Monoid<A>,] Optimistic<A, M>, Floats<A, M>);

/// The semiring that `M::PLAIN` names.
pub struct Floats<A, M>(PhantomData<fn() -> (A, M)>);

impl<A, M: Monoid<A>> Floats<A, M> {
    const IS_COST: bool = matches!(M::PLAIN, Some(Plain::MinPlus));
    const IS_SUM: bool = matches!(M::PLAIN, Some(Plain::PlusTimes));
}

impl<A, M: Monoid<A>> Monoid<Self> for Floats<A, M> {
    type Value = f64;
    type Output = f64;
    const CYCLES: Cycles = M::CYCLES;
    const SUMS: usize = M::SUMS;
    const COSTS: usize = M::COSTS;
    plain_outputs!(Self);

    #[inline(always)]
    fn plus(_: &Self, a: f64, b: f64) -> f64 {
        match (Self::IS_SUM, Self::IS_COST) {
            (true, _) => a + b,
            (_, true) => min_or_nan(a, b),
            _ => max_or_nan(a, b),
        }
    }

    fn finish(_: &Self, value: Option<f64>) -> Result<f64, Error> {
        value.ok_or(Error::no_parse())
    }

    #[inline]
    fn compare(_: &Self, a: &f64, b: &f64) -> Ordering {
        if Self::IS_COST { Min::compare(a, b) } else { Max::compare(a, b) }
    }

    /// An infinite cost may be a sum that has overflowed, so it still counts as a derivation.
    #[inline(always)]
    fn is_zero(_: &Self, value: &f64) -> bool {
        !Self::IS_COST && *value == 0.0
    }

    #[inline]
    fn sum(value: &f64, _: usize) -> Real {
        Real::exact(Wide::new(*value))
    }

    #[inline(always)]
    fn ratio(part: &f64, whole: &f64) -> f64 {
        part / whole
    }

    fn set_sum(value: &mut f64, _: usize, sum: Real) {
        let plain = sum.value.get();
        *value = nan_if(plain < f64::MIN_POSITIVE && !sum.value.is_zero(), plain);
    }

    fn scale(which: usize) -> Scale {
        M::scale(which)
    }

    fn each_cost(value: &f64, _: usize, visit: &mut impl FnMut(f64)) {
        visit(*value);
    }

    fn map_costs(_: &Self, value: f64, _: usize, map: &impl Fn(f64) -> f64) -> f64 {
        map(value)
    }
}

impl<A, M: Monoid<A>> Ring for Floats<A, M> {
    const SCALES: [bool; 2] = [!Self::IS_COST, false];

    #[inline(always)]
    fn one(&self) -> f64 {
        if Self::IS_COST { 0.0 } else { 1.0 }
    }

    #[inline(always)]
    fn times(&self, a: &f64, b: &f64) -> f64 {
        if Self::IS_COST {
            return a + b;
        }
        // A factor is zero or normal, so the bound is zero just if the product should be. `a` is
        // the rule's weight if it has one, and its part of the bound then moves out of the loop.
        let bound = lesser(*b, lesser(*a, f64::MIN_POSITIVE));
        nan_if(a * b < bound, a * b)
    }

    /// An infinite weight needs no test, since it makes the goal infinite or NaN.
    #[inline(always)]
    fn lift(&self, weight: RawWeight) -> f64 {
        if Self::IS_COST {
            return weight.number;
        }
        let plain = weight.plain();
        if weight.is_log {
            return nan_if((plain < f64::MIN_POSITIVE) & !weight.is_zero(), plain);
        }
        // The same test. Written as above, it would be compiled to a dozen instructions on integers.
        nan_if(plain < lesser(2.0 * plain.abs(), f64::MIN_POSITIVE), plain)
    }

    #[inline(always)]
    fn to_entry(&self, weight: RawWeight) -> u64 {
        self.lift(weight).to_bits()
    }

    #[inline(always)]
    fn lift_entry(&self, entry: u64, _: bool) -> f64 {
        f64::from_bits(entry)
    }
}

weighs!([A, M: Monoid<A>,] Floats<A, M>);
