use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Number -> Sign? '1';
        Sign -> '+' | '-';
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
