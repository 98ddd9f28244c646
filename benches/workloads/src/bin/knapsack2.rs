//! A knapsack with limits on both weight and volume: two indices.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Pack { weight: usize, volume: usize } for [(usize, usize, u32)] {
        Whole -> Bag[self.weight, self.volume];
        Bag[w in 0..=self.weight, v in 0..=self.volume] ->
              take(Bag[w - item.0, v - item.1], item: _) if item.0 <= w && item.1 <= v
            | leave(Bag[w, v], _)
            | empty();
    }
    algebra Value for Pack -> Max<u32> {
        empty() => 0,
        leave(v, _) => v,
        take(v, item) => v + item.2,
    }
}

fn textbook(items: &[(usize, usize, u32)], weight: usize, volume: usize) -> u32 {
    let mut best = vec![vec![0_u32; volume + 1]; weight + 1];
    for item in items {
        for w in (item.0..=weight).rev() {
            for v in (item.1..=volume).rev() {
                best[w][v] = best[w][v].max(best[w - item.0][v - item.1] + item.2);
            }
        }
    }
    best[weight][volume]
}

fn main() {
    let items =
        Rng(36).vec(200, |rng| (1 + rng.below(30), 1 + rng.below(9), rng.below(999) as u32));
    let (weight, volume) = std::hint::black_box((500, 60));
    let ours = || Pack { weight, volume }.parse(Value, &items).unwrap().into();
    let theirs = || textbook(&items, weight, volume).into();
    race("knapsack2", ours, theirs);
}
