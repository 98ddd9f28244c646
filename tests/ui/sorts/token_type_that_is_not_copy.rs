use wrtg::prelude::*;

wrtg! {
    grammar Words for [String] {
        List -> nil() | push(List, word: _) if !word.is_empty();
    }

    algebra Letters for Words -> Max<usize> {
        nil() => 0,
        push(n, word) => n + word.len(),
    }
}

fn main() {
    println!("{:?}", Words.parse(Letters, &[String::new()]));
}
