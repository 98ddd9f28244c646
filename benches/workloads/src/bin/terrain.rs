//! The richest way through a grid whose rows are the tokens, and whose columns are an index.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Terrain { width: usize } for [&[i32]] {
        Whole -> At[self.width - 1];
        At[j in 0..self.width] -> start() if j == 0 | down(At[j], _, j) | right(At[j - 1]) if j > 0;
    }
    algebra Gold for Terrain -> Max<i32> {
        start() => 0,
        down(gold, row, j) => gold + row[j],
        right(gold) => gold - 1,
    }
}

fn textbook(rows: &[&[i32]]) -> i32 {
    let mut gold = Vec::from_iter((0..rows[0].len()).map(|j| -(j as i32)));
    for row in rows {
        gold[0] += row[0];
        for j in 1..gold.len() {
            gold[j] = (gold[j] + row[j]).max(gold[j - 1] - 1);
        }
    }
    gold[gold.len() - 1]
}

fn main() {
    let grid = Rng(54).vec(1000, |rng| rng.vec(1000, |rng| rng.below(100) as i32));
    let rows = Vec::from_iter(grid.iter().map(Vec::as_slice));
    let ours = || Terrain { width: 1000 }.parse(Gold, &rows).unwrap().into();
    let theirs = || textbook(&rows).into();
    race("terrain", ours, theirs);
}
