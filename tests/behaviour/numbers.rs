//! No silent wrong number: overflow, underflow, NaN and wrong weights.

use crate::common::*;
use wrtg::Error;
use wrtg::prelude::*;

wrtg! {
    /// `Many` has 2ⁿ derivations of weight 1e-5ⁿ. They count only if a `!` ends the input.
    grammar Detour for [u8] {
        Start -> far(Many, b'!') | near(One, b'.') | near(One, b'?') | far(Many, b'?');
        Many  -> nil() | step(Many, b'a') @ 1e-5 | step(Many, b'a') @ 1e-5;
        One   -> nil() | step(One, b'a');
    }

    algebra Ways for Detour -> Sum<u8> {
        far(n, _) => n,
        near(n, _) => n,
        nil() => 1,
        step(n, _) => n,
    }

    algebra Poisoned for Detour -> Max<f64> {
        far(_, _) => f64::NAN,
        near(x, _) => x,
        nil() => 0.0,
        step(x, _) => x + 1.0,
    }

    /// The tokens are their own weights.
    grammar Factors for [f64] {
        Row -> nil() | next(Row, x: _) @ x;
    }

    algebra Growth for Factors -> Sum<f64> {
        nil() => 1.0,
        next(product, x) => product * x,
    }
}

fn detour(length: usize, last: u8) -> Vec<u8> {
    std::iter::repeat_n(b'a', length).chain([last]).collect()
}

#[test]
fn a_count_overflows_exactly_past_its_type() {
    assert_eq!(Detour.parse(Count, &detour(63, b'!')), Ok(1 << 63));
    assert_error!(Detour.parse(Count, &detour(64, b'!')), Overflow, "BigCount");
    assert_eq!(Detour.parse(Ways, &detour(7, b'?')), Ok(129));
    assert_error!(Detour.parse(Ways, &detour(8, b'!')), Overflow, "wider");
    // The Catalan numbers overflow in a product.
    assert_eq!(Binary.parse(Count, &[0; 37]), Ok(11_959_798_385_860_453_492));
    assert_error!(Binary.parse(Count, &[0; 38]), Overflow);
}

#[test]
fn a_fault_that_does_not_reach_the_goal_does_no_harm() {
    let input = detour(200, b'.');
    assert_eq!(Detour.parse(Count, &input), Ok(1));
    assert_eq!(Detour.parse(Ways, &input), Ok(1));
    assert_eq!(Detour.parse(Inside, &input), Ok(1.0));
    assert_eq!(Detour.parse(Viterbi, &input), Ok(1.0));
    assert_eq!(Detour.parse(Poisoned, &input), Ok(200.0));
    assert_eq!(Detour.parse(Count, &detour(200, b'x')), Ok(0));
}

#[test]
fn an_underflow_that_is_outweighed_does_no_harm() {
    let input = detour(200, b'?');
    assert_eq!(Detour.parse(Inside, &input), Ok(1.0));
    assert_eq!(Detour.parse(Viterbi, &input), Ok(1.0));
    assert_error!(Detour.parse(NBest::<2>, &input), Underflow, "LogViterbi");
}

#[test]
fn an_underflow_names_the_log_semiring() {
    let input = detour(200, b'!');
    assert_error!(Detour.parse(Inside, &input), Underflow, "LogInside");
    assert_error!(Detour.parse(Viterbi, &input), Underflow, "LogViterbi");
    assert_error!(Detour.best(Viterbi, &input), Underflow);
    assert_close(Detour.parse(LogInside, &input).unwrap(), 200.0 * 2e-5_f64.ln());
    assert_close(Detour.parse(LogViterbi, &input).unwrap(), 200.0 * 1e-5_f64.ln());
}

#[test]
fn a_subnormal_sticks_and_a_true_zero_does_not() {
    assert_eq!(Factors.parse(Inside, &[f64::MIN_POSITIVE]), Ok(f64::MIN_POSITIVE));
    assert_error!(Factors.parse(Inside, &[f64::MIN_POSITIVE, 0.5]), Underflow);
    assert_error!(Factors.parse(Inside, &[1e-300, 1e-20, 1e300]), Underflow);
    assert_eq!(Factors.parse(Inside, &[1e-300, 1e-300, 0.0]), Ok(0.0));
    assert_eq!(Factors.parse(LogInside, &[0.5, 0.0]), Ok(f64::NEG_INFINITY));
    assert_error!(Factors.best(Viterbi, &[0.5, 0.0]), NoParse);
}

