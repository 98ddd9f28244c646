//! The number of ways in which two texts interleave to a third: a guard that reads positions.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Shuffle<'c> { c: &'c [u8] } for ([u8], [u8]) {
        S -> nil()
            | left((u, v): S, [a: _, -]) if a == self.c[u.len() + v.len()]
            | right((u, v): S, [-, b: _]) if b == self.c[u.len() + v.len()];
    }
}

fn textbook(a: &[u8], b: &[u8], c: &[u8]) -> f64 {
    let mut ways = vec![0.0; b.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            let left = if i > 0 && a[i - 1] == c[i + j - 1] { ways[j] } else { 0.0 };
            let right = if j > 0 && b[j - 1] == c[i + j - 1] { ways[j - 1] } else { 0.0 };
            ways[j] = left + right + f64::from(i + j == 0);
        }
    }
    ways[b.len()]
}

fn main() {
    let [a, b] = [65, 66].map(|seed| Rng(seed).vec(500, |rng| u8::from(rng.below(50) == 0)));
    let c = &Vec::from_iter(a.iter().zip(&b).flat_map(|(&a, &b)| [a, b]));
    let ours = || Shuffle { c }.parse(Inside, (&a, &b)).unwrap();
    let theirs = || textbook(&a, &b, c);
    race("interleave", ours, theirs);
}
