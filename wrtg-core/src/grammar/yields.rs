//! The lengths that each nonterminal can derive, and which rules are of any use.

use super::components::Adjacency;
use super::equations::{Equations, PackedBounds};
use super::outline::Outline;
use super::{Argument, Bounds, Language};
use alloc::{vec, vec::Vec};

/// What the rules derive, guards aside.
#[derive(Clone)]
pub(crate) struct Yields {
    /// Where the components of each nonterminal start in `lengths`.
    firsts: Vec<u32>,
    lengths: Vec<PackedBounds>,
    /// The least number of tokens in all components together; `usize::MAX` if it derives nothing.
    pub least: Vec<usize>,
    /// Whether each rule derives anything.
    pub productive: Vec<bool>,
}

impl Yields {
    pub fn of(grammar: &impl Outline, components: &[usize]) -> Self {
        let (rules, has_spans) = (0..grammar.rule_count(), grammar.language() != Language::Custom);
        let least = least_totals(grammar);
        let derives = |argument: Argument| match argument {
            Argument::Child { nonterminal, length, .. } => {
                !Bounds { min: least[nonterminal], max: usize::MAX }.meet(length).is_empty()
            }
            _ => true,
        };
        let productive: Vec<bool> =
            rules.clone().map(|rule| grammar.arguments(rule).all(derives)).collect();

        let (mut firsts, mut count) = (Vec::with_capacity(components.len()), 0);
        for width in components {
            firsts.push(count as u32);
            count += width;
        }
        let first = |nonterminal: usize| firsts[nonterminal] as usize;
        let mut lengths = Equations::new(count);
        for rule in rules.clone().filter(|&rule| productive[rule] && has_spans) {
            let (lhs, layout) = (grammar.lhs(rule), grammar.layout(rule));
            for component in 0..components[lhs] {
                lengths.begin(first(lhs) + component);
                for (argument, part) in grammar.pieces(rule, layout.as_deref(), component) {
                    add(&mut lengths, argument, |child| first(child) + part);
                }
            }
        }
        let lengths = lengths.solve().into_iter().map(PackedBounds::pack).collect();
        let mut yields = Self { lengths, firsts, least, productive };
        for rule in rules.filter(|_| has_spans) {
            let fits =
                grammar.arguments(rule).all(|argument| !yields.piece(&argument, 0).is_empty());
            yields.productive[rule] &= fits;
        }
        yields
    }

    /// The lengths of one component of an argument.
    pub fn piece(&self, argument: &Argument, component: usize) -> Bounds {
        argument.length(|child| self.get(child, component))
    }

    /// The lengths of one component of a nonterminal.
    pub fn get(&self, nonterminal: usize, component: usize) -> Bounds {
        self.lengths[self.firsts[nonterminal] as usize + component].unpack()
    }

    /// Which rules can take part in a derivation of the start, and which nonterminals they reach.
    pub fn useful(&self, grammar: &impl Outline, components: &[usize]) -> (Vec<bool>, Vec<bool>) {
        let fits_a_track = |rule: usize| {
            let layout = grammar.layout(rule);
            (0..components[grammar.lhs(rule)]).all(|component| {
                let pieces = grammar.pieces(rule, layout.as_deref(), component);
                let lengths = pieces.map(|(argument, part)| self.piece(&argument, part));
                !lengths.fold(Bounds::exactly(0), Bounds::then).is_empty()
            })
        };
        let is_custom = grammar.language() == Language::Custom;
        let mut useful = self.productive.clone();
        for (rule, useful) in useful.iter_mut().enumerate() {
            *useful = *useful && (is_custom || fits_a_track(rule));
        }
        let reached = reachable(grammar, |rule| useful[rule]);
        for (rule, useful) in useful.iter_mut().enumerate() {
            *useful &= reached[grammar.lhs(rule)];
        }
        (useful, reached)
    }
}

/// Adds an argument to the alternative that is open. A child stands for the unknown `unknown`.
fn add(equations: &mut Equations, argument: Argument, unknown: impl Fn(usize) -> usize) {
    match argument {
        Argument::Child { nonterminal, length, .. } => {
            equations.add_operand(unknown(nonterminal), length);
        }
        Argument::Terminal(terminal) => equations.add_constant(terminal.length()),
        Argument::Leaf(_) => {}
    }
}

/// For each nonterminal, the least number of tokens in all its components together.
fn least_totals(grammar: &impl Outline) -> Vec<usize> {
    let mut totals = Equations::new(grammar.nonterminal_count());
    for rule in 0..grammar.rule_count() {
        totals.begin(grammar.lhs(rule));
        grammar.arguments(rule).for_each(|argument| add(&mut totals, argument, |child| child));
    }
    totals.least()
}

/// Which nonterminals the start reaches through the rules that pass `keep`.
pub(super) fn reachable(grammar: &impl Outline, keep: impl Fn(usize) -> bool) -> Vec<bool> {
    let rules = (0..grammar.rule_count()).filter(|&rule| keep(rule));
    let rules = rules.map(|rule| (grammar.lhs(rule), rule));
    let rules = Adjacency::narrow(grammar.nonterminal_count(), rules);
    let (mut reached, mut stack) = (vec![false; rules.len()], vec![grammar.start()]);
    reached[grammar.start()] = true;
    while let Some(nonterminal) = stack.pop() {
        let children = rules.list(nonterminal).flat_map(|rule| grammar.children(rule));
        stack.extend(children.filter(|&child| !core::mem::replace(&mut reached[child], true)));
    }
    reached
}
