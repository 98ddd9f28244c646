//! The rule model, its checks and its analyses.
//!
//! The macro and the file readers both write a `Draft`, `check` it and `compile` it to a
//! [`Model`]. The engines read only the model.

mod bounds;
mod ids;
mod indices;
mod info;
mod model;
mod rows;
mod rule_list;

pub use bounds::{Bounds, LONGEST, Shape};
pub use ids::{ItemId, NonterminalId, RuleId};
pub use indices::{Choice, IndexRange, Interval, Pick, Shift};
pub use info::{RuleInfo, rules};
pub use model::*;
pub use rows::Rows;
pub use rule_list::{ANY, AnyRule, NoRule, RuleList, RuleOr, RuleTask};

#[cfg(feature = "alloc")]
mod binarise;
#[cfg(feature = "alloc")]
mod check;
#[cfg(feature = "alloc")]
mod compile;
#[cfg(feature = "alloc")]
pub(crate) mod components;
#[cfg(feature = "alloc")]
mod contexts;
#[cfg(feature = "alloc")]
pub mod cost;
#[cfg(feature = "alloc")]
mod cycles;
#[cfg(feature = "alloc")]
mod draft;
#[cfg(feature = "alloc")]
mod equations;
#[cfg(feature = "alloc")]
mod lay_out;
#[cfg(feature = "alloc")]
mod lexicon;
#[cfg(feature = "alloc")]
mod names;
#[cfg(feature = "alloc")]
mod outline;
#[cfg(feature = "alloc")]
mod packed;
#[cfg(feature = "alloc")]
pub(crate) mod tarjan;
#[cfg(feature = "alloc")]
mod templates;
#[cfg(feature = "alloc")]
mod yields;

with_alloc! {
    pub use check::{Checked, Parameter, Problem, Signature, Use, check};
    pub(crate) use check::check_outline;
    pub use compile::compile;
    pub use components::components;
    pub use contexts::shapes;
    pub(crate) use cycles::{cycle_through, spell_cycle};
    pub use draft::{Argument, Draft, DraftTerm, IndexName, DraftRule, Terminal};
    pub use lexicon::Lexicon;
    pub(crate) use names::Names;
    pub(crate) use outline::Outline;
    pub(crate) use packed::{PackedGrammar, PackedRules, PackedSymbol};
    pub use templates::TEMPLATES;
    pub(crate) use templates::template;
}
