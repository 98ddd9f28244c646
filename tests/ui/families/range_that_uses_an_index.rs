use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> At[0, 0];
        At[i in 0..self.n, j in 0..i] -> stop();
    }
}

fn main() {}
