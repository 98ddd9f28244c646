//! The cheapest way through a grid with walls, whose coordinates are two indices.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Maze<'t> { tolls: &'t [Vec<u32>] } for [()] {
        Whole -> At[self.tolls.len() - 1, _];
        At[i in 0..self.tolls.len(), j in 0..self.tolls[0].len()] -> start() if i == 0 && j == 0
            | enter(At[i - 1, j], i, j) if i > 0 && self.tolls[i][j] > 0
            | enter(At[i, j - 1], i, j) if j > 0 && self.tolls[i][j] > 0;
    }
    algebra Toll<'t> { tolls: &'t [Vec<u32>] } for Maze -> Min<u32> {
        start() => 0,
        enter(cost, i, j) => cost + self.tolls[i][j],
    }
}

fn textbook(tolls: &[Vec<u32>]) -> u32 {
    const NEVER: u32 = u32::MAX / 2;
    let mut cost = vec![vec![NEVER; tolls[0].len()]; tolls.len()];
    cost[0][0] = 0;
    for i in 0..tolls.len() {
        for j in 0..tolls[0].len() {
            if i + j > 0 && tolls[i][j] > 0 {
                let above = if i > 0 { cost[i - 1][j] } else { NEVER };
                let left = if j > 0 { cost[i][j - 1] } else { NEVER };
                cost[i][j] = above.min(left) + tolls[i][j];
            }
        }
    }
    cost[tolls.len() - 1].iter().copied().fold(NEVER, u32::min)
}

fn main() {
    let tolls = &Rng(53).vec(700, |rng| rng.vec(700, |rng| rng.below(100) as u32));
    let ours = || Maze { tolls }.parse(Toll { tolls }, &[]).unwrap().into();
    let theirs = || textbook(tolls).into();
    race("maze", ours, theirs);
}
