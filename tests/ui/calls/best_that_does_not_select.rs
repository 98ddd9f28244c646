use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }
}

fn main() {
    let _ = Sums.best(Inside, "1+2");
}
