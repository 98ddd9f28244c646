//! The indices of families, and the ranges that are known only at run time.
//!
//! `State[s in 0..self.k]` declares a *family*: one nonterminal for each index. The declared ranges
//! of all families are numbered, and after them the lengths that are expressions, as in
//! `_{1..=self.most}`. An engine evaluates each once for a parse.

use core::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive};
use core::ops::{RangeTo, RangeToInclusive};

/// The numbers from `first` to `last`, both included. It is empty if `first` is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The least.
    pub first: usize,
    /// The greatest.
    pub last: usize,
}

/// How an instance gets one index of one child.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pick {
    /// The number of the range that the child declares for it. Outside of that there is no child.
    pub range: usize,
    /// What the rule says.
    pub choice: Choice,
}

/// What stands between the brackets of a child, for one index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    /// Each index: `_`, or `r in ..`.
    Every,
    /// Each index in a range that is evaluated before the guard: `r in a..b`.
    Within,
    /// The index of the left side that has this number.
    Head(usize),
    /// The same as the [`Self::Every`] or [`Self::Within`] at this place.
    Named(usize),
    /// An expression that is this index of the left side, plus or minus terms without it.
    Offset(usize, Shift),
    /// Any other expression. Like an offset, it is evaluated only where the guard holds.
    Computed,
}

/// What the syntax shows of an offset. Arithmetic may wrap, so memory safety must not rest on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    /// It is this number.
    By(isize),
    /// It only subtracts.
    Down,
    /// It only adds.
    Up,
    /// Nothing.
    Unknown,
}

/// The ranges of `usize`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a range of `usize`",
    label = "indices and lengths are of the type `usize`",
    note = "write a range such as `0..n` or `0..=n`, and convert its ends with `as usize`"
)]
pub trait IndexRange: RangeBounds<usize> {
    /// Its numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn interval(&self) -> Interval {
        let first = match self.start_bound() {
            Bound::Included(&first) => Some(first),
            Bound::Excluded(before) => before.checked_add(1),
            Bound::Unbounded => Some(0),
        };
        let last = match self.end_bound() {
            Bound::Included(&last) => Some(last),
            Bound::Excluded(end) => end.checked_sub(1),
            Bound::Unbounded => Some(usize::MAX),
        };
        first.zip(last).map_or(Interval::EMPTY, |(first, last)| Interval { first, last })
    }
}

macro_rules! index_ranges {
    ($($range:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl IndexRange for $range {}
    )+};
}

index_ranges!(Range<usize>, RangeInclusive<usize>, RangeFrom<usize>, RangeFull);
index_ranges!(RangeTo<usize>, RangeToInclusive<usize>);

impl Interval {
    /// No number.
    pub const EMPTY: Self = Self { first: 1, last: 0 };
    /// Every number.
    pub const ALL: Self = Self { first: 0, last: usize::MAX };

    /// One number.
    #[inline(always)]
    pub const fn exactly(number: usize) -> Self {
        Self { first: number, last: number }
    }

    /// Whether `number` is one of them.
    #[inline(always)]
    pub const fn contains(self, number: usize) -> bool {
        self.first <= number && number <= self.last
    }

    /// Whether there is none.
    #[inline(always)]
    pub const fn is_empty(self) -> bool {
        self.first > self.last
    }

    /// How many there are, but `usize::MAX` at the most.
    #[inline(always)]
    pub const fn len(self) -> usize {
        if self.is_empty() { 0 } else { (self.last - self.first).saturating_add(1) }
    }

    /// The numbers in both.
    #[inline(always)]
    pub fn meet(self, other: Self) -> Self {
        Self { first: self.first.max(other.first), last: self.last.min(other.last) }
    }
}

impl Choice {
    /// Whether it makes one instance for each of several indices.
    #[inline(always)]
    pub const fn is_free(self) -> bool {
        matches!(self, Self::Every | Self::Within)
    }

    /// Whether it is an expression that is evaluated after the guard.
    #[inline(always)]
    pub const fn is_computed(self) -> bool {
        matches!(self, Self::Offset(..) | Self::Computed)
    }
}
