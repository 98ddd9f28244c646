//! The arithmetic of a `#[checked]` algebra.
//!
//! An operation saturates, and leaves a *mark*: an unsigned number as wide as its operands, which
//! is great only after an overflow. Marks are joined by `max`, and looked at once after a loop.
//! So the check has no branch, and a vector holds as many marks as it holds answers.
//!
//! The macro writes `a + b` as
//!
//! ```text
//! match Integers(&a, &b).checked_add(marks) { None => a + b, Some(sum) => sum }
//! ```
//!
//! The `a + b` keeps the compiler's own inference and errors, and runs only for other types.

use core::cell::Cell;
use core::ops::Deref;

/// Declares the marks. Each has its type, and the least value that tells of an overflow.
macro_rules! marks {
    ($($name:ident: $kind:ty = $least:expr,)+) => {
        /// What checked operations have left behind.
        #[derive(Clone, Copy, Debug)]
        pub struct Marks {
            $($name: $kind,)+
        }

        impl Marks {
            /// Those of no operation.
            pub const NONE: Self = Self { $($name: 0,)+ };

            /// Those of the operations of both.
            #[inline(always)]
            pub fn join(self, other: Self) -> Self {
                Self { $($name: if other.$name > self.$name { other.$name } else { self.$name },)+ }
            }

            /// Whether an operation has overflowed, or has reached a bound of a narrow type.
            #[inline(always)]
            pub fn overflowed(self) -> bool {
                $((self.$name >= $least))|+
            }
        }

        /// [`Marks`] for each of `L` lanes, laid out as vectors.
        #[derive(Clone, Copy, Debug)]
        pub struct LaneMarks<const L: usize> {
            $($name: [$kind; L],)+
        }

        impl<const L: usize> LaneMarks<L> {
            /// Those of no operation.
            pub const NONE: Self = Self { $($name: [0; L],)+ };

            /// Adds to the marks of a lane.
            #[inline(always)]
            pub fn note(&mut self, lane: usize, marks: Marks) {
                $(self.$name[lane] = self.$name[lane].max(marks.$name);)+
            }

            /// Whether an operation in this lane has overflowed.
            #[inline(always)]
            pub fn overflowed(&self, lane: usize) -> bool {
                Marks { $($name: self.$name[lane],)+ }.overflowed()
            }

            /// Whether one in any lane has.
            #[inline(always)]
            pub fn any(&self) -> bool {
                (0..L).fold(false, |any, lane| any | self.overflowed(lane))
            }
        }
    };
}

marks! {
    signed8: u8 = u8::MAX - 1,
    signed16: u16 = u16::MAX - 1,
    signed32: u32 = u32::MAX - 1,
    unsigned8: u8 = u8::MAX,
    unsigned16: u16 = u16::MAX,
    unsigned32: u32 = u32::MAX,
    wide: u64 = 1,
}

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

/// Implements [`Saturating`], given each operation as a function of `a` and `b` that gives the
/// result and the mark.
macro_rules! saturating {
    ($kind:ty, $field:ident, |$a:ident, $b:ident| { $($name:ident => $body:expr,)+ }) => {
        impl Saturating for $kind {
            const ZERO: Self = 0;
            $(
                #[inline(always)]
                fn $name(self, other: Self) -> (Self, Marks) {
                    let ($a, $b) = (self, other);
                    let (result, mark) = $body;
                    (result, Marks { $field: mark, ..Marks::NONE })
                }
            )+
        }
    };
}

/// Implements it for the signed and the unsigned type of one width. A product is made at twice the
/// width, since that vectorises and `saturating_mul` does not.
macro_rules! narrow {
    ($signed:ty, $twice_signed:ty, $signed_field:ident; $unsigned:ty, $twice:ty, $field:ident) => {
        const _: () = {
            /// Adding the greatest number turns the two bounds into the two greatest marks.
            #[inline(always)]
            fn marked(result: $signed) -> ($signed, $unsigned) {
                (result, result.wrapping_add(<$signed>::MAX).cast_unsigned())
            }

            saturating!($signed, $signed_field, |a, b| {
                plus => marked(a.saturating_add(b)),
                minus => marked(a.saturating_sub(b)),
                times => {
                    let product = <$twice_signed>::from(a) * <$twice_signed>::from(b);
                    marked(product.clamp(Self::MIN.into(), Self::MAX.into()) as Self)
                },
            });
            saturating!($unsigned, $field, |a, b| {
                plus => (a.saturating_add(b), a.saturating_add(b)),
                minus => (a.saturating_sub(b), if a < b { Self::MAX } else { 0 }),
                times => {
                    let product = (<$twice>::from(a) * <$twice>::from(b)).min(Self::MAX.into());
                    (product as Self, product as Self)
                },
            });
        };
    };
}

narrow!(i8, i16, signed8; u8, u16, unsigned8);
narrow!(i16, i32, signed16; u16, u32, unsigned16);
narrow!(i32, i64, signed32; u32, u64, unsigned32);

macro_rules! wide {
    ($($kind:ty),+) => {$(
        saturating!($kind, wide, |a, b| {
            plus => (a.saturating_add(b), u64::from(a.checked_add(b).is_none())),
            minus => (a.saturating_sub(b), u64::from(a.checked_sub(b).is_none())),
            times => (a.saturating_mul(b), u64::from(a.checked_mul(b).is_none())),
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
