//! The ways in which a semiring stores a cost: a float that adds up along a derivation, and of
//! which the least is best.

use crate::float::ln;

/// How a float stands for a cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// As itself.
    Cost,
    /// As its negative.
    LogProbability,
    /// As the exponential of its negative. The sign only marks an underflow.
    Probability,
}

impl Scale {
    /// The float that stands for no cost at all.
    #[inline]
    pub(crate) fn free(self) -> f64 {
        if self == Self::Probability { 1.0 } else { 0.0 }
    }

    /// The cost that a float stands for. That of the semiring's zero is infinite.
    #[inline]
    pub(crate) fn cost(self, stored: f64) -> f64 {
        match self {
            Self::Cost => stored,
            Self::LogProbability => -stored,
            Self::Probability => -ln(stored.abs()),
        }
    }

    /// A number that orders floats as their costs do, and needs no logarithm.
    #[inline]
    pub(crate) fn rank(self, stored: f64) -> f64 {
        match self {
            Self::Cost => stored,
            Self::LogProbability => -stored,
            Self::Probability => -stored.abs(),
        }
    }

    /// Whether a float is the semiring's zero.
    #[inline]
    pub(crate) fn is_zero(self, stored: f64) -> bool {
        self.rank(stored) == if self == Self::Probability { 0.0 } else { f64::INFINITY }
    }

    /// The difference of the costs of two floats, if it is small.
    #[inline]
    pub(crate) fn distance(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Cost | Self::LogProbability => (a - b).abs(),
            Self::Probability => (a - b).abs() / a.abs().max(b.abs()),
        }
    }

    /// What the rounding of a weight is relative to. Rounding a probability by a factor moves its
    /// logarithm by an amount, however small that logarithm is.
    #[inline]
    pub(crate) fn magnitude(self, cost: f64) -> f64 {
        cost.abs() + if self == Self::Cost { 0.0 } else { 1.0 }
    }
}
