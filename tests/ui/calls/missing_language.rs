use wrtg::prelude::*;

struct Roads;

wrtg! {
    grammar Route in Roads {
        Path -> arrive() | drive(_ as u32, Path);
    }
}

fn main() {
    let _ = Route.parse(Count, (&Roads, 2));
}
