//! The logarithm, the exponential and the sum of logarithms.
//!
//! They are plain arithmetic without branches, tables or calls. So they give the same bits on every
//! target and with every feature, and the compiler can fold, hoist and vectorise them.
//!
//! Each polynomial interpolates its function at the Chebyshev nodes of its range.

use super::nan_if;
use core::f64::consts::{LN_2, LOG2_E, SQRT_2};

/// Adding this to a float below 2⁵¹ rounds it to an integer, which is then the sum's low bits.
const ROUND: f64 = 1.5 * (1_u64 << 52) as f64;

/// ln 2 in two parts. The first is short, so that its product with an exponent is exact.
const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
const LN_2_LOW: f64 = LN_2 - LN_2_HIGH + 2.319_046_813_846_299_6e-17;

/// `2 atanh(s) / s - 2`, given `z = s²`, for `|s|` up to 0.1716.
#[cfg_attr(not(debug_assertions), inline(always))]
fn atanh_tail(z: f64) -> f64 {
    const C: [f64; 7] = [
        0.666_666_666_666_667,
        0.399_999_999_998_994_5,
        0.285_714_286_260_014_27,
        0.222_222_111_305_607_26,
        0.181_828_894_337_575_15,
        0.153_317_113_466_729_97,
        0.146_165_764_216_443_87,
    ];
    // In pairs of terms, which halves the latency of Horner's rule.
    let w = z * z;
    let high = (C[4] + C[5] * z) + C[6] * w;
    z * (C[0] + C[1] * z) + (z * w) * ((C[2] + C[3] * z) + w * high)
}

/// 2ᵏ for `k` from -1022 to 1023, given `k + ROUND`. For -1023 it is 0.
#[inline(always)]
fn power_of_two(shifted: f64) -> f64 {
    f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

/// The natural logarithm, within one unit in the last place.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln(x: f64) -> f64 {
    const SCALE: f64 = (1_u64 << 54) as f64;
    const LEAST_MANTISSA: u64 = (SQRT_2 / 2.0).to_bits();
    let is_subnormal = x < f64::MIN_POSITIVE;
    let normal = x * if is_subnormal { SCALE } else { 1.0 };
    // x = 2ᵏ (1 + f), with 1 + f from √½ to √2.
    let bits = normal.to_bits().wrapping_add(1.0_f64.to_bits() - LEAST_MANTISSA);
    let bias = if is_subnormal { ROUND + 1023.0 + 54.0 } else { ROUND + 1023.0 };
    let k = f64::from_bits(ROUND.to_bits() | (bits >> 52)) - bias;
    let f = f64::from_bits((bits & ((1 << 52) - 1)) + LEAST_MANTISSA) - 1.0;
    // ln(1 + f) = 2 atanh(s) = f - f²/2 + s (f²/2 + tail), in which the great terms are exact.
    let (s, half_square) = (f / (2.0 + f), 0.5 * f * f);
    let small = s * (half_square + atanh_tail(s * s)) + k * LN_2_LOW;
    let great = k * LN_2_HIGH + f;
    let rounded_off = (k * LN_2_HIGH - great) + f;
    let log = great + ((rounded_off + small) - half_square);
    let outside = if x == 0.0 {
        f64::NEG_INFINITY
    } else if x > 0.0 {
        x
    } else {
        f64::NAN
    };
    if (x > 0.0) & (x < f64::INFINITY) { log } else { outside }
}

/// The exponential function, within one unit in the last place.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn exp(x: f64) -> f64 {
    /// `(exp(r) - 1 - r) / r²`.
    const C: [f64; 11] = [
        0.5,
        0.166_666_666_666_666_7,
        0.041_666_666_666_666_67,
        0.008_333_333_333_326_136,
        0.001_388_888_888_888_366_6,
        0.000_198_412_698_748_188_1,
        2.480_158_732_576_987_2e-5,
        2.755_725_540_250_929_7e-6,
        2.755_727_340_563_717_3e-7,
        2.510_521_604_623_924e-8,
        2.091_477_474_597_065_8e-9,
    ];
    let x = x.clamp(-750.0, 750.0);
    // x = k ln 2 + r, with r within half of ln 2.
    let k = (x * LOG2_E + ROUND) - ROUND;
    let (high, low) = (x - k * LN_2_HIGH, k * LN_2_LOW);
    let r = high - low;
    let z = r * r;
    let upper = (C[6] + C[7] * r) + z * ((C[8] + C[9] * r) + z * C[10]);
    let tail = (C[0] + C[1] * r) + z * ((C[2] + C[3] * r) + z * ((C[4] + C[5] * r) + z * upper));
    let great = 1.0 + high;
    let rounded_off = (1.0 - great) + high;
    let mantissa = great + (rounded_off + (z * tail - low));
    // 2ᵏ itself may be no float, so it is applied in two halves.
    let half = 0.5 * k + ROUND;
    mantissa * power_of_two(half) * power_of_two(k - (half - ROUND) + ROUND)
}

/// The exponential of a number that is at most about 0, and 0 below the normal floats. It is
/// only as exact as a difference of two logarithms is, and twice as quick as [`exp`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn exp_of_gap(x: f64) -> f64 {
    let gap = x * LOG2_E;
    // NaN is kept.
    let gap = if -1023.0 > gap { -1023.0 } else { gap };
    let (shifted, [above, below]) = (gap + ROUND, fraction_of_power(gap));
    above * power_of_two(shifted) / below
}

