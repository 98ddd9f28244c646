use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Word -> 'a' ('b' | 'c');
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
