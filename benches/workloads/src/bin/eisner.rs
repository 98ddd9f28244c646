//! Eisner's projective dependency parser. A span covers the gaps between its words.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Eisner for [()] {
        Right    -> join(RightArc, Right) | word();
        Left     -> word() | join(Left, LeftArc);
        RightArc -> rightwards(_{0}, Right, _, Left, _{0});
        LeftArc  -> leftwards(_{0}, Right, _, Left, _{0});
    }
    algebra Score<'s> { arcs: &'s [Vec<f32>] } for Eisner -> Max<f32> {
        word() => 0.0,
        join(x, y) => x + y,
        rightwards(i, x, _, y, j) => x + y + self.arcs[i.start()][j.start()],
        leftwards(i, x, _, y, j) => x + y + self.arcs[j.start()][i.start()],
    }
}

fn textbook(arcs: &[Vec<f32>]) -> f32 {
    let (n, none) = (arcs.len(), f32::NEG_INFINITY);
    let table = vec![vec![0.0_f32; n]; n];
    let (mut right, mut left, mut right_arc, mut left_arc) =
        (table.clone(), table.clone(), table.clone(), table);
    for width in 1..n {
        for (i, j) in (0..n - width).map(|i| (i, i + width)) {
            let halves = (i..j).map(|k| right[i][k] + left[k + 1][j]).fold(none, f32::max);
            (right_arc[i][j], left_arc[i][j]) = (halves + arcs[i][j], halves + arcs[j][i]);
            right[i][j] = (i + 1..=j).map(|k| right_arc[i][k] + right[k][j]).fold(none, f32::max);
            left[i][j] = (i..j).map(|k| left[i][k] + left_arc[k][j]).fold(none, f32::max);
        }
    }
    right[0][n - 1]
}

fn main() {
    let arcs = Rng(34).vec(101, |rng| rng.vec(101, |rng| rng.below(1000) as f32));
    let ours = || Eisner.parse(Score { arcs: &arcs }, &[(); 100]).unwrap().into();
    let theirs = || textbook(&arcs).into();
    race("eisner", ours, theirs);
}
