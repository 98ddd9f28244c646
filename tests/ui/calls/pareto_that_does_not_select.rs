use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }

    algebra Value for Sums -> Max<u32> {
        digit(c) => c as u32 - 48,
        add(x, _, y) => x + y,
    }
}

fn main() {
    let _ = Sums.parse(Pareto(Value, Count), "1+2");
}
