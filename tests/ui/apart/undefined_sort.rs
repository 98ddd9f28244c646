use wrtg::prelude::*;

wrtg! {
    grammar Compare for str {
        Test: Truth -> less(Term, '<', Term);
        Term: Number -> digit('0'..='9');
    }
}

wrtg! {
    algebra Value for Compare -> { Truth: Max<bool>, Numbr: Max<u32> } {
        less(x, _, y) => x < y,
        digit(c) => c as u32 - 48,
    }
}

fn main() {
    let truth: bool = Compare.parse(Value, "1<2").unwrap();
    println!("{truth}");
}
