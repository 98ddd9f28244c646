//! Weights, as files spell them.

use super::fault::quoted;
use alloc::{format, string::String};

/// Reads a decimal number that is not negative, or says what is wrong with it.
pub(super) fn decimal(text: &str) -> Result<f64, String> {
    let (shown, parsed) = (quoted(text), text.parse::<f64>());
    let is_zero =
        || !text.split(['e', 'E']).next().unwrap_or("").contains(|c| matches!(c, '1'..='9'));
    match parsed {
        Ok(weight) if weight < 0.0 => {
            Err(format!("the weight {shown} is negative; write a probability, not its logarithm"))
        }
        Ok(weight) if weight.is_finite() && (weight > 0.0 || is_zero()) => Ok(weight.abs()),
        Ok(_) if text.contains(|c: char| c.is_ascii_digit()) => {
            Err(format!("the weight {shown} is beyond the floats, which go from 5e-324 to 1.7e308"))
        }
        _ if text.replace([',', '.', ' '], "").parse::<f64>().is_ok() && text.contains(',') => {
            Err(format!(
                "the comma in the weight {shown} is ambiguous; write one number with a decimal point, as in 0.5"
            ))
        }
        _ => Err(format!("the weight {shown} is no number; write it as in 0.25 or 1e-05")),
    }
}

/// Reads a decimal, a hexadecimal float, or `a/b` as `a`.
pub(super) fn count(text: &str) -> Result<f64, String> {
    if let Some((count, total)) = text.split_once('/') {
        return decimal(total).and(hexadecimal_or_decimal(count));
    }
    hexadecimal_or_decimal(text)
}

fn hexadecimal_or_decimal(text: &str) -> Result<f64, String> {
    let unsigned = text.strip_prefix('+').unwrap_or(text);
    let Some(digits) = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X")) else {
        return decimal(text);
    };
    let (digits, exponent) = digits.split_once(['p', 'P']).unwrap_or((digits, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = whole
        .chars()
        .chain(fraction.chars())
        .try_fold(0.0, |sum, c| Some(16.0 * sum + f64::from(c.to_digit(16)?)));
    let exponent = exponent.parse::<i16>().ok().zip(i16::try_from(fraction.len()).ok());
    let value = mantissa.zip(exponent).map(|(mantissa, (power, places))| {
        (mantissa, libm::scalbn(mantissa, i32::from(power) - 4 * i32::from(places)))
    });
    match value.filter(|_| whole.len() + fraction.len() > 0) {
        Some((mantissa, value)) if value.is_finite() && (value > 0.0 || mantissa == 0.0) => {
            Ok(value)
        }
        _ => Err(format!(
            "the weight {} is no hexadecimal float from 5e-324 to 1.7e308",
            quoted(text)
        )),
    }
}
