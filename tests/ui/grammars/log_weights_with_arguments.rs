use wrtg::prelude::*;

wrtg! {
    #[log_weights(2)]
    grammar Bits for str {
        S -> nil() | bit(S, _) @ -1.0;
    }
}

fn main() {
    let _ = Bits.parse(LogInside, "01");
}
