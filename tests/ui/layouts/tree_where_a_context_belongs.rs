use wrtg::prelude::*;

wrtg! {
    grammar Saw for Tree<&str> {
        Clause -> ran(z: Noun) => z("S"("ran"));
        Noun -> mary() => "NP"("Mary");
    }
}

fn main() {
    let count: u64 = Saw.parse(Count, &Tree::from_brackets("(S ran)").unwrap()).unwrap();
    println!("{count}");
}
