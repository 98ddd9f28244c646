use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Whole -> join(x: Halves) => [x];
        Halves -> nil() => [(), ()];
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
