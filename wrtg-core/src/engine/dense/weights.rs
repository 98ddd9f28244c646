//! Weights in parts, so that each part is computed only as often as it changes.
//!
//! The macro cuts `@ moves[r][s] * emits[s][x]` at its outermost operators. The parts are put
//! together again in the same order, so the number is the one that the whole would give. Its
//! logarithm is the sum of theirs, which takes `ln` out of the loop too.

use super::memo::Memo;
use super::table::{Lane, PerLane, VectorStep};
use crate::float::{exp, ln, nan_if};
use crate::grammar::Weight;
use crate::language::Grammar;
use crate::weight::Algebra;
use core::marker::PhantomData;
use core::ops::{Add, Deref, Div, Mul, Sub};

/// A part of a weight, or several put together.
#[derive(Clone, Copy, Debug)]
pub struct WeightPart {
    number: f64,
    /// The same on the other scale, if the algebra reads that: see [`Weight::Constant`].
    converted: f64,
}

impl WeightPart {
    /// Stands in where weights are not read.
    pub const NONE: Self = Self { number: 0.0, converted: 0.0 };

    /// Marks one that has not been computed yet.
    pub(super) const UNKNOWN: Self = Self { number: f64::NAN, converted: f64::NAN };
}

/// How the algebra `A` reads the weights of `G`.
pub struct Weights<G, A>(PhantomData<(G, A)>);

impl<G: Grammar, A: Algebra<G>> Weights<G, A> {
    /// Whether it reads them at all.
    pub const ARE_READ: bool = A::ARMS.weights(false) != A::ARMS.weights(true);

    /// Whether it needs their logarithms, or the exponentials of logarithms.
    pub const ARE_CONVERTED: bool = Self::ARE_READ && A::ARMS.converts(G::MODEL.log_weights);

    /// A part with this value. Only a whole weight or a factor of a plain one `converts`.
    #[inline(always)]
    pub fn part(number: Option<f64>, converts: bool) -> WeightPart {
        let number = number.unwrap_or(f64::NAN);
        let converted = match (Self::ARE_CONVERTED && converts, G::MODEL.log_weights) {
            (false, _) => 0.0,
            (true, true) => exp(number),
            (true, false) => ln(number.abs()),
        };
        WeightPart { number, converted }
    }

    /// A whole weight with this value, as a part.
    #[inline(always)]
    pub fn only_part(number: Option<f64>) -> WeightPart {
        Self::checked(Self::part(number, true))
    }

    /// The same, but the logarithm of an invalid weight is NaN.
    #[inline(always)]
    fn checked(WeightPart { number, converted }: WeightPart) -> WeightPart {
        let is_valid = G::MODEL.log_weights | (0.0..f64::INFINITY).contains(&number);
        WeightPart { number, converted: nan_if(!is_valid, converted) }
    }

    /// The whole weight from its `count` parts. If those did not convert, it does now.
    #[inline(always)]
    pub fn whole(parts: WeightPart, count: usize, is_converted: bool) -> Weight {
        let whole = match (count, is_converted) {
            (1, _) => parts,
            (_, true) => Self::checked(parts),
            (_, false) => Self::only_part(Some(parts.number)),
        };
        Weight::Constant(whole.number, whole.converted)
    }

    /// The part that is kept under `key`, which `compute` gives the first time.
    #[inline(always)]
    pub fn kept(
        kept: &mut [WeightPart],
        key: i64,
        compute: impl FnOnce() -> WeightPart,
    ) -> WeightPart {
        let entry = kept.get_mut(key as usize);
        if let Some(part) = entry.as_deref().filter(|part| !part.number.is_nan()) {
            return *part;
        }
        core::hint::cold_path();
        let part = compute();
        entry.into_iter().for_each(|entry| *entry = part);
        part
    }

    /// The table of a part that has `count` keys, whose length the compiler then knows.
    #[inline(always)]
    pub fn of_length(kept: &mut [WeightPart], count: usize) -> &mut [WeightPart] {
        &mut kept[..if Self::ARE_READ { count } else { 0 }]
    }

    /// The number of values that a memo keeps for a part.
    pub(super) const COLUMNS: usize = Self::ARE_READ as usize + Self::ARE_CONVERTED as usize;

    /// A part in each lane of a step. See [`Memo::fill`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn along<V, const N: usize>(
        memo: &mut Memo<'_>,
        key: [i64; 2],
        step: &VectorStep<'_, V, N>,
        holds: impl Fn(i64) -> bool,
        compute: impl Fn(i64) -> WeightPart,
    ) -> [PerLane; 2] {
        memo.fill(
            key,
            step,
            #[inline(always)]
            move |lane, at, row| {
                if !holds(lane) {
                    return false;
                }
                let part = compute(lane);
                row.set(at, 0, 8, part.number.to_bits());
                if Self::ARE_CONVERTED {
                    row.set(at, 1, 8, part.converted.to_bits());
                }
                true
            },
            #[inline(always)]
            |row, lanes| {
                [row.column(lanes, 0, 8), row.column(lanes, Self::ARE_CONVERTED as usize, 8)]
            },
        )
    }

    /// The part in one lane, from what [`Self::along`] gave.
    #[inline(always)]
    pub fn in_lane(columns: [PerLane; 2], lane: Lane) -> WeightPart {
        let (number, converted) = (columns[0].get(lane, 8), columns[1].get(lane, 8));
        WeightPart { number: f64::from_bits(number), converted: f64::from_bits(converted) }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident: $own:tt, $converted:tt;)+) => {$(
        impl $name for WeightPart {
            type Output = Self;

            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl)]
            fn $method(self, other: Self) -> Self {
                let number = self.number $own other.number;
                Self { number, converted: self.converted $converted other.converted }
            }
        }
    )+};
}

// A sum has no use for `converted`.
operators! {
    Mul mul: *, +;
    Div div: /, -;
    Add add: +, +;
    Sub sub: -, +;
}

/// An operand of a weight's outermost operator. It is nearly always an `f64`; if it has another
/// type, `number` is found on [`NoNumber`] instead, and the weight stays whole.
pub struct WeightOperand<'o, T>(pub &'o T);

/// What an operand of another type than `f64` gives.
#[derive(Clone, Copy)]
pub struct NoNumber;

impl WeightOperand<'_, f64> {
    /// Its value.
    #[inline(always)]
    pub fn number(&self) -> f64 {
        *self.0
    }
}

impl<T> Deref for WeightOperand<'_, T> {
    type Target = NoNumber;

    #[inline(always)]
    fn deref(&self) -> &NoNumber {
        &NoNumber
    }
}

impl NoNumber {
    /// Itself.
    #[inline(always)]
    pub fn number(&self) -> Self {
        Self
    }
}

/// What [`WeightOperand::number`] can give.
pub trait MaybeNumber: Sized {
    /// The value, or 0 if the operand was not evaluated; `None` if its type is not `f64`.
    fn checked(value: Option<Self>) -> Option<f64>;
}

impl MaybeNumber for f64 {
    #[inline(always)]
    fn checked(value: Option<f64>) -> Option<f64> {
        Some(value.unwrap_or(0.0))
    }
}

impl MaybeNumber for NoNumber {
    #[inline(always)]
    fn checked(_: Option<Self>) -> Option<f64> {
        None
    }
}
