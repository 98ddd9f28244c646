//! The cheapest way through a grid, whose coordinates are two indices.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Way { height: usize, width: usize } for [()] {
        Whole -> At[self.height - 1, self.width - 1];
        At[i in 0..self.height, j in 0..self.width] -> start() if i == 0 && j == 0
            | enter(At[i - 1, j], i, j) if i > 0
            | enter(At[i, j - 1], i, j) if j > 0;
    }
    algebra Toll<'t> { tolls: &'t [Vec<u32>] } for Way -> Min<u32> {
        start() => 0,
        enter(cost, i, j) => cost + self.tolls[i][j],
    }
}

fn textbook(tolls: &[Vec<u32>]) -> u32 {
    let mut cost = vec![vec![0; tolls[0].len()]; tolls.len()];
    for i in 0..tolls.len() {
        for j in 0..tolls[0].len() {
            cost[i][j] = match (i, j) {
                (0, 0) => continue,
                (0, _) => cost[i][j - 1],
                (_, 0) => cost[i - 1][j],
                _ => cost[i][j - 1].min(cost[i - 1][j]),
            } + tolls[i][j];
        }
    }
    cost[tolls.len() - 1][tolls[0].len() - 1]
}

fn main() {
    let tolls = &Rng(60).vec(700, |rng| rng.vec(700, |rng| rng.below(100) as u32));
    let ours = || Way { height: 700, width: 700 }.parse(Toll { tolls }, &[]).unwrap().into();
    let theirs = || textbook(tolls).into();
    race("path_sum", ours, theirs);
}
