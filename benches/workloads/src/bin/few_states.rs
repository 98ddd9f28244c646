//! Viterbi with only four states, whose number is known at run time.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    #[log_weights]
    grammar Hmm<'m> { moves: &'m [Vec<f64>], emit: &'m [Vec<f64>] } for [u8] {
        Whole -> State[_];
        State[s in 0..self.moves.len()] ->
            step(State[r in ..], x: _) @ self.moves[r][s] + self.emit[s][usize::from(x)] | start();
    }
}

fn textbook(moves: &[Vec<f64>], emit: &[Vec<f64>], seen: &[u8]) -> f64 {
    let (mut old, mut new) = (vec![0.0; moves.len()], vec![0.0; moves.len()]);
    for &x in seen {
        for (s, best) in new.iter_mut().enumerate() {
            let ways = old.iter().zip(moves).map(|(p, row)| p + row[s]);
            *best = ways.fold(f64::NEG_INFINITY, f64::max) + emit[s][usize::from(x)];
        }
        std::mem::swap(&mut old, &mut new);
    }
    old.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

fn main() {
    let (mut rng, states) = (Rng(46), std::hint::black_box(4));
    let mut table = |columns| rng.vec(states, |rng| rng.vec(columns, |rng| -5.0 * rng.unit()));
    let (moves, emit) = (table(states), table(8));
    let seen = rng.vec(200_000, |rng| rng.below(8) as u8);
    let ours = || Hmm { moves: &moves, emit: &emit }.parse(LogViterbi, &seen).unwrap();
    let theirs = || textbook(&moves, &emit, &seen);
    race("few_states", ours, theirs);
}
