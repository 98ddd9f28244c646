//! Value computation: from items and the rule instances between them to their values.

mod job;

pub(crate) use job::{Entry, Job};

with_alloc! {
    mod deduction;
    mod faults;
    pub(crate) mod heap;
    mod iterate;
    mod linear;
    mod newton;
    mod relax;
    mod solver;
    mod walk;

    pub(crate) use deduction::{Deduction, Instance, Instances, PASS};
    pub(crate) use linear::Linear;
    pub(crate) use solver::Solver;
    pub(crate) use walk::{Visitor, Walk};
}
