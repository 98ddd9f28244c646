//! From the syntax tree to the core's rule model, with an error for each mistake.

mod algebra;
mod families;
mod file;
mod generics;
mod layout;
mod literals;
mod long_rules;
mod offsets;
mod problems;
mod rule;

pub use algebra::check_algebras;
pub use file::File;
pub use generics::check_generics;
pub use literals::Word;

use crate::errors::{Errors, did_you_mean, on_line, spelled};
use crate::syntax::{Body, Definition, Input, Item, Track};
use proc_macro2::{Ident, Span, TokenStream};
use std::collections::{HashMap, HashSet};
use syn::ext::IdentExt;
use wrtg_core::__private::{Draft, IndexName, Language, Model, Problem, Signature, check};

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
    pub shortened: Option<long_rules::Shortened>,
    pub nonterminals: Vec<Ident>,
    /// The start's comes first.
    pub sorts: Names,
    /// The sort of each nonterminal.
    pub sort_of: Vec<usize>,
    pub operators: Names,
    pub signatures: Vec<Signature>,
    /// Whether the sorts and signatures are beyond doubt, so that algebras can be checked.
    is_understood: bool,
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
    layout: Option<TokenStream>,
    arguments: Vec<TokenStream>,
    terms: Vec<TokenStream>,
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
    numbers: HashMap<String, usize>,
}

impl Names {
    pub fn find(&self, name: &Ident) -> Option<usize> {
        self.numbers.get(&name.unraw().to_string()).copied()
    }

    fn number(&mut self, name: &Ident) -> usize {
        *self
            .numbers
            .entry(name.unraw().to_string())
            .or_insert_with(|| (self.list.len(), self.list.push(name.clone())).0)
    }

    fn texts(&self) -> Vec<String> {
        self.list.iter().map(|name| name.unraw().to_string()).collect()
    }

    fn suggest(&self, name: &Ident) -> Option<String> {
        did_you_mean(&name.unraw().to_string(), self.texts().iter().map(String::as_str))
    }
}

/// Reports items of one name.
pub fn check_names(items: &mut Vec<Item>) {
    let mut firsts: HashMap<String, usize> = HashMap::new();
    let mut kept: Vec<Item> = Vec::new();
    for item in items.drain(..) {
        let (name, is_conditional) = (&item.header.name, item.header.is_conditional());
        let first = *firsts.entry(name.unraw().to_string()).or_insert(kept.len());
        match kept.get_mut(first).filter(|_| !is_conditional) {
            Some(first) => {
                let place = on_line(first.header.name.span());
                first.errors.add(
                    name,
                    format!("`{name}` is already defined{place}; rename one of the two"),
                );
            }
            None => kept.push(item),
        }
    }
    *items = kept;
}

/// Lowers an item if it is a grammar. Its errors go to the item.
pub fn grammar(item: &mut Item) -> Option<Lowered> {
    let promise = |attribute: &&syn::Attribute| {
        ["closed", "superior"].iter().any(|word| attribute.path().is_ident(word))
    };
    if let Some(promise) = item.header.attributes.iter().find(promise).filter(|_| item.is_grammar) {
        item.errors.add(promise, "this promise belongs on an algebra, not on a grammar");
    }
    let log_weights = take_log_weights(item);
    match item.body.as_ref()? {
        Body::Rules(input, statements) => {
            Some(Lowered::Rules(Box::new(rules(input, statements, log_weights, &mut item.errors)?)))
        }
        Body::File(..) if log_weights => None,
        Body::File(input, path) => {
            item.errors.keep(file::read(&item.header, input, path)).map(Box::new).map(Lowered::File)
        }
        Body::Algebra(_) => None,
    }
}

/// Takes `#[log_weights]` off an item, and says whether it was there.
fn take_log_weights(item: &mut Item) -> bool {
    let is_it = |attribute: &mut syn::Attribute| attribute.path().is_ident("log_weights");
    let found: Vec<_> = item.header.attributes.extract_if(.., is_it).collect();
    for attribute in &found {
        let mistake = if !item.is_grammar {
            "`#[log_weights]` belongs on the grammar: it says how to read the weights after `@`"
        } else if matches!(item.body, Some(Body::File(..))) {
            "the weights in a grammar file are probabilities; remove `#[log_weights]`, and parse \
             with `LogInside` or `LogViterbi` to work in logarithms"
        } else if attribute.meta.require_path_only().is_err() {
            "`#[log_weights]` takes no arguments: the logarithms are natural ones"
        } else {
            continue;
        };
        item.errors.add(attribute, mistake);
    }
    !found.is_empty()
}

/// A grammar while it is being lowered.
struct Lowering<'l> {
    grammar: Grammar,
    draft: Draft,
    nonterminals: Names,
    /// The numbers of terminals and of the types of leaves, by their text.
    terminals: HashMap<(String, usize), usize>,
    leaves: HashMap<String, usize>,
    /// The numbers of the lengths that are expressions, by their text.
    lengths: HashMap<String, usize>,
    /// The number of indices of each nonterminal, unless a mistake hides it.
    indices: Vec<Option<usize>>,
    /// The undefined nonterminals that have had their error.
    undefined: HashSet<String>,
    log_weights: bool,
    errors: &'l mut Errors,
}

