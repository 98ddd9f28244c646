//! `#[log_weights]` means the same to every algebra and method that reads weights.

use crate::common::*;
use wrtg::prelude::*;
use wrtg::{Children, MMonoid, RuleInfo, Semiring};

wrtg! {
    /// Each token is taken at its own log-weight, or skipped at that of a constant.
    #[log_weights]
    grammar Choose for [f64] {
        S -> nil() | take(S, x: _) @ x | skip(S, _) @ -2;
    }
}

/// Plain probabilities, written without a thought of logarithms.
struct Plain;

impl Semiring for Plain {
    type Value = f64;

    fn zero(&self) -> f64 {
        0.0
    }
    fn one(&self) -> f64 {
        1.0
    }
    fn plus(&self, a: f64, b: f64) -> f64 {
        a + b
    }
    fn times(&self, a: &f64, b: &f64) -> f64 {
        a * b
    }
    fn weigh(&self, weight: f64) -> f64 {
        weight
    }
}

impl MMonoid for Plain {
    type Value = f64;

    fn zero(&self) -> f64 {
        0.0
    }
    fn plus(&self, a: f64, b: f64) -> f64 {
        a + b
    }
    fn apply(&self, _: RuleInfo<'_>, weight: Option<f64>, children: Children<'_, f64>) -> f64 {
        weight.unwrap_or(1.0) * children.iter().product::<f64>()
    }
}

/// The greatest logarithm, which never leaves log space.
struct Greatest;

impl Semiring for Greatest {
    type Value = f64;

    fn zero(&self) -> f64 {
        f64::NEG_INFINITY
    }
    fn one(&self) -> f64 {
        0.0
    }
    fn plus(&self, a: f64, b: f64) -> f64 {
        a.max(b)
    }
    fn times(&self, a: &f64, b: &f64) -> f64 {
        a + b
    }
    fn weigh_log(&self, log_weight: f64) -> f64 {
        log_weight
    }
}

#[test]
fn each_algebra_reads_them() {
    let input = &[-1.0, -2.0];
    let total = ((-1.0_f64).exp() + (-2.0_f64).exp()) * 2.0 * (-2.0_f64).exp();
    let forest = Choose.parse(Intersection, input).unwrap();
    assert_close(forest.value(Inside).unwrap(), total);
    assert_close(forest.value(BySemiring(Plain)).unwrap(), total);
    assert_close(forest.value(ByRule(Plain)).unwrap(), total);
    for (found, log) in forest.value(NBest::<3>).unwrap().into_iter().zip([-3.0_f64, -3.0, -4.0]) {
        assert_close(found, log.exp());
    }
    assert_eq!(forest.value(Tropical), Ok(-4.0));

    let (best, ties) = Choose.parse(BestDerivations, input).unwrap();
    assert_close(best, (-3.0_f64).exp());
    assert_eq!(ties.len(), 2);
    assert_eq!(ties[0].eval(LogViterbi), Ok(-3.0));
    assert_eq!(
        ties[0].eval(BySemiring(Greatest).with_weights(&[0.0, -900.0, -900.0])),
        Ok(-1800.0)
    );
}

#[test]
fn what_is_no_logarithm_or_leaves_the_floats_is_an_error() {
    let value = |weight: f64| {
        let input = [weight];
        let forest = Choose.parse(Intersection, &input).unwrap();
        (forest.value(Inside), forest.value(Inside.with_weights(&[0.0, weight, weight])))
    };
    for weight in [f64::NAN, f64::INFINITY] {
        assert_error!(value(weight).0, InvalidWeight);
        assert_error!(value(weight).1, InvalidWeight, "rule 1");
    }
    assert_error!(value(800.0).0, Overflow, "LogInside");
    assert_error!(value(-800.0).1, Underflow, "LogInside");
    // Beside a derivation that matters, one that has underflowed does no harm.
    assert_close(value(-800.0).0.unwrap(), (-2.0_f64).exp());
    assert_eq!(value(f64::NEG_INFINITY).1, Ok(0.0));
}

#[test]
fn a_huge_log_weight_may_stand_for_never() {
    for never in [-1e9, -3e18, -1e20, -7e20, -1e30, f64::MIN] {
        let counts = Choose.parser(LogInside).expected_counts(&[never, -2.0]).unwrap();
        counts
            .into_iter()
            .zip([1.0, 0.5, 1.5])
            .for_each(|(found, right)| assert_close(found, right));
    }
    assert_error!(Choose.parse(LogInside, &[1e308, 1e308]), Overflow, "log weights");
}

#[test]
fn shares_of_a_total_that_rounding_has_spoilt_are_an_error() {
    let mut parser = Choose.parser(LogInside);
    let counts = parser.expected_counts(&[1e8, -2.0]).unwrap();
    assert!((counts[1] - 1.5).abs() < 1e-6 && (counts[2] - 0.5).abs() < 1e-6, "{counts:?}");

    let spoilt = |error| matches!(error, Some(wrtg::Error::Overflow { .. }));
    let input = &[1e17, -2.0];
    assert_eq!(parser.parse(input), Ok(1e17));
    assert!(spoilt(parser.expected_counts(input).err()));
    assert!(spoilt(parser.expected_instances(input, |_, _| {}).err()));
    assert!(spoilt(parser.posteriors(input).err()));
    assert!(spoilt(parser.samples(input, 0).err()));

    let mut parser = Choose.parser(LogInside.with_weights(&[0.0, -1e17, -1e17]));
    assert!(matches!(parser.posteriors(input), Err(wrtg::Error::Underflow { .. })));
}
