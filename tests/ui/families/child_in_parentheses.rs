use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> At[0];
        At[k in 0..self.n] -> stop() | step(At(k + 1), _);
    }
}

fn main() {}
