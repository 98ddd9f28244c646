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

    /// Whether there is a greatest.
    #[inline(always)]
    pub const fn is_bounded(self) -> bool {
        self.max != usize::MAX
    }

    /// The lengths of a concatenation.
    pub const fn then(self, other: Self) -> Self {
        Self { min: add(self.min, other.min), max: add(self.max, other.max) }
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
