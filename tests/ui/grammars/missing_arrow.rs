use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Text -> Word | Text ' ' Word;
        Word 'a' | 'b';
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
