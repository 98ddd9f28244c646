use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> go(At[0]);
        At -> stop();
    }
}

fn main() {}
