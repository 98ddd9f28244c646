//! Global alignment of two sequences: the edit distance, the affine score and the alignment.

#[path = "common/cli.rs"]
mod cli;
#[path = "common/fasta.rs"]
mod fasta;
#[path = "common/text.rs"]
mod text;

use std::io::Write;
use std::process::ExitCode;
use std::time::Instant;
use wrtg::Derivation;
use wrtg::prelude::*;

const HELP: &str = "usage: align [A.fa B.fa]

Aligns the sequences of two FASTA files, or a built-in pair. A match scores +2, a mismatch -3,
the first position of a gap -5 and each further one -2.";

wrtg! {
    grammar Edit for ([u8], [u8]) {
        Script -> nil() | pair(Script, [_, _]) | gap(Script, [_, -]) | gap(Script, [-, _]);
    }

    algebra Levenshtein for Edit -> Min<u32> {
        nil() => 0,
        pair(d, a, b) => d + u32::from(a != b),
        gap(d, _) => d + 1,
    }

    /// Gotoh's three tables.
    grammar Gotoh for ([u8], [u8]) {
        Best     -> nil() | pair(Best, [_, _]) | Deleted | Inserted;
        Deleted  -> open_delete(Best, [_, -]) | delete(Deleted, [_, -]);
        Inserted -> open_insert(Best, [-, _]) | insert(Inserted, [-, _]);
    }

    algebra Affine { hit: i32, miss: i32, open: i32, extend: i32 } for Gotoh -> Max<i32> {
        nil() => 0,
        pair(s, a, b) => s + if a == b { self.hit } else { self.miss },
        open_delete(s, _) => s - self.open,
        open_insert(s, _) => s - self.open,
        delete(s, _) => s - self.extend,
        insert(s, _) => s - self.extend,
    }
}

/// The columns of an alignment, read off the typed view of its derivation.
fn columns(derivation: &Derivation<'_, Gotoh>) -> Vec<[u8; 3]> {
    use GotohNode::*;
    let (mut columns, mut rest) = (Vec::new(), derivation.root());
    loop {
        let column;
        (rest, column) = match rest.node() {
            Nil => break,
            Pair(rest, a, b) => (rest, [a, if a == b { b'|' } else { b'.' }, b]),
            OpenDelete(rest, a) | Delete(rest, a) => (rest, [a, b' ', b'-']),
            OpenInsert(rest, b) | Insert(rest, b) => (rest, [b'-', b' ', b]),
        };
        columns.push(column);
    }
    columns.reverse();
    columns
}

fn align(arguments: &[&str], out: &mut dyn Write) -> cli::Result {
    let (a, b) = match arguments {
        [] => (b"GATTACAGATTACACCATGGTACGTTAGC".into(), b"GATTACAGCTTACATGGTACGATTAGC".into()),
        [a, b] => (fasta::read(a)?, fasta::read(b)?),
        _ => return Err("expected two FASTA files, or none; see --help".into()),
    };
    let mut parser = Gotoh.parser(Affine { hit: 2, miss: -3, open: 5, extend: 2 });

    let start = Instant::now();
    let distance = Edit.parse(Levenshtein, (&a, &b))?;
    let (first, start) = (start.elapsed(), Instant::now());
    let (score, best) = parser.best((&a, &b))?;
    let second = start.elapsed();

    writeln!(out, "lengths          {} and {}", a.len(), b.len())?;
    writeln!(out, "edit distance    {distance}")?;
    writeln!(out, "affine score     {score}")?;
    writeln!(out, "time             {first:.1?} (distance), {second:.1?} (score and alignment)")?;
    writeln!(out, "instruction set  {}", parser.instructions())?;
    for block in columns(&best).chunks(60) {
        let [a, marks, b] =
            [0, 1, 2].map(|row| String::from_iter(block.iter().map(|c| char::from(c[row]))));
        writeln!(out, "\n{a}\n{marks}\n{b}")?;
    }
    Ok(())
}

fn main() -> ExitCode {
    cli::run(HELP, align)
}
