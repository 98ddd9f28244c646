//! The number of ways to write a number as a sum of so many parts.

use workloads::race;
use wrtg::prelude::*;

wrtg! {
    grammar Sums { total: usize, parts: usize } for [()] {
        Whole -> P[self.total, self.parts];
        P[n in 0..=self.total, k in 0..=self.parts] -> nil() if n == 0 && k == 0
            | one(P[n - 1, k - 1]) if n > 0 && k > 0
            | raise(P[n - k, k]) if k > 0 && k <= n;
    }
}

fn textbook(total: usize, parts: usize) -> f64 {
    let mut p = vec![vec![0.0; parts + 1]; total + 1];
    p[0][0] = 1.0;
    for n in 1..=total {
        for k in 1..=parts.min(n) {
            p[n][k] = p[n - 1][k - 1] + p[n - k][k];
        }
    }
    p[total][parts]
}

fn main() {
    let (total, parts) = std::hint::black_box((3000, 100));
    let ours = || Sums { total, parts }.parse(Inside, &[]).unwrap();
    let theirs = || textbook(total, parts);
    race("partitions", ours, theirs);
}
