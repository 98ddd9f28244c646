//! Weight algebras: objectives, semirings, M-monoids and their products.

mod algebra;
mod arms;
mod checked;
mod context;
mod counting;
mod kinds;
mod lex;
mod monoid;
mod n_best;
mod objective;
mod operators;
mod pairs;
mod probability;
mod ring;
mod scale;
mod semiring;
mod signature;
mod sorts;
mod stripe;
mod terms;
mod unique;
mod within;
mod wrappers;

pub use algebra::*;
pub use arms::*;
pub use checked::Integers;
pub use context::{Applying, Context, Directly};
#[cfg(feature = "bigint")]
pub use counting::BigCount;
pub use counting::{Count, Recognize};
pub use kinds::{SelectiveAlgebra, SummingAlgebra, ValueAlgebra};
pub use lex::{Lex, LexWithin};
pub use marks::{LaneMarks, Marks};
pub use monoid::*;
pub use n_best::NBest;
pub use objective::{Addend, Max, Min, Objective, Selective, Sum};
pub use operators::*;
pub use pairs::Both;
pub use probability::{Inside, LogInside, LogViterbi, Tropical, Viterbi};
pub use scale::Scale;
pub use semiring::{BySemiring, Semiring};
pub use signature::{
    AlgebraFor, GenericAlgebra, Lend, NamesAllProductions, Operator, Optional, Pairs,
};
pub use sorts::*;
pub use stripe::Stripe;
pub use terms::{Probe, TermSlot, term_at, term_bytes};
pub use unique::{Moved, Unique, put_answer, take_answer};
pub use wrappers::{Closed, Superior, WithWeights};

#[cfg(feature = "alloc")]
mod group_by;
#[cfg(feature = "alloc")]
pub(crate) mod lists;
#[cfg(feature = "alloc")]
mod m_monoid;
mod marks;
#[cfg(feature = "alloc")]
mod optimistic;
#[cfg(feature = "alloc")]
mod pareto;
#[cfg(feature = "alloc")]
mod procedures;
#[cfg(feature = "alloc")]
mod sets;

with_alloc! {
    pub use group_by::GroupBy;
    pub use m_monoid::{ByRule, Children, MMonoid};
    pub(crate) use optimistic::Optimistic;
    pub use pareto::Pareto;
    pub use procedures::{BestDerivations, Intersection};
    pub(crate) use procedures::{Ties, Trimmed};
    pub use sets::{All, Greatest, Least};
}
