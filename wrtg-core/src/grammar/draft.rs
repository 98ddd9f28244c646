//! A grammar as it was written, before any check.

use super::{Bounds, Choice, Kind, Language, Rule, Weight};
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
    pub rules: Vec<DraftRule>,
}

/// A rule as it was written.
#[derive(Clone, Debug)]
pub struct DraftRule {
    /// Its left side.
    pub lhs: usize,
    /// The number of indices of its left side.
    pub indices: usize,
    /// The indices of its children, child by child. [`Choice::Named`] holds a number in this list.
    pub choices: Vec<Choice>,
    /// Its form.
    pub kind: Kind,
    /// Its weight.
    pub weight: Weight,
    /// Whether it has a guard.
    pub guarded: bool,
    /// Its symbols from left to right, a column's one by one, then the literals of its layout.
    pub arguments: Vec<Argument>,
    /// Its operators and what they take, in preorder.
    pub terms: Vec<DraftTerm>,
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
        /// If that is an expression, the number of its range.
        range: Option<usize>,
    },
    /// A token or a region.
    Terminal(Terminal),
    /// A leaf of a user's language, with a number for its type.
    Leaf(usize),
}

/// A node of a rule's tree of operators, as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DraftTerm {
    /// An operator, and the number of its parameters.
    Operator(usize, usize),
    /// The next of the rule's arguments.
    Argument,
    /// An index. It covers nothing, so it is none of the arguments.
    Index(IndexName),
}

/// What the name of an index stands for in a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexName {
    /// The index of the left side that has this number.
    Head(usize),
    /// The index of a child that has this number among the rule's picks.
    Pick(usize),
}

impl IndexName {
    /// Its place in the instances of `rule`.
    pub fn place(self, rule: &Rule) -> usize {
        match self {
            Self::Head(index) => rule.head() + index,
            Self::Pick(pick) => rule.first_pick() + pick,
        }
    }
}

impl Draft {
    /// The number of indices of each nonterminal.
    pub(super) fn indices(&self) -> Vec<usize> {
        let mut indices = vec![0; self.nonterminals.len()];
        self.rules.iter().for_each(|rule| indices[rule.lhs] = rule.indices);
        indices
    }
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
    /// If that is an expression, the number of its range.
    pub range: Option<usize>,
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
        Self::Child { nonterminal, length: Bounds::ANY, range: None }
    }

    /// The one token with this number.
    pub const fn word(id: usize) -> Self {
        Self::Terminal(Terminal {
            id,
            track: 0,
            region: None,
            range: None,
            tested: true,
            named: false,
            arity: 0,
        })
    }

    /// The lengths that it can cover, given those that its nonterminal derives.
    pub(super) fn length(&self, derived: impl FnOnce(usize) -> Bounds) -> Bounds {
        match *self {
            Self::Child { nonterminal, length, .. } => derived(nonterminal).meet(length),
            Self::Terminal(terminal) => terminal.length(),
            Self::Leaf(_) => Bounds::ANY,
        }
    }

    /// If its length is an expression, the number of that range.
    pub(super) fn range(&self) -> Option<usize> {
        match *self {
            Self::Child { range, .. } | Self::Terminal(Terminal { range, .. }) => range,
            Self::Leaf(_) => None,
        }
    }
}

impl Terminal {
    /// The number of tokens that it covers.
    pub fn length(&self) -> Bounds {
        self.region.unwrap_or(Bounds::exactly(1))
    }
}

impl DraftRule {
    /// A rule without operator, guard or layout.
    pub fn plain(lhs: usize, arguments: Vec<Argument>, weight: Weight) -> Self {
        let kind = match arguments[..] {
            [Argument::Child { .. }] => Kind::Chain,
            _ => Kind::Plain,
        };
        Self {
            lhs,
            indices: 0,
            choices: Vec::new(),
            kind,
            weight,
            guarded: false,
            arguments,
            terms: Vec::new(),
            layout: None,
        }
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
