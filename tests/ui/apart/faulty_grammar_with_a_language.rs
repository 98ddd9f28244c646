use wrtg::prelude::*;

struct Roads;

wrtg! {
    grammar Route { most: u32 } in Roads {
        Path -> arrive() | drive(length: _ as u32, Pth) if self.allows(length);
    }
}

impl Route {
    fn allows(&self, length: u32) -> bool {
        length <= self.most
    }
}

impl RouteLanguage for Roads {
    type Object = u32;

    fn arrive(&self, _: &u32, mut found: impl FnMut()) {
        found();
    }
    fn drive(&self, at: &u32, mut found: impl FnMut(u32, u32)) {
        (0..*at).for_each(|to| found(at - to, to));
    }
}

fn main() {
    println!("{:?}", Route { most: 3 }.parse(Count, (&Roads, 2)));
}
