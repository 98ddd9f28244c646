use wrtg::prelude::*;

wrtg! {
    grammar Text for str {
        Text -> Wrod | Text ' ' Word
        Word -> word(_{5..3}) | b'a';
    }

    grammar Sums for str {
        Expr -> digit('0'..='9') | add(Expr, '+', Expr);
    }

    algebra Value for Sums -> Max<u32> {
        digit(c) => c as u32 - 48,
    }

    algebra Size for Sums -> Max<u32> {
        digit(_) => "1",
        add(x, _, y) => x + y,
    }
}

fn main() {
    let _ = (Text.parse(Count, "a"), Sums.parse(Value, "1"), Sums.parse(Size, "1"));
}
