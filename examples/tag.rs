//! A tree-adjoining grammar, which finds how a tree was put together.

#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: tag [TREE]

Prints the derivation and the meaning of a tree in brackets, such as
'(S (NP (N Mary)) (VP (V saw) (NP (D a) (N man))))'. `(S (Adv yesterday) ...)` may wrap it.";

const DEFAULT: &str = "(S (Adv yesterday) (S (NP (N Mary)) (VP (V saw) (NP (D a) (N man)))))";

wrtg! {
    /// `x` is a substitution site, `z(..)` an adjoining site and `*` the foot.
    grammar Saw for Tree<&str> {
        Clause     -> saw(x: Noun, y: Noun, z: Adverb) => z("S"(x, "VP"("V"("saw"), y)));
        Noun       -> mary() => "NP"("N"("Mary"))
                    | man(d: Determiner) => "NP"(d, "N"("man"));
        Determiner -> a() => "D"("a");
        Adverb     -> none() => *
                    | yesterday(z: Adverb) => z("S"("Adv"("yesterday"), *));
    }

    algebra Meaning for Saw -> All<String> {
        saw(who, whom, when) => format!("see({who}, {whom}{when})"),
        mary() => "mary".into(),
        man(which) => format!("{which}(man)"),
        a() => "some".into(),
        none() => String::new(),
        yesterday(more) => format!(", yesterday{more}"),
    }
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let text = if arguments.is_empty() { DEFAULT } else { &arguments.join(" ") };
        let tree = Tree::from_brackets(text)?;
        let (_, derivation) = Saw.best(Recognize, &tree)?;
        writeln!(out, "tree     {tree}")?;
        writeln!(out, "rules    {:?}", Vec::from_iter(derivation.rules()))?;
        writeln!(out, "meaning  {}", derivation.eval(Meaning))?;
        Ok(())
    })
}
