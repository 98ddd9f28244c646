//! From the syntax tree to the core's rule model, with an error for each mistake.

mod algebra;
mod families;
mod file;
mod generics;
mod layout;
mod literals;
mod long_rules;
mod lowered;
mod lowering;
mod offsets;
mod problems;
mod rule;

pub use algebra::check_algebras;
pub use file::File;
pub use generics::check_generics;
pub use lowered::{Binding, Grammar, Lowered, Names, Word, Written};

use crate::errors::{Errors, on_line, spelled};
use crate::syntax::{Body, Definition, Input, Item, Track};
use lowering::Lowering;
use proc_macro2::{Ident, Span};
use std::collections::HashMap;
use syn::ext::IdentExt;
use wrtg_core::__private::{Draft, Language, Model, Problem, check};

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
