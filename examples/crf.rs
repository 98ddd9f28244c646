//! A conditional random field: a part-of-speech tagger, trained by gradient ascent.

#[path = "common/cli.rs"]
mod cli;
#[path = "common/text.rs"]
mod text;

use std::collections::HashMap;
use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: crf [--rounds N] [TRAINING TEST]

Trains a tagger on one file and tries it on another. Each line is a sentence of word/TAG pairs.
Without files it uses a few made-up sentences. The default is 10 rounds.";

const TRAINING: &str = "the/D dog/N barks/V
a/D cat/N watches/V the/D birds/N
the/D watches/N stopped/V
dogs/N chase/V the/D small/A cat/N
the/D chase/N ended/V
a/D careful/A cook/N tastes/V the/D soup/N
they/P cook/V a/D colourful/A meal/N
the/D old/A duck/N walked/V
they/P duck/V
she/P painted/V the/D old/A boat/N";

const TEST: &str = "they/P chase/V the/D duck/N
the/D cheerful/A cook/N jumped/V
she/P watches/V a/D small/A horse/N";

const LEARNING_RATE: f64 = 0.2;

/// The score of each tag at the start, after each tag, and with each feature of a word.
struct Scores {
    first: Vec<f64>,
    after: Vec<Vec<f64>>,
    with: Vec<Vec<f64>>,
}

wrtg! {
    /// A token is the features of a word. `Tagged[t]` covers the words so far if the last has the
    /// tag `t`, and `Before[t]` if the next has.
    #[log_weights]
    grammar Tagger<'s> { tags: usize, scores: &'s Scores } for [&[usize]] {
        Sentence -> Tagged[_];
        Tagged[t in 0..self.tags] -> word(Before[t], features: _)
            @ features.iter().map(|&feature| self.scores.with[feature][t]).sum();
        Before[t in 0..self.tags] -> first() @ self.scores.first[t]
            | after(Tagged[s in ..]) @ self.scores.after[s][t];
    }
}

/// The numbers of the rules with weights.
const WORD: usize = 1;
const FIRST: usize = 2;
const AFTER: usize = 3;

/// Names, numbered as they are met.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    fn number(&mut self, name: String) -> usize {
        let next = self.0.len();
        *self.0.entry(name).or_insert(next)
    }
}

/// The features and the right tag of each word.
struct Sentence {
    features: Vec<Vec<usize>>,
    tags: Vec<usize>,
}

impl Sentence {
    fn tokens(&self) -> Vec<&[usize]> {
        self.features.iter().map(Vec::as_slice).collect()
    }
}

fn read(text: &str, features: &mut Names, tags: &mut Names) -> cli::Result<Vec<Sentence>> {
    let mut sentences = Vec::new();
    for (line, pairs) in (1..).zip(text.lines()).filter(|line| !line.1.trim_ascii().is_empty()) {
        let mut sentence = Sentence { features: Vec::new(), tags: Vec::new() };
        for pair in pairs.split_ascii_whitespace() {
            let (word, tag) =
                pair.rsplit_once('/').ok_or(format!("line {line}: {pair:?} is not word/TAG"))?;
            let ending =
                |letters| format!("ending {}", String::from_iter(word.chars().rev().take(letters)));
            let capital = format!("capital {}", word.starts_with(char::is_uppercase));
            let names = [format!("word {word}"), ending(1), ending(2), ending(3), capital];
            sentence.features.push(names.map(|name| features.number(name)).into());
            sentence.tags.push(tags.number(tag.into()));
        }
        sentences.push(sentence);
    }
    if sentences.is_empty() { Err("a file has no sentence".into()) } else { Ok(sentences) }
}

impl Scores {
    /// The scores that one instance of a rule adds up: at a position, with a tag, after a tag.
    fn of(
        &mut self,
        sentence: &Sentence,
        (rule, at, tag, before): Use,
        mut visit: impl FnMut(&mut f64),
    ) {
        match rule {
            WORD => sentence.features[at]
                .iter()
                .for_each(|&feature| visit(&mut self.with[feature][tag])),
            FIRST => visit(&mut self.first[tag]),
            _ => visit(&mut self.after[before][tag]),
        }
    }
}

