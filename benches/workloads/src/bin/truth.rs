//! The number of ways to bracket a formula so that it is true: a family of two over all spans.

use workloads::{Rng, race};
use wrtg::prelude::*;

fn apply(operator: u8, a: usize, b: usize) -> usize {
    match operator {
        b'&' => a & b,
        b'|' => a | b,
        _ => a ^ b,
    }
}

wrtg! {
    grammar Formula for [u8] {
        Whole -> Is[1];
        Is[v in 0..2] -> atom(x: _) if usize::from(x) == v
            | join(Is[a in ..], operator: b'&' | b'|' | b'^', Is[b in ..]) if apply(operator, a, b) == v;
    }
}

fn textbook(text: &[u8]) -> f64 {
    let n = text.len();
    let mut ways = vec![vec![[0.0; 2]; n + 1]; n + 1];
    for start in (0..n).rev().filter(|&start| text[start] < 2) {
        ways[start][start + 1][usize::from(text[start])] = 1.0;
        for end in start + 2..=n {
            for at in (start + 1..end).filter(|&at| text[at] > 1) {
                for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    let product = ways[start][at][a] * ways[at + 1][end][b];
                    ways[start][end][apply(text[at], a, b)] += product;
                }
            }
        }
    }
    ways[0][n][1]
}

fn main() {
    let mut rng = Rng(69);
    let token =
        |at: usize| if at.is_multiple_of(2) { rng.below(2) as u8 } else { b"&|^"[rng.below(3)] };
    let text = Vec::from_iter((0..201).map(token));
    let ours = || Formula.parse(Inside, &text).unwrap();
    let theirs = || textbook(&text);
    race("truth", ours, theirs);
}
