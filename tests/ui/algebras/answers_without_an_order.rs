use wrtg::prelude::*;

#[derive(Clone)]
struct Score;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }

    algebra Value for Sums -> Max<Score> {
        digit(_) => Score,
        add(x, _, _) => x,
    }
}

fn main() {
    let _ = Sums.parse(Value, "1+2");
}
