//! What a grammar costs on an engine that fills tables.

use crate::grammar::{Bounds, Model, NonterminalId, Piece, PieceSymbol, Rule, Shape, shapes};
use alloc::vec::Vec;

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
