//! The order of answers that tie when they are nearly equal, for [`Lex::within`].

use super::wrappers::{Via, Wraps};
use super::*;
use core::cmp::Ordering;

/// A selective monoid whose values are numbers, so that they can be near each other.
#[diagnostic::on_unimplemented(
    message = "the answers of `{A}` are no numbers, so a tolerance means nothing for them",
    note = "the first algebra of `Lex(..).within(..)` must select by a float or an integer"
)]
pub trait Measures<A>: Selects<A> {
    /// As [`Monoid::compare`], but values at most `tolerance` apart are equal.
    fn compare_within(algebra: &A, a: &Self::Value, b: &Self::Value, tolerance: f64) -> Ordering;

    /// The better of two values. In a pair, the second part decides where the first nearly ties.
    #[inline(always)]
    fn plus_within(algebra: &A, a: Self::Value, b: Self::Value, _tolerance: f64) -> Self::Value {
        Self::plus(algebra, a, b)
    }
}

/// A value that has a distance to others.
pub trait Distance {
    /// How far apart two are; NaN or infinite if they cannot be compared.
    fn distance(&self, other: &Self) -> f64;
}

macro_rules! distances {
    ($($kind:ty),+ => |$a:ident, $b:ident| $distance:expr) => {$(
        impl Distance for $kind {
            #[inline(always)]
            fn distance(&self, other: &Self) -> f64 {
                let ($a, $b) = (*self, *other);
                $distance
            }
        }
    )+};
}

distances!(f32 => |a, b| f64::from((a - b).abs()));
distances!(f64 => |a, b| (a - b).abs());
distances!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize => |a, b| a.abs_diff(b) as f64);

impl Distance for () {
    fn distance(&self, (): &()) -> f64 {
        0.0
    }
}

impl<V: Distance, Rest: Distance> Distance for Sorted<V, Rest> {
    fn distance(&self, other: &Self) -> f64 {
        match (self, other) {
            (Self::Here(a), Self::Here(b)) => a.distance(b),
            (Self::Later(a), Self::Later(b)) => a.distance(b),
            _ => f64::INFINITY,
        }
    }
}

/// `order`, unless the values that it is about are within `tolerance` of each other.
#[inline(always)]
pub(super) fn unless_near(order: Ordering, distance: f64, tolerance: f64) -> Ordering {
    if distance <= tolerance { Ordering::Equal } else { order }
}

/// Lets a monoid whose values have a [`Distance`] be compared within a tolerance.
macro_rules! measures_by_distance {
    ([$($generics:tt)*] $monoid:ty, $algebra:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> $crate::weight::within::Measures<$algebra> for $monoid
        where
            Self: $crate::weight::Selects<$algebra, Value: $crate::weight::within::Distance>,
        {
            #[inline(always)]
            fn compare_within(algebra: &$algebra, a: &Self::Value, b: &Self::Value, tolerance: f64) -> core::cmp::Ordering {
                let distance = $crate::weight::within::Distance::distance(a, b);
                $crate::weight::within::unless_near(Self::compare(algebra, a, b), distance, tolerance)
            }
        }
    };
}

#[cfg(feature = "alloc")]
pub(super) use measures_by_distance;

measures_by_distance!([A, S] Objectives<S>, A);
measures_by_distance!([S] BySemiring<S>, BySemiring<S>);
measures_by_distance!([] Recognize, Recognize);
measures_by_distance!([] Tropical, Tropical);
measures_by_distance!([] LogViterbi, LogViterbi);

impl Measures<Self> for Viterbi {
    #[inline(always)]
    fn compare_within(_: &Self, a: &f64, b: &f64, tolerance: f64) -> Ordering {
        unless_near(Self::compare(&Self, a, b), Scale::Probability.distance(*a, *b), tolerance)
    }
}

#[diagnostic::do_not_recommend]
impl<W: Wraps, M: Measures<W::Inner>> Measures<W> for Via<M> {
    #[inline(always)]
    fn compare_within(algebra: &W, a: &M::Value, b: &M::Value, tolerance: f64) -> Ordering {
        M::compare_within(algebra.inner(), a, b, tolerance)
    }

    #[inline(always)]
    fn plus_within(algebra: &W, a: M::Value, b: M::Value, tolerance: f64) -> M::Value {
        M::plus_within(algebra.inner(), a, b, tolerance)
    }
}
