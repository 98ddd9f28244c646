//! The table layer, which owns the engine's uninitialised memory.
//!
//! A table is two arrays side by side: values, which may be uninitialised, and one byte of state
//! for each. The layer keeps two promises, on which all its `unsafe` rests:
//!
//! 1. A slot whose state is `PRESENT` holds a value.
//! 2. All slots in a row's *run* are present. A run is only a note of what is known of the states,
//!    and lets a loop over them drop its tests. Values that own memory have no runs.
//!
//! Everything that it hands out is checked against the table's bounds once for each row.

mod items;
mod maps;
mod mode;
mod runs;
mod slots;
mod steady;

pub use maps::{Lane, PerLane, Steps, VectorStep, Waiting};
pub use mode::{Mode, has_full_loop};
pub(super) use runs::{Flags, around};
pub use slots::{Table, View, is_small};
