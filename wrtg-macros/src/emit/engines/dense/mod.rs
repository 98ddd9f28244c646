//! The dense engine's part of the macro: `plan` decides, `write` makes code of that, and `explain`
//! words.

mod explain;
mod plan;
mod write;

use super::{Choice, SiteWriter};
use plan::Plan;
use plan::expressions::Expressions;
use quote::quote;
use wrtg_core::__private::dense::{MOST_INDICES, MOST_SWEPT};
use wrtg_core::__private::{Language, Model, Rule, RuleId};

/// Whether the engine takes a grammar.
fn fits(model: &Model) -> bool {
    model.language == Language::Strings
        && model.fan_out == model.tracks
        && model.nonterminals.iter().all(|own| own.indices <= MOST_INDICES)
}

/// The guards and the weights in parts; none if the grammar is too large for generated loops.
fn expressions(sites: SiteWriter<'_>) -> Vec<Expressions> {
    let rules = &sites.model.rules;
    // What an expression reads is a set of 64 bits.
    let is_short = |rule: &Rule| rule.pieces.len().max(rule.places()) < 64;
    let count =
        if rules.len() <= MOST_SWEPT && rules.iter().all(is_short) { rules.len() } else { 0 };
    RuleId::below(count).map(|rule| Expressions::of(sites, rule)).collect()
}

fn choice(sites: SiteWriter<'_>, variant: usize) -> Option<Choice> {
    let expressions = &fits(sites.model).then(|| expressions(sites))?;
    let (p, plan) = (&sites.reader.context.p, Plan::new(sites.model, expressions, variant > 0)?);
    // Both plans call the same methods.
    let methods = (variant == 0).then(|| write::methods::methods(sites, expressions));
    let is_for_semirings = sites.grammar.shortened.is_none()
        && (variant > 0 || Plan::new(sites.model, expressions, true).is_none());
    let planned = write::planned(sites, &plan, variant, is_for_semirings);
    Some(Choice {
        engine: quote!(#p::dense::Dense<#variant>),
        items: quote!(#methods #planned),
        explanation: explain::explain(sites, &plan),
    })
}

/// The plan in which long operator rules are binarised, for semirings.
pub(super) fn shortened(sites: SiteWriter<'_>) -> Option<Choice> {
    let view = SiteWriter { model: &sites.grammar.shortened.as_ref()?.model, ..sites };
    let expressions = &fits(view.model).then(|| expressions(view))?;
    // The interpreter knows only the grammar's own rules, so the plan needs loops.
    let plain = Plan::new(view.model, expressions, false).filter(|plan| plan.column.is_some())?;
    let explanation = explain::explain(view, &plain);
    let plan = Plan::new(view.model, expressions, true).unwrap_or(plain);
    let p = &sites.reader.context.p;
    let time = explanation.lines().find_map(|line| line.strip_prefix("Time: ")?.split_once('.'));
    let time = time.unwrap_or_default().0;
    Some(Choice {
        engine: quote!(#p::dense::Dense<2>),
        items: write::planned(view, &plan, 2, true),
        explanation: format!(
            "{}Under a semiring, long rules are binarised, and the time is {time}.\n",
            super::NEXT
        ),
    })
}

/// The plan with running sums, for the algebras that leave the long regions unread.
pub(super) fn with_sums(sites: SiteWriter<'_>) -> Option<Choice> {
    choice(sites, 1)
}

/// The plan for every algebra.
pub(super) fn plain(sites: SiteWriter<'_>) -> Option<Choice> {
    choice(sites, 0)
}
