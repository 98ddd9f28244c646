//! Floating-point functions that `core` lacks, and a float with a wide exponent.

use core::f64::consts::{LN_2, LOG2_E};
use core::ops::{Add, Mul};

/// The natural logarithm.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    #[cfg(feature = "std")]
    return x.ln();
    #[cfg(not(feature = "std"))]
    libm::log(x)
}

/// The exponential function.
#[inline(always)]
pub(crate) fn exp(x: f64) -> f64 {
    libm::exp(x)
}

/// `ln(exp(a) + exp(b))`, in plain arithmetic without branches or calls, so that it vectorises
/// and gives the same bits everywhere.
#[inline(always)]
pub(crate) fn log_add(a: f64, b: f64) -> f64 {
    const ROUND: f64 = 1.5 * (1_u64 << 52) as f64;
    const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
    const LN_2_LOW: f64 = LN_2 - LN_2_HIGH + 2.319_046_813_846_299_6e-17;
    const EXP: [f64; 13] = {
        let (mut terms, mut k) = ([1.0; 13], 1);
        while k < 13 {
            (terms[k], k) = (terms[k - 1] / k as f64, k + 1);
        }
        terms
    };
    const ATANH: [f64; 16] = {
        let (mut terms, mut k) = ([2.0; 16], 1);
        while k < 16 {
            (terms[k], k) = (2.0 / (2 * k + 1) as f64, k + 1);
        }
        terms
    };
    let (high, low) = if a > b { (a, b) } else { (b, a) };
    let gap = low - high;
    let near = gap > -700.0;
    let gap = if near { gap } else { -700.0 };
    // exp(gap) = 2^k exp(r), with r within half of ln 2.
    let shifted = gap * LOG2_E + ROUND;
    let k = shifted - ROUND;
    let r = gap - k * LN_2_HIGH - k * LN_2_LOW;
    let ratio = polynomial(&EXP, r) * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    // ln(1 + y) = 2 atanh(y / (2 + y)).
    let s = ratio / (2.0 + ratio);
    let sum = high + s * polynomial(&ATANH, s * s);
    if low.is_nan() {
        low
    } else if near {
        sum
    } else {
        high
    }
}

/// Horner's rule on pairs of terms, which halves its latency.
#[inline(always)]
fn polynomial<const N: usize>(terms: &[f64; N], x: f64) -> f64 {
    let mut sum = if N % 2 == 1 { terms[N - 1] } else { 0.0 };
    let mut k = N / 2;
    while k > 0 {
        k -= 1;
        sum = sum * (x * x) + (terms[2 * k] + terms[2 * k + 1] * x);
    }
    sum
}

/// A float that is not negative, and neither overflows nor underflows: a mantissa times a power
/// of 2²⁵⁶. An infinite or NaN mantissa stays what it is.
#[derive(Clone, Copy, Debug)]
pub struct Wide(f64, i64);

const STEP: f64 = f64::from_bits((1023 + 256) << 52);

#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
impl Wide {
    pub(crate) const ZERO: Self = Self(0.0, 0);
    pub(crate) const ONE: Self = Self(1.0, 0);

    pub(crate) fn new(value: f64) -> Self {
        Self(value, 0).normal()
    }

    pub(crate) fn from_ln(ln: f64) -> Self {
        let power = if ln.is_finite() { (ln / (256.0 * LN_2)) as i64 } else { 0 };
        Self(libm::exp(ln - power as f64 * (256.0 * LN_2)), power)
    }

    pub(crate) fn ln(self) -> f64 {
        ln(self.0) + self.1 as f64 * (256.0 * LN_2)
    }

    /// The nearest `f64`.
    pub(crate) fn get(self) -> f64 {
        if self.1 == 0 { self.0 } else { libm::scalbn(self.0, 256 * self.1.clamp(-8, 8) as i32) }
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
            self = Self(self.0 / STEP, self.1 + 1);
        }
        while self.0 < 1.0 / STEP && self.0 > 0.0 {
            self = Self(self.0 * STEP, self.1 - 1);
        }
        self
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0, self.1.saturating_add(other.1)).normal()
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
        Self(high.0 + Self(low.0, low.1.saturating_sub(high.1)).get(), high.1).normal()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn log_add_agrees_with_the_maths_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let scale = [1e-3, 1.0, 40.0, 900.0][random.usize(..4)];
            let (a, b) = (-random.f64() * scale, -random.f64() * scale);
            let expected = a.max(b) + libm::log1p(libm::exp(-(a - b).abs()));
            assert!((log_add(a, b) - expected).abs() <= 6e-16 * expected.abs().max(1.0), "{a} {b}");
        }
        let none = f64::NEG_INFINITY;
        assert_eq!(
            [log_add(none, none), log_add(none, -2.0), log_add(0.0, none)],
            [none, -2.0, 0.0]
        );
        assert!(log_add(f64::NAN, 0.0).is_nan() && log_add(0.0, f64::NAN).is_nan());
    }

    #[test]
    fn wide_floats_keep_tiny_products() {
        let tiny = (0..100).fold(Wide::ONE, |product, _| product * Wide::new(1e-300));
        assert!(((tiny + tiny).ln() - (100.0 * ln(1e-300) + LN_2)).abs() < 1e-9);
        assert!((Wide::from_ln(tiny.ln()).over(tiny) - 1.0).abs() < 1e-9);
        assert_eq!((tiny + Wide::new(0.25)).get(), 0.25);
    }
}
