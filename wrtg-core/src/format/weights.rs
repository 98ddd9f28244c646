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
