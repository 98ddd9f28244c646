//! The sparse engine, which takes every grammar.

use super::super::number;
use super::{Choice, SiteWriter};
use quote::quote;
use wrtg_core::__private::{Language, sparse::explain};

/// The most rules for each of which the engine's loops are compiled.
const MOST_COMPILED: usize = 24;

pub(super) fn choose(sites: SiteWriter<'_>) -> Option<Choice> {
    let (p, model) = (&sites.reader.context.p, sites.model);
    // On plain sequences it only stands in for other engines, and should cost little to compile.
    let is_first = model.language != Language::Strings || model.fan_out > model.tracks;
    let rules = if is_first && model.rules.len() <= MOST_COMPILED {
        let useful = model.nonterminals.iter().flat_map(|nonterminal| nonterminal.rules.iter());
        let useful = useful.map(|&rule| number(rule.index()));
        useful.rfold(quote!(#p::NoRule), |rest, rule| quote!(#p::RuleOr<#rule, #rest>))
    } else {
        quote!(#p::AnyRule)
    };
    Some(Choice {
        engine: quote!(#p::Sparse<#rules>),
        items: quote!(),
        explanation: explain(model, "a forest, on demand from the goal down"),
    })
}
