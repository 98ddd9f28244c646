use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> At[self.n];
        At -> stop();
    }
}

fn main() {}
