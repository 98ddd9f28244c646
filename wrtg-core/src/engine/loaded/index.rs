//! The rules of a big grammar by their right sides, for deduction from the words up.

use super::form::Form;
use crate::grammar::components::Adjacency;
use crate::grammar::{Model, PackedGrammar, PackedSymbol, PieceSymbol, Rule, Weight};
use crate::grammar::{NonterminalId, Rows, RuleId};
use crate::language::Grammar;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::ops::Index;

/// A grammar that has an index of its rules.
pub trait Indexed: Grammar {
    /// The index.
    fn rule_index(&self) -> &RuleIndex;
}

/// A rule, as found from one of its symbols.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    rule: u32,
    lhs: u32,
    /// Its other symbol, or [`NONE`].
    pub other: u32,
    pub weight: Weight,
}

impl Occurrence {
    /// The rule.
    #[inline(always)]
    pub fn rule(&self) -> RuleId {
        RuleId::new(self.rule as usize)
    }

    /// Its left side.
    #[inline(always)]
    pub fn lhs(&self) -> NonterminalId {
        NonterminalId::new(self.lhs as usize)
    }

    /// Its other symbol, where that is known to be a nonterminal.
    #[inline(always)]
    pub fn sibling(&self) -> NonterminalId {
        NonterminalId::new(self.other as usize)
    }
}

pub(crate) const NONE: u32 = u32::MAX;

/// A list for each symbol. In a huge grammar each is built when a sentence first needs it.
#[derive(Clone)]
pub(crate) struct Lists<T: 'static>(Rows<Box<[T]>>);

impl<T> Lists<T> {
    #[inline]
    pub fn get(&self, symbol: usize) -> &[T] {
        self.0.row(symbol)
    }
}

/// Each list is sorted by the other symbols.
impl Lists<Occurrence> {
    /// Those with this other symbol.
    #[inline]
    pub fn with(&self, symbol: usize, other: usize) -> &[Occurrence] {
        let all = self.get(symbol);
        let from = &all[all.partition_point(|found| (found.other as usize) < other)..];
        &from[..from.iter().take_while(|found| found.other as usize == other).count()]
    }
}

/// A binary rule of an LCFRS, as found from one of its children.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub rule: RuleId,
    /// Which child that is, and the nonterminal of the other.
    pub child: usize,
    pub other: NonterminalId,
    /// Where the two touch, if they do: a bound of this child's, and one of the other's. The
    /// bounds of an item are the start and the end of each component.
    pub touch: Option<(usize, usize)>,
}

impl Link {
    fn new(number: RuleId, rule: &Rule, child: usize) -> Self {
        let touch =
            rule.pieces.windows(2).find_map(|pair| match (pair[0].symbol, pair[1].symbol) {
                (PieceSymbol::Child(first, before), PieceSymbol::Child(_, after))
                    if pair[0].component == pair[1].component =>
                {
                    Some(if first == child {
                        (2 * before + 1, 2 * after)
                    } else {
                        (2 * after, 2 * before + 1)
                    })
                }
                _ => None,
            });
        Self { rule: number, child, other: rule.children[1 - child].nonterminal, touch }
    }
}

/// A rule that does not start with a word.
#[derive(Clone, Copy)]
struct Phrase {
    rule: u32,
    /// The nonterminal that it starts with, or [`NONE`] if it is empty.
    first: u32,
}

/// The place of each useful nonterminal in the model's order. A helper that never shares a span is
/// not in the order, and counts as coming after it.
#[derive(Clone)]
pub(crate) struct Places(Vec<usize>);

impl Index<NonterminalId> for Places {
    type Output = usize;

    #[inline]
    fn index(&self, nonterminal: NonterminalId) -> &usize {
        self.0.get(nonterminal.index()).unwrap_or(&usize::MAX)
    }
}