/// 2ʳ as a numerator and a denominator, where `r` is how far `x` lies from the nearest integer.
#[inline(always)]
fn fraction_of_power(x: f64) -> [f64; 2] {
    /// `tanh(r ln 2 / 2)` is `odd / even`, for `|r|` up to ½.
    const ODD: [f64; 3] =
        [0.346_573_590_279_972_64, 0.004_624_841_170_852_369, 5.287_083_987_433_538e-6];
    const EVEN: [f64; 2] = [0.053_382_222_004_024_79, 0.000_228_933_599_161_273_78];
    let r = x - ((x + ROUND) - ROUND);
    let z = r * r;
    let odd = r * ((ODD[0] + ODD[1] * z) + ODD[2] * (z * z));
    let even = (1.0 + EVEN[0] * z) + EVEN[1] * (z * z);
    [even + odd, even - odd]
}

/// `ln(exp(a) + exp(b))`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn log_add(a: f64, b: f64) -> f64 {
    /// The binary logarithm of √2 - 1.
    const MIDDLE: f64 = -1.271_553;
    // The sum is high + ln(1 + y), where y = 2^gap. Two infinities give NaN, which counts as far.
    let high = if a > b { a } else { b };
    let gap = (a - b).abs() * -LOG2_E;
    let gap = if gap > -1023.0 { gap } else { -1023.0 };
    let [above, below] = fraction_of_power(gap);
    let above = above * power_of_two(gap + ROUND);
    // ln(1 + y) is 2 atanh(y / (y + 2)), and also ln 2 + 2 atanh((y - 1) / (y + 3)). With
    // y = above / below, either takes one division. The one with the smaller argument is used.
    let (shift, offset) = if gap > MIDDLE { (below, LN_2) } else { (0.0, 0.0) };
    let s = (above - shift) / (above + (below + below + shift));
    let sum = high + ((offset + (s + s)) + s * atanh_tail(s * s));
    nan_if(a.is_nan(), sum)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Numbers of every size from -`most` to `most`.
    fn samples(most: f64) -> impl Iterator<Item = f64> {
        let mut random = fastrand::Rng::with_seed(1);
        (0..40_000).map(move |at| (2.0 * random.f64() - 1.0) * [1e-3, 1.0, 40.0, most][at % 4])
    }

    #[test]
    fn ln_and_exp_agree_with_the_maths_library() {
        let is_near = |a: f64, b: f64| a.to_bits().abs_diff(b.to_bits()) <= 1;
        for x in samples(760.0) {
            let y = libm::exp(x);
            assert!(is_near(exp(x), y) && is_near(ln(y), libm::log(y)), "{x}");
        }
        for x in [f64::from_bits(1), f64::MIN_POSITIVE, f64::MAX] {
            assert!(is_near(ln(x), libm::log(x)), "{x}");
        }
        let (infinity, nan) = (f64::INFINITY, f64::NAN);
        assert_eq!([0.0, -0.0, 1.0, infinity].map(ln), [-infinity, -infinity, 0.0, infinity]);
        assert_eq!([-infinity, 0.0, infinity].map(exp), [0.0, 1.0, infinity]);
        assert!([ln(-1.0), ln(-infinity), ln(nan), exp(nan)].iter().all(|x| x.is_nan()));
    }

    #[test]
    fn exp_of_gap_agrees_with_the_maths_library() {
        for x in samples(700.0).map(|x| -x.abs()).chain([1e-12]) {
            assert!((exp_of_gap(x) / libm::exp(x) - 1.0).abs() <= 3e-16 * x.abs().max(4.0), "{x}");
        }
        assert_eq!([0.0, -800.0, f64::NEG_INFINITY].map(exp_of_gap), [1.0, 0.0, 0.0]);
        assert!(exp_of_gap(f64::NAN).is_nan());
    }

    #[test]
    fn log_add_agrees_with_the_maths_library() {
        for (a, b) in samples(900.0).zip(samples(900.0).skip(4)) {
            let expected = a.max(b) + libm::log1p(libm::exp(-(a - b).abs()));
            assert!((log_add(a, b) - expected).abs() <= 5e-16 * expected.abs().max(1.0), "{a} {b}");
            assert_eq!(log_add(a, b), log_add(b, a));
        }
        let none = f64::NEG_INFINITY;
        assert_eq!(
            [log_add(none, none), log_add(none, -2.0), log_add(0.0, none)],
            [none, -2.0, 0.0]
        );
        assert_eq!(log_add(0.0, 0.0), LN_2);
        assert!(log_add(f64::NAN, 0.0).is_nan() && log_add(0.0, f64::NAN).is_nan());
    }

    /// The digest is the same with and without `std`, and on every target.
    #[test]
    fn the_bits_are_the_same_everywhere() {
        let results = samples(700.0).flat_map(|x| [exp(x), ln(x.abs()), log_add(x, 0.5)]);
        let digest =
            results.fold(0_u64, |digest, x| digest.wrapping_mul(31).wrapping_add(x.to_bits()));
        assert_eq!(digest, 16_274_009_354_547_258_157);
    }
}
