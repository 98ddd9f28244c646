//! The checks of a draft: sorts, fan-outs, and nonterminals of no use.

use super::components::{Adjacency, Components};
use super::outline::Outline;
use super::yields::{Yields, reachable};
use super::{Argument, Bounds, Draft, DraftTerm, Kind, Language};
use alloc::{vec, vec::Vec};

/// What the checks infer, and what they find wrong.
#[derive(Clone, Debug)]
pub struct Checked {
    /// The signature of each operator.
    pub signatures: Vec<Signature>,
    /// The number of components of each nonterminal.
    pub components: Vec<usize>,
    /// The faults, in a fixed order.
    pub problems: Vec<Problem>,
}

/// The sorts of an operator, as one of its uses shows them.
#[derive(Clone, Debug)]
pub struct Signature {
    /// The use.
    pub at: Use,
    /// What it takes.
    pub parameters: Vec<Parameter>,
    /// The sort that it gives.
    pub result: usize,
}

/// A place where an operator stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Use {
    /// The rule.
    pub rule: usize,
    /// The term in it.
    pub term: usize,
}

/// What an operator takes in one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// An answer of this sort.
    Answer(usize),
    /// A token of a track of this type.
    Token(usize),
    /// A region of a track of this type.
    Region(usize),
    /// A leaf of this type.
    Leaf(usize),
    /// An index.
    Index,
}

/// A fault in a draft.
#[derive(Clone, Debug)]
pub enum Problem {
    /// This operator stands with a second signature.
    Signature(usize, Signature),
    /// This chain rule joins two sorts.
    ChainAcrossSorts(usize),
    /// A rule gives its left side other components than an earlier rule did.
    FanOut {
        /// The rule.
        rule: usize,
        /// The number that it gives.
        found: usize,
    },
    /// A rule uses a nonterminal with the wrong number of components.
    ChildFanOut {
        /// The rule.
        rule: usize,
        /// The argument.
        argument: usize,
        /// The number that it uses.
        found: usize,
    },
    /// A length stands after a nonterminal of several components.
    Length {
        /// The rule.
        rule: usize,
        /// The argument.
        argument: usize,
    },
    /// The start has several components on one track.
    StartFanOut,
    /// This nonterminal derives nothing. The flag is set if no other one is to blame.
    Unproductive(usize, bool),
    /// The start does not reach this nonterminal.
    Unreachable(usize),
}

impl Problem {
    /// Whether the draft can be compiled all the same.
    pub fn is_harmless(&self) -> bool {
        matches!(self, Self::Unproductive(..) | Self::Unreachable(_))
    }
}

/// Infers the signature and the fan-outs of `draft`, and checks every rule against them.
///
/// A layout must use each component of each argument once; its writer sees to that.
pub fn check(draft: &Draft) -> Checked {
    let mut problems = Vec::new();
    let signatures = signatures(draft, &mut problems);
    let (components, _) = check_outline(draft, &mut |problem| problems.push(problem));
    Checked { signatures, components, problems }
}

/// The checks that do not concern operators. Gives the number of components of each nonterminal,
/// and the yields unless those numbers are at fault.
pub(crate) fn check_outline(
    grammar: &impl Outline,
    report: &mut dyn FnMut(Problem),
) -> (Vec<usize>, Option<Yields>) {
    let (components, mut is_sound) = (fan_outs(grammar), true);
    check_fan_outs(grammar, &components, &mut |problem| {
        is_sound = false;
        report(problem);
    });
    let yields = is_sound.then(|| Yields::of(grammar, &components));
    if let Some(yields) = &yields {
        unproductive(grammar, yields, report);
    }
    let reached = reachable(grammar, |_| true);
    (0..reached.len()).filter(|&at| !reached[at]).map(Problem::Unreachable).for_each(report);
    (components, yields)
}

fn signatures(draft: &Draft, problems: &mut Vec<Problem>) -> Vec<Signature> {
    let sort = |nonterminal: usize| draft.nonterminals[nonterminal].1;
    let mut heads = vec![None; draft.operators.len()];
    for rule in &draft.rules {
        if let Some(&DraftTerm::Operator(operator, _)) = rule.terms.first() {
            heads[operator].get_or_insert(sort(rule.lhs));
        }
    }
    let mut signatures: Vec<Option<Signature>> = vec![None; draft.operators.len()];
    for (index, rule) in draft.rules.iter().enumerate() {
        if rule.kind == Kind::Chain && rule.children().any(|child| sort(child) != sort(rule.lhs)) {
            problems.push(Problem::ChainAcrossSorts(index));
        }
        // Backwards, an operator finds its parameters on top of the stack.
        let leaves = rule.terms.iter().filter(|&&term| term == DraftTerm::Argument).count();
        let mut arguments = rule.arguments[..leaves].iter().rev();
        let (mut stack, mut found) = (Vec::new(), Vec::new());
        for (term, node) in rule.terms.iter().enumerate().rev() {
            if let DraftTerm::Operator(operator, arity) = *node {
                let result = heads[operator].filter(|_| term > 0).unwrap_or(sort(rule.lhs));
                let parameters = stack.drain(stack.len() - arity..).rev().collect();
                let at = Use { rule: index, term };
                found.push((operator, Signature { at, parameters, result }));
                stack.push(Parameter::Answer(result));
            } else if let DraftTerm::Index(_) = node {
                stack.push(Parameter::Index);
            } else {
                stack.extend(arguments.next().map(|argument| match *argument {
                    Argument::Child { nonterminal, .. } => Parameter::Answer(sort(nonterminal)),
                    Argument::Terminal(terminal) => match terminal.region {
                        Some(_) => Parameter::Region(draft.tracks[terminal.track]),
                        None => Parameter::Token(draft.tracks[terminal.track]),
                    },
                    Argument::Leaf(kind) => Parameter::Leaf(kind),
                }));
            }
        }
        for (operator, here) in found.into_iter().rev() {
            match &signatures[operator] {
                None => signatures[operator] = Some(here),
                Some(first)
                    if (first.result, &first.parameters) == (here.result, &here.parameters) => {}
                Some(_) => problems.push(Problem::Signature(operator, here)),
            }
        }
    }
    signatures.into_iter().flatten().collect()
}

