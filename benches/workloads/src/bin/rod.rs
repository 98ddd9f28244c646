//! Rod cutting: the best prices for the pieces of a rod, which is an index.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Rod { length: usize } for [()] {
        Whole -> Left[self.length];
        Left[n in 0..=self.length] -> nil() if n == 0 | cut(Left[rest in 0..n], n, rest);
    }
    algebra Price<'p> { prices: &'p [u32] } for Rod -> Max<u32> {
        nil() => 0,
        cut(sum, n, rest) => sum + self.prices[n - rest],
    }
}

fn textbook(prices: &[u32]) -> u32 {
    let mut best = vec![0; prices.len()];
    for n in 1..prices.len() {
        best[n] = (0..n).map(|rest| best[rest] + prices[n - rest]).fold(0, u32::max);
    }
    best[prices.len() - 1]
}

fn main() {
    let mut rng = Rng(52);
    let prices = &Vec::from_iter((0..=3000).map(|n| 10 * n + rng.below(20) as u32));
    let ours = || Rod { length: prices.len() - 1 }.parse(Price { prices }, &[]).unwrap().into();
    let theirs = || textbook(prices).into();
    race("rod", ours, theirs);
}
