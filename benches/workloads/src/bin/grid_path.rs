//! The cheapest way through a grid, going right or down. The tracks only count.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Way for ([()], [()]) {
        Path -> enter(Path, [_, -], [_{0}, _{0}]) | enter(Path, [-, _], [_{0}, _{0}]) | start();
    }
    algebra Toll<'t> { tolls: &'t [Vec<u32>] } for Way -> Min<u32> {
        start() => 0,
        enter(cost, _, i, j) => cost + self.tolls[i.start()][j.start()],
    }
}

fn textbook(tolls: &[Vec<u32>]) -> u32 {
    let mut row = vec![u32::MAX / 2; tolls[0].len()];
    for (i, tolls) in tolls.iter().enumerate() {
        row[0] = if i == 0 { 0 } else { row[0] + tolls[0] };
        for j in 1..row.len() {
            row[j] = row[j].min(row[j - 1]) + tolls[j];
        }
    }
    row[row.len() - 1]
}

fn main() {
    let tolls = Rng(32).vec(1001, |rng| rng.vec(1001, |rng| rng.below(100) as u32));
    let ours = || Way.parse(Toll { tolls: &tolls }, (&[(); 1000], &[(); 1000])).unwrap().into();
    let theirs = || textbook(&tolls).into();
    race("grid_path", ours, theirs);
}
