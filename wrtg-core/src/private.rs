//! What only `wrtg!` and the code that it generates may use. Any release may change it.

pub use crate::__if_alloc as if_alloc;
pub use crate::__needs_std as needs_std;
pub use crate::engine::dense::generated as dense;
pub use crate::engine::lanes;
pub use crate::engine::{LeftToRight, Offer, Or, Sparse};
pub use crate::grammar::*;
pub use crate::language::NameWithoutNew;
pub use crate::language::{Decompositions, Extent, OneTrack, Regions, Scene, Site, Speller, Track};
pub use crate::list::List;
pub use crate::run::simd::keep_reads_above;
pub use crate::weight::{
    AlgebraFor, Answers, Carrier, Lend, Monoid, MonoidOf, MoreSorts, NamesAllProductions, Next,
    Objectives, OneSort, Operands, Operator, Pairs, Selects, Sort, Sorted, Sums, Terminates, Value,
    Weighs,
};
pub use crate::weight::{
    Applying, ArmTerm, Arms, Context, Directly, Integers, LaneMarks, MOST_TERMS, Marks, Optional,
    Probe, Reads, TermSlot, TermValue, Uses, WrittenTerm, operator_hash, term_at, term_bytes,
};
pub use crate::weight::{Moved, Subtrees, put_answer, take_answer};
pub use crate::*;
pub use core::clone::Clone;
pub use core::convert::Infallible;
pub use core::iter::{ExactSizeIterator, IntoIterator};
pub use core::marker::PhantomData;
pub use core::ops::FnMut;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, char, f64, str, usize};
pub use core::result::Result;
pub use core::{self, fmt};

with_alloc! {
    pub use crate::derivation::{Arguments, Typed};
    pub use crate::engine::{Indexed, LoadedEngines, RuleIndex, left_to_right, sparse};
    pub use crate::parser::derivation;
}

#[cfg(feature = "std")]
pub use crate::format::Embedded;

/// Keeps items if there is an allocator.
#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_alloc {
    ($($tokens:tt)*) => { $($tokens)* };
}

/// Keeps items if there is an allocator.
#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_alloc {
    ($($tokens:tt)*) => {};
}

/// Keeps the code of a grammar from a file, which needs `std`.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __needs_std {
    ($($tokens:tt)*) => { $($tokens)* };
}

/// Keeps the code of a grammar from a file, which needs `std`.
#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __needs_std {
    ($($tokens:tt)*) => {
        $crate::__private::core::compile_error!(
            "`grammar … from \"file\"` needs wrtg's feature `std`"
        );
    };
}

/// Copies a token. All uses for one track give the same error if it is not `Copy`, so the
/// compiler shows one.
#[inline(always)]
pub fn token<T: Token>(token: &T) -> T {
    let copy = *token;
    // A slice is read whole, before any check of its bounds, so that a loop can read it once.
    if const { size_of::<T>() > size_of::<usize>() && align_of::<T>() >= align_of::<usize>() } {
        keep_reads_above(token);
    }
    copy
}

/// Runs an arm that may `return`, from within a function that must go on afterwards.
#[inline(always)]
pub fn call<T>(arm: impl FnOnce() -> T) -> T {
    arm()
}

/// Prints a byte as a character where it is a visible one, and else as a number.
pub fn spell_byte(byte: &u8, to: Speller<'_>) -> fmt::Result {
    if byte.is_ascii_graphic() { to(&char::from(*byte)) } else { to(byte) }
}

/// Ends a `match` on the numbers that the core passes.
#[cold]
#[inline(always)]
pub fn unreachable() -> ! {
    unreachable!("the model and the generated code disagree")
}

/// Gives each type itself, unless the constant `CHECK` fails to compile.
pub trait Provided<const CHECK: usize> {
    /// The type.
    type Itself: ?Sized;
}

impl<T: ?Sized> Provided<0> for T {
    type Itself = T;
}

/// A type that can be a token.
#[diagnostic::on_unimplemented(
    message = "the token type `{Self}` is not `Copy`",
    label = "operators and guards get a copy of each token",
    note = "derive `Copy` for it, or parse references to it, as in `[&str]`"
)]
pub trait Token: Copy {}

#[diagnostic::do_not_recommend]
impl<T: Copy> Token for T {}

static_assertions::assert_impl_all!(crate::Error: Send, Sync, Clone, core::error::Error);
static_assertions::assert_impl_all!(Model: Send, Sync);
static_assertions::assert_impl_all!(crate::Region<'static, str>: Copy, Send, Sync);
static_assertions::assert_impl_all!(<[u8] as Track>::Token: Copy);
// The forest keeps positions in 32 bits, and a cut is a signed distance.
static_assertions::const_assert!(LONGEST <= i32::MAX as usize);
