//! The best cut of a series into a given number of segments.

use workloads::{Rng, race};
use wrtg::prelude::*;

fn cost(sums: &[(f64, f64)], from: usize, to: usize) -> f64 {
    let (a, b) = (sums[from], sums[to]);
    b.1 - a.1 - (b.0 - a.0).powi(2) / (to - from) as f64
}

wrtg! {
    grammar Cuts { count: usize } for [f64] {
        Whole -> Cut[self.count];
        Cut[k in 0..=self.count] -> segment(Cut[k - 1], _{1..}) if k > 0 | nil() if k == 0;
    }
    algebra Cost<'s> { sums: &'s [(f64, f64)] } for Cuts -> Min<f64> {
        nil() => 0.0,
        segment(c, part) => c + cost(self.sums, part.start(), part.end()),
    }
}

fn textbook(sums: &[(f64, f64)], count: usize) -> f64 {
    let mut best = vec![vec![f64::INFINITY; sums.len()]; count + 1];
    best[0][0] = 0.0;
    for k in 1..=count {
        for to in 1..sums.len() {
            let costs = (0..to).map(|from| best[k - 1][from] + cost(sums, from, to));
            best[k][to] = costs.fold(f64::INFINITY, f64::min);
        }
    }
    best[count][sums.len() - 1]
}

fn main() {
    let (series, count) = (Rng(33).vec(1000, Rng::unit), std::hint::black_box(10));
    let mut sums = vec![(0.0, 0.0)];
    for (i, x) in series.iter().enumerate() {
        sums.push((sums[i].0 + x, sums[i].1 + x * x));
    }
    let ours = || Cuts { count }.parse(Cost { sums: &sums }, &series).unwrap();
    let theirs = || textbook(&sums, count);
    race("k_segments", ours, theirs);
}
