use wrtg::prelude::*;

wrtg! {
    grammar List<T: Copy> for [T] {
        S -> nil() | more(S, _);
    }

    algebra Length for List -> Max<u32> {
        nil() => 0,
        more(n, _) => n + 1,
    }
}

fn main() {
    let _ = List::new().parse(Length, b"ab");
}
