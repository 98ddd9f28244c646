use wrtg::prelude::*;

wrtg! {
    grammar Nest for str {
        Outer -> wrap(Inner) | leaf(_);
        Inner -> Outer;
    }

    algebra Depth for Nest -> Max<u32> {
        wrap(n) => n + 1,
        leaf(_) => 0,
    }
}

fn main() {
    let _ = Nest.parser(Depth).parse("a");
}
