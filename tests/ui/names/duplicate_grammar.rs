use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        S -> 'a';
    }

    grammar Text for str {
        S -> 'b';
    }
}

fn main() {
    println!("{:?}", Text.parse(Count, "a"));
}
