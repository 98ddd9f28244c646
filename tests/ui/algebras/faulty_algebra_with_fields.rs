use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }

    algebra Value { base: u32 } for Sums -> Max<u32> {
        digit(c) => c.to_digit(self.base).unwrap(),
    }
}

impl Value {
    fn double(&self) -> u32 {
        2 * self.base
    }
}

fn main() {
    let value = Value { base: 10 };
    println!("{:?}", Sums.parse(Lex(&value, Count), "1+2"));
    println!("{}", value.double());
}
