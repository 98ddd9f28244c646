use wrtg::prelude::*;

wrtg! {
    grammar Walk { n: u32 } for [u8] {
        Whole -> part(_{self.n});
    }
}

fn main() {}
