//! The rules of a file, as they were written.
//!
//! ```text
//! heads     [ lhs, ends | lhs, ends | … ]     one for each rule
//! symbols   [ NP VP | 'the' N | … ]           all right sides, end to end
//! layouts   [ 0 1 0 ; | 0 ; 1 ; | … ]         all layouts, with a mark after each component
//! ```

use crate::grammar::components::Number;
use crate::grammar::outline::{Outline, RuleLayout};
use crate::grammar::{Argument, Kind, Language, Names};
use alloc::{borrow::Cow, vec, vec::Vec};

/// A nonterminal or a word, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PackedSymbol(u32);

impl PackedSymbol {
    const WORD: u32 = 1 << 31;

    pub fn nonterminal(number: usize) -> Self {
        Self(u32::new(number))
    }

    pub fn word(number: usize) -> Self {
        Self(u32::new(number) | Self::WORD)
    }

    /// Its number among the words, or among the nonterminals.
    pub fn number(self) -> usize {
        (self.0 & !Self::WORD).get()
    }

    pub fn is_word(self) -> bool {
        self.0 >= Self::WORD
    }

    pub fn argument(self) -> Argument {
        if self.is_word() { Argument::word(self.number()) } else { Argument::child(self.number()) }
    }
}

/// A left side, and where the symbols and the layout of its rule end.
#[derive(Clone, Copy, Default)]
struct Head {
    lhs: u32,
    symbols: u32,
    layout: u32,
}

/// The mark after each component of a layout.
const END: u32 = u32::MAX;

/// Plain rules of words, by their numbers.
#[derive(Clone, Default)]
pub(crate) struct PackedRules {
    pub nonterminals: Names,
    pub words: Names,
    pub start: usize,
    heads: Vec<Head>,
    /// NaN where a rule has none.
    weights: Vec<f64>,
    symbols: Vec<PackedSymbol>,
    layouts: Vec<u32>,
}

impl PackedRules {
    /// The most rules, symbols and pieces, all together. With it, every number fits 31 bits.
    pub const LARGEST: usize = 1 << 29;

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// What counts towards [`Self::LARGEST`].
    pub fn size(&self) -> usize {
        self.heads.len() + self.symbols.len() + self.layouts.len()
    }

    /// Adds a rule. Each number in `layout` is a place in `rhs`, and stands for the next component
    /// of that symbol. A rule without a layout has no components there.
    pub fn push(
        &mut self,
        lhs: usize,
        rhs: &[PackedSymbol],
        layout: &[Vec<usize>],
        weight: Option<f64>,
    ) {
        self.symbols.extend(rhs);
        for component in layout {
            self.layouts.extend(component.iter().map(|&at| u32::new(at)).chain([END]));
        }
        let [lhs, symbols, layout] = [lhs, self.symbols.len(), self.layouts.len()].map(u32::new);
        self.heads.push(Head { lhs, symbols, layout });
        self.weights.push(weight.unwrap_or(f64::NAN));
    }

    /// Takes the last rule back.
    pub fn pop(&mut self) {
        self.heads.pop();
        self.weights.pop();
        let last = self.before(self.len());
        self.symbols.truncate(last.symbols.get());
        self.layouts.truncate(last.layout.get());
    }

    pub fn shrink_to_fit(&mut self) {
        self.heads.shrink_to_fit();
        self.weights.shrink_to_fit();
        self.symbols.shrink_to_fit();
        self.layouts.shrink_to_fit();
    }

    fn before(&self, rule: usize) -> Head {
        rule.checked_sub(1).map_or(Head::default(), |before| self.heads[before])
    }

    pub fn rhs(&self, rule: usize) -> &[PackedSymbol] {
        &self.symbols[self.before(rule).symbols.get()..self.heads[rule].symbols.get()]
    }

    fn marked_layout(&self, rule: usize) -> &[u32] {
        &self.layouts[self.before(rule).layout.get()..self.heads[rule].layout.get()]
    }

    pub fn has_layout(&self, rule: usize) -> bool {
        !self.marked_layout(rule).is_empty()
    }

    /// The components of a rule's layout, each as places in its right side.
    pub fn components(&self, rule: usize) -> impl Iterator<Item = &[u32]> {
        let marked = self.marked_layout(rule).split_inclusive(|&at| at == END);
        marked.map(|component| &component[..component.len() - 1])
    }

    /// All that two rules must share to be identical.
    pub fn identity(&self, rule: usize) -> (u32, &[PackedSymbol], &[u32]) {
        (self.heads[rule].lhs, self.rhs(rule), self.marked_layout(rule))
    }

    pub fn weight(&self, rule: usize) -> Option<f64> {
        Some(self.weights[rule]).filter(|weight| !weight.is_nan())
    }

    pub fn set_weight(&mut self, rule: usize, weight: f64) {
        self.weights[rule] = weight;
    }

    /// For each nonterminal, the sum of its weights. A rule without a weight counts as 1.
    pub fn totals(&self) -> Vec<f64> {
        let mut totals = vec![0.0; self.nonterminals.len()];
        (0..self.len()).for_each(|rule| totals[self.lhs(rule)] += self.weight(rule).unwrap_or(1.0));
        totals
    }
}

impl Outline for PackedRules {
    fn language(&self) -> Language {
        Language::Strings
    }

    fn tracks(&self) -> usize {
        1
    }

    fn start(&self) -> usize {
        self.start
    }

    fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    fn rule_count(&self) -> usize {
        self.len()
    }

    fn lhs(&self, rule: usize) -> usize {
        self.heads[rule].lhs.get()
    }

    fn kind(&self, rule: usize) -> Kind {
        match self.rhs(rule) {
            [only] if !only.is_word() => Kind::Chain,
            _ => Kind::Plain,
        }
    }

    fn argument_count(&self, rule: usize) -> usize {
        self.rhs(rule).len()
    }

    fn argument(&self, rule: usize, at: usize) -> Argument {
        self.rhs(rule)[at].argument()
    }

    fn arguments(&self, rule: usize) -> impl Iterator<Item = Argument> + Clone {
        self.rhs(rule).iter().map(|symbol| symbol.argument())
    }

    fn layout(&self, rule: usize) -> Option<Cow<'_, RuleLayout>> {
        if !self.has_layout(rule) {
            return None;
        }
        let mut used = vec![0; self.argument_count(rule)];
        let mut piece = |at: &u32| {
            used[at.get()] += 1;
            (at.get(), used[at.get()] - 1)
        };
        Some(self.components(rule).map(|places| places.iter().map(&mut piece).collect()).collect())
    }
}
