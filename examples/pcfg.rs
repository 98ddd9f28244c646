//! A probabilistic context-free grammar: the probability of a sentence, and its best trees.

#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: pcfg [WORD...]

Prints the probability of a sentence and its three best trees.
The words are: fruit, flies, like, bananas.";

wrtg! {
    grammar Fruit for [&str] {
        S   -> NP VP @ 1.0;
        NP  -> NN @ 0.2 | NN NNS @ 0.5 | NNS @ 0.3;
        VP  -> VBZ PP @ 0.4 | VBP NP @ 0.6;
        PP  -> IN NP;
        NN  -> "fruit";
        NNS -> "flies" @ 0.4 | "bananas" @ 0.6;
        VBZ -> "flies";
        VBP -> "like";
        IN  -> "like";
    }
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let text =
            if arguments.is_empty() { "fruit flies like bananas" } else { &arguments.join(" ") };
        let words: Vec<&str> = text.split_whitespace().collect();
        let (trees, total) = Fruit.parse(Both(Count, Inside), &words)?;
        if trees == 0 {
            return Err(format!("the grammar does not derive {text:?}; see --help").into());
        }
        writeln!(out, "trees {trees}, probability {total:.4}")?;
        for (probability, tree) in Fruit.parser(Viterbi).ranked(&words)?.take(3) {
            writeln!(out, "{probability:.4} {}", tree.bracketed())?;
        }
        Ok(())
    })
}
