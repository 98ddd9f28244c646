use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Whole -> join((left, right): Halves) => [left rigth];
        Halves -> nil() => [(), ()];
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
