use wrtg::prelude::*;

wrtg! {
    grammar Short<'w> { most: usize } for [&'w str] {
        S -> nil() | word(S, word: _) if word.len() <= self.most;
    }
}

fn main() {
    let _ = Short { most: 3 }.parse(Count, &["she", "eats"]);
}
