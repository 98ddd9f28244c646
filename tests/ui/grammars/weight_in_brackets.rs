use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Word -> 'a' [0.5] | 'b' @ 0.5;
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
