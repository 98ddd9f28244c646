use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> At[0];
        At[k in 0..self.n] -> stop();
        At -> step(At[0], _);
    }
}

fn main() {}
