//! The longest chain of boxes that fit into each other: a guarded choice among all earlier indices.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Chain<'b> { boxes: &'b [(u32, u32)] } for [()] {
        Whole -> Last[_];
        Last[i in 0..self.boxes.len()] -> alone()
            | around(Last[j in 0..i]) if self.boxes[j].0 < self.boxes[i].0 && self.boxes[j].1 < self.boxes[i].1;
    }
    algebra Length for Chain -> Max<u32> {
        alone() => 1,
        around(length) => length + 1,
    }
}

fn textbook(boxes: &[(u32, u32)]) -> u32 {
    let mut longest = vec![1; boxes.len()];
    for i in 0..boxes.len() {
        for j in 0..i {
            if boxes[j].0 < boxes[i].0 && boxes[j].1 < boxes[i].1 {
                longest[i] = longest[i].max(longest[j] + 1);
            }
        }
    }
    longest.into_iter().max().unwrap()
}

fn main() {
    let mut boxes = Rng(61).vec(2000, |rng| (rng.below(9999) as u32, rng.below(9999) as u32));
    boxes.sort_unstable();
    let ours = || Chain { boxes: &boxes }.parse(Length, &[]).unwrap().into();
    let theirs = || textbook(&boxes).into();
    race("envelopes", ours, theirs);
}
