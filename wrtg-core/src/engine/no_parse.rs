//! The error of an input without derivations.

use super::interface::Engine;
use super::owned::decode;
use super::request::Request;
use crate::Error;
use crate::error::syntax::{Diagnosis, SyntaxError, line_column};
use crate::language::{Extent, Grammar, Scene};
use crate::run::{Heap, Meter};
use crate::weight::{Algebra, Monoid, Output, Recognize, Value};
use alloc::{boxed::Box, string::String, vec::Vec};
use hashbrown::HashSet;

/// The most rules of a grammar for which an error before an unknown word is looked for.
const MOST_RULES_AT_ONCE: usize = 2000;

impl<G: Grammar, A: Algebra<G>> Request<'_, '_, G, A> {
    /// The output for the value of the goal. If that is [`Error::NoParse`], it says where.
    #[inline(always)]
    pub fn finish(
        &self,
        input: &G::Input<'_>,
        value: Option<Value<G, A>>,
    ) -> Result<Output<G, A>, Error> {
        match A::Monoid::finish(self.algebra, value) {
            Err(Error::NoParse { .. }) if const { G::MODEL.tracks == 1 } => {
                Err(no_parse(self.grammar, input, self.settings.memory_limit))
            }
            other => other,
        }
    }
}

/// [`Error::NoParse`], with all that can be told of the input within a memory limit.
#[cold]
#[inline(never)]
pub(crate) fn no_parse<G: Grammar>(grammar: &G, input: &G::Input<'_>, limit: usize) -> Error {
    let (meter, heap) = (&Meter::new(limit), &mut Heap::default());
    let Ok(text) = decode::<G>(input, heap, meter) else { return Error::no_parse() };
    let scene = Scene { grammar, input: G::shorten(input), text, leaves: &[], meter };
    // An unknown word has ended the parse at once, so a large grammar must not take long now.
    let is_placed = grammar.model().rules.len() > MOST_RULES_AT_ONCE
        && scene.sentence().is_some_and(|(lexicon, words)| {
            words.iter().any(|word| lexicon.number(word).is_none())
        });
    let mut error = if is_placed { None } else { G::Engine::<Recognize>::diagnose(&scene, limit) };
    if let (Some(error), Extent::Text(text)) = (&mut error, G::extent(scene.input, 0)) {
        error.line_column = Some(line_column(text, error.position));
    }
    match scene.sentence() {
        Some((lexicon, words)) => {
            with_unknown_words(error, words, &|word| lexicon.number(word).is_some())
        }
        None => Error::NoParse { unknown_word: None, diagnosis: Diagnosis(error.map(Box::new)) },
    }
}

fn with_unknown_words(
    mut error: Option<SyntaxError>,
    words: &[&str],
    is_known: &dyn Fn(&str) -> bool,
) -> Error {
    let first = words.iter().position(|word| !is_known(word));
    if let Some(position) = first {
        let mut seen = HashSet::<_>::new();
        let unknown = words.iter().filter(|word| !is_known(word) && seen.insert(**word));
        let unknown: Vec<String> = unknown.map(|&word| word.into()).collect();
        // Where the parse could not be followed, it has failed at this word at the latest.
        error.get_or_insert(SyntaxError { position, ..SyntaxError::default() }).unknown_words =
            unknown;
    }
    let unknown_word = first.map(|at| String::from(words[at]).into());
    Error::NoParse { unknown_word, diagnosis: Diagnosis(error.map(Box::new)) }
}
