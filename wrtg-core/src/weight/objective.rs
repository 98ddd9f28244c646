//! Objectives: how the answers of an operator algebra add up.

use super::{Cycles, displacing, is_nan, same};
use crate::Error;
use core::cmp::Ordering;
use core::hint::select_unpredictable;
use core::marker::PhantomData;

/// How an `algebra` combines the answers of different derivations, as [`Min`] and [`Sum`] do.
///
/// An item holds a *value*, which stands for one or more *answers*. An operator is applied to each
/// combination of its children's answers, and the results are added up.
///
/// ```
/// # use wrtg::*;
/// /// Keeps the least and the greatest answer, which a difference needs both of.
/// struct Extremes;
///
/// impl Objective for Extremes {
///     type Answer = i32;
///     type Value = [i32; 2];
///     type Output = [i32; 2];
///
///     fn unit(answer: i32) -> [i32; 2] { [answer; 2] }
///     fn plus(a: [i32; 2], b: [i32; 2]) -> [i32; 2] { [a[0].min(b[0]), a[1].max(b[1])] }
///     fn for_each(value: &[i32; 2], visit: impl FnMut(&i32)) { value.iter().for_each(visit) }
///     fn finish(value: Option<[i32; 2]>) -> Result<[i32; 2], Error> { value.ok_or(Error::no_parse()) }
/// }
///
/// wrtg! {
///     grammar Brackets for [i32] { S -> minus(S, S) | number(_); }
///     algebra Range for Brackets -> Extremes { minus(x, y) => x - y, number(x) => x }
/// }
/// assert_eq!(Brackets.parse(Range, &[9, 3, 1]), Ok([(9 - 3) - 1, 9 - (3 - 1)]));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no objective",
    note = "write `Min<T>`, `Max<T>`, `Sum<T>`, `All<T>`, `Least<T, K>` or `Greatest<T, K>`, or \
            implement `Objective`"
)]
pub trait Objective {
    /// What operators take and give.
    type Answer: Clone;
    /// What an item holds. A value without answers stands for an overflow, and is handed on.
    type Value: Clone + PartialEq;
    /// What a parse returns.
    type Output;

    #[doc(hidden)]
    const CYCLES: Cycles = Cycles::Open;
    /// Whether it is `Unique`, whose answers are moved.
    #[doc(hidden)]
    const IS_UNIQUE: bool = false;
    /// If ⊕ is that of `Max` or of `Min`, whether it keeps the greatest answer.
    #[doc(hidden)]
    const KEEPS_GREATEST: Option<bool> = None;

    /// The value that holds one answer.
    fn unit(answer: Self::Answer) -> Self::Value;

    /// Combines the values of two sets of derivations. It must be associative and commutative.
    fn plus(a: Self::Value, b: Self::Value) -> Self::Value;

    /// Visits the answers in a value.
    fn for_each(value: &Self::Value, visit: impl FnMut(&Self::Answer));

    /// The output for the goal's value, or for an input without derivations.
    fn finish(value: Option<Self::Value>) -> Result<Self::Output, Error>;

    /// Adds one answer. Override it if that is quicker than `plus` and `unit`.
    #[inline(always)]
    fn insert(value: Self::Value, answer: Self::Answer) -> Self::Value {
        Self::plus(value, Self::unit(answer))
    }

    /// The heap memory that a value owns, in constant time. It counts towards the memory limit.
    #[inline(always)]
    fn heap_bytes(_value: &Self::Value) -> usize {
        0
    }

    /// Whether two values are equal but for rounding. Only the law checker asks.
    fn is_close(a: &Self::Value, b: &Self::Value) -> bool {
        same(a, b)
    }

    #[doc(hidden)]
    fn compare(a: &Self::Value, b: &Self::Value) -> Ordering {
        displacing(a, b, Self::plus)
    }

    /// Under `Unique`, the answer in a value.
    #[doc(hidden)]
    fn into_answer(_value: Self::Value) -> Option<Self::Answer> {
        None
    }
}

