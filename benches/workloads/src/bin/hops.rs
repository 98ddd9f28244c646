//! The cheapest flight with a limited number of stops: Bellman and Ford on a matrix.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Flights { hops: usize, n: usize } for [()] {
        Whole -> At[self.hops, self.n - 1];
        At[k in 0..=self.hops, v in 0..self.n] -> start() if k == 0 && v == 0
            | fly(At[k - 1, u in ..], u, v) if k > 0;
    }
    algebra Fare<'f> { fares: &'f [Vec<u32>] } for Flights -> Min<u32> {
        start() => 0,
        fly(sum, u, v) => sum + self.fares[u][v],
    }
}

fn textbook(fares: &[Vec<u32>], hops: usize) -> u32 {
    let mut at = fares[0].clone();
    for _ in 1..hops {
        let arrive = |v: usize| at.iter().zip(fares).map(|(sum, row)| sum + row[v]).min().unwrap();
        at = (0..fares.len()).map(arrive).collect();
    }
    at[fares.len() - 1]
}

fn main() {
    let fares = &Rng(70).vec(200, |rng| rng.vec(200, |rng| rng.below(1000) as u32));
    let ours = || Flights { hops: 50, n: fares.len() }.parse(Fare { fares }, &[]).unwrap().into();
    let theirs = || textbook(fares, 50).into();
    race("hops", ours, theirs);
}
