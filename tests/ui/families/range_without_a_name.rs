use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> At[1..3];
        At[k in 0..self.n] -> stop();
    }
}

fn main() {}