/// Promises that the `plus` of an objective, a semiring or an M-monoid always returns one of its
/// operands: the better in some total order. `best`, `ranked`, `Lex` and `Pareto` need that.
///
/// ```
/// # use wrtg::*;
/// /// A derivation is as strong as its weakest rule, and the strongest one wins.
/// struct Bottleneck;
///
/// impl Semiring for Bottleneck {
///     type Value = f64;
///
///     fn zero(&self) -> f64 { 0.0 }
///     fn one(&self) -> f64 { f64::INFINITY }
///     fn plus(&self, a: f64, b: f64) -> f64 { a.max(b) }
///     fn times(&self, a: &f64, b: &f64) -> f64 { a.min(*b) }
///     fn weigh(&self, weight: f64) -> f64 { weight }
/// }
///
/// impl Selective for Bottleneck {}
///
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// let (strength, tree) = grammar.best(BySemiring(Bottleneck), &["flies"])?;
/// assert_eq!((strength, tree.to_string()), (0.75, "S(Noun(flies))".into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not select: its sum merges answers instead of picking the best",
    label = "this needs an objective under which one answer is best",
    note = "`best`, `ranked`, `#[superior]`, `Pareto` and the first algebra of `Lex` compare \
            derivations; `Min` and `Max` can",
    note = "for two independent results use `Both`; for one result per answer, `GroupBy`"
)]
pub trait Selective {}

/// Orders answers with the least first, or the greatest, and NaN before all.
#[inline(always)]
pub(super) fn rank<T: PartialOrd, const GREATEST: bool>(a: &T, b: &T) -> Ordering {
    // Numbers are compared without a branch, so that a `Lex` of them vectorises.
    if const { !core::mem::needs_drop::<T>() && size_of::<T>() <= 8 } {
        let beats =
            |a: &T, b: &T| (if GREATEST { a > b } else { a < b }) | (is_nan(a) & !is_nan(b));
        return beats(b, a).cmp(&beats(a, b));
    }
    let order = if GREATEST { b.partial_cmp(a) } else { a.partial_cmp(b) };
    order.unwrap_or_else(|| is_nan(b).cmp(&is_nan(a)))
}

