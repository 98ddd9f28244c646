//! RNA folding with pseudoknots, whose two helices cross as no context-free grammar allows.

#[path = "common/cli.rs"]
mod cli;
#[path = "common/rna.rs"]
mod rna;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: pseudoknot [BASES]

Prints a structure with the most base pairs for an RNA of up to 50 bases.
The second helix of a pseudoknot has square brackets.";

/// The time grows with the fifth power of the length.
const LONGEST: usize = 50;

wrtg! {
    grammar Knots for [u8] {
        Structure -> empty() | unpaired(Structure, _) | split(Structure, Stem);
        Stem      -> pair(a: _, Structure{3..}, b: _) if rna::can_pair(a, b)
                   | knot((a, b): First, (c, d): Second) => [a c b d];

        /// The helices of a knot, each with its loop.
        First: Strands  -> first((x, y): Helix, gap: _{3..=8}) => [x gap, y];
        Second: Strands -> second((x, y): Helix, gap: _{3..=8}) => [x, gap y];
        Helix: Strands  -> innermost(a: _, b: _) => [a, b] if rna::can_pair(a, b)
                         | stack(a: _, (x, y): Helix, b: _) => [a x, y b] if rna::can_pair(a, b);
    }

    algebra MostPairs for Knots -> { Answer: Max<i32>, Strands: Max<i32> } {
        empty() => 0,
        unpaired(n, _) => n,
        split(left, right) => left + right,
        pair(_, n, _) => n + 1,
        knot(first, second) => first + second,
        first(n, _) => n,
        second(n, _) => n,
        innermost(_, _) => 1,
        stack(_, n, _) => n + 1,
    }

    algebra DotBracket for Knots -> { Answer: All<String>, Strands: All<[String; 2]> } {
        empty() => String::new(),
        unpaired(s, _) => s + ".",
        split(left, right) => left + &right,
        pair(_, s, _) => format!("({s})"),
        knot([a, b], [c, d]) => a + &c.replace('(', "[") + &b + &d.replace(')', "]"),
        first([x, y], gap) => [x + &".".repeat(gap.len()), y],
        second([x, y], gap) => [x, ".".repeat(gap.len()) + &y],
        innermost(_, _) => ["(".into(), ")".into()],
        stack(_, [x, y], _) => [x + "(", y + ")"],
    }
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let bases = rna::bases(arguments, "GGCGAAAGACCCGCCAAAGGUC")?;
        if bases.len() > LONGEST {
            return Err(format!("{} bases are too many; the most is {LONGEST}", bases.len()).into());
        }
        let (pairs, best) = Knots.best(MostPairs, bases.as_bytes())?;
        writeln!(out, "{bases}  pairs\n{}  {pairs}", best.eval(DotBracket))?;
        Ok(())
    })
}
