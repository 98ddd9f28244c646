//! The longest increasing subsequence, in quadratic time. A guard reads the end of a child.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Rising for [u32] {
        Whole -> end(Run, _{0..});
        Run   -> next(run: Run, _{0..}, x: _) if run[run.len() - 1] < x | first(_{0..}, _);
    }
    algebra Length for Rising -> Max<u32> {
        end(n, _) => n,
        first(_, _) => 1,
        next(n, _, _) => n + 1,
    }
}

fn textbook(s: &[u32]) -> u32 {
    let mut longest = vec![1; s.len()];
    for j in 0..s.len() {
        for i in 0..j {
            if s[i] < s[j] {
                longest[j] = longest[j].max(longest[i] + 1);
            }
        }
    }
    longest.into_iter().max().unwrap()
}

fn main() {
    let numbers = Rng(40).vec(3000, |rng| rng.below(1 << 20) as u32);
    let ours = || Rising.parse(Length, &numbers).unwrap().into();
    let theirs = || textbook(&numbers).into();
    race("increasing", ours, theirs);
}
