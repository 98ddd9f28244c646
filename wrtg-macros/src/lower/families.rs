//! Families and their indices, and the lengths that are expressions.

use super::offsets::offset;
use super::rule::Rule;
use super::{Binding, Lowering};
use crate::errors::{on_line, spelled};
use crate::syntax::{Argument, Definition, Form, Index, IndexRange, Length, Symbol};
use crate::syntax::{bound_names, mention};
use proc_macro2::{Ident, TokenStream};
use syn::ext::IdentExt;
use wrtg_core::__private::{Choice, IndexName};

/// The arguments of an alternative from left to right, with those in operators and columns.
fn arguments<'f>(list: impl IntoIterator<Item = &'f Argument>, all: &mut Vec<&'f Argument>) {
    for argument in list {
        all.push(argument);
        match &argument.symbol {
            Symbol::Operator(call) => arguments(&call.arguments, all),
            Symbol::Column(entries) => arguments(entries.iter().flatten(), all),
            _ => {}
        }
    }
}

/// A left side with these ranges, as in `State[_ in 0..n]`.
fn left_side(name: &Ident, indices: &[IndexRange]) -> String {
    let each = indices.iter().map(|index| {
        let name = index.name.as_ref().map_or("_".into(), Ident::to_string);
        format!(
            "{name} in {}",
            spelled(&index.range).replace(" ..", "..").replace(".. ", "..").replace("..= ", "..=")
        )
    });
    format!("{name}[{}]", each.collect::<Vec<_>>().join(", "))
}

