//! Sparse deduction: items are interned on demand, from the goal down.

mod evaluate;
mod expand;
mod graph;
mod guide;
mod items;

pub(crate) use evaluate::{Source, Values};
pub(crate) use expand::{Expander, Pieces};
pub(crate) use graph::Graph;
pub(crate) use guide::Guide;
