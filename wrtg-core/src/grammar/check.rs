//! The checks of a draft: sorts, fan-outs, and nonterminals of no use.

use super::components::Adjacency;
use super::yields::{Yields, reachable};
use super::{Argument, Bounds, Draft, DraftTerm, Kind, Language, Production};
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
    let before = problems.len();
    let components = fan_outs(draft, &mut problems);
    if problems.len() == before {
        unproductive(draft, &components, &mut problems);
    }
    let reached = reachable(draft, |_| true);
    problems.extend((0..reached.len()).filter(|&at| !reached[at]).map(Problem::Unreachable));
    Checked { signatures, components, problems }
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

/// Whether a rule hands on the components of its one child, however many they are.
fn hands_on(rule: &Production) -> bool {
    rule.kind == Kind::Chain && rule.layout.is_none()
}

fn fan_outs(draft: &Draft, problems: &mut Vec<Problem>) -> Vec<usize> {
    let count = draft.nonterminals.len();
    let implied = draft.tracks.len().max(1);
    let written = |rule: &Production| rule.layout.as_ref().map_or(implied, Vec::len);
    let mut known: Vec<Option<usize>> = vec![None; count];
    for rule in draft.rules.iter().filter(|rule| !hands_on(rule)) {
        known[rule.lhs].get_or_insert(written(rule));
    }
    // A nonterminal without rules of its own has the fan-out that others use it with.
    let mut has_rules = vec![false; count];
    draft.rules.iter().for_each(|rule| has_rules[rule.lhs] = true);
    for rule in draft.rules.iter().filter(|rule| !hands_on(rule)) {
        for (_, nonterminal, used) in uses(rule, implied).filter(|at| !has_rules[at.1]) {
            known[nonterminal].get_or_insert(used);
        }
    }
    let chains = draft.rules.iter().filter(|rule| hands_on(rule));
    let chains: Vec<_> = chains.flat_map(|rule| rule.children().map(|c| (c, rule.lhs))).collect();
    let parents = Adjacency::of(count, chains.iter().copied());
    let mut stack: Vec<usize> = (0..count).rev().filter(|&at| known[at].is_some()).collect();
    while let Some(child) = stack.pop() {
        for &parent in parents.get(child) {
            if known[parent].is_none() {
                known[parent] = known[child];
                stack.push(parent);
            }
        }
    }
    let components: Vec<usize> = known.iter().map(|known| known.unwrap_or(implied)).collect();

    for (index, rule) in draft.rules.iter().enumerate() {
        let handed = rule.children().next().filter(|_| hands_on(rule));
        let found = handed.map_or(written(rule), |child| components[child]);
        if found != components[rule.lhs] {
            problems.push(Problem::FanOut { rule: index, found });
        }
        for (argument, nonterminal, used) in uses(rule, implied) {
            let bounded = rule.arguments[argument] != Argument::child(nonterminal);
            if handed.is_none() && used != components[nonterminal] {
                problems.push(Problem::ChildFanOut { rule: index, argument, found: used });
            } else if bounded && components[nonterminal] > 1 {
                problems.push(Problem::Length { rule: index, argument });
            }
        }
    }
    if components[draft.start] != implied {
        problems.push(Problem::StartFanOut);
    }
    components
}

/// Each child of a rule: its argument, its nonterminal, and how many components the rule uses.
fn uses(rule: &Production, implied: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    let mut counts = Vec::new();
    if let Some(layout) = &rule.layout {
        counts.resize(rule.arguments.len(), 0);
        layout.iter().flatten().for_each(|piece| counts[piece.0] += 1);
    }
    rule.arguments.iter().enumerate().filter_map(move |(at, argument)| match *argument {
        Argument::Child { nonterminal, .. } => {
            Some((at, nonterminal, counts.get(at).copied().unwrap_or(implied)))
        }
        _ => None,
    })
}

fn unproductive(draft: &Draft, components: &[usize], problems: &mut Vec<Problem>) {
    let yields = Yields::of(draft, components);
    let mut barren = vec![true; components.len()];
    for (rule, _) in draft.rules.iter().zip(&yields.productive).filter(|rule| *rule.1) {
        let too_long = draft.language != Language::Custom
            && Bounds { min: yields.least[rule.lhs], max: usize::MAX }.is_empty();
        barren[rule.lhs] = too_long;
    }
    let needs = draft.rules.iter().flat_map(|rule| rule.children().map(|child| (rule.lhs, child)));
    let needs: Vec<_> = needs.filter(|&(lhs, child)| barren[lhs] && barren[child]).collect();
    let needs = Adjacency::of(barren.len(), needs.iter().copied());
    let groups = super::components::Components::of(&needs);
    let mut blamed = vec![false; barren.len()];
    for members in groups.iter() {
        let inside = |&at: &usize| needs.get(at).iter().all(|&to| groups.of[to] == groups.of[at]);
        if let Some(&first) = members.iter().min() {
            blamed[first] = members.iter().all(inside);
        }
    }
    let barren = (0..barren.len()).filter(|&at| barren[at]);
    problems.extend(barren.map(|at| Problem::Unproductive(at, blamed[at])));
}
