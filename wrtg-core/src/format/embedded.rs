//! A grammar file that `wrtg!` has checked and put into the program.

use super::LoadedGrammar;
use std::sync::OnceLock;

/// The file, and its tables once they are first needed. Building them then takes milliseconds,
/// where compiling them as constants would take minutes.
pub struct Embedded {
    file: &'static [u8],
    grammar: OnceLock<LoadedGrammar>,
}

impl Embedded {
    /// The grammar of a file in NLTK's format.
    pub const fn new(file: &'static [u8]) -> Self {
        Self { file, grammar: OnceLock::new() }
    }

    /// The grammar.
    #[inline]
    pub fn get(&self) -> &LoadedGrammar {
        self.grammar.get_or_init(|| {
            LoadedGrammar::from_nltk(self.file).expect("`wrtg!` has read this file")
        })
    }
}
