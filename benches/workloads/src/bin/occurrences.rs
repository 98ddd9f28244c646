//! The number of ways in which a word occurs in a text as a subsequence.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Within for ([u8], [u8]) {
        S -> nil() | skip(S, [_, -]) | both(S, [a: _, b: _]) if a == b;
    }
}

fn textbook(text: &[u8], word: &[u8]) -> f64 {
    let mut ways = vec![0.0; word.len() + 1];
    ways[0] = 1.0;
    for &a in text {
        for j in (0..word.len()).rev() {
            if word[j] == a {
                ways[j + 1] += ways[j];
            }
        }
    }
    ways[word.len()]
}

fn main() {
    let (text, word) = (Rng(57).dna(10_000), Rng(58).dna(100));
    let ours = || Within.parse(Inside, (&text, &word)).unwrap();
    let theirs = || textbook(&text, &word);
    race("occurrences", ours, theirs);
}
