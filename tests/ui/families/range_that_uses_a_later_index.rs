use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> both(At[i in 0..j], At[j in ..]);
        At[k in 0..self.n] -> stop();
    }
}

fn main() {}
