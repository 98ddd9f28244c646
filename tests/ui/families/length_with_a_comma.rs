use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: usize } for [u8] {
        Whole -> part(_{1, self.n});
    }
}

fn main() {}
