//! Language algebras: what an input is, and how it splits.

mod decode;
mod grammar;
pub(crate) mod instances;
mod site;
pub(crate) mod splits;
mod text;
mod track;
mod unmade;

pub(crate) use decode::lengths;
pub(crate) use grammar::rule_at;
pub use grammar::{Decompositions, Extent, Grammar, OneTrack, Spelled, Speller};
pub(crate) use site::LaneTokens;
pub use site::{Scene, Site};
pub use text::Text;
pub use track::{Region, Regions, Track};
pub use unmade::NameWithoutNew;

#[cfg(feature = "alloc")]
mod brackets;
#[cfg(feature = "alloc")]
mod escaped;
#[cfg(feature = "alloc")]
mod tree;

with_alloc! {
    pub use brackets::BracketError;
    pub(crate) use escaped::{Escaped};
    pub(crate) use text::OwnedText;
    pub use tree::{Skeleton, Tree};
}
