//! A pair HMM whose few states are known at run time.

use workloads::{Rng, race};
use wrtg::prelude::*;

const STEPS: [[usize; 2]; 3] = [[1, 1], [1, 0], [0, 1]];

wrtg! {
    #[log_weights]
    grammar Pairs<'m> { moves: &'m [Vec<f64>], kinds: &'m [usize] } for ([u8], [u8]) {
        Whole -> State[_];
        State[s in 0..self.kinds.len()] -> start()
            | both(State[r in ..], [a: _, b: _]) if self.kinds[s] == 0 @ self.moves[r][s] + f64::from(a == b)
            | first(State[r in ..], [_, -]) if self.kinds[s] == 1 @ self.moves[r][s]
            | second(State[r in ..], [-, _]) if self.kinds[s] == 2 @ self.moves[r][s];
    }
}

fn textbook(moves: &[Vec<f64>], kinds: &[usize], a: &[u8], b: &[u8]) -> f64 {
    let mut rows = vec![vec![vec![f64::NEG_INFINITY; kinds.len()]; b.len() + 1]; 2];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            for (s, &kind) in kinds.iter().enumerate() {
                let ([up, left], mut best) = (STEPS[kind], f64::NEG_INFINITY);
                if i >= up && j >= left {
                    let bonus = f64::from(kind == 0 && a[i - 1] == b[j - 1]);
                    let ways = rows[(i - up) % 2][j - left].iter().zip(moves);
                    best = ways.map(|(p, row)| p + (row[s] + bonus)).fold(best, f64::max);
                }
                rows[i % 2][j][s] = if i + j == 0 { 0.0 } else { best };
            }
        }
    }
    rows[a.len() % 2][b.len()].iter().copied().fold(f64::NEG_INFINITY, f64::max)
}

fn main() {
    let (a, b, kinds) = (Rng(72).dna(300), Rng(73).dna(300), &[0, 1, 2, 1, 2]);
    let moves = &Rng(74).vec(5, |rng| rng.vec(5, |rng| -5.0 * rng.unit()));
    let ours = || Pairs { moves, kinds }.parse(LogViterbi, (&a, &b)).unwrap();
    let theirs = || textbook(moves, kinds, &a, &b);
    race("state_pairs", ours, theirs);
}
