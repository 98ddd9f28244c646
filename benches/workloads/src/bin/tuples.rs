//! A palindrome whose answers are tuples, which do not vectorise.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Palindrome for [u8] {
        P -> right(P, _) | left(_, P) | pair(a: _, P, b: _) if a == b | one(_) | nil();
    }
    algebra Heaviest for Palindrome -> Max<(u32, u64)> {
        nil() => (0, 0),
        one(x) => (1, u64::from(x)),
        pair(a, (n, weight), _) => (n + 2, weight + u64::from(a)),
        left(_, best) => best,
        right(best, _) => best,
    }
}

fn textbook(s: &[u8]) -> (u32, u64) {
    let (mut below, mut row) = (vec![(0, 0); s.len()], vec![(0, 0); s.len()]);
    for i in (0..s.len()).rev() {
        row[i] = (1, u64::from(s[i]));
        for j in i + 1..s.len() {
            row[j] = below[j].max(row[j - 1]);
            if s[i] == s[j] {
                row[j] = row[j].max((below[j - 1].0 + 2, below[j - 1].1 + u64::from(s[i])));
            }
        }
        std::mem::swap(&mut below, &mut row);
    }
    below[s.len() - 1]
}

fn main() {
    let text = Rng(49).dna(2000);
    let ours = || Palindrome.parse(Heaviest, &text).unwrap().1 as f64;
    let theirs = || textbook(&text).1 as f64;
    race("tuples", ours, theirs);
}