#[test]
fn floats_overflow_too() {
    assert_error!(Factors.parse(Inside, &[1e300, 1e300]), Overflow, "LogInside");
    assert_error!(Factors.parse(Viterbi, &[1e300, 1e300, 1e-300]), Overflow, "LogViterbi");
    assert_error!(Factors.parse(Tropical, &[1e308, 1e308, -1e308]), Overflow);
    assert_error!(Factors.parse(Tropical, &[-1e308, -1e308, 1e308]), Overflow);
    assert_close(Factors.parse(LogInside, &[1e300, 1e300]).unwrap(), 600.0 * 10_f64.ln());
}

#[test]
fn an_answer_that_is_not_a_number_is_an_error() {
    assert_error!(Detour.parse(Poisoned, b"a?"), NotANumber, "NaN");
    assert_error!(Detour.best(Poisoned, b"a?"), NotANumber);
    assert_error!(Factors.parse(Growth, &[2.0, f64::NAN]), NotANumber);
    assert_eq!(Factors.parse(Growth, &[2.0, -3.0]), Ok(-6.0));
}

#[test]
fn a_computed_weight_must_be_valid() {
    for bad in [f64::NAN, -0.5, f64::INFINITY] {
        let input = [0.5, bad, 0.5];
        assert_error!(Factors.parse(Inside, &input), InvalidWeight);
        assert_error!(Factors.parse(Viterbi, &input), InvalidWeight);
        assert_error!(Factors.parse(LogInside, &input), InvalidWeight);
        assert_error!(Factors.parse(LogViterbi, &input), InvalidWeight);
        assert_error!(Factors.parse(NBest::<2>, &input), InvalidWeight);
        assert_eq!(Factors.parse(Count, &input), Ok(1));
    }
    assert_error!(Factors.parse(Tropical, &[1.0, f64::NAN]), InvalidWeight);
    assert_eq!(Factors.parse(Tropical, &[1.0, -3.0]), Ok(-2.0));
    assert_eq!(Factors.parse(Tropical, &[1.0, f64::INFINITY]), Ok(f64::INFINITY));
}

#[test]
fn given_weights_are_checked_before_the_parse() {
    assert_error!(Binary.parse(Inside.with_weights(&[0.5]), b"a"), WeightCount, "2, not 1");
    assert_error!(Binary.parse(Inside.with_weights(&[0.5; 3]), b""), WeightCount);
    for bad in [f64::NAN, -0.5, f64::INFINITY] {
        let result = Binary.parse(Inside.with_weights(&[bad, 0.5]), b"a");
        assert!(matches!(result, Err(Error::InvalidWeight { rule: Some(0), .. })), "{result:?}");
    }
    assert_eq!(Binary.parse(Inside.with_weights(&[0.5, 2.0]), b"abc"), Ok(4.0));
    // They replace computed weights too, and are plain probabilities in log space.
    assert_eq!(Factors.parse(LogViterbi.with_weights(&[1.0, 0.5]), &[9.0]), Ok(0.5_f64.ln()));
}

#[test]
fn big_counts_are_exact() {
    let catalan_of_99 = "227508830794229349661819540395688853956041682601541047340";
    assert_eq!(Binary.parse(BigCount, &[0; 100]).unwrap().to_string(), catalan_of_99);
    assert_eq!(Binary.parse(BigCount, b"").unwrap().to_string(), "0");

    let mut delannoy = [[1_u128; 41]; 41];
    for i in 1..=40 {
        for j in 1..=40 {
            delannoy[i][j] = delannoy[i - 1][j] + delannoy[i][j - 1] + delannoy[i - 1][j - 1];
        }
    }
    assert_eq!(Edit.parse(BigCount, (&[0; 40], &[0; 39])), Ok(delannoy[40][39].into()));
}
