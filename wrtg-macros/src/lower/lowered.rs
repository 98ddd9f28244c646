//! A grammar, as the emitter reads it.

use super::File;
use crate::errors::did_you_mean;
use crate::syntax::Input;
use proc_macro2::{Ident, Literal, TokenStream};
use std::collections::HashMap;
use syn::ext::IdentExt;
use wrtg_core::__private::{IndexName, Model, RuleId, Signature};

pub enum Lowered {
    Rules(Box<Grammar>),
    File(Box<File>),
}

/// A grammar of inline rules.
pub struct Grammar {
    pub input: Input,
    /// `None` if it has errors.
    pub model: Option<Model>,
    /// Its second view, if it has long operator rules.
    pub shortened: Option<Shortened>,
    pub nonterminals: Vec<Ident>,
    /// The start's comes first.
    pub sorts: Names,
    /// The sort of each nonterminal.
    pub sort_of: Vec<usize>,
    pub operators: Names,
    pub signatures: Vec<Signature>,
    /// Whether the sorts and signatures are beyond doubt, so that algebras can be checked.
    pub(super) is_understood: bool,
    /// The pattern of each terminal, if it has one. That of a region is for its slice of tokens.
    pub patterns: Vec<Option<TokenStream>>,
    /// The string literals of the terminals that have them.
    pub words: HashMap<usize, Vec<Word>>,
    pub leaves: Vec<syn::Type>,
    /// What is evaluated once for a parse: the ranges of the families, then the lengths that are
    /// expressions. Each of those is a range or one number.
    pub ranges: Vec<TokenStream>,
    pub rules: Vec<Written>,
    pub docs: Vec<(Ident, Vec<syn::Attribute>)>,
    pub warnings: Vec<(Ident, String)>,
}

/// What a rule has beside its place in the model.
#[derive(Clone, Default)]
pub struct Written {
    pub guard: Option<TokenStream>,
    /// A weight that is no plain number.
    pub weight: Option<TokenStream>,
    /// For each index of each child, its expression or its range, unless it takes every index.
    pub picks: Vec<Option<TokenStream>>,
    /// What the guard, the weight and the picks see.
    pub bindings: Vec<(Ident, Binding)>,
    /// For errors: the alternative, its layout, its arguments and its terms.
    pub tokens: TokenStream,
    pub(super) layout: Option<TokenStream>,
    pub(super) arguments: Vec<TokenStream>,
    pub(super) terms: Vec<TokenStream>,
}

#[derive(Clone, Copy)]
pub enum Binding {
    /// A token or a region, by the number of its terminal.
    Terminal(usize),
    /// A component of a child, as a region.
    Child(usize, usize),
    /// The rule's leaf of this number, and the number of its type.
    Leaf(usize, usize),
    /// An index.
    Index(IndexName),
}

/// Names numbered in the order in which they first appear.
#[derive(Default)]
pub struct Names {
    pub list: Vec<Ident>,
    pub(super) numbers: HashMap<String, usize>,
}

impl Names {
    pub fn find(&self, name: &Ident) -> Option<usize> {
        self.numbers.get(&name.unraw().to_string()).copied()
    }

    pub(super) fn number(&mut self, name: &Ident) -> usize {
        *self
            .numbers
            .entry(name.unraw().to_string())
            .or_insert_with(|| (self.list.len(), self.list.push(name.clone())).0)
    }

    pub(super) fn texts(&self) -> Vec<String> {
        self.list.iter().map(|name| name.unraw().to_string()).collect()
    }

    pub(super) fn suggest(&self, name: &Ident) -> Option<String> {
        did_you_mean(&name.unraw().to_string(), self.texts().iter().map(String::as_str))
    }
}

/// One of the literals that `|` parts in a pattern.
#[derive(Clone)]
pub struct Word {
    /// A literal for each of its tokens.
    pub tokens: Vec<Literal>,
    /// The whole, as it was written.
    pub text: String,
}

/// The view in which the copies stand for the long rules.
pub struct Shortened {
    /// It has the same rules and nonterminals as the grammar's model, under the same numbers.
    pub model: Model,
    /// The long rules. Their copies follow the user's rules, in this order.
    pub originals: Vec<RuleId>,
}
