use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Pair -> pair(first: _, second: _) if first == secnd;
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
