use wrtg::prelude::*;

wrtg! {
    grammar Saw for Tree<&str> {
        Clause -> ran(z: Adverb) => "S"(z, "ran");
        Adverb -> today() => "S"("today", *);
    }
}

fn main() {
    let count: u64 = Saw.parse(Count, &Tree::from_brackets("(S ran)").unwrap()).unwrap();
    println!("{count}");
}
