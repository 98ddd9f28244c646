//! Dense deduction: items are array indices, and all memory is sized before the first is deduced.
//!
//! The work on a cell is inlined so that each rule's constants fold. In a debug build nothing folds,
//! and inlining would only slow the compiler, so the larger steps force it only in other builds.

mod cell;
mod cycle;
mod grid;
mod map;
mod push;
mod slots;
mod sweep;
mod tables;

#[cfg(feature = "alloc")]
mod read;

pub(crate) use cycle::Loops;
pub(crate) use grid::{Grid, Keep};
pub(crate) use tables::Chart;
