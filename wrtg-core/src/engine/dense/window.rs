//! Ranges of positions, lengths and indices, with the arithmetic that bounds a loop.

use crate::grammar::{Bounds, Interval};
use core::ops::Range;

/// The numbers from `first` to `last`, both included. It is empty if `first` is the greater.
///
/// They are signed and far from overflowing, so that bounds can be added and subtracted freely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// The least.
    pub first: i64,
    /// The greatest.
    pub last: i64,
}

impl Window {
    /// No number.
    pub const EMPTY: Self = Self { first: 0, last: -1 };

    /// Every position.
    pub const ALL: Self = Self { first: 0, last: Self::FAR };

    /// Stands for a length without a bound. It is past every track, yet thousands can be added.
    pub const FAR: i64 = 1 << 40;

    /// The numbers from `first` to `last`.
    #[inline(always)]
    pub const fn new(first: i64, last: i64) -> Self {
        Self { first, last }
    }

    /// One number.
    #[inline(always)]
    pub const fn at(number: i64) -> Self {
        Self::new(number, number)
    }

    /// Lengths that are known at compile time.
    #[inline(always)]
    pub const fn of_bounds(bounds: Bounds) -> Self {
        const fn cut(length: usize) -> i64 {
            if length >= Bounds::FINITE { Window::FAR } else { length as i64 }
        }
        if bounds.is_empty() { Self::EMPTY } else { Self::new(cut(bounds.min), cut(bounds.max)) }
    }

    /// Lengths that are known at run time.
    #[inline(always)]
    pub fn of_lengths(lengths: Interval) -> Self {
        let cut = |length: usize| (length as u64).min(Self::FAR.cast_unsigned()).cast_signed();
        if lengths.is_empty() {
            Self::EMPTY
        } else {
            Self::new(cut(lengths.first), cut(lengths.last))
        }
    }

    /// Indices. The greatest of a 64-bit target become negative, and `as usize` turns them back.
    #[inline(always)]
    pub const fn of_indices(indices: Interval) -> Self {
        if indices.is_empty() {
            return Self::EMPTY;
        }
        Self::new(indices.first as i64, indices.last as i64)
    }

    /// Whether there is none.
    #[inline(always)]
    pub const fn is_empty(self) -> bool {
        self.first > self.last
    }

    /// How many there are.
    #[inline(always)]
    pub const fn len(self) -> usize {
        if self.is_empty() { 0 } else { (self.last - self.first + 1) as usize }
    }

    /// Whether `number` is one of them.
    #[inline(always)]
    pub const fn contains(self, number: i64) -> bool {
        self.first <= number && number <= self.last
    }

    /// Whether all of `other`, which is not empty, are among them.
    #[inline(always)]
    pub const fn covers(self, other: Self) -> bool {
        self.first <= other.first && other.last <= self.last
    }

    /// The numbers in both.
    #[inline(always)]
    pub fn meet(self, other: Self) -> Self {
        Self::new(self.first.max(other.first), self.last.min(other.last))
    }

    /// Those indices that are at least `least`, where negative numbers stand for the greatest.
    #[inline(always)]
    pub fn at_least(self, least: i64) -> Self {
        Self::new(self.first.cast_unsigned().max(least.cast_unsigned()).cast_signed(), self.last)
    }

    /// Those indices that are at most `most`.
    #[inline(always)]
    pub fn at_most(self, most: i64) -> Self {
        if self.first < 0 { Self::EMPTY } else { Self::new(self.first, self.last.min(most)) }
    }

    /// The least window that holds both.
    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(self.first.min(other.first), self.last.max(other.last)),
        }
    }

    /// The numbers in either, if those have no gap; else the longer of the two.
    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        match (
            self.first <= other.last + 1 && other.first <= self.last + 1,
            self.len() < other.len(),
        ) {
            (true, _) => self.hull(other),
            (_, true) => other,
            _ => self,
        }
    }

    /// The sums of one of them and one of `other`. Neither may be empty.
    #[inline(always)]
    pub const fn plus(self, other: Self) -> Self {
        Self::new(self.first + other.first, self.last + other.last)
    }

    /// The differences of one of them and one of `other`. Neither may be empty.
    #[inline(always)]
    pub const fn minus(self, other: Self) -> Self {
        Self::new(self.first - other.last, self.last - other.first)
    }

    /// The numbers, the least first.
    #[inline(always)]
    pub const fn up(self) -> Range<i64> {
        self.first..self.last + 1
    }

    /// The numbers, the greatest first.
    #[inline(always)]
    pub fn down(self) -> impl Iterator<Item = i64> {
        self.up().rev()
    }

    /// The numbers, in a direction that is known only at run time.
    #[inline(always)]
    pub fn directed(self, is_descending: bool) -> impl Iterator<Item = i64> {
        self.up().map(move |at| if is_descending { self.first + self.last - at } else { at })
    }

    /// The numbers in windows of `size`, in a direction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn chunks(self, size: i64, is_descending: bool) -> impl Iterator<Item = Self> {
        let mut rest = self;
        core::iter::from_fn(move || {
            let chunk = match is_descending {
                true => rest.meet(Self::new(rest.last - size + 1, rest.last)),
                false => rest.meet(Self::new(rest.first, rest.first + size - 1)),
            };
            rest = match is_descending {
                true => Self::new(rest.first, chunk.first - 1),
                false => Self::new(chunk.last + 1, rest.last),
            };
            (!chunk.is_empty()).then_some(chunk)
        })
    }
}
