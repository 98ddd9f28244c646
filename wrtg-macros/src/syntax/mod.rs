//! From tokens to a tree.
//!
//! Items, statements, alternatives and arms are first cut apart and then read one by one, so that
//! a mistake in one does not hide those in the others.

mod algebra;
mod ast;
mod ends;
mod fragments;
mod indices;
mod item;
mod layout;
mod lengths;
mod outlives;
mod rules;
mod symbols;
mod tokens;

pub use ast::*;
pub use fragments::{bound_names, check_chains, mention};
pub use item::items;
pub use rules::operator_shapes;