/// The one child of a rule that hands on its components, however many they are.
fn handed_on(grammar: &impl Outline, rule: usize) -> Option<usize> {
    let hands_on = grammar.kind(rule) == Kind::Chain && grammar.layout(rule).is_none();
    grammar.children(rule).next().filter(|_| hands_on)
}

/// The number of components of a rule without a layout.
fn implied(grammar: &impl Outline) -> usize {
    grammar.tracks().max(1)
}

/// The number of components that a rule gives its left side, unless it hands them on.
fn written(grammar: &impl Outline, rule: usize) -> usize {
    grammar.layout(rule).map_or(implied(grammar), |layout| layout.len())
}

/// The number of components of each nonterminal, as the first rule that shows it has it.
fn fan_outs(grammar: &impl Outline) -> Vec<usize> {
    let (count, rules) = (grammar.nonterminal_count(), 0..grammar.rule_count());
    let own = rules.clone().filter(|&rule| handed_on(grammar, rule).is_none());
    let mut known: Vec<Option<usize>> = vec![None; count];
    for rule in own.clone() {
        known[grammar.lhs(rule)].get_or_insert_with(|| written(grammar, rule));
    }
    // A nonterminal without rules of its own has the fan-out that others use it with.
    let mut has_rules = vec![false; count];
    rules.clone().for_each(|rule| has_rules[grammar.lhs(rule)] = true);
    for (_, nonterminal, used) in own.flat_map(|rule| uses(grammar, rule)) {
        if !has_rules[nonterminal] {
            known[nonterminal].get_or_insert(used);
        }
    }
    let chains = rules.filter_map(|rule| Some((handed_on(grammar, rule)?, grammar.lhs(rule))));
    let parents = Adjacency::narrow(count, chains);
    let mut stack: Vec<usize> = (0..count).rev().filter(|&at| known[at].is_some()).collect();
    while let Some(child) = stack.pop() {
        for parent in parents.list(child) {
            if known[parent].is_none() {
                known[parent] = known[child];
                stack.push(parent);
            }
        }
    }
    known.iter().map(|known| known.unwrap_or(implied(grammar))).collect()
}

fn check_fan_outs(grammar: &impl Outline, components: &[usize], report: &mut dyn FnMut(Problem)) {
    for rule in 0..grammar.rule_count() {
        let handed = handed_on(grammar, rule);
        let found = handed.map_or_else(|| written(grammar, rule), |child| components[child]);
        if found != components[grammar.lhs(rule)] {
            report(Problem::FanOut { rule, found });
        }
        for (argument, nonterminal, used) in uses(grammar, rule) {
            let bounded = grammar.argument(rule, argument) != Argument::child(nonterminal);
            if handed.is_none() && used != components[nonterminal] {
                report(Problem::ChildFanOut { rule, argument, found: used });
            } else if bounded && components[nonterminal] > 1 {
                report(Problem::Length { rule, argument });
            }
        }
    }
    if components[grammar.start()] != implied(grammar) {
        report(Problem::StartFanOut);
    }
}

/// Each child of a rule: its argument, its nonterminal, and how many components the rule uses.
fn uses(grammar: &impl Outline, rule: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    let mut counts = Vec::new();
    if let Some(layout) = grammar.layout(rule) {
        counts.resize(grammar.argument_count(rule), 0);
        layout.iter().flatten().for_each(|piece| counts[piece.0] += 1);
    }
    grammar.arguments(rule).enumerate().filter_map(move |(at, argument)| match argument {
        Argument::Child { nonterminal, .. } => {
            Some((at, nonterminal, counts.get(at).copied().unwrap_or(implied(grammar))))
        }
        _ => None,
    })
}

fn unproductive(grammar: &impl Outline, yields: &Yields, report: &mut dyn FnMut(Problem)) {
    let (mut barren, rules) = (vec![true; grammar.nonterminal_count()], 0..grammar.rule_count());
    for lhs in rules.clone().filter(|&rule| yields.productive[rule]).map(|rule| grammar.lhs(rule)) {
        let too_long = grammar.language() != Language::Custom
            && Bounds { min: yields.least[lhs], max: usize::MAX }.is_empty();
        barren[lhs] = too_long;
    }
    if !barren.contains(&true) {
        return;
    }
    let needs = rules.flat_map(|rule| grammar.children(rule).map(move |c| (grammar.lhs(rule), c)));
    let needs = needs.filter(|&(lhs, child)| barren[lhs] && barren[child]);
    let needs = Adjacency::narrow(barren.len(), needs);
    let groups = Components::of(&needs);
    let mut blamed = vec![false; barren.len()];
    for members in groups.iter() {
        let inside = |&at: &usize| needs.list(at).all(|to| groups.of[to] == groups.of[at]);
        if let Some(&first) = members.iter().min() {
            blamed[first] = members.iter().all(inside);
        }
    }
    let barren = (0..barren.len()).filter(|&at| barren[at]);
    barren.map(|at| Problem::Unproductive(at, blamed[at])).for_each(report);
}
