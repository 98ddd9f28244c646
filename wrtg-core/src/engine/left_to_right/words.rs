//! Loaded grammars, whose terminals are the words of their lexicon.

use super::occasion::Occasion;
use super::plan::{Alphabet, Cost, Plan, TerminalId};
use super::tokens::Description;
use crate::grammar::{Lexicon, Model, RuleId};
use crate::language::{Grammar, Scene};
use alloc::{boxed::Box, format, vec};
use once_cell::race::OnceBox;

/// The shortest sentence for which the engine may beat the tables of a loaded grammar.
const SHORTEST: usize = 32;

/// The most rules of a grammar that gets a plan for the sake of a short sentence's error.
const MOST_DIAGNOSED: usize = 100_000;

/// The plan of a loaded grammar, which is built when it is first worth the time.
#[derive(Clone, Default)]
pub(crate) struct LazyPlan(OnceBox<Option<Plan>>);

impl LazyPlan {
    pub fn get(&self, model: &Model, lexicon: &Lexicon, occasion: Occasion) -> Option<&Plan> {
        // Planning is linear in the rules, and a parse on tables at least quadratic in the words.
        let is_long = |length: usize| {
            length >= SHORTEST && length.saturating_mul(length) >= model.rules.len() / 8
        };
        let is_wanted = match occasion {
            Occasion::Parse(length) => is_long(length),
            Occasion::Diagnosis(length) => is_long(length) || model.rules.len() <= MOST_DIAGNOSED,
            Occasion::Certain => true,
        };
        is_wanted.then(|| self.0.get_or_init(|| Box::new(plan(model, lexicon.len()))).as_ref())?
    }
}

/// The plan of a loaded grammar with this many words, if the engine covers it.
fn plan(model: &Model, words: usize) -> Option<Plan> {
    if !Plan::covers(model) {
        return None;
    }
    let spelling = |word: usize| vec![vec![(terminal_of(word), word as u32)]];
    let spellings = (0..words).map(spelling).collect();
    let alphabet = Alphabet { terminals: TerminalId::BUILT_IN + words, spellings, guards: vec![] };
    Some(Plan::against(cost_of_tables(model, words), model, &alphabet))
}

/// A loaded grammar's tables are filled from the words up, so they are quadratic whatever its rules.
/// Their time is cubic only where the input is ambiguous throughout, and this engine's is then too.
fn cost_of_tables(model: &Model, words: usize) -> Cost {
    let rules = RuleId::below(model.rules.len()).map(|rule| &model.rules[rule]);
    let phrasal = rules.filter(|rule| !rule.children.is_empty());
    // A rule that holds a word costs time only where that word stands.
    let worded = phrasal.clone().filter(|rule| rule.pieces.len() > rule.children.len()).count();
    let rules = phrasal.count() - worded + worded.div_ceil(words.max(1));
    Cost { is_quadratic: true, degree: 2, rules: rules.max(1) as u32 }
}

fn terminal_of(word: usize) -> TerminalId {
    TerminalId((TerminalId::BUILT_IN + word) as u32)
}

/// The terminal of the word at a position, if the grammar knows the word.
pub(super) fn terminal<G: Grammar>(scene: &Scene<'_, '_, G>, at: usize) -> Option<TerminalId> {
    let (lexicon, words) = scene.sentence()?;
    lexicon.number(words[at]).map(terminal_of)
}

pub(super) fn describe<G: Grammar>(scene: &Scene<'_, '_, G>, at: usize) -> Description {
    Some(format!("{:?}", scene.sentence()?.1[at]))
}

/// The word with this number.
pub(super) fn name<G: Grammar>(grammar: &G, word: usize) -> &str {
    grammar.lexicon().map_or("", |lexicon| lexicon.word(word))
}
