//! Dutch cross-serial dependencies, by a linear context-free rewriting system.

#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: cross_serial [WORD...]

Finds who does what in a Dutch clause: names (Jan, Piet, Marie), then as many verbs
(zag, any number of helpen, lezen).";

wrtg! {
    /// An `Object` covers two stretches of the clause: its names, and its verbs.
    grammar Dutch for [&str] {
        Clause  -> saw(n: Subject, (x, y): Object)  => [n x "zag" y];
        Object  -> help(n: Subject, (x, y): Object) => [n x, "helpen" y]
                 | read(n: Subject)                 => [n, "lezen"];
        Subject -> name("Jan" | "Piet" | "Marie");
    }

    algebra English for Dutch -> All<String> {
        saw(who, what) => format!("{who} saw {what}"),
        help(who, what) => format!("{who} help {what}"),
        read(who) => format!("{who} read"),
        name(name) => name.to_string(),
    }
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let text = arguments.join(" ");
        let text = if arguments.is_empty() { "Jan Piet Marie zag helpen lezen" } else { &text };
        let clause: Vec<&str> = text.split_whitespace().collect();
        let (_, tree) = Dutch.best(Recognize, &clause)?;
        writeln!(out, "{text}\n{}\n{}", tree.eval(English), tree.bracketed())?;
        Ok(())
    })
}
