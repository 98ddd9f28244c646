use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Word -> letter(c: _) @ 0.5 if c != 'x';
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
