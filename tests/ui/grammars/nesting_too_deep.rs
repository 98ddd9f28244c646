use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        S -> letter(c: _) if ((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((((
            c == 'a'
        ))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))))));
    }
}

fn main() {
    let count: u64 = Text.parse(Count, "ab").unwrap();
    println!("{count}");
}
