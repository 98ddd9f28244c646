use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        whole -> At[0];
        At[whole in 0..self.n] -> stop();
    }
}

fn main() {}
