//! Edit distance: one grammar, two algebras.
use wrtg::prelude::*;

wrtg! {
    grammar Edit for ([u8], [u8]) {
        // `[_, -]` reads any token from the first sequence, and none from the second.
        Script -> nil() | replace(Script, [_, _]) | delete(Script, [_, -]) | insert(Script, [-, _]);
    }
    algebra Levenshtein for Edit -> Min<u32> {
        nil() => 0,
        replace(d, a, b) => d + u32::from(a != b),
        delete(d, _) => d + 1,
        insert(d, _) => d + 1,
    }
}

fn main() -> Result<(), wrtg::Error> {
    println!("distance {}", Edit.parse(Levenshtein, (b"kitten", b"sitting"))?);
    println!("scripts  {}", Edit.parse(Count, (b"kitten", b"sitting"))?);
    Ok(())
}
