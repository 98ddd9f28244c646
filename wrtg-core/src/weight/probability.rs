//! The semirings that read weights.
//!
//! An invalid weight becomes NaN, which every ⊕ and ⊗ here hands on.

use super::objective::rank;
use super::ring::{RawWeight, Ring, plain_outputs, weighs};
use super::wrappers::with_weights;
use super::{Cycles, Monoid, Plain, Real, Scale, Selects, Sums, Terminates, same};
use crate::Error;
use crate::float::{Wide, log_add, max_or_nan, min_or_nan};
use core::cmp::Ordering;

const INVALID: Error = Error::InvalidWeight { rule: None };

/// Probabilities as plain floats. One that has left the normal floats is kept negated, as a rough
/// bound, so that it does harm only where it matters.
pub(super) mod linear {
    use super::{Error, INVALID, RawWeight};

    #[inline(always)]
    pub fn marked(size: f64, lost: bool) -> f64 {
        const LEAST: f64 = f64::from_bits(1);
        let lost = lost | (size < f64::MIN_POSITIVE);
        let bound = if size < LEAST { LEAST } else { size };
        if lost { -bound } else { size }
    }

    #[inline(always)]
    pub fn lift(weight: RawWeight) -> f64 {
        if weight.is_zero() { 0.0 } else { marked(weight.probability(), false) }
    }

    #[inline(always)]
    pub fn times(a: f64, b: f64) -> f64 {
        let product = marked((a * b).abs(), (a < 0.0) | (b < 0.0));
        if (a == 0.0) | (b == 0.0) { 0.0 } else { product }
    }

    #[inline(always)]
    pub fn add(a: f64, b: f64) -> f64 {
        const NEGLIGIBLE: f64 = (1_u64 << 44) as f64;
        let sum = a.abs() + b.abs();
        let lost = -if a < b { a } else { b };
        if lost * NEGLIGIBLE > sum { -sum } else { sum }
    }

    pub fn finish(value: f64, advice: &'static str) -> Result<f64, Error> {
        match value {
            _ if value.is_nan() => Err(INVALID),
            _ if value < 0.0 => Err(Error::Underflow { advice }),
            f64::INFINITY => Err(Error::Overflow { advice }),
            _ => Ok(value),
        }
    }
}

fn finish_log(value: f64) -> Result<f64, Error> {
    match value {
        _ if value.is_nan() => Err(INVALID),
        f64::INFINITY => Err(Error::overflow("scale the log weights down")),
        _ => Ok(value),
    }
}

pub(super) fn is_near(a: f64, b: f64, floor: f64) -> bool {
    same(&a, &b) || (a - b).abs() <= 1e-9 * a.abs().max(floor)
}

