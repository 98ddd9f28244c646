//! The most base pairs, as Nussinov counts them, with all four of her cases.

use workloads::{Rng, race};
use wrtg::prelude::*;

fn pairs(a: u8, b: u8) -> bool {
    matches!((a, b), (b'A', b'T') | (b'T', b'A') | (b'C', b'G') | (b'G', b'C'))
}

wrtg! {
    grammar Fold for [u8] {
        S -> split(S{1..}, S{1..}) | pair(a: _, S, b: _) if pairs(a, b) | right(S, _) | left(_, S) | nil();
    }
    algebra Pairs for Fold -> Max<i32> {
        nil() => 0,
        left(_, n) => n,
        right(n, _) => n,
        pair(_, n, _) => n + 1,
        split(x, y) => x + y,
    }
}

fn textbook(rna: &[u8]) -> i32 {
    let n = rna.len();
    let mut most = vec![vec![0; n + 1]; n + 1];
    for i in (0..n).rev() {
        for j in i + 2..=n {
            let split = (i + 1..j).map(|k| most[i][k] + most[k][j]).max().unwrap();
            most[i][j] = split.max(most[i + 1][j - 1] + i32::from(pairs(rna[i], rna[j - 1])));
        }
    }
    most[0][n]
}

fn main() {
    let rna = Rng(39).dna(400);
    let ours = || Fold.parse(Pairs, &rna).unwrap().into();
    let theirs = || textbook(&rna).into();
    race("nussinov", ours, theirs);
}
