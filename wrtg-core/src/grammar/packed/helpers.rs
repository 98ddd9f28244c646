//! Cutting the long rules of a file down to two symbols, which keeps parsing cubic.
//!
//! Each prefix becomes a helper nonterminal with one rule, shared by all rules that start with it.
//! The user's rule keeps its number and its weight:
//!
//! ```text
//! S -> A B C D      becomes      S -> H2 D,   H2 -> H1 C,   H1 -> A B
//! ```

use super::{PackedRules, PackedSymbol};
use crate::grammar::Bounds;
use crate::grammar::components::Number;
use crate::grammar::yields::Yields;
use alloc::{vec, vec::Vec};
use core::hash::BuildHasher;
use hashbrown::{DefaultHashBuilder, HashTable};

/// The helpers of a grammar. As nonterminals they are numbered after the user's.
pub(super) struct Helpers {
    /// The right side of each.
    pub pairs: Vec<[PackedSymbol; 2]>,
    /// The least and the greatest length of each, up to `u16::MAX`.
    lengths: Vec<[u16; 2]>,
    /// For each of the user's rules, the helper for all but its last symbol; 0 if it is not cut.
    prefixes: Vec<u32>,
    /// How many come from rules with a symbol that may be empty. Only those can share a span with
    /// a child or a parent, and they are numbered first.
    pub sharing_spans: usize,
}

impl Helpers {
    /// Cuts those rules that are `useful`.
    pub fn new(rules: &PackedRules, useful: &[bool], yields: &Yields) -> Self {
        let is_long =
            |&rule: &usize| useful[rule] && rules.rhs(rule).len() > 2 && !rules.has_layout(rule);
        let may_be_empty =
            |symbol: &PackedSymbol| !symbol.is_word() && yields.least[symbol.number()] == 0;
        let shares_spans = |rule: usize| rules.rhs(rule).iter().any(may_be_empty);
        let long = (0..rules.len()).filter(is_long);
        let most = long.clone().map(|rule| rules.rhs(rule).len() - 2).sum();
        let mut helpers = Self {
            pairs: Vec::with_capacity(most),
            lengths: Vec::new(),
            prefixes: vec![0; rules.len()],
            sharing_spans: 0,
        };
        let (mut known, hasher) = (HashTable::with_capacity(most), DefaultHashBuilder::default());
        for rule in long.clone().filter(|&rule| shares_spans(rule)) {
            helpers.cut(rules, rule, &mut known, &hasher);
        }
        helpers.sharing_spans = helpers.pairs.len();
        for rule in long.filter(|&rule| !shares_spans(rule)) {
            helpers.cut(rules, rule, &mut known, &hasher);
        }
        drop(known);
        helpers.pairs.shrink_to_fit();
        helpers.measure(rules.nonterminals.len(), yields);
        helpers
    }

    fn cut(
        &mut self,
        rules: &PackedRules,
        rule: usize,
        known: &mut HashTable<u32>,
        hasher: &DefaultHashBuilder,
    ) {
        let [first, middle @ .., _] = rules.rhs(rule) else { return };
        let prefix = middle.iter().fold(*first, |prefix, &next| {
            let (pair, pairs) = ([prefix, next], &mut self.pairs);
            let is_same = |helper: &u32| pairs[helper.get()] == pair;
            let hash = |helper: &u32| hasher.hash_one(pairs[helper.get()]);
            let helper =
                known.entry(hasher.hash_one(pair), is_same, hash).or_insert(u32::new(pairs.len()));
            let helper = u32::get(*helper.get());
            if helper == pairs.len() {
                pairs.push(pair);
            }
            PackedSymbol::nonterminal(rules.nonterminals.len() + helper)
        });
        self.prefixes[rule] = u32::new(prefix.number());
    }

    /// Finds the lengths of each helper from those of its symbols, which come before it.
    fn measure(&mut self, first_helper: usize, yields: &Yields) {
        self.lengths.reserve_exact(self.pairs.len());
        for helper in 0..self.pairs.len() {
            let [left, right] = self.pairs[helper].map(|symbol| {
                symbol.argument().length(|child| match child.checked_sub(first_helper) {
                    Some(earlier) => self.length(earlier),
                    None => yields.get(child, 0),
                })
            });
            let Bounds { min, max } = left.then(right);
            self.lengths.push([min, max].map(|length| u16::try_from(length).unwrap_or(u16::MAX)));
        }
    }

    /// Bounds on the lengths of a helper.
    pub fn length(&self, helper: usize) -> Bounds {
        let [min, max] = self.lengths[helper];
        Bounds { min: min.into(), max: if max == u16::MAX { usize::MAX } else { max.into() } }
    }

    /// The helper that stands for all but the last symbol of a user's rule, if that is cut.
    pub fn prefix(&self, rule: usize) -> Option<PackedSymbol> {
        let prefix = self.prefixes[rule].get();
        (prefix > 0).then(|| PackedSymbol::nonterminal(prefix))
    }
}