/// Declares a semiring on `f64` from its constants, its operations and any further items.
macro_rules! float_ring {
    (
        $(#[$doc:meta])* $name:ident: $($marker:ident),+;
        zero $zero:expr, one $one:expr, cycles $cycles:ident $(as $scale:ident)?, valid $valid:expr, floor $floor:expr;
        plus $plus:expr; times $times:expr; lift $lift:expr, on $scales:expr; finish $finish:expr;
        $($item:item)*
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $name;

        #[allow(clippy::redundant_closure_call)]
        impl Monoid<Self> for $name {
            type Value = f64;
            type Output = f64;
            const CYCLES: Cycles = Cycles::$cycles;
            plain_outputs!(Self);

            #[inline(always)]
            fn plus(_: &Self, a: f64, b: f64) -> f64 {
                $plus(a, b)
            }

            fn finish(_: &Self, value: Option<f64>) -> Result<f64, Error> {
                $finish(value.unwrap_or($zero))
            }

            #[inline(always)]
            fn is_zero(_: &Self, value: &f64) -> bool {
                *value == $zero
            }

            fn is_close(a: &f64, b: &f64) -> bool {
                is_near(*a, *b, $floor)
            }

            #[inline(always)]
            fn duplicate(_: &Self) -> Option<Self> {
                Some(Self)
            }

            #[inline(always)]
            fn from_float(float: f64) -> Option<f64> {
                Some(float)
            }

            $(
                const COSTS: usize = 1;

                fn scale(_: usize) -> Scale {
                    Scale::$scale
                }

                fn each_cost(value: &f64, _: usize, visit: &mut impl FnMut(f64)) {
                    visit(*value);
                }

                fn map_costs(_: &Self, value: f64, _: usize, map: &impl Fn(f64) -> f64) -> f64 {
                    map(value)
                }
            )?

            $($item)*
        }

        #[allow(clippy::redundant_closure_call)]
        impl Ring for $name {
            const SCALES: [bool; 2] = $scales;

            #[inline(always)]
            fn one(&self) -> f64 {
                $one
            }

            #[inline(always)]
            fn times(&self, a: &f64, b: &f64) -> f64 {
                $times(*a, *b)
            }

            #[inline(always)]
            fn lift(&self, weight: RawWeight) -> f64 {
                $lift(weight)
            }

            #[inline(always)]
            fn to_entry(&self, weight: RawWeight) -> u64 {
                self.lift(weight).to_bits()
            }

            #[inline(always)]
            fn lift_entry(&self, entry: u64, _: bool) -> f64 {
                f64::from_bits(entry)
            }
        }

        $(#[diagnostic::do_not_recommend] impl $marker<Self> for $name {})+
        weighs!([] $name);
        with_weights!([] $name, $valid);
    };
}

float_ring! {
    /// The probability of the most probable derivation.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// assert_eq!(grammar.parse(Viterbi, &["flies"]), Ok(0.75));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Viterbi: Selects, Terminates;
    zero 0.0, one 1.0, cycles Costs as Probability, valid RawWeight::is_probability, floor 0.0;
    plus |a: f64, b: f64| if (b.abs() > a.abs()) | b.is_nan() { b } else { a };
    times linear::times;
    lift linear::lift, on [true, false];
    finish |value| linear::finish(value, "use `LogViterbi`");

    const PLAIN: Option<Plain> = Some(Plain::MaxTimes);

    #[inline]
    fn compare(_: &Self, a: &f64, b: &f64) -> Ordering {
        rank::<f64, true>(&a.abs(), &b.abs())
    }
}

float_ring! {
    /// The sum of the probabilities of all derivations.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// assert_eq!(grammar.parse(Inside, &["flies"]), Ok(0.75 + 0.25));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Inside: Sums, Terminates;
    zero 0.0, one 1.0, cycles Fixpoint, valid RawWeight::is_probability, floor 0.0;
    plus linear::add;
    times linear::times;
    lift linear::lift, on [true, false];
    finish |value| linear::finish(value, "use `LogInside`");

    const PLAIN: Option<Plain> = Some(Plain::PlusTimes);
    const SUMS: usize = 1;

    #[inline]
    fn sum(value: &f64, _: usize) -> Real {
        Real { value: Wide::new(value.abs()), lost: *value < 0.0 }
    }

    #[inline(always)]
    fn ratio(part: &f64, whole: &f64) -> f64 {
        (part / whole).abs()
    }

    fn set_sum(value: &mut f64, _: usize, sum: Real) {
        *value = if sum.value.is_zero() { 0.0 } else { linear::marked(sum.value.get(), sum.lost) };
    }
}

float_ring! {
    /// The natural logarithm of [`Viterbi`], which does not underflow. Weights are still plain
    /// probabilities, unless the grammar has `#[log_weights]`.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// assert!((grammar.parse(LogViterbi, &["flies"])? - 0.75_f64.ln()).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    LogViterbi: Selects, Terminates;
    zero f64::NEG_INFINITY, one 0.0, cycles Costs as LogProbability, valid RawWeight::is_probability, floor 1.0;
    plus max_or_nan;
    times |a: f64, b: f64| a + b;
    lift RawWeight::log_probability, on [false, true];
    finish finish_log;

    #[inline]
    fn compare(_: &Self, a: &f64, b: &f64) -> Ordering {
        rank::<f64, true>(a, b)
    }
}

float_ring! {
    /// The natural logarithm of [`Inside`], which does not underflow. Weights are still plain
    /// probabilities, unless the grammar has `#[log_weights]`.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S 'a' [1e-200] | 'a' [1e-200]")?;
    /// assert!(matches!(grammar.parse(Inside, &["a", "a"]), Err(Error::Underflow { .. })));
    /// assert_eq!(grammar.parse(LogInside, &["a", "a"])?.round(), -921.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    LogInside: Sums, Terminates;
    zero f64::NEG_INFINITY, one 0.0, cycles Fixpoint, valid RawWeight::is_probability, floor 1.0;
    plus log_add;
    times |a: f64, b: f64| a + b;
    lift RawWeight::log_probability, on [false, true];
    finish finish_log;

    const SUMS: usize = 1;

    #[inline]
    fn sum(value: &f64, _: usize) -> Real {
        Real::exact(Wide::from_ln(*value))
    }

    #[inline(always)]
    fn ratio(part: &f64, whole: &f64) -> f64 {
        crate::float::exp_of_gap(part - whole)
    }

    fn set_sum(value: &mut f64, _: usize, sum: Real) {
        *value = sum.value.ln();
    }
}

/// Adds costs. A sum past the floats sticks at `f64::MAX`, since infinity means no derivation.
#[inline(always)]
fn add_costs(a: f64, b: f64) -> f64 {
    let (sum, high) = (a + b, if a > b { a } else { b });
    let finite = if sum > f64::MAX { f64::MAX } else { sum };
    if (high >= f64::MAX) & !sum.is_nan() { high } else { finite }
}

float_ring! {
    /// The cost of the cheapest derivation. Weights are costs, which add up and may be negative.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S [1] | 'a' [2] | 'a' 'a' [7]")?;
    /// assert_eq!(grammar.parse(Tropical, &["a", "a"]), Ok(1.0 + 2.0 + 2.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Tropical: Selects, Terminates;
    zero f64::INFINITY, one 0.0, cycles Costs as Cost, valid RawWeight::is_cost, floor 1.0;
    plus min_or_nan;
    times add_costs;
    lift RawWeight::cost, on [false, false];
    finish |value: f64| match value {
        f64::MAX | f64::NEG_INFINITY => Err(Error::overflow("scale the costs down")),
        _ if value.is_nan() => Err(INVALID),
        _ => Ok(value),
    };

    const PLAIN: Option<Plain> = Some(Plain::MinPlus);

    #[inline]
    fn compare(_: &Self, a: &f64, b: &f64) -> Ordering {
        rank::<f64, false>(a, b)
    }
}
