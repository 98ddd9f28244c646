//! The optimal binary search tree. Its subtrees may be empty.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Search for [()] {
        Keys -> node(_{0}, Keys, _, Keys, _{0}) | empty();
    }
    algebra Cost<'s> { sums: &'s [u32] } for Search -> Min<u32> {
        empty() => 0,
        node(i, x, _, y, j) => x + y + (self.sums[j.start()] - self.sums[i.start()]),
    }
}

fn textbook(sums: &[u32]) -> u32 {
    let n = sums.len() - 1;
    let mut cost = vec![vec![0; n + 1]; n + 1];
    for i in (0..n).rev() {
        for j in i + 1..=n {
            let best = (i..j).map(|root| cost[i][root] + cost[root + 1][j]).min().unwrap();
            cost[i][j] = best + sums[j] - sums[i];
        }
    }
    cost[0][n]
}

fn main() {
    let mut sum = 0;
    let sums = Rng(38).vec(301, |rng| {
        sum += rng.below(100) as u32;
        sum
    });
    let ours = || Search.parse(Cost { sums: &sums }, &[(); 300]).unwrap().into();
    let theirs = || textbook(&sums).into();
    race("search_tree", ours, theirs);
}
