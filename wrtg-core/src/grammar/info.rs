//! What users see of a rule.

use super::{Model, RuleId, Term};

/// A rule of a grammar.
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar List for str { S -> nil() | push(S, _); }
/// }
/// let rule = List.rules().last().unwrap();
/// assert_eq!((rule.number(), rule.nonterminal(), rule.operator()), (1, "S", Some("push")));
/// ```
#[derive(Clone, Copy)]
pub struct RuleInfo<'g> {
    pub(crate) model: &'g Model,
    pub(crate) id: RuleId,
}

impl<'g> RuleInfo<'g> {
    /// Its number, from 0 in the order of declaration.
    pub fn number(self) -> usize {
        self.id.index()
    }

    /// The name of its left side.
    pub fn nonterminal(self) -> &'g str {
        &self.model.lhs(self.id).name
    }

    /// The name of its outermost operator, if it has one.
    pub fn operator(self) -> Option<&'g str> {
        match self.model.rules[self.id].terms.first() {
            Some(&Term::Operator(operator, _)) => Some(&self.model.operators[operator]),
            _ => None,
        }
    }
}

impl core::fmt::Debug for RuleInfo<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "rule {} of {}", self.id, self.nonterminal())
    }
}

/// The user's rules, by their numbers.
pub fn rules(model: &Model) -> impl ExactSizeIterator<Item = RuleInfo<'_>> {
    RuleId::below(model.user_rules).map(|id| RuleInfo { model, id })
}
