//! The inside probability under a dense grammar whose nonterminals are a family.

use workloads::{Rng, race};
use wrtg::prelude::*;

struct Rules {
    /// `pairs[parent][left][right]`.
    pairs: Vec<Vec<Vec<f64>>>,
    words: Vec<Vec<f64>>,
}

wrtg! {
    grammar Latent<'r> { rules: &'r Rules } for [usize] {
        Whole -> X[0];
        X[a in 0..self.rules.words.len()] -> node(X[b in ..], X[c in ..]) @ self.rules.pairs[a][b][c]
            | leaf(word: _) @ self.rules.words[a][word];
    }
}

fn textbook(rules: &Rules, words: &[usize]) -> f64 {
    let (n, count) = (words.len(), rules.words.len());
    let mut inside = vec![vec![vec![0.0; count]; n + 1]; n + 1];
    for i in (0..n).rev() {
        inside[i][i + 1] = rules.words.iter().map(|row| row[words[i]]).collect();
        for j in i + 2..=n {
            for k in i + 1..j {
                for a in 0..count {
                    let mut sum = 0.0;
                    for (left, row) in inside[i][k].iter().zip(&rules.pairs[a]) {
                        sum += row
                            .iter()
                            .zip(&inside[k][j])
                            .map(|(p, right)| p * left * right)
                            .sum::<f64>();
                    }
                    inside[i][j][a] += sum;
                }
            }
        }
    }
    inside[0][n][0]
}

fn main() {
    let (mut rng, count) = (Rng(44), std::hint::black_box(16));
    let pairs =
        rng.vec(count, |rng| rng.vec(count, |rng| rng.vec(count, |rng| rng.unit() / 256.0)));
    let rules = Rules { pairs, words: rng.vec(count, |rng| rng.vec(50, |rng| rng.unit() / 2.0)) };
    let words = rng.vec(25, |rng| rng.below(50));
    let ours = || Latent { rules: &rules }.parse(Inside, &words).unwrap();
    let theirs = || textbook(&rules, &words);
    race("latent_cky", ours, theirs);
}
