//! Training a probabilistic grammar on sentences without trees: EM by inside and outside.

#[path = "common/cli.rs"]
mod cli;

use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: train [SENTENCE...]

Learns the weights of a grammar from sentences, each one argument, or from a built-in corpus.
The words are: she, sees, eats, fish, stars, forks, with.";

const CORPUS: &[&str] = &[
    "she eats fish",
    "she eats fish with forks",
    "she eats with forks",
    "she sees stars",
    "she sees fish with stars",
    "fish with stars eats",
];

wrtg! {
    grammar English for [&str] {
        S  -> NP VP;
        NP -> NP PP | "she" | "fish" | "stars" | "forks";
        VP -> V NP | VP PP | V;
        PP -> "with" NP;
        V  -> "sees" | "eats";
    }
}

/// The M-step: turns counts into probabilities that sum to one for each nonterminal.
fn normalise(counts: &[f64]) -> Vec<f64> {
    let total = |name| {
        let rules = English.rules().filter(|rule| rule.nonterminal() == name);
        rules.map(|rule| counts[rule.number()]).sum::<f64>().max(f64::MIN_POSITIVE)
    };
    English.rules().map(|rule| counts[rule.number()] / total(rule.nonterminal())).collect()
}

/// The E-step: the log-likelihood of a corpus, and how often it uses each rule.
fn expect(corpus: &[&str], weights: &[f64]) -> cli::Result<(f64, Vec<f64>)> {
    let mut parser = English.parser(LogInside.with_weights(weights));
    let (mut likelihood, mut counts) = (0.0, vec![0.0; weights.len()]);
    for sentence in corpus {
        let words: Vec<&str> = sentence.split_whitespace().collect();
        let used =
            parser.expected_counts(&words).map_err(|error| format!("{sentence:?}: {error}"))?;
        counts.iter_mut().zip(used).for_each(|(count, used)| *count += used);
        likelihood += parser.parse(&words)?;
    }
    Ok((likelihood, counts))
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let corpus = if arguments.is_empty() { CORPUS } else { arguments };
        let mut weights = normalise(&vec![1.0; English.rules().len()]);
        for round in 0..10 {
            let (likelihood, counts) = expect(corpus, &weights)?;
            weights = normalise(&counts);
            writeln!(out, "round {round}  log-likelihood {likelihood:.9}")?;
        }
        let rules = Vec::from_iter(English.rules());
        for group in rules.chunk_by(|a, b| a.nonterminal() == b.nonterminal()) {
            let weights = &weights[group[0].number()..][..group.len()];
            writeln!(out, "{:2} {weights:.3?}", group[0].nonterminal())?;
        }
        Ok(())
    })
}
