//! Whether some of the numbers add up to a target.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Subsets { target: usize } for [usize] {
        Whole -> Sum[self.target];
        Sum[s in 0..=self.target] -> take(Sum[s - x], x: _) if x <= s | leave(Sum[s], _) | nil() if s == 0;
    }
}

fn textbook(numbers: &[usize], target: usize) -> bool {
    let mut reached = vec![false; target + 1];
    reached[0] = true;
    for &x in numbers {
        for s in (x..=target).rev() {
            reached[s] |= reached[s - x];
        }
    }
    reached[target]
}

fn main() {
    let (numbers, target) =
        (Rng(41).vec(300, |rng| 1 + rng.below(900)), std::hint::black_box(60_001));
    let ours = || Subsets { target }.parse(Recognize, &numbers).unwrap().into();
    let theirs = || textbook(&numbers, target).into();
    race("subset_sum", ours, theirs);
}