macro_rules! extreme {
    ($(#[$doc:meta])* $name:ident, $beats:tt, $greatest:literal) => {
        $(#[$doc])*
        ///
        /// Without a derivation the result is [`Error::NoParse`]. NaN beats every number, so it
        /// reaches the goal, where it is [`Error::NotANumber`].
        pub struct $name<T>(PhantomData<fn() -> T>);

        impl<T: Clone + PartialOrd> Objective for $name<T> {
            type Answer = T;
            type Value = T;
            type Output = T;
            const KEEPS_GREATEST: Option<bool> = Some($greatest);

            #[inline(always)]
            fn unit(answer: T) -> T {
                answer
            }

            #[inline(always)]
            fn plus(a: T, b: T) -> T {
                // Which of two numbers wins is too hard to predict for a branch. On floats the first
                // two choices are one instruction each, and differ only in which NaN they keep.
                if const { !core::mem::needs_drop::<T>() && size_of::<T>() <= 8 } {
                    let (is_spoilt, holds) = (is_nan(&b), a $beats b);
                    let best = select_unpredictable(b $beats a, b.clone(), a.clone());
                    return select_unpredictable(is_spoilt, select_unpredictable(holds, a, b), best);
                }
                if is_nan(&b) || b $beats a { b } else { a }
            }

            #[inline(always)]
            fn for_each(value: &T, mut visit: impl FnMut(&T)) {
                visit(value);
            }

            #[inline]
            fn finish(value: Option<T>) -> Result<T, Error> {
                ordered(value.ok_or(Error::no_parse())?)
            }

            #[inline]
            fn compare(a: &T, b: &T) -> Ordering {
                rank::<T, $greatest>(a, b)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T> Selective for $name<T> {}
    };
}

extreme! {
    /// Keeps the least answer.
    ///
    /// ```
    /// # use wrtg::*;
    /// wrtg! {
    ///     grammar Subsets for [i32] { S -> nil() | take(S, _) | leave(S, _); }
    ///     algebra Total for Subsets -> Min<i32> { nil() => 0, take(t, x) => t + x, leave(t, _) => t }
    /// }
    /// assert_eq!(Subsets.parse(Total, &[2, -1, -4]), Ok(-5));
    /// ```
    Min, <, false
}

extreme! {
    /// Keeps the greatest answer.
    ///
    /// ```
    /// # use wrtg::*;
    /// wrtg! {
    ///     // No two neighbours are both taken.
    ///     grammar Apart for [u32] { S -> nil() | first(_) | take(S, _, _) | leave(S, _); }
    ///     algebra Total for Apart -> Max<u32> {
    ///         nil() => 0,
    ///         first(x) => x,
    ///         take(t, _, x) => t + x,
    ///         leave(t, _) => t,
    ///     }
    /// }
    /// assert_eq!(Apart.parse(Total, &[2, 7, 9, 3, 1]), Ok(2 + 9 + 1));
    /// ```
    Max, >, true
}

/// The answer, unless it is NaN.
pub(super) fn ordered<T: PartialEq>(answer: T) -> Result<T, Error> {
    if is_nan(&answer) { Err(Error::NotANumber {}) } else { Ok(answer) }
}

/// Adds the answers up. A sum past `T` is [`Error::Overflow`].
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar Stairs for [()] { S -> nil() | one(S, _) | two(S, _, _); }
///     algebra Ways for Stairs -> Sum<u8> { nil() => 1, one(n, _) => n, two(n, _, _) => n }
/// }
/// assert_eq!(Stairs.parse(Ways, &[(); 10]), Ok(89));
/// assert!(matches!(Stairs.parse(Ways, &[(); 20]), Err(Error::Overflow { .. })));
/// ```
pub struct Sum<T>(PhantomData<fn() -> T>);

/// A type that [`Sum`] can add.
///
/// ```
/// # use wrtg::*;
/// #[derive(Clone, Debug, PartialEq)]
/// struct LastDigit(u8);
///
/// impl Addend for LastDigit {
///     fn zero() -> Self { Self(0) }
///     fn checked_add(self, other: Self) -> Option<Self> { Some(Self((self.0 + other.0) % 10)) }
/// }
///
/// wrtg! {
///     grammar Stairs for [()] { S -> nil() | one(S, _) | two(S, _, _); }
///     algebra Ways for Stairs -> Sum<LastDigit> { nil() => LastDigit(1), one(n, _) => n, two(n, _, _) => n }
/// }
/// assert_eq!(Stairs.parse(Ways, &[(); 10]), Ok(LastDigit(9)));
/// ```
#[diagnostic::on_unimplemented(note = "`Sum` adds numbers; for another type, implement `Addend`")]
pub trait Addend: Clone + PartialEq {
    /// The empty sum.
    fn zero() -> Self;

    /// The sum, unless it overflows.
    fn checked_add(self, other: Self) -> Option<Self>;

    /// Whether two sums are equal but for rounding. Only the law checker asks.
    fn is_close(&self, other: &Self) -> bool {
        same(self, other)
    }
}

macro_rules! addends {
    ($($kind:ty),+ => $items:tt) => { $(impl Addend for $kind $items)+ };
}

addends!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize => {
    fn zero() -> Self {
        0
    }

    #[inline(always)]
    fn checked_add(self, other: Self) -> Option<Self> {
        self.checked_add(other)
    }
});

addends!(f32, f64 => {
    fn zero() -> Self {
        0.0
    }

    #[inline(always)]
    fn checked_add(self, other: Self) -> Option<Self> {
        Some(self + other).filter(|sum| !sum.is_infinite())
    }

    fn is_close(&self, other: &Self) -> bool {
        same(self, other) || (self - other).abs() <= 4096.0 * Self::EPSILON * self.abs()
    }
});

#[cfg(feature = "bigint")]
addends!(num_bigint::BigUint, num_bigint::BigInt => {
    fn zero() -> Self {
        Self::default()
    }

    fn checked_add(self, other: Self) -> Option<Self> {
        Some(self + other)
    }
});

impl<T: Addend> Objective for Sum<T> {
    type Answer = T;
    type Value = Option<T>;
    type Output = T;

    #[inline(always)]
    fn unit(answer: T) -> Option<T> {
        Some(answer)
    }

    #[inline(always)]
    fn plus(a: Option<T>, b: Option<T>) -> Option<T> {
        a?.checked_add(b?)
    }

    #[inline(always)]
    fn for_each(value: &Option<T>, mut visit: impl FnMut(&T)) {
        if let Some(answer) = value {
            visit(answer);
        }
    }

    fn finish(value: Option<Option<T>>) -> Result<T, Error> {
        ordered(value.unwrap_or_else(|| Some(T::zero())).ok_or(WIDER)?)
    }

    fn is_close(a: &Option<T>, b: &Option<T>) -> bool {
        a.as_ref().zip(b.as_ref()).map_or(a == b, |(a, b)| a.is_close(b))
    }
}

/// The error of a sum past its type.
pub(super) const WIDER: Error = Error::overflow("sum in a wider type");
