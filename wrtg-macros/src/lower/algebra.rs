//! Checking an algebra against a grammar of the same invocation. For any other, the compiler does
//! it through the generated trait.

use super::{Grammar, Lowered, Names};
use crate::errors::{Errors, counted, did_you_mean, listed, on_line, spelled};
use crate::syntax::{Algebra, Body, Item, bound_names};
use proc_macro2::{Ident, Span};
use std::collections::{HashMap, HashSet};
use syn::ext::IdentExt;
use wrtg_core::__private::Kind;

/// Checks each algebra among `items`, of which `grammars` are the lowered ones. Gives, for each
/// item, the one that is its grammar.
pub fn check_algebras(items: &mut [Item], grammars: &[Option<Lowered>]) -> Vec<Option<usize>> {
    let is_certain = |item: &Item| item.is_grammar && !item.header.is_conditional();
    let places = items.iter().enumerate().filter(|item| is_certain(item.1));
    let places: HashMap<_, _> = places.map(|(at, item)| (item.header.name.unraw(), at)).collect();
    let check = |Item { header, body, errors, .. }: &mut Item| {
        // An algebra has taken its own out.
        if let Some(checked) = header.attributes.iter().find(|it| it.path().is_ident("checked")) {
            errors.add(
                checked,
                "`#[checked]` belongs on an algebra: it checks the arithmetic of its arms",
            );
        }
        let Some(Body::Algebra(algebra)) = body else { return None };
        check_duplicates(algebra, errors);
        algebra.objectives.iter().for_each(|objective| check_objective(&objective.1, errors));
        let path = &algebra.grammar;
        let is_local = path.segments.len() == 1 && path.leading_colon.is_none();
        let of = &path.segments.first().filter(|_| is_local)?.ident;
        let Some(&at) = places.get(&of.unraw()) else {
            // For a misspelt grammar, the compiler suggests the name of its trait.
            let mut meant = places.keys().filter(|name| *of == format!("{name}Algebra"));
            errors.add(of, format!("`{of}` is a trait; name its grammar, `{}`", meant.next()?));
            return None;
        };
        match &grammars[at] {
            Some(Lowered::Rules(grammar)) if grammar.is_understood => {
                Check { name: &header.name, of, algebra, grammar, errors }.all();
            }
            Some(Lowered::File(_)) => {
                let advice = "use a semiring or an `MMonoid`";
                let cause = format!("the rules of `{of}` come from a file and have no operators");
                errors.add(of, format!("{cause}; {advice}"));
            }
            _ => {}
        }
        Some(at)
    };
    items.iter_mut().map(check).collect()
}

/// Reports the type of the answers in the place of their objective, where its name shows that.
fn check_objective(objective: &syn::Type, errors: &mut Errors) {
    const PRIMITIVES: &str =
        "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize String";
    let text = spelled(objective);
    if matches!(objective, syn::Type::Tuple(_)) || PRIMITIVES.split(' ').any(|name| name == text) {
        let advice =
            format!("say how answers combine: `Min<{text}>`, `Max<…>`, `Sum<…>` or `All<…>`");
        errors.add(objective, format!("`{text}` is no objective; {advice}"));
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
    for arm in &algebra.arms {
        let mut seen = HashMap::new();
        for name in arm.patterns.iter().flatten().flat_map(bound_names) {
            if seen
                .insert(name.unraw(), name.span())
                .is_some_and(|first| is_one_scope(first, name.span()))
            {
                let message =
                    format!("`{name}` is bound twice in the arm of `{}`; rename one", arm.name);
                errors.add(name, message);
            }
        }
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

/// Whether `macro_rules!` hygiene lets equal names at these spans meet. Spans have no `==`.
fn is_one_scope(a: Span, b: Span) -> bool {
    format!("{a:?}") == format!("{:?}", a.resolved_at(b))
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
