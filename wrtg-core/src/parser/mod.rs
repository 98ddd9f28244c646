//! The parser: a grammar, an algebra, settings and reusable memory.

#[cfg(feature = "alloc")]
mod derivations;
#[cfg(feature = "alloc")]
mod goals;
#[cfg(feature = "alloc")]
mod unique;
#[cfg(feature = "alloc")]
mod values;

with_alloc! {
    pub use derivations::derivation;
    pub use goals::{Parsed, Parses};
}

#[cfg(feature = "rayon")]
mod parallel;

mod setup;

pub use setup::Parser;
