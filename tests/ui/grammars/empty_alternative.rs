use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Word -> Word 'a' | ;
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
