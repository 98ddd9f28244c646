use wrtg::prelude::*;

wrtg! {
    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Epxr);
    }
}

wrtg! {
    algebra Value for Sums -> Max<u32> {
        digit(c) => c as u32 - 48,
        add(x, _, y) => x + y,
    }
}

struct Size;

impl SumsAlgebra for Size {
    type Answer = Min<u32>;

    fn digit(&self, _: char) -> u32 {
        1
    }
    fn add(&self, x: u32, _: char, y: u32) -> u32 {
        x + y
    }
}

fn main() {
    let (_, best) = Sums.best(Value, "1+2").unwrap();
    if let SumsNode::Add(left, _, _) = best.root().node() {
        println!("{:?}", left.node());
    }
    let _ = Sums.parser(Size).parse("1");
    assert!(!Sums::IS_LOOPING);
}
