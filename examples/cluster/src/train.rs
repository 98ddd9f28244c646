//! `cluster train`: EM on sentences without trees.
//!
//! ```text
//! for each round:
//!     every worker:  count how often its sentences use each rule        (E-step)
//!     worker 0:      gather the counts, and make them weights           (M-step)
//!                    save the grammar, and broadcast the weights
//! ```

use crate::cli::{Arguments, Result};
use crate::cluster::Cluster;
use crate::post::Post;
use crate::text;
use crate::total::Total;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ffi::OsString;
use std::hash::Hash;
use std::io::{self, Write};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use timely::worker::Worker;
use wrtg::{LoadedGrammar, LogInside};

pub const OPTIONS: &[&str] = &["--rounds N", "--out FILE", "--fallback WORD"];

/// A line of the corpus.
struct Sentence {
    /// Which of the files it is in, and where.
    file: usize,
    line: usize,
    text: String,
}

/// What a worker finds in its share of the sentences.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Tally {
    /// The rules that they use, with how often.
    counts: Vec<(u32, Total)>,
    /// The logarithms of their probabilities: those above zero, and the negated others.
    logarithms: [Total; 2],
    failed: usize,
}

/// What all workers know.
struct Training {
    grammar: LoadedGrammar,
    /// For each rule, a number for its left side.
    left_sides: Vec<usize>,
    files: Vec<PathBuf>,
    sentences: usize,
    rounds: usize,
    /// Only process 0 needs it.
    out: PathBuf,
}

pub fn main(arguments: &Arguments, files: &[OsString]) -> Result {
    let Some((grammar, files @ [_, ..])) = files.split_first() else {
        return Err("train takes a grammar and a file of sentences; see --help".into());
    };
    let rounds = arguments.get::<NonZero<usize>>("--rounds", "a whole number from 1")?;
    let rounds = rounds.ok_or("train needs --rounds N")?.get();
    let fallback: Option<String> = arguments.get("--fallback", "a word in UTF-8")?;
    let mut cluster = Cluster::join(arguments)?;

    let bytes = text::bytes(grammar)?;
    let mut loaded = text::in_file(grammar.as_ref(), LoadedGrammar::from_nltk(bytes))?;
    // What a format cannot hold should show now, not after a round.
    (loaded.to_nltk()?, rounds, &fallback).hash(&mut cluster.fingerprint);
    if let Some(word) = fallback {
        loaded = loaded.with_fallback(&word)?;
    }
    let out = PathBuf::from(arguments.raw("--out").unwrap_or_default());
    if cluster.is_first() {
        check_writable(&out)?;
        if let [first, rest @ ..] = loaded.warnings() {
            eprintln!("warning: {first} (and {} more)", rest.len());
        }
    }

    let mut shares = cluster.shares();
    for (file, path) in files.iter().enumerate() {
        let text = text::read(path)?;
        for (line, text) in (1..).zip(text.lines()).filter(|line| !line.1.trim().is_empty()) {
            text.hash(&mut cluster.fingerprint);
            shares.deal(|_| Sentence { file, line, text: text.into() });
        }
    }
    let mut numbers = HashMap::new();
    let left_sides = loaded.rules().map(|rule| {
        let next = numbers.len();
        *numbers.entry(rule.lhs).or_insert(next)
    });
    let training = Training {
        left_sides: left_sides.collect(),
        grammar: loaded,
        files: files.iter().map(PathBuf::from).collect(),
        sentences: shares.dealt(),
        rounds,
        out,
    };
    cluster.run(shares, move |worker, share| training.work(worker, share))
}

impl Training {
    fn work(&self, worker: &mut Worker, share: &[Sentence]) -> Result {
        let (mut tallies, mut updates) = (Post::new(worker), Post::new(worker));
        let mut weights: Vec<f64> = self.grammar.weights().map(|w| w.unwrap_or(1.0)).collect();
        if self.grammar.weights().all(|weight| weight.is_none()) {
            weights = self.normalise(&weights, &weights);
        }
        let mut grammar = self.grammar.clone().with_weights(&weights)?;
        let mut is_reported = vec![false; share.len()];
        for round in 1..=self.rounds {
            let tally = self.expect(&grammar, share, &mut is_reported);
            let gathered = tallies.gather(worker, tally);
            let update = gathered.as_deref().map(|all| self.maximise(all, &weights)).transpose()?;
            weights = updates.broadcast(worker, update);
            grammar = grammar.with_weights(&weights)?;
            if let Some(all) = gathered {
                text::in_file(&self.out, save(&self.out, &grammar.to_nltk()?))?;
                self.report(round, &all)?;
            }
        }
        Ok(())
    }

