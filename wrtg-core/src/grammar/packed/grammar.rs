//! Packed rules with their helpers, and what the analyses found in them.

use super::helpers::Helpers;
use super::{PackedRules, PackedSymbol};
use crate::grammar::components::Adjacency;
use crate::grammar::lay_out::{Facts, lay_out};
use crate::grammar::outline::Outline;
use crate::grammar::yields::Yields;
use crate::grammar::{
    Bounds, DraftRule, Kind, Language, NonterminalId, Rule, RuleId, Weight, cycles,
};
use alloc::{sync::Arc, vec::Vec};
use core::ops::Range;

/// The most rules, symbols and helpers of a grammar whose model is built whole. A row that is there is
/// quicker to read, and a parser that finds it there does not allocate.
const MOST_LISTED: usize = 1 << 18;

/// A checked grammar from a file. Its rules are the user's, then one for each helper, and its
/// nonterminals likewise.
pub(crate) struct PackedGrammar {
    pub written: Arc<PackedRules>,
    pub(super) helpers: Helpers,
    pub(super) components: Vec<usize>,
    /// Which of the user's nonterminals can take part in a derivation.
    pub(super) reached: Vec<bool>,
    pub(super) is_acyclic: bool,
    yields: Yields,
    /// Which of the user's rules can, and those for each of the user's nonterminals.
    useful: Vec<bool>,
    by_lhs: Adjacency<u32>,
}

impl PackedGrammar {
    /// `components` and `yields` are what the check found.
    pub fn new(written: Arc<PackedRules>, components: Vec<usize>, yields: Yields) -> Self {
        let rules = &*written;
        let (useful, reached) = yields.useful(rules, &components);
        let is_acyclic = cycles::is_acyclic(rules, &useful);
        let helpers = Helpers::new(rules, &useful, &yields);
        let by_lhs = (0..rules.len()).filter(|&rule| useful[rule]);
        let by_lhs = Adjacency::narrow(reached.len(), by_lhs.map(|rule| (rules.lhs(rule), rule)));
        Self { written, helpers, components, reached, is_acyclic, yields, useful, by_lhs }
    }

    pub fn rule_count(&self) -> usize {
        self.written.len() + self.helpers.pairs.len()
    }

    pub fn nonterminal_count(&self) -> usize {
        self.components.len() + self.helpers.pairs.len()
    }

    /// Whether it is so large that rows are built on first use.
    pub fn is_huge(&self) -> bool {
        self.written.size() + self.helpers.pairs.len() > MOST_LISTED
    }

    /// The rules that can take part in a derivation.
    pub fn useful_rules(&self) -> impl Iterator<Item = RuleId> + Clone {
        RuleId::below(self.rule_count())
            .filter(|rule| self.useful.get(rule.index()) != Some(&false))
    }

    /// Those of one nonterminal.
    pub fn rules_of(&self, nonterminal: NonterminalId) -> impl Iterator<Item = RuleId> {
        let helper = self.helper(nonterminal).map(|helper| self.written.len() + helper);
        let written = helper.is_none().then(|| self.by_lhs.list(nonterminal.index()));
        written.into_iter().flatten().chain(helper).map(RuleId::new)
    }

    /// Which helper a nonterminal is, if it is one.
    pub(super) fn helper(&self, nonterminal: NonterminalId) -> Option<usize> {
        nonterminal.index().checked_sub(self.components.len())
    }

    /// Whether a symbol may derive nothing but empty components.
    pub fn is_nullable(&self, symbol: PackedSymbol) -> bool {
        match self.helper(NonterminalId::new(symbol.number())) {
            _ if symbol.is_word() => false,
            Some(helper) => self.helpers.length(helper).min == 0,
            None => self.yields.least[symbol.number()] == 0,
        }
    }

    pub fn lhs(&self, rule: RuleId) -> NonterminalId {
        NonterminalId::new(match rule.index().checked_sub(self.written.len()) {
            Some(helper) => self.components.len() + helper,
            None => self.written.lhs(rule.index()),
        })
    }

    /// The right side of a rule, once it is cut.
    pub fn rhs(&self, rule: RuleId) -> impl Iterator<Item = PackedSymbol> + Clone {
        let rule = rule.index();
        let (prefix, rest) = match rule.checked_sub(self.written.len()) {
            Some(helper) => (None, &self.helpers.pairs[helper][..]),
            None => match (self.helpers.prefix(rule), self.written.rhs(rule)) {
                (Some(prefix), [.., last]) => (Some(prefix), core::slice::from_ref(last)),
                (_, all) => (None, all),
            },
        };
        prefix.into_iter().chain(rest.iter().copied())
    }

    /// The components of a rule's layout, each as places in its right side; none without a layout.
    pub fn layout(&self, rule: RuleId) -> impl Iterator<Item = &[u32]> {
        let rule = rule.index();
        (rule < self.written.len()).then(|| self.written.components(rule)).into_iter().flatten()
    }

    pub fn weight(&self, rule: RuleId) -> Weight {
        let rule = rule.index();
        let weight = (rule < self.written.len()).then(|| self.written.weight(rule)).flatten();
        weight.map_or(Weight::One, Weight::constant)
    }

    /// A rule as the model has it.
    pub fn rule(&self, number: RuleId) -> Rule {
        let arguments = self.rhs(number).map(PackedSymbol::argument).collect();
        let mut rule = DraftRule::plain(self.lhs(number).index(), arguments, self.weight(number));
        if number.index() < self.written.len() {
            rule.layout = self.written.layout(number.index()).map(|layout| layout.into_owned());
        } else {
            rule.kind = Kind::Helper;
        }
        lay_out(Language::Strings, &rule, self)
    }
}

impl Facts for PackedGrammar {
    fn components(&self, nonterminal: NonterminalId) -> usize {
        self.components.get(nonterminal.index()).copied().unwrap_or(1)
    }

    fn ranges(&self, _: NonterminalId) -> Range<usize> {
        0..0
    }

    fn length(&self, nonterminal: NonterminalId, component: usize) -> Bounds {
        match self.helper(nonterminal) {
            Some(helper) => self.helpers.length(helper),
            None => self.yields.get(nonterminal.index(), component),
        }
    }
}
