use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }

    #[checked(u32)]
    algebra Value for Sums -> Max<u32> {
        digit(c) => c as u32 - 48,
        add(x, _, y) => x + y,
    }
}

fn main() {
    let value: u32 = Sums.parse(Value, "1+2").unwrap();
    println!("{value}");
}
