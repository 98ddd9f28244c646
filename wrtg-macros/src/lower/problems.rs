//! Wording what the core's checks find.

use super::{Grammar, Lowering};
use crate::emit::variant_name;
use crate::errors::{counted, on_line, spelled};
use proc_macro2::TokenStream;
use std::collections::{HashMap, HashSet};
use syn::spanned::Spanned;
use wrtg_core::__private::{Argument, Checked, Kind, Language, Parameter, Problem, Signature};

impl Grammar {
    /// What an operator gets in one place, in words.
    pub(super) fn describe(&self, parameter: Parameter) -> String {
        match parameter {
            Parameter::Answer(_) if self.sorts.list.len() == 1 => "an answer".into(),
            Parameter::Answer(sort) => format!("an answer of the sort `{}`", self.sorts.list[sort]),
            Parameter::Token(track) => format!("a `{}` token", self.input.token_text(track)),
            Parameter::Region(track) => format!("a region of `{}`", self.input.token_text(track)),
            Parameter::Leaf(kind) => format!("a `{}` leaf", spelled(&self.leaves[kind])),
            Parameter::Index => "an index".into(),
        }
    }
}

impl Lowering<'_> {
    /// Reports the problems. Of the `partial` nonterminals an alternative is missing, so nothing
    /// is said that it might have made untrue.
    pub(super) fn report(&mut self, checked: &Checked, partial: &[bool]) {
        let is_whole = !partial.contains(&true);
        // One wrong fan-out shows in every use of its nonterminal.
        let mut blamed: HashSet<usize> = (0..partial.len()).filter(|&at| partial[at]).collect();
        let own = checked.problems.iter().filter_map(|problem| match problem {
            Problem::FanOut { rule, .. } => Some(self.draft.rules[*rule].lhs),
            _ => None,
        });
        let inconsistent: HashSet<usize> = own.collect();
        let mut conflicts = HashSet::new();
        for problem in &checked.problems {
            match *problem {
                Problem::Signature(operator, ref here) if conflicts.insert(operator) => {
                    self.conflict(operator, &checked.signatures[operator], here);
                }
                Problem::ChainAcrossSorts(rule) => self.chain(rule),
                Problem::FanOut { rule, found } if blamed.insert(self.draft.rules[rule].lhs) => {
                    self.fan_out(rule, found, &checked.components);
                }
                Problem::ChildFanOut { rule, argument, found } => {
                    if let Argument::Child { nonterminal, .. } =
                        self.draft.rules[rule].arguments[argument]
                        && !partial[nonterminal]
                        && !inconsistent.contains(&nonterminal)
                    {
                        self.child_fan_out(
                            rule,
                            argument,
                            nonterminal,
                            [found, checked.components[nonterminal]],
                        );
                    }
                }
                Problem::Length { rule, argument } => {
                    let message = "a length needs a nonterminal of one component on one track; test the regions in a guard";
                    self.errors.add(&self.grammar.rules[rule].arguments[argument], message);
                }
                Problem::StartFanOut if !inconsistent.contains(&0) => {
                    let (start, found) =
                        (&self.grammar.nonterminals[0], self.shape(checked.components[0]));
                    let whole = self.shape(1);
                    self.errors.add(start, format!("the start `{start}` is {found}, but the input is {whole}; add a start that joins the parts"));
                }
                Problem::Unproductive(at, true) if is_whole => {
                    let name = &self.grammar.nonterminals[at];
                    let cause = "each alternative recurses for ever, or asks for a length that cannot be had";
                    self.errors
                        .add(name, format!("`{name}` derives nothing: {cause}; add one that ends, such as `{name} -> ();`"));
                }
                Problem::Unreachable(at) => {
                    let (name, start) =
                        (&self.grammar.nonterminals[at], &self.grammar.nonterminals[0]);
                    self.grammar.warnings.push((
                        name.clone(),
                        format!("the start `{start}` never reaches `{name}`; use it or remove it"),
                    ));
                }
                _ => {}
            }
        }
        let mut variants = HashMap::new();
        for (name, signature) in self.grammar.operators.list.iter().zip(&checked.signatures) {
            let variant = variant_name(name);
            let is_plain =
                variant == "Plain" && self.draft.rules.iter().any(|rule| rule.kind == Kind::Plain);
            if let Some(other) = variants.insert((variant.to_string(), signature.result), name) {
                self.errors.add(name, format!("`{name}` and `{other}` would both be the variant `{variant}` of the node enum; rename one"));
            } else if is_plain {
                self.errors.add(name, format!("the variant `Plain` of the node enum is for plain productions; rename `{name}`"));
            }
        }
    }

    fn conflict(&mut self, operator: usize, first: &Signature, here: &Signature) {
        let [there, tokens] = [first, here]
            .map(|signature| &self.grammar.rules[signature.at.rule].terms[signature.at.term]);
        let differs = here.parameters.iter().zip(&first.parameters).position(|(a, b)| a != b);
        let [now, before] = [here, first].map(|signature| match differs {
            _ if here.parameters.len() != first.parameters.len() => {
                format!("takes {}", counted(signature.parameters.len(), "parameter"))
            }
            Some(at) => format!(
                "takes {} as parameter {}",
                self.grammar.describe(signature.parameters[at]),
                at + 1
            ),
            None => format!("gives the sort `{}`", self.grammar.sorts.list[signature.result]),
        });
        let (name, place) = (&self.grammar.operators.list[operator], on_line(there.span()));
        let other = format!("`{}`{place} {before}", spelled(there));
        self.errors.add(tokens, format!("here `{name}` {now}, but {other}; an operator has one signature, so rename one of the two"));
    }

    fn chain(&mut self, rule: usize) {
        let production = &self.draft.rules[rule];
        let describe = |at: usize| {
            (
                &self.grammar.nonterminals[at],
                &self.grammar.sorts.list[self.draft.nonterminals[at].1],
            )
        };
        let ((lhs, wanted), (child, found)) =
            (describe(production.lhs), describe(production.children().next().unwrap_or(0)));
        let message = format!(
            "`{child}` has the sort `{found}`, but `{lhs}` has `{wanted}`; convert it with an operator, as in `convert({child})`"
        );
        self.errors.add(&self.grammar.rules[rule].tokens, message);
    }

    /// Whether the grammar is a TAG.
    fn has_trees(&self) -> bool {
        let is_tree = |layout: &TokenStream| !layout.to_string().starts_with('[');
        self.draft.language == Language::Trees
            || self.grammar.rules.iter().filter_map(|rule| rule.layout.as_ref()).any(is_tree)
    }

    /// What has this many components, in words.
    fn shape(&self, components: usize) -> String {
        match (components, self.has_trees()) {
            (1, true) => "a tree".into(),
            (2, true) => "a context".into(),
            (1, false) => "one string".into(),
            _ => format!("a tuple of {components} strings"),
        }
    }

    /// The first rule that gives a nonterminal its fan-out, in words.
    fn origin(&self, nonterminal: usize) -> String {
        let rules = self
            .draft
            .rules
            .iter()
            .zip(&self.grammar.rules)
            .filter(|rule| rule.0.lhs == nonterminal);
        let first = rules.min_by_key(|rule| rule.0.kind == Kind::Chain);
        first.map_or(String::new(), |(_, rule)| {
            format!(" (see `{}`{})", spelled(&rule.tokens), on_line(rule.tokens.span()))
        })
    }

    fn fan_out(&mut self, rule: usize, found: usize, components: &[usize]) {
        let (lhs, written) = (self.draft.rules[rule].lhs, &self.grammar.rules[rule]);
        let advice = match (found, self.has_trees()) {
            (1, true) => "it needs a foot `*`",
            (2, true) => "it must not have a foot",
            _ => "all its alternatives need the same fan-out",
        };
        let (name, here, there) =
            (&self.grammar.nonterminals[lhs], self.shape(found), self.shape(components[lhs]));
        let message =
            format!("this is {here}, but `{name}` is {there}{}; {advice}", self.origin(lhs));
        self.errors.add(written.layout.as_ref().unwrap_or(&written.tokens), message);
    }

    fn child_fan_out(
        &mut self,
        rule: usize,
        argument: usize,
        nonterminal: usize,
        [used, actual]: [usize; 2],
    ) {
        let name = &self.grammar.nonterminals[nonterminal];
        let advice = match (actual, self.has_trees()) {
            (1, true) => "substitute it as a leaf, or give its trees a foot `*`".into(),
            (2, true) => "adjoin it, as in `z(tree)`".into(),
            (1, false) => format!("give it one name: `x: {name}`"),
            _ => format!(
                "name each component, as in `({}): {name}`, and place them in a layout",
                (1..=actual).map(|at| format!("x{at}")).collect::<Vec<_>>().join(", ")
            ),
        };
        let message = format!(
            "`{name}` is used as {}, but it is {}{}; {advice}",
            self.shape(used),
            self.shape(actual),
            self.origin(nonterminal)
        );
        self.errors.add(&self.grammar.rules[rule].arguments[argument], message);
    }
}
