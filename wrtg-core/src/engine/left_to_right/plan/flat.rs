//! The plan: a grammar as flat productions, with a dot at each place in them.

use super::{Automaton, Cost, DotId, NumberLists, ProductionId, TerminalId};
use crate::grammar::{Bounds, NonterminalId, RuleId};
use crate::list::List;

/// A grammar as rows of terminals, nonterminals and regions.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The start nonterminal. Nonterminals have their numbers in the model.
    pub start: NonterminalId,
    /// The number of nonterminals.
    pub nonterminals: usize,
    /// The number of lengths that only the run knows.
    pub ranges: usize,
    /// The productions.
    pub productions: List<FlatProduction>,
    /// The dots of each production, from left to right.
    pub dots: List<Dot>,
    /// For each nonterminal and then for each terminal, the dots that stand before it.
    pub uses: NumberLists,
    /// For each nonterminal, those that one of its productions can end with.
    pub endings: NumberLists,
    /// The productions that may cover no token.
    pub nullable: List<u32>,
    /// The nonterminals that stand after a [`Dot::is_tail`], and are always empty.
    pub fillers: List<u32>,
    /// The LALR(1) automaton. It has no states if it would be too large.
    pub automaton: Automaton,
    /// What the grammar costs on an engine that fills tables.
    pub rival: Cost,
}

impl Plan {
    #[inline(always)]
    pub(in super::super) fn dot(&self, dot: DotId) -> &Dot {
        &self.dots[dot.index()]
    }

    /// The production that a dot is in.
    #[inline(always)]
    pub(in super::super) fn production_at(&self, dot: DotId) -> &FlatProduction {
        &self.productions[self.dot(dot).production.index()]
    }

    /// The dots before the symbols of a production.
    #[inline(always)]
    pub(in super::super) fn symbols(&self, production: &FlatProduction) -> &[Dot] {
        &self.dots[production.first.index()..][..production.symbols as usize]
    }

    /// The number of terminals, with the built-in ones.
    pub(in super::super) fn terminals(&self) -> usize {
        self.uses.len() - self.nonterminals
    }
}

/// A rule of the model. One with string literals to choose from has a production for each choice.
#[derive(Clone, Copy, Debug)]
pub struct FlatProduction {
    /// The number of the rule.
    pub rule: u32,
    /// Its left side.
    pub lhs: u32,
    /// The dot before its first symbol.
    pub first: DotId,
    /// The number of its symbols.
    pub symbols: u32,
    /// How many of them are nonterminals.
    pub children: u32,
    /// How many of them stand before the first nonterminal.
    pub lead: u32,
    /// The number of the rule's splits.
    pub splits: u32,
    /// What is left of its guard when its terminals have matched.
    pub guard: Guard,
    /// Whether a length is written after one of its nonterminals.
    pub is_bounded: bool,
    /// Whether its rule [`repeats`](super::repeats).
    pub repeats: bool,
}

impl FlatProduction {
    /// The rule that it spells.
    #[inline(always)]
    pub fn rule(&self) -> RuleId {
        RuleId::new(self.rule as usize)
    }

    /// Its left side.
    #[inline(always)]
    pub fn lhs(&self) -> NonterminalId {
        NonterminalId::new(self.lhs as usize)
    }
}

/// Which places of an instance a guard depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guard {
    /// There is no guard.
    Absent,
    /// The start and the end only, so one test decides for all splits.
    Ends,
    /// A split too.
    Splits,
}

/// A place in a production.
#[derive(Clone, Copy, Debug)]
pub struct Dot {
    /// What stands after it.
    pub next: AfterDot,
    /// Its production.
    pub production: ProductionId,
    /// The lengths that `next` may have.
    pub length: Bounds,
    /// The number of the run-time length that narrows those.
    pub range: Option<u32>,
    /// For a terminal, the number of its text in a syntax error.
    pub label: u32,
    /// Whether its position is one of the rule's splits.
    pub is_split: bool,
    /// Whether `next` may cover no token.
    pub is_nullable: bool,
    /// Whether the symbols before it can cover one span in several ways.
    pub may_merge: bool,
    /// Whether to finish the nonterminal `next` is to finish the production, with no test.
    pub is_tail: bool,
}

impl Dot {
    /// Whether `next` is a nonterminal after which a length is written that it may not have.
    pub(super) fn is_bounded_child(&self) -> bool {
        matches!(self.next, AfterDot::Child(_))
            && (self.length != Bounds::ANY || self.range.is_some())
    }
}

/// What stands after a dot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AfterDot {
    /// One token of this terminal.
    Token(TerminalId),
    /// This nonterminal.
    Child(u32),
    /// Any tokens.
    Region,
    /// Nothing.
    End,
}

impl AfterDot {
    /// Its row in [`Plan::uses`], in a grammar of this many nonterminals.
    pub(super) fn symbol(self, nonterminals: usize) -> Option<usize> {
        match self {
            Self::Child(nonterminal) => Some(nonterminal as usize),
            Self::Token(terminal) => Some(nonterminals + terminal.index()),
            Self::Region => Some(nonterminals + TerminalId::REGION.index()),
            Self::End => None,
        }
    }
}
