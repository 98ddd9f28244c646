//! Parses sentences with a grammar from a file.

#[path = "common/cli.rs"]
mod cli;
#[path = "common/text.rs"]
mod text;

use cli::Arguments;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::process::ExitCode;
use wrtg::LoadedGrammar;
use wrtg::prelude::*;

const HELP: &str = "\
Parses sentences, one per line, with blanks between the words.

Usage: parse [OPTIONS] [GRAMMAR [SENTENCES]]

  GRAMMAR    a file in NLTK's format or, with --lexicon, disco-dop's rules
  SENTENCES  a text file; standard input if it is `-` or left out
With neither, a built-in grammar parses two built-in sentences. Any file may be gzipped.

It prints the natural logarithm of the best tree's probability, a tab, and the tree. Instead:
  --nbest N        the N best trees of each sentence, then an empty line
  --count          the number of trees
  --probability    the natural logarithm of the sum over all trees

  --lexicon FILE   disco-dop's lexicon
  --start NAME     the start symbol; with --lexicon the default is ROOT
  --fallback WORD  the word that stands for unknown ones
  --help           this text

A sentence that fails gets an empty line and a message, the others go on, and the status is 1.";

const OPTIONS: &[&str] =
    &["--nbest N", "--count", "--probability", "--lexicon FILE", "--start NAME", "--fallback WORD"];

const GRAMMAR: &str = "\
S -> NP VP [1.0]
NP -> NN [0.2] | NN NNS [0.5] | NNS [0.3]
VP -> VBZ PP [0.4] | VBP NP [0.6]
PP -> IN NP [1.0]
NN -> 'fruit' [1.0]
NNS -> 'flies' [0.4] | 'bananas' [0.6]
VBZ -> 'flies' [1.0]
VBP -> 'like' [1.0]
IN -> 'like' [1.0]";

const SENTENCES: &str = "fruit flies like bananas\nflies like fruit";

/// The most warnings about the grammar that are printed.
const MOST_WARNINGS: usize = 5;

/// What is printed for each sentence.
#[derive(Clone, Copy)]
enum Mode {
    Tree,
    NBest(usize),
    Count,
    Probability,
}

fn mode(arguments: &Arguments) -> cli::Result<Mode> {
    let given = ["--nbest", "--count", "--probability"].map(|option| arguments.count(option));
    let most = arguments.get("--nbest", "a whole number from 1")?.map(NonZero::get);
    match (given, most) {
        ([0, 0, 0], _) => Ok(Mode::Tree),
        ([1, 0, 0], Some(most)) => Ok(Mode::NBest(most)),
        ([0, 1, 0], _) => Ok(Mode::Count),
        ([0, 0, 1], _) => Ok(Mode::Probability),
        _ => Err("give only one of --nbest, --count and --probability".into()),
    }
}

fn grammar(arguments: &Arguments) -> cli::Result<LoadedGrammar> {
    let start: Option<String> = arguments.get("--start", "a name in UTF-8")?;
    let mut grammar = match (arguments.values.first(), arguments.raw("--lexicon")) {
        (None, Some(_)) => return Err("--lexicon needs a file of rules".into()),
        (Some(rules), Some(lexicon)) => {
            let start = start.as_deref().unwrap_or("ROOT");
            LoadedGrammar::from_discodop(text::bytes(rules)?, text::bytes(lexicon)?, start)?
        }
        (Some(file), None) => {
            text::in_file(file.as_ref(), LoadedGrammar::from_nltk(text::bytes(file)?))?
        }
        (None, None) => LoadedGrammar::from_nltk(GRAMMAR)?,
    };
    for warning in grammar.warnings().iter().take(MOST_WARNINGS) {
        eprintln!("warning: {warning}");
    }
    if let Some(more @ 1..) = grammar.warnings().len().checked_sub(MOST_WARNINGS) {
        eprintln!("warning: and {more} more");
    }
    if let Some(start) = start.filter(|start| start != grammar.start()) {
        grammar = grammar.with_start(&start)?;
    }
    Ok(match arguments.get::<String>("--fallback", "a word in UTF-8")? {
        Some(word) => grammar.with_fallback(&word)?,
        None => grammar,
    })
}

fn sentences(arguments: &Arguments) -> cli::Result<String> {
    match &arguments.values[..] {
        [] => Ok(SENTENCES.into()),
        [_, file] if file != "-" => text::read(file),
        _ => {
            if io::stdin().is_terminal() {
                eprintln!("Type sentences, one per line, and end with Ctrl-D.");
            }
            text::in_file("the sentences".as_ref(), text::read_stdin())
        }
    }
}

/// Parses every line.
fn run(arguments: &Arguments, out: &mut dyn Write) -> cli::Result {
    if let Some(third) = arguments.values.get(2) {
        return Err(format!("unexpected argument {third:?}; see --help").into());
    }
    let (mode, grammar, text) = (mode(arguments)?, grammar(arguments)?, sentences(arguments)?);
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} sentences, {eta} left")?;
    let bar = ProgressBar::new(text.lines().count() as u64).with_style(style);
    let (mut best, mut count, mut sum) =
        (grammar.parser(LogViterbi), grammar.parser(BigCount), grammar.parser(LogInside));
    let mut parse = |words: &[&str]| -> Result<String, wrtg::Error> {
        let line = |(score, tree): (f64, wrtg::Derivation<'_, _>)| {
            format!("{score:.6}\t{}", tree.bracketed())
        };
        match mode {
            Mode::Tree => best.best(words).map(line),
            Mode::Count => Ok(count.parse(words)?.to_string()),
            Mode::Probability => Ok(format!("{:.6}", sum.parse(words)?)),
            Mode::NBest(most) => {
                let mut ranked = best.ranked(words)?;
                let lines: String =
                    ranked.by_ref().take(most).map(|found| line(found) + "\n").collect();
                ranked.error().cloned().map_or(Ok(()), Err)?;
                drop(ranked);
                // Without a tree, `best` says why.
                if lines.is_empty() { best.best(words).map(line) } else { Ok(lines) }
            }
        }
    };
    let mut all_parsed = true;
    for (number, line) in (1..).zip(text.lines()) {
        let words = text::words(line, |word| grammar.knows(word));
        let output = if words.is_empty() { Ok(String::new()) } else { parse(&words) };
        all_parsed &= output.is_ok();
        bar.suspend(|| {
            let output = output.inspect_err(|error| eprintln!("line {number}: {error}"));
            writeln!(out, "{}", output.unwrap_or_default())?;
            out.flush()
        })?;
        bar.inc(1);
    }
    bar.finish_and_clear();
    if all_parsed { Ok(()) } else { Err(cli::Reported.into()) }
}

fn main() -> ExitCode {
    cli::run_with_options(HELP, OPTIONS, run)
}
