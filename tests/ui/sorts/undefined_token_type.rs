use wrtg::prelude::*;

#[derive(Clone, Copy)]
struct Word;

wrtg! {
    grammar Words for [Wrod] {
        List -> nil() | push(List, _);
    }
}

fn main() {
    let count: u64 = Words.parse(Count, &[Word]).unwrap();
    println!("{count}");
}
