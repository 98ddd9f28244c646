use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> At[0];
        At[0] -> stop();
        At[k in 0..self.n] -> step(At[k + 1], _);
    }
}

fn main() {}
