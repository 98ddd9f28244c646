//! The table of choices: which engines a grammar gets, and in which order.
//!
//! Each engine has a function here that looks at the grammar, and plans for it or passes.

mod dense;
mod lanes;
mod left_to_right;
mod sparse;

use super::sites::Sites;
use proc_macro2::TokenStream;
use quote::quote;

/// The engines, the most specialised first.
const CHOICES: &[fn(Sites<'_>) -> Option<Choice>] = &[
    lanes::choose,
    left_to_right::choose,
    dense::shortened,
    dense::with_sums,
    dense::plain,
    sparse::choose,
];

/// The attribute with which a test has every engine compiled, so that it can ask for each by name.
pub const EVERY_ENGINE: &str = "__every_engine";

/// See [`Choice::explanation`].
const NEXT: &str = "\0";

/// An engine with its plan for one grammar.
struct Choice {
    /// The type that implements `Engine`.
    engine: TokenStream,
    /// The items that the type needs. They stand beside the grammar's impls, out of users' sight.
    items: TokenStream,
    /// What `explain()` says if this engine is the first. In it, [`NEXT`] stands for what the next
    /// engine would say.
    explanation: String,
}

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
pub fn choose(sites: Sites<'_>) -> Engines {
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

/// Whether a grammar has the attribute [`EVERY_ENGINE`].
fn is_forcible(header: &crate::syntax::Header) -> bool {
    header.attributes.iter().any(|attribute| attribute.path().is_ident(EVERY_ENGINE))
}