/// A rule, the position of its word, its tag and the tag before.
type Use = (usize, usize, usize, usize);

/// Takes one step along the gradient of the right tags' log-probability, and gives that.
///
/// The derivative by a score is how often the right tags use it, less how often a random tagging
/// is expected to.
fn train(scores: &mut Scores, sentence: &Sentence) -> Result<f64, wrtg::Error> {
    let mut expected: Vec<(Use, f64)> = Vec::new();
    let tagger = Tagger { tags: scores.first.len(), scores };
    let total =
        tagger.parser(LogInside).expected_instances(&sentence.tokens(), |instance, count| {
            let (rule, item) = (instance.rule(), instance.item());
            let before = if rule == AFTER { instance.child(0).indices()[0] } else { 0 };
            if let [tag] = *item.indices() {
                expected.push(((rule, item.span().end.saturating_sub(1), tag, before), count));
            }
        })?;
    let tags = &sentence.tags;
    let words = tags.iter().enumerate().map(|(at, &tag)| (WORD, at, tag, 0));
    let moves = tags.windows(2).map(|pair| (AFTER, 0, pair[1], pair[0]));
    let right: Vec<Use> = words.chain(moves).chain([(FIRST, 0, tags[0], 0)]).collect();

    let mut score = 0.0;
    right.iter().for_each(|&used| scores.of(sentence, used, |part| score += *part));
    right.iter().for_each(|&used| scores.of(sentence, used, |part| *part += LEARNING_RATE));
    for (used, count) in expected {
        scores.of(sentence, used, |part| *part -= LEARNING_RATE * count);
    }
    Ok(score - total)
}

/// The number of words to which the best tagging gives the right tag.
fn test(scores: &Scores, sentence: &Sentence) -> Result<usize, wrtg::Error> {
    let (tagger, tokens) = (Tagger { tags: scores.first.len(), scores }, sentence.tokens());
    let (_, best) = tagger.best(LogViterbi, &tokens)?;
    let words = best.subtrees().filter(|rest| rest.rule() == WORD);
    Ok(words.filter(|rest| rest.item().indices() == [sentence.tags[rest.span().end - 1]]).count())
}

fn main() -> ExitCode {
    cli::run_with_options(HELP, &["--rounds N"], |arguments, out| {
        let rounds: usize = arguments.get("--rounds", "a number")?.unwrap_or(10);
        let [training, trial] = match &arguments.values[..] {
            [] => [TRAINING.into(), TEST.into()],
            [training, trial] => [text::read(training)?, text::read(trial)?],
            _ => return Err("expected two files or none; see --help".into()),
        };
        let (mut features, mut tags) = (Names::default(), Names::default());
        let mut training = read(&training, &mut features, &mut tags)?;
        let trial = read(&trial, &mut features, &mut tags)?;
        let zeros = vec![0.0; tags.0.len()];
        let (after, with) =
            (vec![zeros.clone(); zeros.len()], vec![zeros.clone(); features.0.len()]);
        let mut scores = Scores { first: zeros, after, with };

        let mut rng = fastrand::Rng::with_seed(1);
        for round in 1..=rounds {
            rng.shuffle(&mut training);
            let steps = training.iter().map(|sentence| train(&mut scores, sentence));
            writeln!(out, "round {round} log-likelihood {:.4}", steps.sum::<Result<f64, _>>()?)?;
            out.flush()?;
        }
        let right: usize =
            trial.iter().map(|sentence| test(&scores, sentence)).sum::<Result<_, _>>()?;
        let words: usize = trial.iter().map(|sentence| sentence.tags.len()).sum();
        writeln!(out, "{right} of {words} test words get the right tag")?;
        Ok(())
    })
}
