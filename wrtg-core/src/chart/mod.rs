//! Dense deduction: items are array indices, and all memory is sized before the first is deduced.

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
