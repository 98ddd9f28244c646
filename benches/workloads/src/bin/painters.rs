//! The fairest way to share boards among painters: a sum and a maximum in one operator.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Shares { painters: usize } for [u8] {
        Whole -> Done[self.painters];
        Done[k in 0..=self.painters] -> nil() if k == 0 | share(Done[k - 1], _{0..}) if k > 0;
    }
    algebra Longest<'s> { sums: &'s [u32] } for Shares -> Min<u32> {
        nil() => 0,
        share(time, part) => time.max(self.sums[part.end()] - self.sums[part.start()]),
    }
}

fn textbook(sums: &[u32], painters: usize) -> u32 {
    let mut best = sums.to_vec();
    for _ in 1..painters {
        let share = |end: usize| (0..=end).map(|at| best[at].max(sums[end] - sums[at])).min();
        best = (0..sums.len()).filter_map(share).collect();
    }
    best[sums.len() - 1]
}

fn main() {
    let (boards, mut sums) = (Rng(71).vec(1000, |rng| rng.below(200) as u8), vec![0]);
    boards.iter().for_each(|&board| sums.push(sums[sums.len() - 1] + u32::from(board)));
    let painters = std::hint::black_box(10);
    let ours = || Shares { painters }.parse(Longest { sums: &sums }, &boards).unwrap().into();
    let theirs = || textbook(&sums, painters).into();
    race("painters", ours, theirs);
}
