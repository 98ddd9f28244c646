//! The cheapest assignment of jobs to workers: the set of those who are busy is an index.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Assign { n: usize } for [()] {
        Whole -> Busy[(1 << self.n) - 1];
        Busy[set in 0..1 << self.n] -> nil() if set == 0
            | give(Worker[w in ..], Busy[set ^ 1 << w], set, w) if set >> w & 1 == 1;
        Worker[w in 0..self.n] -> any();
    }
    algebra Cost<'c> { costs: &'c [Vec<u32>] } for Assign -> Min<u32> {
        nil() => 0,
        any() => 0,
        give(_, sum, set, w) => sum + self.costs[set.count_ones() as usize - 1][w],
    }
}

fn textbook(costs: &[Vec<u32>]) -> u32 {
    let mut best = vec![0; 1 << costs.len()];
    for set in 1..best.len() {
        let busy = (0..costs.len()).filter(|w| set >> w & 1 == 1);
        let ways = busy.map(|w| best[set ^ 1 << w] + costs[set.count_ones() as usize - 1][w]);
        best[set] = ways.min().unwrap();
    }
    best[best.len() - 1]
}

fn main() {
    let costs = &Rng(64).vec(16, |rng| rng.vec(16, |rng| rng.below(1000) as u32));
    let ours = || Assign { n: costs.len() }.parse(Cost { costs }, &[]).unwrap().into();
    let theirs = || textbook(costs).into();
    race("assignment", ours, theirs);
}
