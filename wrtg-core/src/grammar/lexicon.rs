//! The words of a grammar from a file.

use super::{PackedRules, PieceSymbol, Rule};
use alloc::sync::Arc;

/// The words, by the numbers that they have as terminals.
#[derive(Clone)]
pub struct Lexicon {
    rules: Arc<PackedRules>,
    /// The word that stands for those that are unknown.
    pub(crate) fallback: Option<usize>,
}

impl Lexicon {
    pub(crate) fn new(rules: Arc<PackedRules>, fallback: Option<usize>) -> Self {
        Self { rules, fallback }
    }

    /// The number of a word, or of the one that stands for it.
    pub(crate) fn number(&self, word: &str) -> Option<usize> {
        self.rules.words.find(word).or(self.fallback)
    }

    /// The number of words.
    pub(crate) fn len(&self) -> usize {
        self.rules.words.len()
    }

    /// The word with this number.
    pub(crate) fn word(&self, number: usize) -> &str {
        self.rules.words.name(number)
    }

    /// Whether the words of a rule are those of the sentence at an instance.
    pub(crate) fn admits(&self, rule: &Rule, places: &[usize], words: &[&str]) -> bool {
        rule.pieces.iter().all(|piece| match piece.symbol {
            PieceSymbol::Token(id, _) => self.number(words[piece.start.at(places)]) == Some(id),
            _ => true,
        })
    }
}