fn rules(
    input: &Input,
    statements: &[Definition],
    log_weights: bool,
    errors: &mut Errors,
) -> Option<Grammar> {
    let start = statements.first()?.name.span().resolved_at(Span::call_site());
    let mut nonterminals = Names::default();
    let numbers: Vec<usize> =
        statements.iter().map(|statement| nonterminals.number(&statement.name)).collect();
    let mut declared: Vec<Option<&Ident>> = vec![None; nonterminals.list.len()];
    let before = errors.len();
    for (statement, &number) in statements.iter().zip(&numbers) {
        if let Some(sort) = &statement.sort
            && let first = *declared[number].get_or_insert(sort)
            && first.unraw() != sort.unraw()
        {
            let (name, place) = (&statement.name, on_line(first.span()));
            errors.add(sort, format!("`{name}` has the sort `{sort}` here, but `{first}`{place}; a nonterminal has one sort, so keep one of the two"));
        }
    }
    let are_sorts_clear = errors.len() == before;
    let (mut sorts, answer) = (Names::default(), Ident::new("Answer", start));
    let sorted = declared.iter().map(|sort| sorts.number(sort.unwrap_or(&answer)));
    let draft = Draft {
        language: match input {
            Input::Tracks(_) => Language::Strings,
            Input::Tree(_) => Language::Trees,
            Input::Language(_) => Language::Custom,
        },
        tracks: input.track_types(),
        nonterminals: nonterminals.texts().into_iter().zip(sorted).collect(),
        operators: Vec::new(),
        start: 0,
        rules: Vec::new(),
    };
    let documented = statements.iter().filter(|statement| !statement.docs.is_empty());
    let (operators, signatures, patterns, leaves, ranges, rules, warnings) = Default::default();
    let grammar = Grammar {
        input: input.clone(),
        model: None,
        shortened: None,
        is_understood: false,
        nonterminals: nonterminals.list.clone(),
        docs: documented
            .map(|statement| (statement.name.clone(), statement.docs.clone()))
            .collect(),
        sorts,
        sort_of: draft.nonterminals.iter().map(|nonterminal| nonterminal.1).collect(),
        operators,
        signatures,
        patterns,
        words: HashMap::new(),
        leaves,
        ranges,
        rules,
        warnings,
    };

    let (terminals, leaves, lengths, indices, undefined) = Default::default();
    let mut lowering = Lowering {
        grammar,
        draft,
        nonterminals,
        terminals,
        leaves,
        lengths,
        indices,
        undefined,
        log_weights,
        errors,
    };
    lowering.declare_families(statements, &numbers);
    // The nonterminals of which an alternative is missing from the draft.
    let mut partial = vec![false; declared.len()];
    for (statement, &lhs) in statements.iter().zip(&numbers) {
        partial[lhs] |= statement.is_partial;
        let head = statement.indices.as_deref().unwrap_or_default();
        for alternative in &statement.alternatives {
            partial[lhs] |= !lowering.rule(lhs, head, alternative);
        }
    }
    lowering.draft.operators = lowering.grammar.operators.texts();
    let checked = check(&lowering.draft);
    lowering.report(&checked, &partial);
    let Lowering { mut grammar, draft, errors, .. } = lowering;
    let is_conflict = |problem: &Problem| {
        matches!(problem, Problem::Signature(..) | Problem::ChainAcrossSorts(_))
    };
    grammar.is_understood =
        are_sorts_clear && !partial.contains(&true) && !checked.problems.iter().any(is_conflict);
    grammar.signatures = checked.signatures;
    if errors.is_empty() {
        let (model, mut shortened) =
            long_rules::compile_both(draft, checked.components, &mut grammar.rules);
        shortened.iter_mut().for_each(|view| view.model.log_weights = log_weights);
        (grammar.model, grammar.shortened) = (Some(Model { log_weights, ..model }), shortened);
    }
    Some(grammar)
}

impl Input {
    /// For each track, the first track of the same type.
    pub fn track_types(&self) -> Vec<usize> {
        match self {
            Self::Tracks(tracks) => {
                let texts: Vec<String> = tracks.iter().map(Track::text).collect();
                texts
                    .iter()
                    .map(|text| texts.iter().take_while(|other| *other != text).count())
                    .collect()
            }
            Self::Tree(_) => vec![0],
            Self::Language(_) => Vec::new(),
        }
    }

    /// The type of the tokens on a track, as text.
    pub fn token_text(&self, track: usize) -> String {
        match self {
            Self::Tracks(tracks) => match &tracks[track] {
                Track::Slice(token) => spelled(token),
                Track::Str => "char".into(),
            },
            Self::Tree(token) | Self::Language(token) => spelled(token),
        }
    }
}

impl Track {
    fn text(&self) -> String {
        match self {
            Self::Slice(token) => format!("[{}]", spelled(token)),
            Self::Str => "str".into(),
        }
    }
}
