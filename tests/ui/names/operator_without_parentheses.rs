use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Word -> nil | push(Word, _);
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
