//! The cheapest seam through a picture. A token is a row of pixels.

use workloads::{Rng, race};
use wrtg::prelude::*;

wrtg! {
    grammar Seam { width: usize } for [&[u32]] {
        Whole -> Path[_];
        Path[x in 0..self.width] -> top()
            | down(Path[x + 1], row: _, x) | down(Path[x], row: _, x) | down(Path[x - 1], row: _, x) if x > 0;
    }
    algebra Energy for Seam -> Min<u32> {
        top() => 0,
        down(e, row, x) => e + row[x],
    }
}

fn textbook(rows: &[Vec<u32>], width: usize) -> u32 {
    let (mut old, mut new) = (vec![0; width], vec![0; width]);
    for row in rows {
        for x in 0..width {
            new[x] = old[x.saturating_sub(1)].min(old[x]).min(old[(x + 1).min(width - 1)]) + row[x];
        }
        std::mem::swap(&mut old, &mut new);
    }
    old.into_iter().min().unwrap()
}

fn main() {
    let width = std::hint::black_box(1000);
    let rows = Rng(31).vec(1000, |rng| rng.vec(width, |rng| rng.below(256) as u32));
    let tokens: Vec<&[u32]> = rows.iter().map(Vec::as_slice).collect();
    let ours = || Seam { width }.parse(Energy, &tokens).unwrap().into();
    let theirs = || textbook(&rows, width).into();
    race("seam", ours, theirs);
}
