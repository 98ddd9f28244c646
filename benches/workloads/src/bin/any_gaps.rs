//! Alignment under any cost of gaps, after Waterman, Smith and Beyer.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Align for ([u8], [u8]) {
        S -> gap(S, [-, _{1..}]) | gap(S, [_{1..}, -]) | pair(S, [_, _]) | nil();
    }
    algebra Score<'g> { gaps: &'g [i32] } for Align -> Max<i32> {
        nil() => 0,
        pair(s, a, b) => s + if a == b { 5 } else { -4 },
        gap(s, run) => s - self.gaps[run.len()],
    }
}

fn textbook(a: &[u8], b: &[u8], gaps: &[i32]) -> i32 {
    let mut best = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in usize::from(i == 0)..=b.len() {
            let down = (0..i).map(|k| best[k][j] - gaps[i - k]).fold(i32::MIN, i32::max);
            let mut most = (0..j).map(|k| best[i][k] - gaps[j - k]).fold(down, i32::max);
            if i > 0 && j > 0 {
                most = most.max(best[i - 1][j - 1] + if a[i - 1] == b[j - 1] { 5 } else { -4 });
            }
            best[i][j] = most;
        }
    }
    best[a.len()][b.len()]
}

fn main() {
    let (a, b) = (Rng(42).dna(250), Rng(43).dna(250));
    let gaps: Vec<i32> = (0..=250).map(|length| 8 + 3 * i32::isqrt(length)).collect();
    let ours = || Align.parse(Score { gaps: &gaps }, (&a, &b)).unwrap().into();
    let theirs = || textbook(&a, &b, &gaps).into();
    race("any_gaps", ours, theirs);
}
