//! A float with a wide exponent.

use super::{exp, ln};
use core::f64::consts::LN_2;
use core::ops::{Add, Mul};

/// A float that is not negative, and neither overflows nor underflows: a mantissa times a power
/// of 2²⁵⁶. An infinite or NaN mantissa stays what it is.
///
/// The power is a whole number in a float, since users write log weights such as -1e30 for "never".
#[derive(Clone, Copy, Debug)]
pub struct Wide(f64, f64);

const STEP: f64 = f64::from_bits((1023 + 256) << 52);
const LN_STEP: f64 = 256.0 * LN_2;

#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
impl Wide {
    pub(crate) const ZERO: Self = Self(0.0, 0.0);
    pub(crate) const ONE: Self = Self(1.0, 0.0);

    pub(crate) fn new(value: f64) -> Self {
        Self(value, 0.0).normal()
    }

    pub(crate) fn from_ln(ln: f64) -> Self {
        if !ln.is_finite() {
            return Self(exp(ln), 0.0);
        }
        let power = libm::trunc(ln / LN_STEP);
        // Of a huge logarithm nothing but rounding is left over, which may be of any size.
        Self(exp((ln - power * LN_STEP).clamp(-LN_STEP, LN_STEP)), power)
    }

    pub(crate) fn ln(self) -> f64 {
        ln(self.0) + self.1 * LN_STEP
    }

    /// The nearest `f64`.
    pub(crate) fn get(self) -> f64 {
        if self.1 == 0.0 {
            self.0
        } else {
            libm::scalbn(self.0, 256 * self.1.clamp(-8.0, 8.0) as i32)
        }
    }

    /// `self / other`, as an `f64`.
    pub(crate) fn over(self, other: Self) -> f64 {
        Self(self.0 / other.0, self.1 - other.1).get()
    }

    pub(crate) fn is_zero(self) -> bool {
        self.0 == 0.0
    }

    pub(crate) fn is_finite(self) -> bool {
        self.0.is_finite()
    }

    #[inline]
    fn normal(mut self) -> Self {
        while self.0 > STEP && self.is_finite() {
            self = Self(self.0 / STEP, self.1 + 1.0);
        }
        while self.0 < 1.0 / STEP && self.0 > 0.0 {
            self = Self(self.0 * STEP, self.1 - 1.0);
        }
        self
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1 + other.1).normal()
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (high, low) = if self.1 >= other.1 { (self, other) } else { (other, self) };
        if high.is_zero() {
            return low;
        }
        Self(high.0 + Self(low.0, low.1 - high.1).get(), high.1).normal()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_floats_keep_tiny_products() {
        let tiny = (0..100).fold(Wide::ONE, |product, _| product * Wide::new(1e-300));
        assert!(((tiny + tiny).ln() - (100.0 * ln(1e-300) + LN_2)).abs() < 1e-9);
        assert!((Wide::from_ln(tiny.ln()).over(tiny) - 1.0).abs() < 1e-9);
        assert_eq!((tiny + Wide::new(0.25)).get(), 0.25);
    }
}
