//! The arithmetic of a `#[checked]` algebra.
//!
//! An operation saturates, and leaves [`Marks`] that tell of an overflow. The macro writes `a + b` as
//!
//! ```text
//! match Integers(&a, &b).checked_add(marks) { None => a + b, Some(sum) => sum }
//! ```
//!
//! The `a + b` keeps the compiler's own inference and errors, and runs only for other types.

use super::marks::{Marks, marked};
use core::cell::Cell;
use core::ops::Deref;

/// A number. Each operation gives its result, which for an integer saturates, and its marks.
pub trait Saturating: Copy {
    /// What `-x` subtracts `x` from.
    const ZERO: Self;

    /// `self + other`.
    fn plus(self, other: Self) -> (Self, Marks);
    /// `self - other`.
    fn minus(self, other: Self) -> (Self, Marks);
    /// `self * other`.
    fn times(self, other: Self) -> (Self, Marks);
}

/// Implements [`Saturating`], given each operation as a function of `a` and `b`.
macro_rules! saturating {
    ($kind:ty, |$a:ident, $b:ident| { $($name:ident => $body:expr,)+ }) => {
        impl Saturating for $kind {
            const ZERO: Self = 0;
            $(
                #[inline(always)]
                fn $name(self, other: Self) -> (Self, Marks) {
                    let ($a, $b) = (self, other);
                    $body
                }
            )+
        }
    };
}

/// Implements it for a narrow type, given the one of twice its width and its fields of [`Marks`].
/// A product is made at twice the width, since that vectorises and `saturating_mul` does not.
macro_rules! narrow {
    (signed $kind:ty, $twice:ty, $high:ident, $low:ident) => {
        const _: () = {
            #[inline(always)]
            fn checked(it: $kind) -> ($kind, Marks) {
                (it, marked!($high: it => it == <$kind>::MAX, $low: it => it == <$kind>::MIN))
            }

            saturating!($kind, |a, b| {
                plus => checked(a.saturating_add(b)),
                minus => checked(a.saturating_sub(b)),
                times => {
                    let product = <$twice>::from(a) * <$twice>::from(b);
                    checked(product.clamp(Self::MIN.into(), Self::MAX.into()) as Self)
                },
            });
        };
    };
    (unsigned $kind:ty, $twice:ty, $high:ident, $below:ident) => {
        const _: () = {
            #[inline(always)]
            fn checked(it: $kind) -> ($kind, Marks) {
                (it, marked!($high: it => it == <$kind>::MAX))
            }

            saturating!($kind, |a, b| {
                plus => checked(a.saturating_add(b)),
                minus => (a.saturating_sub(b), marked!($below: b.saturating_sub(a) => a < b)),
                times => checked((<$twice>::from(a) * <$twice>::from(b)).min(Self::MAX.into()) as Self),
            });
        };
    };
}

narrow!(signed i8, i16, high_i8, low_i8);
narrow!(signed i16, i32, high_i16, low_i16);
narrow!(signed i32, i64, high_i32, low_i32);
narrow!(unsigned u8, u16, high_u8, below_u8);
narrow!(unsigned u16, u32, high_u16, below_u16);
narrow!(unsigned u32, u64, high_u32, below_u32);

/// The result of an operation on a wide type, with its marks.
#[inline(always)]
fn flagged<T>(saturated: T, exact: Option<T>) -> (T, Marks) {
    (saturated, marked!(wide: exact.is_none().into() => exact.is_none()))
}

macro_rules! wide {
    ($($kind:ty),+) => {$(
        saturating!($kind, |a, b| {
            plus => flagged(a.saturating_add(b), a.checked_add(b)),
            minus => flagged(a.saturating_sub(b), a.checked_sub(b)),
            times => flagged(a.saturating_mul(b), a.checked_mul(b)),
        });
    )+};
}

wide!(i64, u64, i128, u128, isize, usize);

/// Floats have no overflow. They are here because the compiler takes an operand whose type is still
/// open, as in `let twice = |x| x + x`, for one of these.
macro_rules! floats {
    ($($kind:ty),+) => {$(
        impl Saturating for $kind {
            const ZERO: Self = -0.0;

            #[inline(always)]
            fn plus(self, other: Self) -> (Self, Marks) {
                (self + other, Marks::NONE)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> (Self, Marks) {
                (self - other, Marks::NONE)
            }
            #[inline(always)]
            fn times(self, other: Self) -> (Self, Marks) {
                (self * other, Marks::NONE)
            }
        }
    )+};
}

floats!(f32, f64);

/// A number, or a reference to one: what the built-in operators take.
#[diagnostic::on_unimplemented(
    message = "`#[checked]` took this operand for a number, but it is a `{Self}`",
    label = "its type was not yet known here",
    note = "write out its type, as in `|x: Vector| x + y`"
)]
pub trait Integer {
    /// The number.
    type Value: Saturating;

    /// Its value.
    fn value(&self) -> Self::Value;
}

macro_rules! integers {
    ($($kind:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl Integer for $kind {
            type Value = $kind;

            #[inline(always)]
            fn value(&self) -> $kind {
                *self
            }
        }

        #[diagnostic::do_not_recommend]
        impl Integer for &$kind {
            type Value = $kind;

            #[inline(always)]
            fn value(&self) -> $kind {
                **self
            }
        }
    )+};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64);

/// The operands of an operation. Unless they are numbers of one type it has no methods of its
/// own, and a call goes on to those of `NoIntegers`.
pub struct Integers<'o, L: ?Sized, R: ?Sized>(pub &'o L, pub &'o R);

/// Operands of any other type, which are left to their own operators.
pub struct NoIntegers;

impl<L: ?Sized, R: ?Sized> Deref for Integers<'_, L, R> {
    type Target = NoIntegers;

    #[inline(always)]
    fn deref(&self) -> &NoIntegers {
        &NoIntegers
    }
}

macro_rules! operations {
    ($($name:ident => |$a:pat_param, $b:ident| $operation:expr,)+) => {
        impl<L: Integer, R: Integer<Value = L::Value>> Integers<'_, L, R> {$(
            /// The saturated result.
            #[inline(always)]
            pub fn $name(&self, marks: &Cell<Marks>) -> Option<L::Value> {
                let ($a, $b) = (self.0.value(), self.1.value());
                let (result, left) = $operation;
                marks.set(marks.get().join(left));
                Some(result)
            }
        )+}

        impl NoIntegers {$(
            /// Nothing.
            #[inline(always)]
            pub fn $name<T>(&self, _: &Cell<Marks>) -> Option<T> {
                None
            }
        )+}
    };
}

operations! {
    checked_add => |a, b| a.plus(b),
    checked_sub => |a, b| a.minus(b),
    checked_mul => |a, b| a.times(b),
    checked_neg => |_, b| L::Value::ZERO.minus(b),
}
