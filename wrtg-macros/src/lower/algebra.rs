//! Checking an algebra against a grammar of the same invocation. For any other, the compiler does
//! it through the generated trait.

use super::{Grammar, Lowered, Names};
use crate::errors::{Errors, counted, did_you_mean, listed, on_line, spelled};
use crate::syntax::{Algebra, Body, Item};
use proc_macro2::Ident;
use std::collections::HashSet;
use wrtg_core::__private::Kind;

/// Checks each algebra among `items`, of which `grammars` are the lowered ones.
pub fn check_algebras(items: &mut [Item], grammars: &[Option<Lowered>]) {
    let names: Vec<Option<String>> =
        items.iter().map(|item| item.is_grammar.then(|| item.header.name.to_string())).collect();
    for Item { header, body, errors, .. } in items {
        let Some(Body::Algebra(algebra)) = body else { continue };
        check_duplicates(algebra, errors);
        let segments = &algebra.grammar.segments;
        let Some(name) = segments
            .first()
            .filter(|_| segments.len() == 1 && algebra.grammar.leading_colon.is_none())
        else {
            continue;
        };
        let text = name.ident.to_string();
        let mut found = (0..names.len()).filter(|&at| names[at].as_ref() == Some(&text));
        match (found.next().map(|at| &grammars[at]), found.next()) {
            (Some(Some(Lowered::Rules(grammar))), None) if grammar.is_understood => {
                Check { name: &header.name, of: &name.ident, algebra, grammar, errors }.all();
            }
            (Some(Some(Lowered::File(_))), None) => {
                errors.add(name, format!("the rules of `{text}` come from a file and have no operators; use a semiring or an `MMonoid`"));
            }
            _ => {}
        }
    }
}

fn check_duplicates(algebra: &Algebra, errors: &mut Errors) {
    let mut arms = Names::default();
    for arm in
        algebra.arms.iter().filter(|arm| !arm.attributes.iter().any(|a| a.path().is_ident("cfg")))
    {
        if let Some(first) = arms.find(&arm.name) {
            let place = on_line(arms.list[first].span());
            errors.add(
                &arm.head,
                format!("`{}` already has an arm{place}; remove one of the two", arm.name),
            );
        }
        arms.number(&arm.name);
    }
    let mut sorts = HashSet::new();
    for sort in algebra.objectives.iter().filter_map(|objective| objective.0.as_ref()) {
        if !sorts.insert(sort.to_string()) {
            errors.add(
                sort,
                format!("the sort `{sort}` already has an objective; remove one of the two"),
            );
        }
    }
}

struct Check<'c> {
    name: &'c Ident,
    /// The name of the grammar.
    of: &'c Ident,
    algebra: &'c Algebra,
    grammar: &'c Grammar,
    errors: &'c mut Errors,
}

impl Check<'_> {
    fn all(mut self) {
        let plain = self
            .grammar
            .model
            .iter()
            .flat_map(|model| model.rules.iter())
            .position(|rule| rule.kind == Kind::Plain);
        if let Some(rule) = plain.map(|rule| &self.grammar.rules[rule].tokens) {
            let (name, of, place) =
                (self.name, self.of, on_line(syn::spanned::Spanned::span(rule)));
            let advice = "name an operator in each alternative, or use a semiring or an `MMonoid`";
            return self.errors.add(of, format!("`{name}` cannot weigh `{of}`: the production `{}`{place} has no operator; {advice}", spelled(rule)));
        }
        self.sorts();
        self.arms();
    }

    /// Reports the `given` names that `known` lacks, and gives those of `known` that are neither
    /// given nor meant by a misspelling.
    fn compare<'n>(&mut self, known: &'n Names, given: &[&Ident], noun: &str) -> Vec<&'n Ident> {
        let mut missing = vec![true; known.list.len()];
        given.iter().filter_map(|name| known.find(name)).for_each(|at| missing[at] = false);
        let texts = known.texts();
        for (count, name) in given.iter().filter(|name| known.find(name).is_none()).enumerate() {
            let near = |at: &usize| did_you_mean(&name.to_string(), [&*texts[*at]]).is_some();
            let meant = (0..texts.len()).filter(|&at| missing[at] && count < 32).find(near);
            meant.into_iter().for_each(|at| missing[at] = false);
            let advice = meant.map_or_else(
                || format!("remove it, or use it in `{}`", self.of),
                |at| format!("did you mean `{}`?", texts[at]),
            );
            self.errors.add(name, format!("`{}` has no {noun} `{name}`; {advice}", self.of));
        }
        known.list.iter().zip(missing).filter(|pair| pair.1).map(|pair| pair.0).collect()
    }

    fn sorts(&mut self) {
        let (sorts, objectives) = (&self.grammar.sorts, &self.algebra.objectives);
        if let [(None, objective)] = &objectives[..] {
            if sorts.texts() != ["Answer"] {
                let each: Vec<String> = sorts
                    .list
                    .iter()
                    .map(|sort| format!("{sort}: {}", spelled(objective)))
                    .collect();
                let (of, has) = (self.of, listed(&sorts.list));
                self.errors.add(
                    objective,
                    format!(
                        "`{of}` has the sort{} {has}; give each an objective: `{{ {} }}`",
                        if each.len() > 1 { "s" } else { "" },
                        each.join(", ")
                    ),
                );
            }
            return;
        }
        let given: Vec<&Ident> =
            objectives.iter().filter_map(|objective| objective.0.as_ref()).collect();
        let missing = self.compare(sorts, &given, "sort");
        if let Some(first) = missing.first() {
            self.errors.add(
                self.name,
                format!(
                    "`{}` has no objective for {}; add one, as in `{first}: Min<u32>`",
                    self.name,
                    listed(&missing)
                ),
            );
        }
    }

    fn arms(&mut self) {
        let (grammar, arms) = (self.grammar, &self.algebra.arms);
        let given: Vec<&Ident> = arms.iter().map(|arm| &arm.name).collect();
        let missing = self.compare(&grammar.operators, &given, "operator");
        let signature = |name: &Ident| {
            grammar.operators.find(name).map(|at| &grammar.signatures[at].parameters)
        };
        if let Some(first) = missing.first() {
            let blanks = vec!["_"; signature(first).map_or(0, Vec::len)].join(", ");
            self.errors.add(
                self.name,
                format!(
                    "`{}` has no arm for {}; add `{first}({blanks}) => …`",
                    self.name,
                    listed(&missing)
                ),
            );
        }
        for arm in arms {
            if let (Some(patterns), Some(parameters)) = (&arm.patterns, signature(&arm.name))
                && patterns.len() != parameters.len()
            {
                let kinds: Vec<String> =
                    parameters.iter().map(|&parameter| grammar.describe(parameter)).collect();
                let kinds = if kinds.is_empty() {
                    String::new()
                } else {
                    format!(" ({})", kinds.join(", "))
                };
                let (name, wanted) = (&arm.name, counted(parameters.len(), "parameter"));
                self.errors.add(&arm.head, format!("`{name}` takes {wanted}{kinds}, but this arm has {}; write one pattern for each", patterns.len()));
            }
        }
    }
}
