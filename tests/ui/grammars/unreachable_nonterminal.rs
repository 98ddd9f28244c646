// It is a warning; only this line makes it an error.
#![deny(warnings)]

use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Word -> 'a' | Word 'b';
        Digit -> '0'..='9';
    }
}

fn main() {
    println!("{:?}", Text.parse(Count, "a"));
}
