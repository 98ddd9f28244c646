//! The partition function of a linear-chain CRF. A token has a score for each tag.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    #[log_weights]
    grammar Chain<'m> { moves: &'m [Vec<f64>] } for [&[f64]] {
        Whole -> Tag[_];
        Tag[t in 0..self.moves.len()] -> next(Tag[s in ..], scores: _) @ self.moves[s][t] + scores[t]
            | first(scores: _) @ scores[t];
    }
}

fn log_sum(terms: &[f64]) -> f64 {
    let most = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    most + terms.iter().map(|term| (term - most).exp()).sum::<f64>().ln()
}

fn textbook(moves: &[Vec<f64>], scores: &[Vec<f64>]) -> f64 {
    let (mut old, mut new, mut terms) = (scores[0].clone(), scores[0].clone(), scores[0].clone());
    for scores in &scores[1..] {
        for t in 0..moves.len() {
            for s in 0..moves.len() {
                terms[s] = old[s] + moves[s][t];
            }
            new[t] = log_sum(&terms) + scores[t];
        }
        std::mem::swap(&mut old, &mut new);
    }
    log_sum(&old)
}

fn main() {
    let (mut rng, tags) = (Rng(35), std::hint::black_box(17));
    let mut table = |rows| rng.vec(rows, |rng| rng.vec(tags, |rng| 4.0 * rng.unit() - 2.0));
    let (moves, scores) = (table(tags), table(5000));
    let tokens: Vec<&[f64]> = scores.iter().map(Vec::as_slice).collect();
    let ours = || Chain { moves: &moves }.parse(LogInside, &tokens).unwrap();
    let theirs = || textbook(&moves, &scores);
    race("crf", ours, theirs);
}
