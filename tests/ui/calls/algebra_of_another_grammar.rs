use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }

    algebra Value for Sums -> Max<u32> {
        digit(c) => c as u32 - 48,
        add(x, _, y) => x + y,
    }

    grammar Word for str {
        S -> nil() | push(S, _);
    }
}

fn main() {
    let _ = Word.parse(Value, "ab");
}
