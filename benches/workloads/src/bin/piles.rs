//! The cheapest way to merge piles of stones, with the ends of an interval as indices.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Merges { n: usize } for [()] {
        Whole -> M[0, self.n - 1];
        M[i in 0..self.n, j in 0..self.n] -> pile() if i == j | merge(M[i, k in i..j], M[k + 1, j], i, j);
    }
    algebra Cost<'s> { sums: &'s [u64] } for Merges -> Min<u64> {
        pile() => 0,
        merge(a, b, i, j) => a + b + self.sums[j + 1] - self.sums[i],
    }
}

fn textbook(sums: &[u64]) -> u64 {
    let n = sums.len() - 1;
    let mut m = vec![vec![0; n]; n];
    for i in (0..n).rev() {
        for j in i + 1..n {
            let merges = (i..j).map(|k| m[i][k] + m[k + 1][j] + sums[j + 1] - sums[i]);
            m[i][j] = merges.min().unwrap();
        }
    }
    m[0][n - 1]
}

fn main() {
    let mut rng = Rng(63);
    let sums = &Vec::from_iter((0..=250).map(|at| 100 * at + rng.bits() % 100));
    let ours = || Merges { n: sums.len() - 1 }.parse(Cost { sums }, &[]).unwrap() as f64;
    let theirs = || textbook(sums) as f64;
    race("piles", ours, theirs);
}
