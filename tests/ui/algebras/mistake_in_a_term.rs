use wrtg::prelude::*;

fn digit(c: char, radix: u32) -> u32 {
    c.to_digit(radix).unwrap_or(0)
}

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }

    algebra Value for Sums -> Max<u32> {
        digit(c) => 1 + digit(c, "10"),
        add(x, _, y) => x + y,
    }
}

fn main() {
    let value: u32 = Sums.parse(Value, "1+2").unwrap();
    println!("{value}");
}
