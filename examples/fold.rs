//! RNA folding: the structure with the most base pairs, and the runners-up.

#[path = "common/cli.rs"]
mod cli;
#[path = "common/rna.rs"]
mod rna;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: fold [BASES]

Prints the five secondary structures of an RNA that have the most base pairs.";

wrtg! {
    /// Each secondary structure has one derivation.
    grammar Fold for [u8] {
        Structure -> empty() | unpaired(Structure, _) | split(Structure, Stem);
        Stem      -> pair(a: _, Structure{3..}, b: _) if rna::can_pair(a, b);
    }

    algebra MostPairs for Fold -> Max<i32> {
        empty() => 0,
        unpaired(n, _) => n,
        split(left, right) => left + right,
        pair(_, n, _) => n + 1,
    }

    algebra DotBracket for Fold -> All<String> {
        empty() => String::new(),
        unpaired(s, _) => s + ".",
        split(left, right) => left + &right,
        pair(_, s, _) => format!("({s})"),
    }
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let bases = rna::bases(arguments, "GGGAGCAAAGCUAAGCGAAAGCCCC")?;
        let mut parser = Fold.parser(MostPairs);
        let mut ranked = parser.ranked(bases.as_bytes())?;
        writeln!(out, "{bases}  pairs")?;
        for (pairs, structure) in ranked.by_ref().take(5) {
            writeln!(out, "{}  {pairs}", structure.eval(DotBracket))?;
        }
        ranked.error().map_or(Ok(()), |error| Err(error.clone().into()))
    })
}
