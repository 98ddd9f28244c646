//! Whether a grammar should run from left to right, or on an engine that fills tables.
//!
//! Tables cost little for each item, but hold every span. From left to right an item costs far
//! more, but only those exist that the input so far allows. So this engine wins where the tables
//! would be quadratic and the patterns rule most spans out.

use super::{AfterDot, FlatProduction, Guard, Move, Plan, TerminalId};
use crate::grammar::components::{Adjacency, Components};
use crate::grammar::{Bounds, Model, NonterminalId, Piece, PieceSymbol, Rule, Shape, shapes};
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

/// The size of a grammar's tables, and the time to fill them.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    /// Whether some nonterminal can cover any span, so that its table is quadratic.
    pub is_quadratic: bool,
    /// The greatest power of the input's length in the number of a rule's instances.
    pub degree: u32,
    /// The number of rules that have that power.
    pub rules: u32,
}

/// The lengths that each nonterminal derives.
pub(super) fn yields(model: &Model) -> Vec<Bounds> {
    let hull =
        |all: Bounds, one: Bounds| Bounds { min: all.min.min(one.min), max: all.max.max(one.max) };
    let of = |nonterminal: NonterminalId| {
        let rules = model.nonterminals[nonterminal].rules.iter();
        rules.map(|&rule| model.rules[rule].lengths[0]).fold(Bounds::NONE, hull)
    };
    NonterminalId::below(model.nonterminals.len()).map(of).collect()
}

fn useful_rules(model: &Model) -> impl Iterator<Item = &Rule> {
    let numbers = NonterminalId::below(model.nonterminals.len())
        .flat_map(|at| model.nonterminals[at].rules.iter());
    numbers.map(|&rule| &model.rules[rule])
}

impl Cost {
    /// The cost on the dense engine.
    pub(super) fn of(model: &Model) -> Self {
        let shapes = shapes(model);
        let mut cost = Self { is_quadratic: false, degree: 0, rules: 0 };
        for rule in useful_rules(model) {
            let Shape { before, length, after } = shapes[rule.lhs][0];
            let free_ends = u32::from(!before.is_finite()) + u32::from(!after.is_finite());
            // A region that no guard reads is summed as the table is filled.
            let is_long = |piece: &&Piece| {
                !piece.length.is_finite()
                    && (rule.conditional || matches!(piece.symbol, PieceSymbol::Child(..)))
            };
            let degree = if length.is_finite() {
                free_ends / 2
            } else {
                cost.is_quadratic |= free_ends == 2;
                free_ends + rule.pieces.iter().filter(is_long).skip(1).count() as u32
            };
            if degree > cost.degree {
                (cost.degree, cost.rules) = (degree, 0);
            }
            cost.rules += u32::from(degree == cost.degree);
        }
        cost
    }

    /// The steps that this engine can take in the time that tables need for `length` tokens.
    pub(in crate::engine::left_to_right) fn steps(self, length: usize) -> u64 {
        // A step takes about as long as 40 instances in a plain loop, or 160 in a vectorised one.
        let per_step = if self.degree == 3 { 160.0 } else { 40.0 };
        let choose = |ways: f64, k: u32| ways * (length as f64 + f64::from(k)) / f64::from(k);
        ((1..=self.degree).fold(f64::from(self.rules), choose) / per_step) as u64
    }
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
