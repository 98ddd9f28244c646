//! The rule model, the algebras and the engines of [wrtg](https://docs.rs/wrtg). Depend on that
//! crate, which re-exports all that is meant for users.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

/// Items that need an allocator. Modules stay outside it, where rustfmt finds them.
macro_rules! with_alloc {
    ($($item:item)*) => { $(#[cfg(feature = "alloc")] $item)* };
}

mod const_if;
// Its public items are for generated code alone, and have no pages.
#[allow(rustdoc::private_intra_doc_links)]
mod engine;
mod error;
mod fixpoint;
mod float;
mod grammar;
mod language;
mod list;
mod parser;
mod run;
mod weight;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use error::{Divergence, Error};
pub use grammar::RuleInfo;
pub use language::{Grammar, OneTrack, Region, Regions, Spelled, Track};
pub use list::Name;
pub use parser::Parser;
pub use run::{InstructionSet, Progress};
#[cfg(feature = "bigint")]
pub use weight::BigCount;
pub use weight::{
    Addend, Algebra, AlgebraTypes, Both, BySemiring, Closed, Count, GenericAlgebra, Inside, Lex,
    LexWithin, LogInside, LogViterbi, Max, Min, NBest, Objective, Output, Recognize, Selective,
    SelectiveAlgebra, Semiring, Sum, SummingAlgebra, Superior, Tropical, Unique, ValueAlgebra,
    Viterbi, WithWeights,
};

#[cfg(feature = "alloc")]
mod derivation;
#[cfg(feature = "alloc")]
mod format;

with_alloc! {
    pub use derivation::{
        Derivation, Forest, ForestRule, Item, Posteriors, Ranked, RuleInstance, Samples, Subtree, Typed,
        Violation,
    };
    pub use format::{FormatError, LoadedGrammar, Production, Symbol, TextDecoder, Warning, decode_text};
    pub use language::{BracketError, Tree};
    pub use parser::{Parsed, Parses};
    pub use weight::{
        All, BestDerivations, ByRule, Children, Greatest, GroupBy, Intersection, Least, MMonoid,
        Pareto,
    };
}
