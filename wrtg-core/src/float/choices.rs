//! Choosing between floats, in the forms that take the fewest instructions.

/// `value`, or NaN if `is_spoilt`. It is one instruction after the comparison, where choosing
/// between two floats can take three.
#[inline(always)]
pub(crate) fn nan_if(is_spoilt: bool, value: f64) -> f64 {
    f64::from_bits(value.to_bits() | u64::from(is_spoilt).wrapping_neg())
}

/// The lesser of two floats, and `b` if either is NaN. That is what processors do in one instruction.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The lesser of two floats, and NaN if either is. The test for NaN runs beside the choice.
#[inline(always)]
pub(crate) fn min_or_nan(a: f64, b: f64) -> f64 {
    nan_if(b.is_nan(), lesser(b, a))
}

/// The greater of two floats, and NaN if either is.
#[inline(always)]
pub(crate) fn max_or_nan(a: f64, b: f64) -> f64 {
    nan_if(b.is_nan(), if b > a { b } else { a })
}
