//! A checked and analysed grammar, as the engines read it.
//!
//! An item is a nonterminal and one span for each of its *components*: one on each track of sequences,
//! several on one track in an LCFRS, two around the foot of a TAG context. A tree counts as the
//! string of its nodes in preorder.
//!
//! A rule instance is a rule and its *places*:
//!
//! ```text
//!                    left side                           right side
//! strings, trees:    start and end of each span, indices, splits, picks
//! a user's language: object, decomposition,      indices, leaves, picks
//! ```
//!
//! A *pick* is an index of a child. Objects and leaves stand as their numbers, and the
//! decomposition says which of the rule's ways to build the object this is.

use super::{Bounds, NonterminalId, Pick, Rows, RuleId};
use crate::list::{List, Name};
use core::ops::Index;

/// The most tracks that a grammar may have.
pub const MOST_TRACKS: usize = 6;

/// A grammar's rules with all that the analyses found.
#[derive(Clone, Debug)]
pub struct Model {
    /// What the grammar parses.
    pub language: Language,
    /// The number of tracks.
    pub tracks: usize,
    /// The most components that a nonterminal has.
    pub fan_out: usize,
    /// The number of ranges that are evaluated at run time: those of the families, then lengths.
    pub ranges: usize,
    /// The start nonterminal.
    pub start: NonterminalId,
    /// The user's nonterminals, then the helpers of binarisation.
    pub nonterminals: Rows<Nonterminal>,
    /// The user's rules by their numbers, then the helpers'.
    pub rules: Rows<Rule>,
    /// How many rules are the user's.
    pub user_rules: usize,
    /// Whether the weights are natural logarithms.
    pub log_weights: bool,
    /// The useful nonterminals, each after those that it needs on the same span. The members of
    /// a group are neighbours. A loaded grammar leaves out the helpers that never share a span.
    pub order: List<NonterminalId>,
    /// The names of the operators.
    pub operators: List<Name>,
    /// The paper's classes.
    pub class: Class,
    /// A loop, as in `Outer -> Inner -> Outer`, or nothing.
    pub cycle: Name,
}

/// A language algebra.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// One string a track, or tuples of strings on one track.
    Strings,
    /// Trees and contexts.
    Trees,
    /// A user's.
    Custom,
}

/// The classes of grammars on which termination depends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class {
    /// No nonterminal derives itself.
    pub acyclic: bool,
    /// No rule has two nonterminals.
    pub monadic: bool,
    /// No item can derive itself.
    pub nonlooping: bool,
    /// The rules let an item derive itself, whatever the indices of families are.
    pub looping: bool,
}

/// A nonterminal.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// Its name.
    pub name: Name,
    /// Whether binarisation made it.
    pub helper: bool,
    /// The number of its components.
    pub components: usize,
    /// The number of its indices; 0 unless it is a family.
    pub indices: usize,
    /// The number of the range of its first index. Those of the others follow.
    pub first_range: usize,
    /// Those of its rules that can take part in a derivation.
    pub rules: List<RuleId>,
    /// Whether it may derive nothing but empty components.
    pub nullable: bool,
    /// Where in the order its group starts: the nonterminals that need each other on one span.
    pub group: usize,
    /// The size of its group if that loops, else 0.
    pub loops: usize,
}

/// A rule.
#[derive(Clone, Debug)]
pub struct Rule {
    /// Its left side.
    pub lhs: NonterminalId,
    /// How it was written.
    pub kind: Kind,
    /// Its weight.
    pub weight: Weight,
    /// Whether a guard or a token pattern can refuse an instance.
    pub conditional: bool,
    /// Its nonterminals, in the order of the arguments.
    pub children: List<Child>,
    /// Its layout: component by component, from left to right.
    pub pieces: List<Piece>,
    /// The length of each component of the left side.
    pub lengths: List<Bounds>,
    /// Its free positions.
    pub splits: List<Split>,
    /// The number of indices of its left side.
    pub indices: usize,
    /// In a user's language, the number of its leaves.
    pub leaves: usize,
    /// The indices of its children, child by child.
    pub picks: List<Pick>,
    /// Its operators and their arguments, in preorder.
    pub terms: List<Term>,
}

/// How a rule was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// With an operator.
    Operator,
    /// As one nonterminal.
    Chain,
    /// As any other row of symbols.
    Plain,
    /// By binarisation.
    Helper,
}

/// What follows `@`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    /// Nothing: the semiring's one.
    One,
    /// A number, and the same on the other scale: its logarithm or, if it is one, its exponential.
    Constant(f64, f64),
    /// An expression.
    Computed,
}

