use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Pair -> pair(a: _, a: _) if a != 'x';
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
