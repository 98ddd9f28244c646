//! Value computation: from items and the rule instances between them to their values.

mod job;

pub(crate) use job::{Entry, Job};

#[cfg(feature = "alloc")]
mod deduction;
#[cfg(feature = "alloc")]
mod faults;
#[cfg(feature = "alloc")]
pub(crate) mod heap;
#[cfg(feature = "alloc")]
mod iterate;
#[cfg(feature = "alloc")]
mod linear;
#[cfg(feature = "alloc")]
mod newton;
#[cfg(feature = "alloc")]
mod relax;
#[cfg(feature = "alloc")]
mod solver;
#[cfg(feature = "alloc")]
mod walk;

with_alloc! {
    pub(crate) use deduction::{Deduction, Instance, Instances, PASS};
    pub(crate) use linear::Linear;
    pub(crate) use solver::Solver;
    pub(crate) use walk::{Visitor, Walk};
}