/// A nonterminal on the right side of a rule.
#[derive(Clone, Debug)]
pub struct Child {
    /// Which.
    pub nonterminal: NonterminalId,
    /// The start and the end of each of its components, then each of its indices. On strings and
    /// trees those are the first places of its own instances.
    pub cuts: List<Cut>,
}

/// A position: one of an instance's places, and a distance from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut(pub usize, pub isize);

/// A stretch of one component of a layout.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// The component of the left side that it is in.
    pub component: usize,
    /// What covers it.
    pub symbol: PieceSymbol,
    /// Its length.
    pub length: Bounds,
    /// If its length is an expression, the number of that range.
    pub range: Option<usize>,
    /// Its start.
    pub start: Cut,
    /// Its end.
    pub end: Cut,
}

/// What covers a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PieceSymbol {
    /// A child, and which of its components.
    Child(usize, usize),
    /// A token: the number of its terminal and, in a tree, of its children.
    Token(usize, usize),
    /// A region: the number of its terminal.
    Region(usize),
}

/// A position that the left side leaves free: the end of a piece of variable length.
#[derive(Clone, Copy, Debug)]
pub struct Split {
    /// The piece that ends here.
    pub piece: usize,
    /// The place before it.
    pub from: usize,
    /// Its distance from there.
    pub after: Bounds,
    /// The place that ends its component.
    pub to: usize,
    /// Its distance to there.
    pub before: Bounds,
}

/// A node of a rule's tree of operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// An operator, and the number of its arguments.
    Operator(usize, usize),
    /// A child.
    Child(usize),
    /// The token or region at this piece.
    Piece(usize),
    /// The leaf, in a user's language, at this place.
    Leaf(usize),
    /// The index at this place.
    Index(usize),
}

impl Cut {
    /// The position in the instance with these places.
    #[inline(always)]
    pub fn at(self, places: &[usize]) -> usize {
        places[self.0].wrapping_add_signed(self.1)
    }
}

impl Weight {
    /// The weight that is this number.
    pub fn constant(value: f64) -> Self {
        Self::Constant(value, crate::float::ln(value))
    }

    /// The weight of a grammar with log weights that is this number.
    pub fn log_constant(value: f64) -> Self {
        Self::Constant(value, crate::float::exp(value))
    }
}

impl Rule {
    /// The place of the first index of its left side.
    #[inline(always)]
    pub const fn head(&self) -> usize {
        match self.lengths.as_slice().len() {
            0 => 2,
            components => 2 * components,
        }
    }

    /// The place of its first split, or leaf.
    #[inline(always)]
    pub const fn first_split(&self) -> usize {
        self.head() + self.indices
    }

    /// The place of its first pick.
    #[inline(always)]
    pub const fn first_pick(&self) -> usize {
        self.first_split() + self.splits.as_slice().len() + self.leaves
    }

    /// The number of places of an instance.
    #[inline(always)]
    pub const fn places(&self) -> usize {
        self.first_pick() + self.picks.as_slice().len()
    }

    /// Whether its layout starts with its second child.
    #[cfg(feature = "alloc")]
    pub(crate) fn is_swapped(&self) -> bool {
        self.pieces.first().is_some_and(|piece| matches!(piece.symbol, PieceSymbol::Child(1, _)))
    }
}

impl Model {
    /// The track that a component lies on.
    #[inline(always)]
    pub const fn track(&self, component: usize) -> usize {
        if self.tracks > 1 { component } else { 0 }
    }

    /// Whether it has a family, or a length that is an expression.
    #[inline(always)]
    pub const fn is_parametric(&self) -> bool {
        self.ranges > 0
    }

    /// Whether a nonterminal has indices.
    pub fn has_families(&self) -> bool {
        self.is_parametric() && self.nonterminals.iter().any(|nonterminal| nonterminal.indices > 0)
    }

    /// Whether a rule is the user's, and not one that binarisation made.
    #[inline(always)]
    pub const fn is_user_rule(&self, rule: RuleId) -> bool {
        rule.index() < self.user_rules
    }

    /// The nonterminal on the left of a rule.
    pub fn lhs(&self, rule: RuleId) -> &Nonterminal {
        &self.nonterminals[self.rules[rule].lhs]
    }
}

impl Index<NonterminalId> for Rows<Nonterminal> {
    type Output = Nonterminal;

    #[inline(always)]
    fn index(&self, id: NonterminalId) -> &Nonterminal {
        self.row(id.index())
    }
}

impl Index<RuleId> for Rows<Rule> {
    type Output = Rule;

    #[inline(always)]
    fn index(&self, id: RuleId) -> &Rule {
        self.row(id.index())
    }
}
