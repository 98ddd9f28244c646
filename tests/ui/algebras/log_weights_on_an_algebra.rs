use wrtg::prelude::*;

wrtg! {
    grammar Letters for str {
        S -> nil() | letter(S, _) @ -1.0;
    }

    #[log_weights]
    algebra Length for Letters -> Max<u32> {
        nil() => 0,
        letter(n, _) => n + 1,
    }
}

fn main() {
    let _ = Letters.parse(Length, "ab");
}
