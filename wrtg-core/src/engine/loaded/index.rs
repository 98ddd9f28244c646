//! The rules of a big grammar by their right sides, for deduction from the words up.

use crate::grammar::components::Adjacency;
use crate::grammar::{Model, Piece, Rule, Symbol, Weight};
use crate::language::Grammar;
use alloc::vec::Vec;

/// A grammar that has an index of its rules.
pub trait Indexed: Grammar {
    /// The index.
    fn rule_index(&self) -> &RuleIndex;
}

/// How a grammar can be deduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Context-free, with at most two symbols in a rule.
    Spans,
    /// An LCFRS of words, unary and binary rules, in which the components of an item are never
    /// empty, never touch, and come in order. So an item is a set of positions.
    Tuples,
    /// Any other: from the goal down.
    General,
}

/// A rule, as found from one of its symbols.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    pub rule: u32,
    pub lhs: u32,
    /// Its other symbol, or [`NONE`].
    pub other: u32,
    pub weight: Weight,
}

pub(crate) const NONE: u32 = u32::MAX;

/// Occurrences grouped by a symbol.
#[derive(Clone, Debug, Default)]
pub(crate) struct Occurrences {
    starts: Vec<u32>,
    list: Vec<Occurrence>,
}

impl Occurrences {
    /// Groups `pairs` of a symbol and an occurrence, each group by its other symbols.
    fn new(symbols: usize, pairs: &[(usize, Occurrence)]) -> Self {
        let groups =
            Adjacency::of(symbols, pairs.iter().enumerate().map(|(at, pair)| (pair.0, at)));
        let mut found = Self { starts: alloc::vec![0], list: Vec::with_capacity(pairs.len()) };
        for symbol in 0..symbols {
            let first = found.list.len();
            found.list.extend(groups.get(symbol).iter().map(|&at| pairs[at].1));
            found.list[first..].sort_by_key(|occurrence| occurrence.other);
            found.starts.push(found.list.len() as u32);
        }
        found
    }

    #[inline]
    pub fn get(&self, symbol: usize) -> &[Occurrence] {
        &self.list[self.starts[symbol] as usize..self.starts[symbol + 1] as usize]
    }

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
    pub rule: usize,
    /// Which child that is, and the nonterminal of the other.
    pub child: usize,
    pub other: usize,
    /// Where the two touch, if they do: a bound of this child's, and one of the other's. The
    /// bounds of an item are the start and the end of each component.
    pub touch: Option<(usize, usize)>,
}

