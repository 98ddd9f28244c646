use wrtg::prelude::*;

wrtg! {
    grammer Text for str {
        S -> 'a';
    }
}

fn main() {
    println!("{:?}", Text.parse(Count, "a"));
}
