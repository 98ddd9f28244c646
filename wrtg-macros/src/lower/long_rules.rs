//! A second form of long operator rules, for semirings.
//!
//! `S -> f(A, B, C)` takes O(n⁴) time, since `f` needs all three answers at once. A semiring ignores
//! `f`, so for it the rule can be cut like a plain production: `S -> H C` and `H -> A B`. The model
//! holds such a copy of each long rule, and its helpers, but no nonterminal lists them. Only a
//! second view of the model does, in place of the originals, and an engine may plan for that too.

use super::lowered::Shortened;
use super::{Binding, Written};
use wrtg_core::__private::{Draft, DraftRule, Kind, Model, NonterminalId, Rule, RuleId, compile};

/// The most rules that the model may get. With more, an engine might not generate its loops.
const MOST_RULES: usize = 40;

/// Whether cutting a rule makes it cheaper, and hides nothing that its guard and weight can see.
fn is_long(rule: &Rule, written: &Written) -> bool {
    let unbounded = |track: usize| {
        let pieces = rule.pieces.iter().filter(|piece| piece.component == track);
        pieces.filter(|piece| !piece.length.is_finite()).count()
    };
    let is_watched = written.guard.is_some() || written.weight.is_some();
    let sees_child = written.bindings.iter().any(|(_, name)| matches!(name, Binding::Child(..)));
    rule.kind == Kind::Operator
        && rule.children.len() >= 2
        && (0..rule.lengths.len()).any(|track| unbounded(track) > 2)
        && !(is_watched && sees_child)
}

/// The model of a draft and, if it has long rules, its second view. `written` gets the copies.
pub(super) fn compile_both(
    mut draft: Draft,
    components: Vec<usize>,
    written: &mut Vec<Written>,
) -> (Model, Option<Shortened>) {
    let model = compile(draft.clone(), components.clone());
    let is_useful = |at: &RuleId| model.lhs(*at).rules.contains(at);
    let long =
        RuleId::below(model.user_rules).filter(|&at| is_long(&model.rules[at], &written[at]));
    let originals: Vec<RuleId> = long.filter(is_useful).collect();
    // Cycles, run-time ranges and bands are worked out from the grammar's own model.
    let is_simple = model.class.nonlooping && !model.is_parametric() && model.tracks != 2;
    if originals.is_empty() || !is_simple || draft.rules.iter().any(|rule| rule.layout.is_some()) {
        return (model, None);
    }

    for &at in &originals {
        let copy = DraftRule { kind: Kind::Plain, terms: Vec::new(), ..draft.rules[at].clone() };
        draft.rules.push(copy);
    }
    let mut both = compile(draft, components);
    if both.rules.len() > MOST_RULES {
        return (model, None);
    }
    let copies = model.user_rules..both.user_rules;
    let mut rules = both.rules.to_vec();
    // A plain production would keep operator algebras from the grammar.
    for copy in &mut rules[copies.clone()] {
        (copy.kind, copy.terms) = (Kind::Operator, Vec::new().into());
    }
    (both.rules, both.user_rules) = (rules.into(), model.user_rules);
    for &at in &originals {
        let mut copy = written[at].clone();
        copy.bindings.retain(|(_, name)| !matches!(name, Binding::Child(..)));
        written.push(copy);
    }
    let shortened = without(&both, |rule| originals.contains(&rule));
    (
        without(&both, |rule| copies.contains(&rule.index())),
        Some(Shortened { model: shortened, originals }),
    )
}

/// A nonlooping model in which some rules, and what only they reach, take no part.
fn without(model: &Model, is_dropped: impl Fn(RuleId) -> bool) -> Model {
    let mut nonterminals = model.nonterminals.to_vec();
    let (mut is_reached, mut open) = (vec![false; nonterminals.len()], vec![model.start]);
    nonterminals.iter_mut().for_each(|nonterminal| nonterminal.rules = Vec::new().into());
    while let Some(at) = open.pop() {
        if !std::mem::replace(&mut is_reached[at], true) {
            let kept =
                model.nonterminals[at].rules.iter().copied().filter(|&rule| !is_dropped(rule));
            nonterminals[at].rules = kept.collect();
            let children =
                nonterminals[at].rules.iter().flat_map(|&rule| &*model.rules[rule].children);
            open.extend(children.map(|child| child.nonterminal));
        }
    }
    let order: Vec<NonterminalId> =
        model.order.iter().copied().filter(|&at| is_reached[at]).collect();
    order.iter().enumerate().for_each(|(place, &at)| nonterminals[at].group = place);
    Model { nonterminals: nonterminals.into(), order: order.into(), ..model.clone() }
}