impl Link {
    fn new(number: usize, rule: &Rule, child: usize) -> Self {
        let touch =
            rule.pieces.windows(2).find_map(|pair| match (pair[0].symbol, pair[1].symbol) {
                (Symbol::Child(first, before), Symbol::Child(_, after))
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

/// The index. Symbols are numbered with the nonterminals first, then the words.
#[derive(Clone, Debug)]
pub struct RuleIndex {
    pub(crate) nonterminals: usize,
    pub(crate) form: Form,
    /// The rules of two symbols by their first: those whose second is a nonterminal, or a word.
    pub(crate) before_nonterminal: Occurrences,
    pub(crate) before_word: Occurrences,
    /// The rules that a symbol can cover alone: unary ones, and those whose other symbol may be
    /// empty.
    pub(crate) alone: Occurrences,
    /// For each nonterminal, its rules that do not start with a word.
    pub(crate) phrasal: Adjacency,
    /// The nonterminals that may be empty.
    pub(crate) nullable: Vec<usize>,
    /// The place of each useful nonterminal in the model's order.
    pub(crate) places: Vec<usize>,
    /// Whether a rule lays its second child out before its first.
    pub(crate) has_layouts: bool,
    /// In [`Form::Tuples`], the binary rules of which each nonterminal is a child.
    pub(crate) links: Adjacency,
    pub(crate) link_list: Vec<Link>,
}

impl RuleIndex {
    /// The index of a model that has this many `words`.
    pub(crate) fn new(model: &Model, words: usize) -> Self {
        let nonterminals = model.nonterminals.len();
        let useful = model
            .nonterminals
            .iter()
            .flat_map(|n| n.rules.iter())
            .map(|&at| (at, &model.rules[at]));
        let form = match model.fan_out {
            1 if useful.clone().all(|(_, rule)| rule.pieces.len() <= 2) => Form::Spans,
            _ if useful.clone().all(|(_, rule)| is_on_sets(rule)) => Form::Tuples,
            _ => Form::General,
        };
        let is_nullable =
            |symbol: usize| model.nonterminals.get(symbol).is_some_and(|n| n.nullable);
        let (mut before_nonterminal, mut before_word, mut alone) =
            (Vec::new(), Vec::new(), Vec::new());
        for (at, rule) in useful.clone().filter(|_| form != Form::General) {
            let with = |other: usize| Occurrence {
                rule: at as u32,
                lhs: rule.lhs as u32,
                other: other as u32,
                weight: rule.weight,
            };
            match symbols(nonterminals, rule) {
                [Some(only), None] => alone.push((only, with(NONE as usize))),
                [Some(first), Some(second)] => {
                    let before = if second < nonterminals {
                        &mut before_nonterminal
                    } else {
                        &mut before_word
                    };
                    before.push((first, with(second)));
                    alone.extend(is_nullable(second).then(|| (first, with(second))));
                    alone.extend(
                        (is_nullable(first) && first != second).then(|| (second, with(first))),
                    );
                }
                _ => {}
            }
        }
        let is_phrasal = |(_, rule): &(usize, &Rule)| {
            symbols(nonterminals, rule)[0].is_none_or(|first| first < nonterminals)
        };
        let count = nonterminals + words;
        let binary =
            useful.clone().filter(|(_, rule)| form == Form::Tuples && rule.children.len() == 2);
        let link_list: Vec<Link> =
            binary.flat_map(|(at, rule)| [0, 1].map(|child| Link::new(at, rule, child))).collect();
        let links = link_list
            .iter()
            .enumerate()
            .map(|(at, link)| (model.rules[link.rule].children[link.child].nonterminal, at));
        let mut places = alloc::vec![0; nonterminals];
        model.order.iter().enumerate().for_each(|(place, &at)| places[at] = place);
        Self {
            nonterminals,
            form,
            places,
            has_layouts: useful.clone().any(|(_, rule)| rule.is_swapped()),
            links: Adjacency::of(nonterminals, links),
            link_list,
            before_nonterminal: Occurrences::new(count, &before_nonterminal),
            before_word: Occurrences::new(count, &before_word),
            alone: Occurrences::new(count, &alone),
            phrasal: Adjacency::of(
                nonterminals,
                useful.filter(is_phrasal).map(|(at, rule)| (rule.lhs, at)),
            ),
            nullable: model.order.iter().copied().filter(|&at| is_nullable(at)).collect(),
        }
    }
}

/// The first two symbols of a rule from left to right, each where it first stands.
pub(crate) fn symbols(nonterminals: usize, rule: &Rule) -> [Option<usize>; 2] {
    let mut symbols = rule.pieces.iter().filter_map(|piece| match piece.symbol {
        Symbol::Child(child, 0) => Some(rule.children[child].nonterminal),
        Symbol::Token(id, _) => Some(nonterminals + id),
        _ => None,
    });
    [symbols.next(), symbols.next()]
}

/// Whether a rule fits [`Form::Tuples`]. A loaded rule takes its children's components in order.
fn is_on_sets(rule: &Rule) -> bool {
    let child =
        |piece: &Piece| if let Symbol::Child(child, _) = piece.symbol { Some(child) } else { None };
    let touch = |pair: &[Piece]| {
        pair[0].component == pair[1].component && child(&pair[0]) == child(&pair[1])
    };
    let is_word = rule.pieces.len() == 1 && rule.children.is_empty();
    let is_phrase = (1..=2).contains(&rule.children.len())
        && rule.pieces.iter().all(|piece| child(piece).is_some());
    (is_word || is_phrase)
        && rule.lengths.iter().all(|length| length.min > 0)
        && !rule.pieces.windows(2).any(touch)
}
