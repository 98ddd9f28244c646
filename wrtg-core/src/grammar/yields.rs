//! The lengths that each nonterminal can derive, and which rules are of any use.

use super::components::Adjacency;
use super::equations::Equations;
use super::{Argument, Bounds, Draft, Language};
use alloc::{vec, vec::Vec};

/// What the rules derive, guards aside.
pub(super) struct Yields {
    /// Where the components of each nonterminal start in `lengths`.
    firsts: Vec<usize>,
    lengths: Vec<Bounds>,
    /// The least number of tokens in all components together; `usize::MAX` if it derives nothing.
    pub least: Vec<usize>,
    /// Whether each rule derives anything.
    pub productive: Vec<bool>,
}

impl Yields {
    pub fn of(draft: &Draft, components: &[usize]) -> Self {
        let mut totals = Equations::new(components.len());
        for rule in &draft.rules {
            let tokens = rule.arguments.iter().fold(Bounds::exactly(0), |sum, argument| {
                if let Argument::Terminal(t) = argument { sum.then(t.length()) } else { sum }
            });
            let children = rule.arguments.iter().filter_map(|argument| match *argument {
                Argument::Child { nonterminal, length, .. } => Some((nonterminal, length)),
                _ => None,
            });
            totals.add(rule.lhs, tokens, children);
        }
        let least = totals.least();
        let derives = |argument: &Argument| match *argument {
            Argument::Child { nonterminal, length, .. } => {
                !Bounds { min: least[nonterminal], max: usize::MAX }.meet(length).is_empty()
            }
            _ => true,
        };
        let productive: Vec<bool> =
            draft.rules.iter().map(|rule| rule.arguments.iter().all(derives)).collect();

        let mut count = 0;
        let firsts: Vec<usize> = components.iter().map(|width| (count, count += width).0).collect();
        let mut lengths = Equations::new(count);
        let rules = draft.rules.iter().zip(&productive);
        for (rule, _) in rules.filter(|rule| *rule.1 && draft.language != Language::Custom) {
            for (component, pieces) in rule.laid_out(components[rule.lhs]).iter().enumerate() {
                let mut tokens = Bounds::exactly(0);
                let mut operands = Vec::new();
                for &(argument, part) in pieces {
                    match rule.arguments[argument] {
                        Argument::Child { nonterminal, length, .. } => {
                            operands.push((firsts[nonterminal] + part, length));
                        }
                        Argument::Terminal(terminal) => tokens = tokens.then(terminal.length()),
                        Argument::Leaf(_) => {}
                    }
                }
                lengths.add(firsts[rule.lhs] + component, tokens, operands);
            }
        }
        let mut yields = Self { firsts, lengths: lengths.solve(), least, productive };
        if draft.language != Language::Custom {
            for (index, rule) in draft.rules.iter().enumerate() {
                let fits = rule.arguments.iter().all(|a| !yields.piece(a, 0).is_empty());
                yields.productive[index] &= fits;
            }
        }
        yields
    }

    /// The lengths of one component of an argument.
    pub fn piece(&self, argument: &Argument, component: usize) -> Bounds {
        match *argument {
            Argument::Child { nonterminal, length, .. } => {
                self.get(nonterminal, component).meet(length)
            }
            Argument::Terminal(terminal) => terminal.length(),
            Argument::Leaf(_) => Bounds::ANY,
        }
    }

    /// The lengths of one component of a nonterminal.
    pub fn get(&self, nonterminal: usize, component: usize) -> Bounds {
        self.lengths[self.firsts[nonterminal] + component]
    }
}

/// Which nonterminals the start reaches through the rules that pass `keep`.
pub(super) fn reachable(draft: &Draft, keep: impl Fn(usize) -> bool) -> Vec<bool> {
    let rules = draft.rules.iter().enumerate().filter(|rule| keep(rule.0));
    let rules = Adjacency::of(draft.nonterminals.len(), rules.map(|(at, rule)| (rule.lhs, at)));
    let mut reached = vec![false; draft.nonterminals.len()];
    let mut stack = vec![draft.start];
    while let Some(nonterminal) = stack.pop() {
        if !core::mem::replace(&mut reached[nonterminal], true) {
            stack.extend(rules.get(nonterminal).iter().flat_map(|&at| draft.rules[at].children()));
        }
    }
    reached
}
