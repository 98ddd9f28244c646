//! The rules of a loaded grammar, as users build and read them.

use alloc::{string::String, vec::Vec};

/// A symbol on the right side of a [`Production`].
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S 'a' | 'a'")?;
/// assert_eq!(grammar.rules().next().unwrap().rhs, [Symbol::nonterminal("S"), Symbol::word("a")]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// A nonterminal, by its name.
    Nonterminal(String),
    /// A token.
    Word(String),
}

impl Symbol {
    /// The nonterminal of this name.
    pub fn nonterminal(name: impl Into<String>) -> Self {
        Self::Nonterminal(name.into())
    }

    /// This token.
    pub fn word(word: impl Into<String>) -> Self {
        Self::Word(word.into())
    }
}

/// A rule of a [`LoadedGrammar`](super::LoadedGrammar).
///
/// ```
/// # use wrtg::*;
/// let rule = Production::new("S", [Symbol::word("hello")]).with_weight(0.5);
/// let grammar = LoadedGrammar::from_rules("S", [rule])?;
/// assert_eq!(grammar.parse(Viterbi, &["hello"]), Ok(0.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Production {
    /// The nonterminal that it defines.
    pub lhs: String,
    /// Its symbols; none for the empty string.
    pub rhs: Vec<Symbol>,
    /// Its weight. Without one it weighs the semiring's one.
    pub weight: Option<f64>,
    /// In an LCFRS, the components of the left side. Each number is a place in `rhs`, and takes
    /// the next unused component of that symbol. Without a layout the symbols are concatenated.
    pub layout: Option<Vec<Vec<usize>>>,
}

impl Production {
    /// A rule without weight or layout.
    pub fn new(lhs: impl Into<String>, rhs: impl IntoIterator<Item = Symbol>) -> Self {
        Self { lhs: lhs.into(), rhs: rhs.into_iter().collect(), weight: None, layout: None }
    }

    /// The same rule with this weight.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// The same rule with this layout. `[[0, 1, 0]]` puts the second symbol between the two
    /// components of the first.
    ///
    /// ```
    /// # use wrtg::*;
    /// let rules = [
    ///     Production::new("S", [Symbol::nonterminal("VP"), Symbol::word("him")]).with_layout([[0, 1, 0]]),
    ///     Production::new("VP", [Symbol::word("wake"), Symbol::word("up")]).with_layout([[0], [1]]),
    /// ];
    /// assert_eq!(LoadedGrammar::from_rules("S", rules)?.parse(Count, &["wake", "him", "up"]), Ok(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn with_layout<C: IntoIterator<Item = usize>>(
        self,
        layout: impl IntoIterator<Item = C>,
    ) -> Self {
        Self { layout: Some(layout.into_iter().map(Vec::from_iter).collect()), ..self }
    }
}
