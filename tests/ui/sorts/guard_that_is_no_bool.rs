use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Word -> word(letters: _{1..}) if letters.len();
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
