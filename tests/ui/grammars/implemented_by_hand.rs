use wrtg::__private::{Algebra, Extent, Model, TEMPLATES};

struct Forged;

impl wrtg::Grammar for Forged {
    type Input<'a> = ();
    type Object = ();
    type Leaf = ();
    type Engine<A: Algebra<Self>> = ();
    const MODEL: &'static Model = TEMPLATES;

    fn shorten<'s, 'a: 's>(input: &'s ()) -> &'s () {
        input
    }

    fn extent<'s, 'a: 's>(_: &'s (), _: usize) -> Extent<'s, ()> {
        Extent::Tokens(1 << 20)
    }
}

fn main() {}
