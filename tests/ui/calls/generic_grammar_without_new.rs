use wrtg::prelude::*;

wrtg! {
    grammar List<T: Copy> for [T] {
        S -> nil() | more(S, _);
    }
}

fn main() {
    let _ = List.parse(Count, b"ab").unwrap();
}