/// The index. Symbols are numbered with the nonterminals first, then the words.
#[derive(Clone)]
pub struct RuleIndex {
    pub(crate) nonterminals: usize,
    pub(crate) form: Form,
    /// The rules of two symbols by their first: those whose second is a nonterminal, or a word.
    pub(crate) before_nonterminal: Lists<Occurrence>,
    pub(crate) before_word: Lists<Occurrence>,
    /// The rules that a symbol can cover alone: unary ones, and those whose other symbol may be
    /// empty.
    pub(crate) alone: Lists<Occurrence>,
    phrases: Lists<Phrase>,
    /// The nonterminals that may be empty.
    pub(crate) nullable: Vec<NonterminalId>,
    pub(crate) places: Places,
    /// Whether a rule has a layout, which may put its second child before its first.
    pub(crate) has_layouts: bool,
    /// In [`Form::Tuples`], the binary rules of which each nonterminal is a child.
    pub(crate) links: Lists<Link>,
}

impl RuleIndex {
    /// The index of a grammar with this model.
    pub(crate) fn new(grammar: &Arc<PackedGrammar>, model: &Model) -> Self {
        let source = Arc::new(IndexSource::new(grammar, Form::of(grammar, model.fan_out)));
        let (nonterminals, all) = (grammar.nonterminal_count(), source.by_symbol.len());
        let mut places =
            alloc::vec![0; model.order.iter().max().map_or(0, |last| last.index() + 1)];
        model.order.iter().enumerate().for_each(|(place, &at)| places[at] = place);
        let is_nullable =
            |at: &NonterminalId| grammar.is_nullable(PackedSymbol::nonterminal(at.index()));
        Self {
            nonterminals,
            form: source.form,
            before_nonterminal: source.lists(all, |source, first| source.before(first, false)),
            before_word: source.lists(all, |source, first| source.before(first, true)),
            alone: source.lists(all, IndexSource::alone),
            phrases: source
                .lists(nonterminals, |source, at| source.phrases(NonterminalId::new(at))),
            nullable: model.order.iter().copied().filter(is_nullable).collect(),
            places: Places(places),
            has_layouts: grammar.useful_rules().any(|rule| grammar.layout(rule).next().is_some()),
            links: source.lists(nonterminals, |source, at| source.links(NonterminalId::new(at))),
        }
    }

    /// The rules of a nonterminal that are empty, or start with a nonterminal that `may_start`.
    pub(crate) fn phrasal(
        &self,
        nonterminal: NonterminalId,
        may_start: impl Fn(NonterminalId) -> bool,
    ) -> impl Iterator<Item = RuleId> {
        let phrases = self.phrases.get(nonterminal.index()).iter();
        let possible = phrases.filter(move |phrase| {
            phrase.first == NONE || may_start(NonterminalId::new(phrase.first as usize))
        });
        possible.map(|phrase| RuleId::new(phrase.rule as usize))
    }
}

/// What the lists of an index are built from.
struct IndexSource {
    grammar: Arc<PackedGrammar>,
    form: Form,
    /// For each symbol, the rules that are found from it.
    by_symbol: Adjacency<u32>,
}

impl IndexSource {
    fn new(grammar: &Arc<PackedGrammar>, form: Form) -> Self {
        let mut source =
            Self { grammar: Arc::clone(grammar), form, by_symbol: Adjacency::default() };
        let rules = grammar.useful_rules().filter(|_| form != Form::General);
        let found_from = rules.flat_map(|rule| {
            let [first, second] = source.pair(rule);
            let is_passed =
                form == Form::Tuples || first.is_some_and(|first| grammar.is_nullable(first));
            let symbols = first.into_iter().chain(second.filter(|_| is_passed && first != second));
            symbols.map(move |symbol| (number(grammar, symbol), rule.index()))
        });
        let symbols = grammar.nonterminal_count() + grammar.written.words.len();
        source.by_symbol = Adjacency::narrow(symbols, found_from);
        source
    }

