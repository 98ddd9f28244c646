//! Whether a grammar should run from left to right, or on an engine that fills tables.
//!
//! Tables cost little for each item, but hold every span. From left to right an item costs far
//! more, but only those exist that the input so far allows. So this engine wins where the tables
//! would be quadratic and the patterns rule most spans out.

use super::{AfterDot, FlatProduction, Guard, Move, Plan, TerminalId};
use crate::grammar::Model;
use crate::grammar::components::{Adjacency, Components};
use alloc::{vec, vec::Vec};

/// What is known of a grammar before any input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    /// Tables are at least as good.
    Tables,
    /// The input will show: the engine starts, and hands over if it has too much to do.
    Open,
    /// The automaton never has a choice, so the time is linear.
    Deterministic,
}

/// Decides for an inline grammar. `may_overlap` tells whether a token can be of two terminals of
/// the grammar's own.
pub fn outlook(
    model: &Model,
    plan: &Plan,
    may_overlap: &dyn Fn(TerminalId, TerminalId) -> bool,
) -> Outlook {
    if !plan.rival.is_quadratic {
        Outlook::Tables
    } else if model.class.nonlooping && is_deterministic(plan, may_overlap) {
        Outlook::Deterministic
    } else if !tests_tokens(plan) || folds(plan) {
        Outlook::Tables
    } else {
        Outlook::Open
    }
}

/// Whether some token is tested as it is read: by a pattern, or by the guard of a rule of tokens.
fn tests_tokens(plan: &Plan) -> bool {
    let is_test = |production: &FlatProduction| {
        let mut symbols = plan.symbols(production).iter();
        production.guard != Guard::Absent
            && symbols.all(|dot| matches!(dot.next, AfterDot::Token(_)))
    };
    plan.terminals() > TerminalId::BUILT_IN || plan.productions.iter().any(is_test)
}

/// Whether no state has two moves for one token.
fn is_deterministic(plan: &Plan, may_overlap: &dyn Fn(TerminalId, TerminalId) -> bool) -> bool {
    let overlap = |a: TerminalId, b: TerminalId| match (a.min(b), a.max(b)) {
        (low, high) if low == high => true,
        (TerminalId::REGION, _) | (_, TerminalId::REGION) => true,
        (TerminalId::END, _) => false,
        (TerminalId::ANY, _) => true,
        (low, high) => may_overlap(low, high),
    };
    let rows = &plan.automaton.moves;
    let is_clear = |state: usize| {
        let moves: Vec<_> = rows.get(state).iter().map(|&packed| Move::unpack(packed)).collect();
        moves.iter().enumerate().all(|(at, &(terminal, one))| {
            one != Move::Guess
                && moves[..at].iter().all(|other| other.1 == one || !overlap(other.0, terminal))
        })
    };
    rows.len() > 0 && (0..rows.len()).all(is_clear)
}

/// Whether the grammar is like one for folding: some nonterminal can grow by any token, and nests
/// within itself. It then covers nearly all spans, whatever the input.
fn folds(plan: &Plan) -> bool {
    let children = |production: &FlatProduction| {
        let symbols = plan.symbols(production).iter().enumerate();
        symbols.filter_map(|(at, dot)| match dot.next {
            AfterDot::Child(child) => Some((at, child as usize)),
            _ => None,
        })
    };
    let edges = plan.productions.iter().flat_map(|production| {
        children(production).map(move |(_, child)| (production.lhs as usize, child))
    });
    let components = Components::of(&Adjacency::of(plan.nonterminals, edges));
    // For each component: whether a rule grows it by any token, and whether one recurs in it with
    // symbols to the left, and to the right.
    let mut found = vec![[false; 3]; plan.nonterminals];
    for production in plan.productions.iter() {
        let (component, symbols) =
            (components.of[production.lhs as usize], plan.symbols(production));
        let is_free =
            |next: AfterDot| matches!(next, AfterDot::Token(TerminalId::ANY) | AfterDot::Region);
        let free = symbols.iter().filter(|dot| is_free(dot.next)).count();
        let [grows, left, right] = &mut found[component];
        for (at, child) in children(production).filter(|child| components.of[child.1] == component)
        {
            *grows |= child == production.lhs as usize
                && production.guard == Guard::Absent
                && free > 0
                && free + 1 == symbols.len();
            *left |= at > 0;
            *right |= at + 1 < symbols.len();
        }
    }
    found.contains(&[true; 3])
}
