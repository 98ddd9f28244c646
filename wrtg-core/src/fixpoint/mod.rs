//! Value computation: from items and the rule instances between them to their values.

mod job;
mod rounding;
mod rounds;

pub(crate) use job::Entry;
pub use job::Job;
pub(crate) use rounding::{Account, MemberInstance, accounts};
pub(crate) use rounds::{Group, fault_of_rounds, solve_in_rounds};

#[cfg(feature = "alloc")]
mod deduction;
#[cfg(feature = "alloc")]
mod evaluate;
#[cfg(feature = "alloc")]
mod faults;
#[cfg(feature = "alloc")]
mod gains;
#[cfg(feature = "alloc")]
mod graph;
#[cfg(feature = "alloc")]
pub(crate) mod heap;
#[cfg(feature = "alloc")]
mod iterate;
#[cfg(feature = "alloc")]
mod linear;
#[cfg(feature = "alloc")]
mod newton;
#[cfg(feature = "alloc")]
mod packed_id;
#[cfg(feature = "alloc")]
mod pending;
#[cfg(feature = "alloc")]
mod relax;
#[cfg(feature = "alloc")]
mod results;
#[cfg(feature = "alloc")]
mod solver;
#[cfg(feature = "alloc")]
mod source;
#[cfg(feature = "alloc")]
mod values;
#[cfg(feature = "alloc")]
mod walk;

with_alloc! {
    pub(crate) use deduction::{Deduction, Expected, ItemSink, ItemTables, Used, Instance, Instances, PASS};
    pub(crate) use graph::Graph;
    pub(crate) use linear::Linear;
    pub(crate) use rounding::may_gain;
    pub(crate) use solver::{Operand, Solver};
    pub(crate) use source::{Expander, Source};
    pub(crate) use packed_id::{PackedItemId};
    pub(crate) use pending::{Pending, RuleRun};
    pub(crate) use values::Values;
    pub(crate) use walk::{Visitor, walk};
}
