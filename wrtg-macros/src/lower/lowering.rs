//! The state that the steps of lowering share.

use super::{Grammar, Names};
use crate::errors::Errors;
use std::collections::{HashMap, HashSet};
use wrtg_core::__private::Draft;

/// A grammar while it is being lowered.
pub(super) struct Lowering<'l> {
    pub(super) grammar: Grammar,
    pub(super) draft: Draft,
    pub(super) nonterminals: Names,
    /// The numbers of terminals and of the types of leaves, by their text.
    pub(super) terminals: HashMap<(String, usize), usize>,
    pub(super) leaves: HashMap<String, usize>,
    /// The numbers of the lengths that are expressions, by their text.
    pub(super) lengths: HashMap<String, usize>,
    /// The number of indices of each nonterminal, unless a mistake hides it.
    pub(super) indices: Vec<Option<usize>>,
    /// The undefined nonterminals that have had their error.
    pub(super) undefined: HashSet<String>,
    pub(super) log_weights: bool,
    pub(super) errors: &'l mut Errors,
}
