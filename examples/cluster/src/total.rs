//! A sum of floats that does not depend on their order.
//!
//! Adding floats rounds at each step, so a sum would change with the way in which the sentences are
//! shared out, and EM would carry the change from round to round. Here each float is cut into
//! digits of 32 bits, at places that are the same for all floats. Each place has an integer sum of
//! its own, with no carry into the next, and only the three highest places are kept:
//!
//! ```text
//! place     5     4     3     2
//! a       [ a2 | a1 | a0 ]
//! b            [ b2 | b1 | b0 ]      b0 is dropped, whether b comes before a or after it
//! ```
//!
//! What is dropped from a term is less than the last bit of the greatest term.

use serde::{Deserialize, Serialize};

/// A sum of up to 2³² finite floats that are not negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Total {
    /// The place of the first digit. The unit of place 0 is the least float, 2⁻¹⁰⁷⁴.
    lowest: u8,
    digits: [u64; 3],
}

impl Total {
    /// The sum of one term.
    pub fn of(term: f64) -> Self {
        assert!(term.is_finite() && term >= 0.0, "{term} is no term of a total");
        let bits = term.abs().to_bits();
        // Subnormal floats have the scale of the least normal ones, and no leading one.
        let scale = (bits >> 52).saturating_sub(1);
        let wide = u128::from(bits - (scale << 52)) << (scale % 32);
        let digits = [0, 32, 64].map(|shift| u64::from((wide >> shift) as u32));
        Self { lowest: (scale / 32) as u8, digits }
    }

    pub fn add(&mut self, other: Self) {
        let lowest = self.lowest.max(other.lowest);
        let digit = |total: &Self, at: usize| {
            total.digits.get(at + usize::from(lowest - total.lowest)).copied().unwrap_or(0)
        };
        *self = Self { lowest, digits: [0, 1, 2].map(|at| digit(self, at) + digit(&other, at)) };
    }

    pub fn value(self) -> f64 {
        let wide: u128 = (0..3).map(|at| u128::from(self.digits[at]) << (32 * at)).sum();
        let unit = match u64::from(self.lowest) * 32 {
            scale @ ..52 => f64::from_bits(1 << scale),
            scale => f64::from_bits((scale - 51) << 52),
        };
        wide as f64 * unit
    }
}

#[cfg(test)]
mod tests {
    use super::Total;

    fn total(terms: &[f64]) -> Total {
        let mut total = Total::default();
        terms.iter().for_each(|&term| total.add(Total::of(term)));
        total
    }

    #[test]
    fn one_term_comes_back_unchanged() {
        for bits in
            (0..f64::MAX.to_bits()).step_by(0x7_1234_5678_9abd).chain([1, f64::MAX.to_bits()])
        {
            assert_eq!(total(&[f64::from_bits(bits)]).value().to_bits(), bits);
        }
    }

    #[test]
    fn neither_order_nor_grouping_matters() {
        let mut terms: Vec<f64> = (0..200).map(|power| 0.7_f64.powi(power)).collect();
        let whole = total(&terms);
        assert!((whole.value() - 1.0 / 0.3).abs() < 1e-14);
        terms.reverse();
        for cut in 0..terms.len() {
            let mut parts = total(&terms[..cut]);
            parts.add(total(&terms[cut..]));
            assert_eq!(parts, whole);
        }
    }
}
