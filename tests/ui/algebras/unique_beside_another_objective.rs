use wrtg::prelude::*;

wrtg! {
    grammar Compare for str {
        Test: Truth -> less(Term, '<', Term);
        Term: Number -> digit('0'..='9');
    }

    algebra Value for Compare -> { Truth: Unique<bool>, Number: Max<char> } {
        less(x, _, y) => x < y,
        digit(c) => c,
    }
}

fn main() {}
