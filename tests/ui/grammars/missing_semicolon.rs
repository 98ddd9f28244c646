use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Text -> Word | Text ' ' Word
        Word -> _{1..};
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
