use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Whole -> join((x, y): Halves) => [x y];
        Halves -> nil() => [(), ()]
                | step((x, y): Halves, a: _, b: _) => [x a, b];
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