impl Lowering<'_> {
    /// Notes the ranges of each family. `numbers` are the left sides of the statements.
    pub(super) fn declare_families(&mut self, statements: &[Definition], numbers: &[usize]) {
        let mut firsts: Vec<Option<&Definition>> = vec![None; self.nonterminals.list.len()];
        for (statement, &number) in statements.iter().zip(numbers) {
            if statement.indices.as_ref().is_some_and(|indices| !indices.is_empty()) {
                firsts[number].get_or_insert(statement);
            }
        }
        if let Some(Definition { name, head, .. }) = firsts[0] {
            let advice = format!("put a start before it, as in `Whole -> {name}[…];`");
            self.errors.add(head, format!("the start cannot be a family; {advice}"));
        }
        for first in &firsts {
            let indices = first.and_then(|first| first.indices.as_deref()).unwrap_or_default();
            self.indices.push(Some(indices.len()));
            self.grammar.ranges.extend(indices.iter().filter_map(|index| index.range.clone()));
        }
        for (statement, &number) in statements.iter().zip(numbers) {
            match (&statement.indices, firsts[number]) {
                (None, None) => self.indices[number] = None,
                (Some(indices), Some(first)) => self.check_declaration(statement, indices, first),
                _ => {}
            }
        }
    }

    fn check_declaration(
        &mut self,
        statement: &Definition,
        indices: &[IndexRange],
        first: &Definition,
    ) {
        let declared = first.indices.as_deref().unwrap_or_default();
        let texts = |indices: &[IndexRange]| -> Vec<String> {
            indices.iter().map(|index| spelled(&index.range).replace(' ', "")).collect()
        };
        if texts(indices) != texts(declared) {
            let (name, place) = (&first.name, on_line(first.name.span()));
            let advice = "all its left sides need the same ranges; narrow one with a guard";
            let message = format!("`{name}` is `{}`{place}; {advice}", left_side(name, declared));
            return self.errors.add(&statement.head, message);
        }
        let names: Vec<&Ident> = indices.iter().filter_map(|index| index.name.as_ref()).collect();
        for (at, name) in names.iter().enumerate() {
            self.check_index_name(name, names[..at].iter().copied());
        }
        for range in indices.iter().filter_map(|index| index.range.as_ref()) {
            if let Some((used, name)) =
                names.iter().find_map(|name| mention(range, name).zip(Some(name)))
            {
                let advice = "declare the widest range, and narrow it with a guard";
                self.errors.add(used, format!("the range of a family sees only fields and constants, not the index `{name}`; {advice}"));
            }
        }
    }

    fn check_index_name<'n>(&mut self, name: &Ident, mut taken: impl Iterator<Item = &'n Ident>) {
        if taken.any(|other| other.unraw() == name.unraw()) {
            self.errors.add(
                name,
                format!(
                    "`{name}` already names an index or an argument here; rename one of the two"
                ),
            );
        } else if self.nonterminals.find(name).is_some() {
            self.errors.add(
                name,
                format!("`{name}` names both an index and a nonterminal; rename one of the two"),
            );
        }
    }

    /// Puts the names of the indices in scope: those of the left side, and those that children take.
    pub(super) fn name_indices(&mut self, rule: &mut Rule, head: &[IndexRange], form: &Form) {
        let mut all = Vec::new();
        match form {
            Form::Operator(call) => arguments(&call.arguments, &mut all),
            Form::Symbols(symbols) => arguments(symbols, &mut all),
        }
        for argument in &all {
            rule.seen.extend(argument.names.iter().cloned());
            if let Symbol::Pattern(pattern) = &argument.symbol {
                rule.seen.extend(bound_names(pattern));
            }
        }
        for (at, index) in head.iter().enumerate() {
            let Some(name) = &index.name else { continue };
            if let Some(other) = rule.seen.iter().find(|other| other.unraw() == name.unraw()) {
                self.check_index_name(other, std::iter::once(name));
            }
            rule.indices.push((name.clone(), IndexName::Head(at)));
        }
        rule.seen.extend(rule.indices.iter().map(|index| index.0.clone()));
        let picks = all.iter().flat_map(|argument| match &argument.symbol {
            Symbol::Nonterminal(_, indices, _) => &indices[..],
            _ => &[],
        });
        for (at, pick) in picks.enumerate() {
            if let Index::Each(IndexRange { name: Some(name), .. }) = pick {
                self.check_index_name(name, rule.seen.iter());
                rule.seen.push(name.clone());
                rule.indices.push((name.clone(), IndexName::Pick(at)));
            }
        }
        let bindings =
            rule.indices.iter().map(|(name, index)| (name.clone(), Binding::Index(*index)));
        rule.written.bindings.extend(bindings);
    }

    /// Adds the indices of a child to its rule.
    pub(super) fn pick_indices(
        &mut self,
        rule: &mut Rule,
        argument: &Argument,
        child: usize,
        indices: &[Index],
    ) {
        let name = &self.nonterminals.list[child];
        match self.indices[child] {
            Some(wanted) if wanted != indices.len() => {
                let has = if wanted == 1 { "1 index".into() } else { format!("{wanted} indices") };
                let every = vec!["_"; wanted].join(", ");
                self.errors.add(&argument.tokens, match indices.len() {
                    0 => format!("`{name}` is a family with {has}; say which, or take each with `{name}[{every}]`"),
                    found => format!("`{name}` has {has}, but these brackets hold {}", found),
                });
            }
            Some(_) => {}
            // Its declaration has had its error.
            None => rule.is_sound = false,
        }
        for index in indices {
            let (choice, tokens) = match index {
                Index::Each(IndexRange { range: None, .. }) => (Choice::Every, None),
                Index::Each(IndexRange { range: Some(range), .. }) => {
                    self.check_order(rule, range);
                    (Choice::Within, Some(range.clone()))
                }
                Index::Computed(expression) => (rule.choice(expression), Some(expression.clone())),
            };
            rule.production.choices.push(choice);
            rule.written.picks.push(tokens);
        }
    }

    /// Reports an index that the range of the next pick uses before it is chosen.
    fn check_order(&mut self, rule: &Rule, range: &TokenStream) {
        let next = rule.production.choices.len();
        let later = rule
            .indices
            .iter()
            .filter(|index| matches!(index.1, IndexName::Pick(at) if at >= next));
        for (name, _) in later {
            if let Some(used) = mention(range, name) {
                self.errors.add(used, format!("a range sees only the indices to its left, and `{name}` is not one of those; test it in a guard"));
            }
        }
    }

    /// The number of the range of a length, if it is an expression. Equal texts share one.
    pub(super) fn length_range(&mut self, rule: &Rule, length: &Length) -> Option<usize> {
        let expression = length.expression.as_ref()?;
        for name in &rule.seen {
            if let Some(used) = mention(expression, name) {
                let advice = "name the region, and test its `len()` in a guard";
                self.errors.add(
                    used,
                    format!("a length sees only fields and constants, not `{name}`; {advice}"),
                );
            }
        }
        let ranges = &mut self.grammar.ranges;
        let number = *self.lengths.entry(expression.to_string()).or_insert(ranges.len());
        if number == ranges.len() {
            ranges.push(expression.clone());
        }
        Some(number)
    }
}

impl Rule {
    /// The index of this name, if one is in scope.
    pub(super) fn index(&self, name: &Ident) -> Option<IndexName> {
        self.indices.iter().find(|index| index.0.unraw() == name.unraw()).map(|index| index.1)
    }

    /// What the model knows of an index that is this expression.
    fn choice(&self, expression: &TokenStream) -> Choice {
        match syn::parse2(expression.clone()).ok().and_then(|name| self.index(&name)) {
            Some(IndexName::Head(index)) => return Choice::Head(index),
            Some(IndexName::Pick(pick)) => return Choice::Named(pick),
            None => {}
        }
        let offset = |(name, index): &(Ident, IndexName)| match *index {
            IndexName::Head(index) => Some(Choice::Offset(index, offset(expression, name)?)),
            IndexName::Pick(_) => None,
        };
        self.indices.iter().find_map(offset).unwrap_or(Choice::Computed)
    }
}
