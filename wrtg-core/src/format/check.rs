//! Checking the rules of a file, and saying in its terms what the checker finds.

use super::fault::{FormatError, Location, Warning, Warnings, quoted};
use super::origins::Origins;
use super::rules::Collected;
use crate::grammar::{Outline, PackedGrammar, PackedRules, Problem, check_outline};
use alloc::{format, sync::Arc, vec, vec::Vec};
use core::fmt::Display;

/// How far from one the weights of a nonterminal may sum without a warning.
const TOLERANCE: f64 = 1e-6;

/// Makes `start` the start of the rules, and checks them. Gives the grammar and all its warnings.
pub(super) fn check(
    collected: &mut Collected,
    start: &str,
    named_at: Location,
) -> Result<(PackedGrammar, Vec<Warning>), FormatError> {
    let mut first_rules = vec![None; collected.rules.nonterminals.len()];
    for rule in (0..collected.rules.len()).rev() {
        first_rules[collected.rules.lhs(rule)] = Some(rule as u32);
    }
    match collected.rules.nonterminals.find(start).filter(|&start| first_rules[start].is_some()) {
        Some(start) if start == collected.rules.start => {}
        Some(start) => Arc::make_mut(&mut collected.rules).start = start,
        None => return Err(named_at.error(format!("the start {} has no rule", quoted(start)))),
    }
    let Collected { rules, origins, warnings } = &*collected;
    let (report, mut warnings) = (Report { rules, origins, first_rules }, warnings.clone());
    report.undefined(&mut warnings);
    let mut fault = None;
    let (components, yields) = check_outline(&**rules, &mut |problem| match problem {
        Problem::Unproductive(at, true) => {
            report.warn(&mut warnings, at, "derives nothing: it has no base case");
        }
        Problem::Unreachable(at) => report.warn(&mut warnings, at, "is unreachable from the start"),
        _ if problem.is_harmless() || fault.is_some() => {}
        _ => fault = Some(problem),
    });
    let Some(yields) = yields else { return Err(report.fan_out(fault, &components, named_at)) };
    report.weights(&mut warnings);
    drop(report);
    Ok((PackedGrammar::new(Arc::clone(rules), components, yields), warnings.finish()))
}

/// What it takes to name things as the file does.
struct Report<'r> {
    rules: &'r PackedRules,
    origins: &'r Origins,
    /// For each nonterminal, its first rule.
    first_rules: Vec<Option<u32>>,
}

impl Report<'_> {
    fn name(&self, nonterminal: usize) -> impl Display {
        quoted(self.rules.nonterminals.name(nonterminal))
    }

    fn defined_at(&self, nonterminal: usize) -> Option<Location> {
        self.first_rules[nonterminal].map(|rule| self.origins.of(rule as usize))
    }

    /// Warns of a nonterminal, if it is defined.
    fn warn(&self, warnings: &mut Warnings, nonterminal: usize, what: &str) {
        if let Some(place) = self.defined_at(nonterminal) {
            warnings.add(place, || format!("{} {what}", self.name(nonterminal)));
        }
    }

    /// Warns of each nonterminal without a rule, where it first stands.
    fn undefined(&self, warnings: &mut Warnings) {
        let mut is_due: Vec<bool> = self.first_rules.iter().map(Option::is_none).collect();
        for rule in 0..self.rules.len() {
            for child in
                self.rules.children(rule).filter(|&child| core::mem::take(&mut is_due[child]))
            {
                let place = self.origins.of(rule);
                let advice = match self.rules.nonterminals.name(child) {
                    _ if !matches!(place, Location::Text(None, ..)) => "",
                    ";" => "; a rule ends with its line",
                    name if name.starts_with(|c: char| c == '@' || c.is_ascii_digit()) => {
                        "; a weight stands in brackets, as in `[0.5]`"
                    }
                    _ => "; a word stands in quotes",
                };
                let name = self.name(child);
                warnings.add(place, || {
                    format!("the nonterminal {name} is undefined, and derives nothing{advice}")
                });
            }
        }
    }

    /// Warns of weights that are missing, or do not sum to one.
    fn weights(&self, warnings: &mut Warnings) {
        let (rules, mut has_sum) = (self.rules, vec![false; self.first_rules.len()]);
        (0..rules.len()).for_each(|rule| has_sum[rules.lhs(rule)] |= rules.weight(rule).is_some());
        if !has_sum.contains(&true) {
            return;
        }
        for rule in (0..rules.len()).filter(|&rule| rules.weight(rule).is_none()) {
            if let place @ Location::Text(..) = self.origins.of(rule) {
                // That its sum is off would only say the same again.
                has_sum[rules.lhs(rule)] = false;
                let name = self.name(rules.lhs(rule));
                warnings.add(place, || {
                    format!("this rule of {name} has no weight, so it weighs 1, where NLTK reads 0")
                });
            }
        }
        for (at, total) in rules.totals().into_iter().enumerate() {
            if has_sum[at]
                && (total - 1.0).abs() > TOLERANCE
                && let Some(place) = self.defined_at(at)
            {
                let (name, is_plain) =
                    (self.name(at), total == 0.0 || (1e-6..1e9).contains(&total));
                warnings.add(place, || match is_plain {
                    true => format!("the weights of {name} sum to {}, not to 1", total as f32),
                    false => format!("the weights of {name} sum to {total:.2e}, not to 1"),
                });
            }
        }
    }

    /// The error for the first fault in the fan-outs.
    fn fan_out(
        &self,
        fault: Option<Problem>,
        components: &[usize],
        named_at: Location,
    ) -> FormatError {
        let (rule, nonterminal, found) = match fault {
            Some(Problem::FanOut { rule, found }) => (rule, self.rules.lhs(rule), found),
            Some(Problem::ChildFanOut { rule, argument, found }) => {
                (rule, self.rules.rhs(rule)[argument].number(), found)
            }
            _ => {
                let (name, found) = (self.name(self.rules.start), components[self.rules.start]);
                let cause =
                    format!("the start {name} has fan-out {found}, but a sentence is one string");
                return named_at.error(cause);
            }
        };
        let (name, elsewhere) = (self.name(nonterminal), components[nonterminal]);
        let cause = format!("{name} has fan-out {found} here, but {elsewhere} elsewhere");
        self.origins.of(rule).error(cause)
    }
}