    fn lists<T: 'static>(
        self: &Arc<Self>,
        symbols: usize,
        list: fn(&Self, usize) -> Box<[T]>,
    ) -> Lists<T> {
        let source = Arc::clone(self);
        Lists(Rows::build(symbols, self.grammar.is_huge(), move |symbol| list(&source, symbol)))
    }

    /// The symbols of a rule that has at most two, from left to right.
    fn pair(&self, rule: RuleId) -> [Option<PackedSymbol>; 2] {
        let mut rhs = self.grammar.rhs(rule);
        let (first, second) = (rhs.next(), rhs.next());
        let is_swapped = self.grammar.layout(rule).flatten().next() == Some(&1);
        if is_swapped { [second, first] } else { [first, second] }
    }

    /// The rules that are found from a symbol. `other` picks them by their two symbols, and gives
    /// the other one, if there is one.
    fn occurrences(
        &self,
        symbol: usize,
        other: impl Fn([Option<PackedSymbol>; 2]) -> Option<Option<PackedSymbol>>,
    ) -> Box<[Occurrence]> {
        let grammar = &*self.grammar;
        let occurrence = |rule: RuleId| {
            let other = other(self.pair(rule))?.map_or(NONE, |other| number(grammar, other) as u32);
            let (lhs, weight) = (grammar.lhs(rule).index() as u32, grammar.weight(rule));
            Some(Occurrence { rule: rule.index() as u32, lhs, other, weight })
        };
        let mut found: Box<[_]> =
            self.by_symbol.list(symbol).map(RuleId::new).filter_map(occurrence).collect();
        found.sort_by_key(|occurrence| occurrence.other);
        found
    }

    fn before(&self, symbol: usize, a_word: bool) -> Box<[Occurrence]> {
        self.occurrences(symbol, |[first, second]| {
            (number(&self.grammar, first?) == symbol && second?.is_word() == a_word)
                .then_some(second)
        })
    }

    fn alone(&self, symbol: usize) -> Box<[Occurrence]> {
        self.occurrences(symbol, |[first, second]| {
            let other = if number(&self.grammar, first?) == symbol { second } else { first };
            other.is_none_or(|other| self.grammar.is_nullable(other)).then_some(other)
        })
    }

    fn phrases(&self, nonterminal: NonterminalId) -> Box<[Phrase]> {
        let phrase = |rule: RuleId| match self.pair(rule)[0] {
            None => Some(Phrase { rule: rule.index() as u32, first: NONE }),
            Some(word) if word.is_word() => None,
            Some(first) => Some(Phrase { rule: rule.index() as u32, first: first.number() as u32 }),
        };
        self.grammar.rules_of(nonterminal).filter_map(phrase).collect()
    }

    fn links(&self, nonterminal: NonterminalId) -> Box<[Link]> {
        let is_binary = |&rule: &RuleId| self.form == Form::Tuples && self.pair(rule)[1].is_some();
        let mut links = Vec::new();
        for number in self.by_symbol.list(nonterminal.index()).map(RuleId::new).filter(is_binary) {
            let rule = self.grammar.rule(number);
            let own = (0..2).filter(|&child| rule.children[child].nonterminal == nonterminal);
            links.extend(own.map(|child| Link::new(number, &rule, child)));
        }
        links.into()
    }
}

/// The number of a symbol in the index.
fn number(grammar: &PackedGrammar, symbol: PackedSymbol) -> usize {
    symbol.number() + if symbol.is_word() { grammar.nonterminal_count() } else { 0 }
}

/// The first two symbols of a rule from left to right, each where it first stands.
pub(crate) fn symbols(nonterminals: usize, rule: &Rule) -> [Option<usize>; 2] {
    let mut symbols = rule.pieces.iter().filter_map(|piece| match piece.symbol {
        PieceSymbol::Child(child, 0) => Some(rule.children[child].nonterminal.index()),
        PieceSymbol::Token(id, _) => Some(nonterminals + id),
        _ => None,
    });
    [symbols.next(), symbols.next()]
}
