//! The best labelled segmentation: a family of labels, and segments of bounded length.

use workloads::{Rng, race};
use wrtg::prelude::*;

fn score(sums: &[Vec<f64>], label: usize, start: usize, end: usize) -> f64 {
    sums[label][end] - sums[label][start]
}

wrtg! {
    #[log_weights]
    grammar Segments<'m> { moves: &'m [Vec<f64>], sums: &'m [Vec<f64>] } for [u8] {
        Whole -> Ended[_];
        Ended[s in 0..self.moves.len()] -> start()
            | segment(Begun[s], part: _{1..=10}) @ score(self.sums, s, part.start(), part.end());
        Begun[s in 0..self.moves.len()] -> switch(Ended[r in ..]) @ self.moves[r][s];
    }
}

fn textbook(moves: &[Vec<f64>], sums: &[Vec<f64>], length: usize) -> f64 {
    let mut begun = vec![vec![0.0; moves.len()]; length + 1];
    let mut ended = vec![0.0; moves.len()];
    for end in 0..=length {
        for s in (0..moves.len()).filter(|_| end > 0) {
            let ways =
                (end.saturating_sub(10)..end).map(|at| begun[at][s] + score(sums, s, at, end));
            ended[s] = ways.fold(f64::NEG_INFINITY, f64::max);
        }
        for s in 0..moves.len() {
            let ways = ended.iter().zip(moves).map(|(p, row)| p + row[s]);
            begun[end][s] = ways.fold(f64::NEG_INFINITY, f64::max);
        }
    }
    ended.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

fn main() {
    let (mut rng, labels, text) = (Rng(68), 12, vec![0; 10_000]);
    let mut table = |columns| rng.vec(labels, |rng| rng.vec(columns, |rng| -5.0 * rng.unit()));
    let (moves, sums) = (&table(labels), &table(text.len() + 1));
    let ours = || Segments { moves, sums }.parse(LogViterbi, &text).unwrap();
    let theirs = || textbook(moves, sums, text.len());
    race("semi_markov", ours, theirs);
}
