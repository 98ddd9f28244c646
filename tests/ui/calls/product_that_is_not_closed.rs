use wrtg::prelude::*;

wrtg! {
    grammar Nest for str {
        Outer -> wrap(Inner) | leaf(_);
        Inner -> Outer;
    }
}

fn main() {
    let _ = Nest.parse(Both(Viterbi, Count), "a");
}
