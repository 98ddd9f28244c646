//! The most matches in an alignment with only a few gaps: two tracks and a short index.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Align { most: usize } for ([u8], [u8]) {
        Whole -> S[_];
        S[g in 0..=self.most] -> skip(S[g - 1], [-, _{1}]) if g > 0 | skip(S[g - 1], [_{1}, -]) if g > 0
            | pair(S[g], [_, _]) | start([_{0..}, -]) if g == 0;
    }
    algebra Matches for Align -> Max<i32> {
        start(_) => 0,
        pair(n, a, b) => n + i32::from(a == b),
        skip(n, _) => n,
    }
}

fn textbook(a: &[u8], b: &[u8], most: usize) -> i32 {
    let mut old = vec![vec![i32::MIN / 2; most + 1]; b.len() + 1];
    let mut new = old.clone();
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            for g in 0..=most {
                let mut best = if j == 0 && g == 0 { 0 } else { i32::MIN / 2 };
                if i > 0 && j > 0 {
                    best = best.max(old[j - 1][g] + i32::from(a[i - 1] == b[j - 1]));
                }
                if g > 0 {
                    best =
                        best.max(old[j][g - 1]).max(if j > 0 { new[j - 1][g - 1] } else { best });
                }
                new[j][g] = best;
            }
        }
        std::mem::swap(&mut old, &mut new);
    }
    old[b.len()].iter().copied().max().unwrap()
}

fn main() {
    let (a, b, most) = (Rng(47).dna(900), Rng(48).dna(300), std::hint::black_box(5));
    let ours = || Align { most }.parse(Matches, (&a, &b)).unwrap().into();
    let theirs = || textbook(&a, &b, most).into();
    race("few_gaps", ours, theirs);
}
