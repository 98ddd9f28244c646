//! The table of choices: which engines a grammar gets, and in which order.
//!
//! Each engine has a function here that looks at the grammar, and plans for it or passes.

mod choice;
mod dense;
mod lanes;
mod left_to_right;
mod listing;
mod sparse;

pub use choice::EVERY_ENGINE;

use super::sites::SiteWriter;
use choice::{Choice, NEXT, is_forcible};
use proc_macro2::TokenStream;
use quote::quote;

/// The engines, the most specialised first.
const CHOICES: &[fn(SiteWriter<'_>) -> Option<Choice>] = &[
    lanes::choose,
    left_to_right::choose,
    dense::shortened,
    dense::with_sums,
    dense::plain,
    sparse::choose,
];

/// All engines of a grammar.
pub struct Engines {
    /// Their list, as a type.
    pub list: TokenStream,
    /// The items that it needs.
    pub items: TokenStream,
    /// The text of `explain()`.
    pub explanation: String,
}

/// Plans for a grammar on each engine that can take it.
pub fn choose(sites: SiteWriter<'_>) -> Engines {
    let super::Context { p, header, .. } = sites.reader.context;
    let is_forcible = is_forcible(header);
    let choices: Vec<Choice> = CHOICES.iter().filter_map(|choose| choose(sites)).collect();
    let list = choices.iter().rfold(
        quote!(()),
        |rest, Choice { engine, .. }| quote!(#p::Or<#engine, #rest, #is_forcible>),
    );
    Engines {
        list,
        items: choices.iter().map(|choice| choice.items.clone()).collect(),
        explanation: choices
            .iter()
            .rfold(String::new(), |next, it| it.explanation.replace(NEXT, &next)),
    }
}
