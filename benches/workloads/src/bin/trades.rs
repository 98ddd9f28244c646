//! The greatest profit from a few trades: two short families.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Trades { most: usize } for [i64] {
        Whole -> Free[_];
        Held[k in 0..=self.most] -> buy(Free[k - 1], _) if k > 0 | wait(Held[k], _);
        Free[k in 0..=self.most] -> sell(Held[k], _) | wait(Free[k], _) | start() if k == 0;
    }
    algebra Profit for Trades -> Max<i64> {
        start() => 0,
        wait(cash, _) => cash,
        buy(cash, price) => cash - price,
        sell(cash, price) => cash + price,
    }
}

fn textbook(prices: &[i64], most: usize) -> i64 {
    let (mut held, mut free) = (vec![i64::MIN / 2; most + 1], vec![0; most + 1]);
    for &price in prices {
        for k in (1..=most).rev() {
            free[k] = free[k].max(held[k] + price);
            held[k] = held[k].max(free[k - 1] - price);
        }
    }
    free[most]
}

fn main() {
    let (prices, most) =
        (Rng(45).vec(100_000, |rng| rng.below(100_000) as i64), std::hint::black_box(20));
    let ours = || Trades { most }.parse(Profit, &prices).unwrap() as f64;
    let theirs = || textbook(&prices, most) as f64;
    race("trades", ours, theirs);
}
