//! Deduction from the words up, for the big grammars that have an index of their rules.

mod closure;
mod read;
mod spans;
mod tuples;

pub(crate) use spans::Spans;
pub(crate) use tuples::Tuples;
