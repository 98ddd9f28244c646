//! Ranges of lengths.

/// The most tokens that a track may hold. Greater lengths count as unbounded, so that a model
/// means the same on every target.
pub const LONGEST: usize = i32::MAX as usize / 2;

/// The lengths from `min` to `max`, both included. A `max` of `usize::MAX` is no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    /// The least length.
    pub min: usize,
    /// The greatest length.
    pub max: usize,
}

impl Bounds {
    /// Every length.
    pub const ANY: Self = Self { min: 0, max: usize::MAX };
    /// No length.
    pub const NONE: Self = Self { min: usize::MAX, max: 0 };
    /// The `max` of lengths whose greatest is known only at run time.
    pub const FINITE: usize = usize::MAX - 1;

    /// One length.
    pub const fn exactly(length: usize) -> Self {
        Self { min: length, max: length }
    }

    /// Whether `length` is one of them.
    #[inline(always)]
    pub const fn contains(self, length: usize) -> bool {
        self.min <= length && length <= self.max
    }

    /// Whether there is none that a track can have.
    pub const fn is_empty(self) -> bool {
        self.min > self.max || self.min > LONGEST
    }

    /// Whether there is exactly one.
    #[inline(always)]
    pub const fn is_fixed(self) -> bool {
        self.min == self.max
    }

    /// Whether the greatest is known.
    #[inline(always)]
    pub const fn is_bounded(self) -> bool {
        self.max < Self::FINITE
    }

    /// Whether there is a greatest, if only at run time.
    #[inline(always)]
    pub const fn is_finite(self) -> bool {
        self.max != usize::MAX
    }

    /// The lengths of a concatenation.
    pub const fn then(self, other: Self) -> Self {
        let is_open = self.max == Self::FINITE || other.max == Self::FINITE;
        let is_finite = is_open && self.is_finite() && other.is_finite();
        let max = if is_finite { Self::FINITE } else { add(self.max, other.max) };
        Self { min: add(self.min, other.min), max }
    }

    /// The lengths in both.
    pub fn meet(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }
}

/// Adds lengths. A sum past [`LONGEST`] is unbounded.
pub(super) const fn add(a: usize, b: usize) -> usize {
    let sum = a.saturating_add(b);
    if sum > LONGEST { usize::MAX } else { sum }
}

/// The spans that a nonterminal can cover on one track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The number of tokens before the span.
    pub before: Bounds,
    /// The number in it.
    pub length: Bounds,
    /// The number after it.
    pub after: Bounds,
}
