use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Term: Number -> digit('0'..='9');
        Term: Truth -> less(Term, '<', Term);
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
