use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Halves -> nil() => [(), ()]
                | step((x, y): Halves, a: _, b: _) => [x a, y b];
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
