//! All that follows the values: derivations, their ranking, forests, outside values and pictures.
//!
//! Each capability is written once, against [`Deduction`](crate::fixpoint::Deduction).

mod best;
mod display;
mod dot;
mod flat;
mod forest;
mod instance;
mod item;
mod laws;
mod only;
mod outside;
mod parts;
mod posteriors;
mod ranked;
mod sample;
mod subtree;
mod tree;
mod trim;
mod unfold;
mod weighed;

pub(crate) use best::best;
pub use forest::{Forest, ForestRule};
pub use instance::RuleInstance;
pub(crate) use instance::expected_instances;
pub use item::Item;
pub use laws::Violation;
pub(crate) use laws::check_laws;
pub(crate) use only::only;
pub(crate) use outside::expected_counts;
pub use posteriors::Posteriors;
pub(crate) use posteriors::posteriors;
pub use ranked::Ranked;
pub use sample::Samples;
pub use subtree::{Arguments, Subtree, Typed};
pub use tree::Derivation;
pub(crate) use trim::ties;
pub(crate) use unfold::unfold_helpers;
