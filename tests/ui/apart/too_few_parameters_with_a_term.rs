use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }
}

wrtg! {
    algebra Value for Sums -> Max<u32> {
        digit(c) => c as u32 - 48,
        add(x, c) => x + c.to_digit(16).unwrap_or(0),
    }
}

fn main() {
    let value: u32 = Sums.parse(Value, "1+2").unwrap();
    println!("{value}");
}
