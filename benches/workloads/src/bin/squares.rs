//! The largest square of ones in a grid: three children with the indices of neighbours.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Squares<'g> { grid: &'g [Vec<bool>] } for [()] {
        Whole -> Sq[_, _];
        Sq[i in 0..=self.grid.len(), j in 0..=self.grid[0].len()] ->
              none() if i == 0 || j == 0 || !self.grid[i - 1][j - 1]
            | grow(Sq[i - 1, j], Sq[i, j - 1], Sq[i - 1, j - 1]) if i > 0 && j > 0 && self.grid[i - 1][j - 1];
    }
    algebra Side for Squares -> Max<u32> {
        none() => 0,
        grow(a, b, c) => 1 + a.min(b).min(c),
    }
}

fn textbook(grid: &[Vec<bool>]) -> u32 {
    let mut side = vec![vec![0; grid[0].len() + 1]; grid.len() + 1];
    for i in 1..=grid.len() {
        for j in 1..=grid[0].len() {
            if grid[i - 1][j - 1] {
                side[i][j] = 1 + side[i - 1][j].min(side[i][j - 1]).min(side[i - 1][j - 1]);
            }
        }
    }
    side.into_iter().flatten().max().unwrap()
}

fn main() {
    let grid = &Rng(67).vec(700, |rng| rng.vec(700, |rng| rng.below(20) > 0));
    let ours = || Squares { grid }.parse(Side, &[]).unwrap().into();
    let theirs = || textbook(grid).into();
    race("squares", ours, theirs);
}
