//! disco-dop's format: a file of unary and binary rules with their yields, and a lexicon.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
