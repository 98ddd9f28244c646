use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: u32 } for [u8] {
        Whole -> At[0];
        At[k in 0..self.n] -> stop();
    }
}

fn main() {}
