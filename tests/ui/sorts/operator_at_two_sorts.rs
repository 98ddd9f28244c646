use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Test: Truth -> less(Term, '<', Term) | digit('0' | '1');
        Term: Number -> digit('0'..='9');
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
