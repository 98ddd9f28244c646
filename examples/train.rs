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

/// The nonterminals with their numbers of rules, in the order of declaration.
const RULES: [(&str, usize); 5] = [("S", 1), ("NP", 5), ("VP", 3), ("PP", 1), ("V", 2)];

/// The M-step: turns counts into probabilities that sum to one for each nonterminal.
fn normalise(counts: &mut [f64]) {
    let mut rest = counts;
    for (_, rules) in RULES {
        let group;
        (group, rest) = rest.split_at_mut(rules);
        let total = group.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        group.iter_mut().for_each(|count| *count /= total);
    }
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
        let mut weights = vec![1.0; RULES.iter().map(|group| group.1).sum()];
        normalise(&mut weights);
        for round in 0..10 {
            let likelihood;
            (likelihood, weights) = expect(corpus, &weights)?;
            normalise(&mut weights);
            writeln!(out, "round {round}  log-likelihood {likelihood:.9}")?;
        }
        let mut weights = weights.into_iter();
        for (name, rules) in RULES {
            writeln!(out, "{name:2} {:.3?}", Vec::from_iter(weights.by_ref().take(rules)))?;
        }
        Ok(())
    })
}