    /// The E-step. A sentence that fails is reported once, and counts for nothing.
    fn expect(
        &self,
        grammar: &LoadedGrammar,
        share: &[Sentence],
        is_reported: &mut [bool],
    ) -> Tally {
        let (mut parser, mut tally) = (grammar.parser(LogInside), Tally::default());
        let mut totals = vec![Total::default(); self.left_sides.len()];
        for (sentence, is_reported) in share.iter().zip(is_reported) {
            let words = text::words(&sentence.text, |word| grammar.knows(word));
            let found = parser.expected_counts(&words);
            match found.and_then(|counts| Ok((counts, parser.parse(&words)?))) {
                Ok((counts, logarithm)) => {
                    let used = totals.iter_mut().zip(counts).filter(|pair| pair.1 > 0.0);
                    used.for_each(|(total, count)| total.add(Total::of(count)));
                    tally.logarithms[usize::from(logarithm < 0.0)].add(Total::of(logarithm.abs()));
                }
                Err(error) => {
                    tally.failed += 1;
                    if !std::mem::replace(is_reported, true) {
                        let file = self.files[sentence.file].display();
                        eprintln!("{file}, line {}: {error}", sentence.line);
                    }
                }
            }
        }
        tally.counts = (0..).zip(totals).filter(|count| count.1 != Total::default()).collect();
        tally
    }

    /// The M-step.
    fn maximise(&self, tallies: &[Tally], weights: &[f64]) -> Result<Vec<f64>> {
        if tallies.iter().map(|tally| tally.failed).sum::<usize>() == self.sentences {
            return Err("no sentence has a parse, so there is nothing to learn from".into());
        }
        let mut totals = vec![Total::default(); weights.len()];
        for &(rule, count) in tallies.iter().flat_map(|tally| &tally.counts) {
            totals[rule as usize].add(count);
        }
        Ok(self.normalise(&Vec::from_iter(totals.into_iter().map(Total::value)), weights))
    }

    /// Divides each count by the sum for its left side. A left side that no sentence uses keeps
    /// its `weights`.
    fn normalise(&self, counts: &[f64], weights: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; counts.len()];
        self.left_sides.iter().zip(counts).for_each(|(&side, count)| sums[side] += count);
        let weight = |(rule, &side): (usize, &usize)| {
            if sums[side] > 0.0 { counts[rule] / sums[side] } else { weights[rule] }
        };
        self.left_sides.iter().enumerate().map(weight).collect()
    }

    fn report(&self, round: usize, tallies: &[Tally]) -> io::Result<()> {
        let [above, below] = [0, 1].map(|sign| {
            let mut total = Total::default();
            tallies.iter().for_each(|tally| total.add(tally.logarithms[sign]));
            total.value()
        });
        if let failed @ 1.. = tallies.iter().map(|tally| tally.failed).sum::<usize>() {
            eprintln!("warning: round {round} leaves out {failed} of {} sentences", self.sentences);
        }
        writeln!(io::stdout(), "round {round} log-likelihood {:.9}", above - below)
    }
}

/// Where a grammar is written before it gets its name. A rename needs the same folder.
fn temporary(path: &Path) -> PathBuf {
    path.with_added_extension("partial")
}

fn check_writable(path: &Path) -> Result {
    if path.file_name().is_none() || path.is_dir() {
        return Err("train needs --out FILE, with the name of a file".into());
    }
    let temporary = temporary(path);
    let tried = std::fs::write(&temporary, "").and_then(|()| std::fs::remove_file(&temporary));
    text::in_file(path, tried)
}

/// Replaces a file in one step, so that a run that is stopped leaves a whole grammar.
fn save(path: &Path, text: &str) -> io::Result<()> {
    let mut file = std::fs::File::create(temporary(path))?;
    file.write_all(text.as_bytes())?;
    file.sync_all()?;
    std::fs::rename(temporary(path), path)
}
