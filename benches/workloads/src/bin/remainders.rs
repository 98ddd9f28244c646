//! The greatest sum of a subsequence that a number divides: an index that wraps round.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Sums { modulus: usize } for [usize] {
        Whole -> S[0];
        S[r in 0..self.modulus] -> nil() if r == 0 | skip(S[r], _)
            | take(S[(r + self.modulus - x % self.modulus) % self.modulus], x: _);
    }
    algebra Greatest for Sums -> Max<i64> {
        nil() => 0,
        skip(sum, _) => sum,
        take(sum, x) => sum + x as i64,
    }
}

fn textbook(numbers: &[usize], modulus: usize) -> i64 {
    let mut old = vec![i64::MIN / 2; modulus];
    old[0] = 0;
    let mut new = old.clone();
    for &x in numbers {
        for r in 0..modulus {
            new[r] = old[r].max(old[(r + modulus - x % modulus) % modulus] + x as i64);
        }
        std::mem::swap(&mut old, &mut new);
    }
    old[0]
}

fn main() {
    let (numbers, modulus) = (Rng(55).vec(5000, |rng| rng.below(10_000)), std::hint::black_box(97));
    let ours = || Sums { modulus }.parse(Greatest, &numbers).unwrap() as f64;
    let theirs = || textbook(&numbers, modulus) as f64;
    race("remainders", ours, theirs);
}
