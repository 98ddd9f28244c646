//! The fewest drops that find the floor from which eggs break: a split of an index, and no input.

use workloads::race;
use wrtg::prelude::*;

wrtg! {
    grammar Eggs { eggs: usize, floors: usize } for [()] {
        Whole -> T[self.eggs, self.floors];
        T[e in 0..=self.eggs, f in 0..=self.floors] -> done() if f == 0
            | drop(T[e - 1, x in 0..f], T[e, f - 1 - x]) if e > 0;
    }
    algebra Drops for Eggs -> Min<u32> {
        done() => 0,
        drop(breaks, holds) => 1 + breaks.max(holds),
    }
}

fn textbook(eggs: usize, floors: usize) -> u32 {
    let mut t = vec![Vec::from_iter(0..=floors as u32); eggs + 1];
    for e in 2..=eggs {
        for f in 1..=floors {
            let drops = (0..f).map(|x| 1 + t[e - 1][x].max(t[e][f - 1 - x]));
            t[e][f] = drops.fold(u32::MAX, u32::min);
        }
    }
    t[eggs][floors]
}

fn main() {
    let (eggs, floors) = std::hint::black_box((10, 1000));
    let ours = || Eggs { eggs, floors }.parse(Drops, &[]).unwrap().into();
    let theirs = || textbook(eggs, floors).into();
    race("eggs", ours, theirs);
}
