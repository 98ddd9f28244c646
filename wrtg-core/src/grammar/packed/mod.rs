//! Grammars from files, in a few bytes for each rule.
//!
//! A file may have ten million rules. They are plain: words and nonterminals, a constant weight,
//! perhaps a layout. So they are kept as [`PackedRules`], which the checker and the analyses read
//! as they read a draft. A [`PackedGrammar`] adds what those find, and builds any row of the model
//! from that.

mod grammar;
mod helpers;
mod model;
mod rules;

pub(crate) use grammar::PackedGrammar;
pub(crate) use rules::{PackedRules, PackedSymbol};
