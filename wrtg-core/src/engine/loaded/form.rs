//! Which way of deduction fits a grammar from a file.

use crate::grammar::{PackedGrammar, RuleId};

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

impl Form {
    pub fn of(grammar: &PackedGrammar, fan_out: usize) -> Self {
        let mut rules = grammar.useful_rules();
        if fan_out == 1 && rules.clone().all(|rule| grammar.rhs(rule).count() <= 2) {
            Self::Spans
        } else if rules.all(|rule| is_on_sets(grammar, rule)) {
            Self::Tuples
        } else {
            Self::General
        }
    }
}

/// Whether a rule fits [`Form::Tuples`]. A loaded rule takes its children's components in order.
fn is_on_sets(grammar: &PackedGrammar, rule: RuleId) -> bool {
    let mut rhs = grammar.rhs(rule);
    let is_word_or_phrase = match rhs.clone().count() {
        1 => true,
        2 => rhs.all(|symbol| !symbol.is_word()),
        _ => false,
    };
    let alternates = |places: &[u32]| places.windows(2).all(|pair| pair[0] != pair[1]);
    is_word_or_phrase && grammar.layout(rule).all(|places| !places.is_empty() && alternates(places))
}
