use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }

    algebra Values for Sums -> All<u32> {
        digit(c) => c as u32 - 48,
        add(x, _, y) => x + y,
    }
}

fn main() {
    let _ = Sums.best(Values, "1+2");
}
