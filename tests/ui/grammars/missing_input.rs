use wrtg::prelude::*;

wrtg! {
    grammar Text {
        S -> 'a';
    }
}

fn main() {
    println!("{:?}", Text.parse(Count, "a"));
}
