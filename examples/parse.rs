//! Parses sentences with a grammar from a file.

use indicatif::{ProgressBar, ProgressStyle};
use lexopt::prelude::*;
use std::error::Error;
use std::io::{self, IsTerminal, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use wrtg::LoadedGrammar;
use wrtg::prelude::*;

const HELP: &str = "\
Parses sentences, one per line, with blanks between the words.

Usage: parse [OPTIONS] [GRAMMAR [SENTENCES]]

  GRAMMAR    a file in NLTK's format or, with --lexicon, disco-dop's rules
  SENTENCES  a text file; standard input if it is `-` or left out
With neither, a built-in grammar parses two built-in sentences.

It prints the natural logarithm of the best tree's probability, a tab, and the tree. Instead:
  --nbest N        the N best trees of each sentence, then an empty line
  --count          the number of trees
  --probability    the natural logarithm of the sum over all trees

  --lexicon FILE   disco-dop's lexicon
  --start NAME     the start symbol; with --lexicon the default is ROOT
  --fallback WORD  the word that stands for unknown ones
  --help           this text

A sentence that fails gets an empty line and a message, the others go on, and the status is 1.";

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

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Clone, Copy, Default)]
enum Mode {
    #[default]
    Tree,
    NBest(usize),
    Count,
    Probability,
}

#[derive(Default)]
struct Options {
    files: Vec<PathBuf>,
    mode: Mode,
    lexicon: Option<PathBuf>,
    start: Option<String>,
    fallback: Option<String>,
}

/// The options, or `None` for `--help`.
fn options() -> Outcome<Option<Options>> {
    let (mut options, mut arguments) = (Options::default(), lexopt::Parser::from_env());
    while let Some(argument) = arguments.next()? {
        match argument {
            Long("nbest" | "count" | "probability") if !matches!(options.mode, Mode::Tree) => {
                return Err("give only one of --nbest, --count and --probability".into());
            }
            Long("nbest") => match arguments.value()?.parse() {
                Ok(count @ 1..) => options.mode = Mode::NBest(count),
                _ => return Err("--nbest takes a whole number from 1".into()),
            },
            Long("count") => options.mode = Mode::Count,
            Long("probability") => options.mode = Mode::Probability,
            Long("lexicon") => options.lexicon = Some(arguments.value()?.into()),
            Long("start") => options.start = Some(arguments.value()?.string()?),
            Long("fallback") => options.fallback = Some(arguments.value()?.string()?),
            Long("help") | Short('h') => return Ok(None),
            Value(file) if options.files.len() < 2 => options.files.push(file.into()),
            _ => return Err(format!("{}; see --help", argument.unexpected()).into()),
        }
    }
    Ok(Some(options))
}

fn read(path: &PathBuf) -> Outcome<Vec<u8>> {
    Ok(std::fs::read(path).map_err(|cause| format!("{}: {cause}", path.display()))?)
}

fn grammar(options: &Options) -> Outcome<LoadedGrammar> {
    let (file, start) = (options.files.first(), options.start.as_deref());
    let mut grammar = match (file, &options.lexicon) {
        (None, Some(_)) => return Err("--lexicon needs a file of rules".into()),
        (Some(rules), Some(lexicon)) => {
            LoadedGrammar::from_discodop(read(rules)?, read(lexicon)?, start.unwrap_or("ROOT"))?
        }
        (Some(file), None) => LoadedGrammar::from_nltk(read(file)?)
            .map_err(|fault| format!("{}: {fault}", file.display()))?,
        (None, None) => LoadedGrammar::from_nltk(GRAMMAR)?,
    };
    for warning in grammar.warnings().iter().take(MOST_WARNINGS) {
        eprintln!("warning: {warning}");
    }
    if let Some(more @ 1..) = grammar.warnings().len().checked_sub(MOST_WARNINGS) {
        eprintln!("warning: and {more} more");
    }
    if let Some(start) = start.filter(|&start| start != grammar.start()) {
        grammar = grammar.with_start(start)?;
    }
    Ok(match &options.fallback {
        Some(word) => grammar.with_fallback(word)?,
        None => grammar,
    })
}

fn sentences(options: &Options) -> Outcome<String> {
    let bytes = match &options.files[..] {
        [] => SENTENCES.into(),
        [_, file] if file.as_os_str() != "-" => read(file)?,
        _ => {
            if io::stdin().is_terminal() {
                eprintln!("Type sentences, one per line, and end with Ctrl-D.");
            }
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes)?;
            bytes
        }
    };
    Ok(wrtg::decode_text(&bytes).map_err(|fault| format!("the sentences: {fault}"))?.into_owned())
}

/// Parses every line, and says whether all succeeded.
fn run(options: &Options) -> Outcome<bool> {
    let (grammar, text) = (grammar(options)?, sentences(options)?);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} sentences, {eta} left")?;
    let bar = ProgressBar::new(text.lines().count() as u64).with_style(style);
    let (mut best, mut count, mut sum) =
        (grammar.parser(LogViterbi), grammar.parser(BigCount), grammar.parser(LogInside));
    let mut parse = |words: &[&str]| -> Result<String, wrtg::Error> {
        let line = |(score, tree): (f64, wrtg::Derivation<'_, _>)| {
            format!("{score:.6}\t{}", tree.bracketed())
        };
        match options.mode {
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
        let words: Vec<&str> = line.split_whitespace().collect();
        let output = if words.is_empty() { Ok(String::new()) } else { parse(&words) };
        all_parsed &= output.is_ok();
        bar.suspend(|| {
            let output = output.inspect_err(|error| eprintln!("line {number}: {error}"));
            writeln!(io::stdout(), "{}", output.unwrap_or_default())
        })?;
        bar.inc(1);
    }
    bar.finish_and_clear();
    Ok(all_parsed)
}

fn main() -> ExitCode {
    let help = || Ok(writeln!(io::stdout(), "{HELP}").map(|()| true)?);
    match options().and_then(|options| options.map_or_else(help, |options| run(&options))) {
        Ok(all_parsed) => ExitCode::from(u8::from(!all_parsed)),
        Err(error)
            if error
                .downcast_ref()
                .is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
