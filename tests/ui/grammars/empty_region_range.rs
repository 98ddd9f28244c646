use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Word -> word(_{5..3});
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
