//! A grammar as it was written, before any check.

use super::{Bounds, Kind, Language, Weight};
use alloc::{string::String, vec, vec::Vec};

/// A grammar with its names resolved to numbers.
#[derive(Clone, Debug)]
pub struct Draft {
    /// What it parses.
    pub language: Language,
    /// A number for the type of each track; equal types have equal numbers.
    pub tracks: Vec<usize>,
    /// The name and the sort of each nonterminal.
    pub nonterminals: Vec<(String, usize)>,
    /// The names of the operators.
    pub operators: Vec<String>,
    /// The start nonterminal.
    pub start: usize,
    /// The rules, by their numbers.
    pub rules: Vec<Production>,
}

/// A rule as it was written.
#[derive(Clone, Debug)]
pub struct Production {
    /// Its left side.
    pub lhs: usize,
    /// Its form.
    pub kind: Kind,
    /// Its weight.
    pub weight: Weight,
    /// Whether it has a guard.
    pub guarded: bool,
    /// Its symbols from left to right, a column's one by one, then the literals of its layout.
    pub arguments: Vec<Argument>,
    /// Its operators in preorder, each with its arity. `None` takes the next argument.
    pub terms: Vec<Option<(usize, usize)>>,
    /// For each component, its pieces: an argument and which component of that. Without a
    /// layout the arguments are concatenated.
    pub layout: Option<Vec<Vec<(usize, usize)>>>,
}

/// A symbol of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Argument {
    /// A nonterminal.
    Child {
        /// Which.
        nonterminal: usize,
        /// The length written after it.
        length: Bounds,
    },
    /// A token or a region.
    Terminal(Terminal),
    /// A leaf of a user's language, with a number for its type.
    Leaf(usize),
}

/// A token or a region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Terminal {
    /// A number that means the same pattern or word wherever it stands.
    pub id: usize,
    /// Its track.
    pub track: usize,
    /// The length of a region.
    pub region: Option<Bounds>,
    /// Whether its pattern can refuse a token.
    pub tested: bool,
    /// Whether a guard or a weight can see it.
    pub named: bool,
    /// In a tree, the number of its children.
    pub arity: usize,
}

impl Argument {
    /// A nonterminal of any length.
    pub const fn child(nonterminal: usize) -> Self {
        Self::Child { nonterminal, length: Bounds::ANY }
    }

    /// The one token with this number.
    pub const fn word(id: usize) -> Self {
        Self::Terminal(Terminal {
            id,
            track: 0,
            region: None,
            tested: true,
            named: false,
            arity: 0,
        })
    }
}

impl Terminal {
    /// The number of tokens that it covers.
    pub fn length(&self) -> Bounds {
        self.region.unwrap_or(Bounds::exactly(1))
    }
}

impl Production {
    /// A rule without operator, guard or layout.
    pub fn plain(lhs: usize, arguments: Vec<Argument>, weight: Weight) -> Self {
        let kind = match arguments[..] {
            [Argument::Child { .. }] => Kind::Chain,
            _ => Kind::Plain,
        };
        Self { lhs, kind, weight, guarded: false, arguments, terms: Vec::new(), layout: None }
    }

    /// Its nonterminals.
    pub fn children(&self) -> impl Iterator<Item = usize> + '_ {
        self.arguments.iter().filter_map(|argument| match argument {
            Argument::Child { nonterminal, .. } => Some(*nonterminal),
            _ => None,
        })
    }

    /// Its layout, written or implied, when its left side has this many components.
    pub(super) fn laid_out(&self, components: usize) -> Vec<Vec<(usize, usize)>> {
        if let Some(layout) = &self.layout {
            return layout.clone();
        }
        let mut layout = vec![Vec::with_capacity(self.arguments.len()); components];
        for (index, argument) in self.arguments.iter().enumerate() {
            match argument {
                Argument::Child { .. } => {
                    layout.iter_mut().enumerate().for_each(|(c, pieces)| pieces.push((index, c)));
                }
                Argument::Terminal(terminal) => layout[terminal.track].push((index, 0)),
                Argument::Leaf(_) => {}
            }
        }
        layout
    }
}
