//! Collecting rules from any source.

use super::fault::{FormatError, Location, Warnings, quoted};
use super::origins::Origins;
use super::{Production, Symbol};
use crate::grammar::{Outline, PackedRules, PackedSymbol};
use alloc::{format, string::String, sync::Arc, vec, vec::Vec};
use core::hash::BuildHasher;
use hashbrown::{DefaultHashBuilder, HashTable};

/// The rules that have been read so far.
#[derive(Default)]
pub(super) struct RuleCollector {
    pub rules: PackedRules,
    pub origins: Origins,
    pub warnings: Warnings,
    /// The number of each rule, to find one that stands twice.
    known: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

/// All the rules of a grammar, with what was noted while they were read.
#[derive(Clone)]
pub(super) struct Collected {
    pub rules: Arc<PackedRules>,
    pub origins: Arc<Origins>,
    pub warnings: Warnings,
}

impl RuleCollector {
    pub fn nonterminal(&mut self, name: &str) -> PackedSymbol {
        PackedSymbol::nonterminal(self.rules.nonterminals.number(name))
    }

    pub fn word(&mut self, word: &str) -> PackedSymbol {
        PackedSymbol::word(self.rules.words.number(word))
    }

    /// Adds a rule. Its layout is as in [`Production`].
    pub fn add(
        &mut self,
        place: Location,
        (lhs, rhs): (usize, &[PackedSymbol]),
        layout: Option<&[Vec<usize>]>,
        weight: Option<f64>,
    ) -> Result<(), FormatError> {
        let is_concatenation = |layout: &&[Vec<usize>]| matches!(layout, [only] if only.iter().copied().eq(0..rhs.len()));
        let layout = layout.filter(|layout| !is_concatenation(layout));
        let pieces: usize = layout.iter().copied().flatten().map(|places| places.len() + 1).sum();
        if weight.is_some_and(|weight| !weight.is_finite()) {
            return Err(place.error("the weight is NaN or infinite"));
        } else if self.rules.size() + rhs.len() + pieces >= PackedRules::LARGEST {
            let most = PackedRules::LARGEST;
            return Err(place.error(format!("a grammar may have {most} rules and symbols in all")));
        } else if let Some(layout) = layout {
            check_layout(layout, rhs).map_err(|cause| place.error(cause))?;
        }
        let new = self.rules.len();
        self.rules.push(lhs, rhs, layout.unwrap_or_default(), weight);
        let identity = |rule: &u32| self.rules.identity(*rule as usize);
        let (own, hash) =
            (identity(&(new as u32)), |rule: &u32| self.hasher.hash_one(identity(rule)));
        let entry = self.known.entry(self.hasher.hash_one(own), |rule| identity(rule) == own, hash);
        let first = *entry.or_insert(new as u32).get() as usize;
        if first == new {
            self.origins.push(place);
            return Ok(());
        }
        self.rules.pop();
        self.add_again(first, place, weight)
    }

    /// Adds the weight of a rule that stands a second time.
    fn add_again(
        &mut self,
        rule: usize,
        place: Location,
        weight: Option<f64>,
    ) -> Result<(), FormatError> {
        let (sum, outcome) = match (self.rules.weight(rule), weight) {
            (None, None) => (None, "the two are one rule"),
            (Some(a), Some(b)) => (Some(a + b), "their weights add up"),
            (Some(only), None) | (None, Some(only)) => {
                (Some(only + 1.0), "their weights add up, and the one without a weight weighs 1")
            }
        };
        let earlier =
            || String::from(format!("{:#}", self.origins.of(rule)).trim_end_matches(": "));
        match sum {
            Some(sum) if sum.is_finite() => self.rules.set_weight(rule, sum),
            Some(_) => {
                let cause =
                    format!("the weights of this rule and {} add up to infinity", earlier());
                return Err(place.error(cause));
            }
            None => {}
        }
        let name = quoted(self.rules.nonterminals.name(self.rules.lhs(rule)));
        self.warnings.add(place, || {
            format!("this rule of {name} is a duplicate (see {}); {outcome}", earlier())
        });
        Ok(())
    }

    pub fn add_production(
        &mut self,
        place: Location,
        rule: &Production,
    ) -> Result<(), FormatError> {
        let lhs = self.rules.nonterminals.number(&rule.lhs);
        let rhs = rule.rhs.iter().map(|symbol| match symbol {
            Symbol::Nonterminal(name) => self.nonterminal(name),
            Symbol::Word(word) => self.word(word),
        });
        let rhs: Vec<_> = rhs.collect();
        self.add(place, (lhs, &rhs), rule.layout.as_deref(), rule.weight)
    }

    pub fn finish(self) -> Collected {
        let Self { mut rules, origins, warnings, .. } = self;
        rules.shrink_to_fit();
        Collected { rules: Arc::new(rules), origins: Arc::new(origins), warnings }
    }
}

/// A rule as users see it.
pub(super) fn production(rules: &PackedRules, number: usize) -> Production {
    let rhs = rules.rhs(number).iter().map(|symbol| match symbol.is_word() {
        true => Symbol::word(rules.words.name(symbol.number())),
        false => Symbol::nonterminal(rules.nonterminals.name(symbol.number())),
    });
    let component = |places: &[u32]| places.iter().map(|&at| at as usize).collect();
    Production {
        lhs: rules.nonterminals.name(rules.lhs(number)).into(),
        rhs: rhs.collect(),
        weight: rules.weight(number),
        layout: rules.has_layout(number).then(|| rules.components(number).map(component).collect()),
    }
}

/// Checks that a layout uses each symbol, and each word only once.
fn check_layout(layout: &[Vec<usize>], rhs: &[PackedSymbol]) -> Result<(), String> {
    let mut is_used = vec![false; rhs.len()];
    for &at in layout.iter().flatten() {
        let Some(symbol) = rhs.get(at) else {
            return Err(format!(
                "the layout names symbol {at}, but the rule has only {}",
                rhs.len()
            ));
        };
        if symbol.is_word() && is_used[at] {
            return Err(format!("the layout uses the word at {at} twice"));
        }
        is_used[at] = true;
    }
    match is_used.iter().position(|&is_used| !is_used) {
        Some(at) => Err(format!("the layout does not use symbol {at}")),
        None if layout.is_empty() => Err("the layout has no component".into()),
        None => Ok(()),
    }
}
