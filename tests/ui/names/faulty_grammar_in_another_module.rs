mod grammars {
    wrtg::wrtg! {
        pub grammar Text for str {
            Word -> nil() | push(Wrod, _);
        }
    }
}

use grammars::*;

wrtg::wrtg! {
    algebra Length for Text -> wrtg::Max<u32> {
        nil() => 0,
        push(n, _) => n + 1,
    }
}

fn main() {
    let (_, best) = Text.best(Length, "ab").unwrap();
    assert!(matches!(best.root().node(), TextNode::Push(..)));
}
