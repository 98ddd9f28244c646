use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> At[];
        At[k in 0..self.n] -> stop();
    }
}

fn main() {}
