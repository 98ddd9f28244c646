//! Floyd and Warshall: three indices, and two children.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Paths { n: usize } for [()] {
        Whole -> D[self.n, 0, self.n - 1];
        D[k in 0..=self.n, i in 0..self.n, j in 0..self.n] -> edge(i, j) if k == 0
            | D[k - 1, i, j] if k > 0
            | through(D[k - 1, i, k - 1], D[k - 1, k - 1, j]) if k > 0;
    }
    algebra Length<'e> { edges: &'e [Vec<u32>] } for Paths -> Min<u32> {
        edge(i, j) => self.edges[i][j],
        through(a, b) => a + b,
    }
}

fn textbook(edges: &[Vec<u32>]) -> u32 {
    let (mut d, n) = (edges.to_vec(), edges.len());
    for k in 0..n {
        for i in 0..n {
            for j in 0..n {
                d[i][j] = d[i][j].min(d[i][k] + d[k][j]);
            }
        }
    }
    d[0][n - 1]
}

fn main() {
    let edges = &Rng(62).vec(100, |rng| rng.vec(100, |rng| 1 + rng.below(1000) as u32));
    let ours = || Paths { n: edges.len() }.parse(Length { edges }, &[]).unwrap().into();
    let theirs = || textbook(edges).into();
    race("floyd", ours, theirs);
}
