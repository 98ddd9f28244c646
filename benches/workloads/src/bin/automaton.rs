//! The fewest changes that keep a text within the language of an automaton, read from its end.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Repair<'a> { next: &'a [[usize; 4]] } for [u8] {
        Whole -> From[0];
        From[s in 0..self.next.len()] -> nil() if s == 0
            | keep(x: _, From[self.next[s][usize::from(x)]])
            | change(_, From[self.next[s][0]]);
    }
    algebra Changes for Repair -> Min<u32> {
        nil() => 0,
        keep(_, n) => n,
        change(_, n) => n + 1,
    }
}

fn textbook(next: &[[usize; 4]], text: &[u8]) -> u32 {
    let mut old = vec![u32::MAX / 2; next.len()];
    old[0] = 0;
    let mut new = old.clone();
    for &x in text.iter().rev() {
        for (s, row) in next.iter().enumerate() {
            new[s] = old[row[usize::from(x)]].min(old[row[0]] + 1);
        }
        std::mem::swap(&mut old, &mut new);
    }
    old[0]
}

fn main() {
    let (mut rng, states) = (Rng(56), 64);
    let row = |s: usize| [s / 2, rng.below(states), rng.below(states), rng.below(states)];
    let next = &Vec::from_iter((0..states).map(row));
    let text = rng.vec(20_000, |rng| rng.below(4) as u8);
    let ours = || Repair { next }.parse(Changes, &text).unwrap().into();
    let theirs = || textbook(next, &text).into();
    race("automaton", ours, theirs);
}
