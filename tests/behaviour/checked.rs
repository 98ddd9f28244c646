//! `#[checked]`: an overflow in an arm is an error under every method.

use std::mem::MaybeUninit;
use std::num::Wrapping;
use wrtg::Error;
use wrtg::prelude::*;

wrtg! {
    grammar Sums for [i8] {
        S -> nil() | take(S, _) | leave(S, _);
    }

    #[checked]
    algebra Greatest8 for Sums -> Max<i8> {
        nil() => 0,
        take(s, x) => s + x,
        leave(s, _) => s,
    }

    grammar One for [(i64, i64)] {
        S -> only(_);
    }

    /// The two numbers of the token go through the operation with this number.
    #[checked]
    algebra Operation { number: u8 } for One -> Max<i64> {
        only((a, b)) => match self.number {
            0 => (a as i8 + b as i8).into(),
            1 => (a as u8 - b as u8).into(),
            2 => (a as i16 * b as i16).into(),
            3 => (-(a as i32)).into(),
            4 => a * b,
            5 => {
                let mut sums = [a as u16, b as u16];
                sums[0] += sums[1];
                sums[0] *= 2;
                sums[0] -= 1;
                sums[0].into()
            }
            6 => [a as i8].iter().zip(&[b as i8]).map(|(a, b)| a * b).fold(0, |s, x| s + x).into(),
            7 => vec![a as u32 + b as u32; 1 + 1][1].into(),
            8 => return (a as i128 * i128::MAX).signum() as i64,
            _ => (a as usize - b as usize) as i64,
        },
    }

    /// Each line compiles as it would without the attribute.
    #[checked]
    algebra Others<T: Copy + std::ops::Add<Output = T> + Into<f64>> { unit: T } for One -> Max<f64> {
        only((a, _)) => {
            let small: i8 = -128 + (if a > 0 { 1 } else { 2 }) * 3 + (1 + 2);
            let (add, scale) = (|x, y| x + y, |x, y| x * y);
            let mut text = String::from("a") + &a.to_string();
            text += "b";
            let wrapped = Wrapping(255_u8) + Wrapping(2);
            let array = [0_u8; 1 + 2];
            let count = add(text.len(), array.len()) + usize::from(wrapped.0);
            scale(-(self.unit + self.unit).into(), 0.5) + f64::from(small) + count as f64
        },
    }

    /// With a wrapped or saturated number, these would index out of bounds and divide by zero.
    #[checked]
    algebra Fragile for Sums -> Min<u8> {
        nil() => 1,
        take(s, x) => [1, 1][usize::from(s + x as u8) % 254 / 101 * 9],
        leave(s, x) => 100 / (101 * s - x as u8).max(s - 1),
    }
}

#[track_caller]
fn assert_overflow<T>(result: Result<T, Error>) {
    assert!(matches!(result, Err(Error::Overflow { .. })));
}

#[test]
fn each_operation_is_checked_on_each_kind_of_integer() {
    let cases = [
        ((100, -120), -20, (100, 28)),
        ((7, 7), 0, (7, 8)),
        ((-181, 181), -32761, (256, -129)),
        ((5, 0), -5, (i32::MIN.into(), 0)),
        ((1 << 31, 1 << 31), 1 << 62, (1 << 32, 1 << 31)),
        ((3, 4), 13, (30_000, 3000)),
        ((11, -11), -121, (12, 11)),
        ((1 << 31, 7), (1 << 31) + 7, (1 << 31, 1 << 31)),
        ((-1, 0), -1, (2, 0)),
        ((9, 2), 7, (2, 9)),
    ];
    for (number, (fits, value, overflows)) in (0..).zip(cases) {
        let mut parser = One.parser(Operation { number });
        assert_overflow(parser.parse(&[overflows]));
        assert_eq!(parser.parse(&[fits]), Ok(value), "{number}");
    }
}

#[test]
fn other_types_and_inference_are_untouched() {
    assert_eq!(One.parse(Others { unit: 1.5_f32 }, &[(7, 0)]), Ok(-1.5 - 122.0 + 7.0));
}

#[test]
fn every_method_reports_an_overflow() {
    let (fits, input) = ([100, 20, -3], [100, 20, 20]);
    let mut parser = Sums.parser(Greatest8);
    assert_overflow(parser.parse(&input));
    assert_overflow(parser.best(&input));
    assert_overflow(parser.ranked(&input));
    assert_overflow(parser.parse_parallel(&input));
    assert_overflow(parser.parse_in(&input, &mut [MaybeUninit::uninit(); 4096]));
    assert_overflow(Sums.parse(Lex(&Greatest8, Count), &input));
    assert_overflow(Sums.parse(Pareto(Tropical, Greatest8), &input));
    let mut batch = parser.parse_batch([&input[..], &fits]).into_iter();
    assert_overflow(batch.next().unwrap());
    assert_eq!(batch.next(), Some(Ok(120)));
}

#[test]
fn a_ranking_ends_at_the_first_overflow() {
    let mut parser = Sums.parser(Greatest8);
    let mut ranked = parser.ranked(&[-100, -90]).unwrap();
    let values: Vec<i8> = ranked.by_ref().map(|pair| pair.0).collect();
    assert!([0, -90, -100].starts_with(&values) && !values.is_empty());
    assert!(matches!(ranked.error(), Some(Error::Overflow { .. })));
}

#[test]
#[should_panic(expected = "overflows its type")]
fn eval_has_no_room_for_the_error() {
    let (_, all_taken) = Sums.best(Tropical.with_weights(&[0.0, 0.0, 1.0]), &[100, 100]).unwrap();
    assert!(
        all_taken
            .eval(Both(Greatest8, Recognize))
            .is_err_and(|it| matches!(it, Error::Overflow { .. }))
    );
    all_taken.eval(Greatest8);
}

#[test]
fn no_code_runs_on_a_number_that_has_overflowed() {
    assert_overflow(Sums.parse(Fragile, &[-1, 0, 0]));
}
