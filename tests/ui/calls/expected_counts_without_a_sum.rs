use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }
}

fn main() {
    let _ = Sums.parser(Viterbi).expected_counts("1+2");
}
