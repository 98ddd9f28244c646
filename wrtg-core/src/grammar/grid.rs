//! Recognising grammars of two prefixes, and proving which of their cells are derivable.

use super::*;
use alloc::{vec, vec::Vec};

/// The farthest that a rule of the grid may look back, or a bounded length reach.
const FARTHEST: usize = 12;

/// Turns a plan for the chart into one for [`Engine::Grid`], if the grammar fits: two tracks, and
/// every nonterminal a pair of prefixes that grows by a fixed step. The start may instead gather
/// the cells of the others, as in local alignment.
pub(super) fn plan(
    start: usize,
    order: &[usize],
    nonterminals: &mut [Nonterminal],
    rules: &mut [Rule],
    schedule: &mut Schedule,
) -> Option<()> {
    let is_prefixes = |&at: &usize| {
        let shapes = &nonterminals[at].shapes;
        shapes.len() == 2 && shapes.iter().all(|shape| shape.before == Bounds::exactly(0))
    };
    order.iter().all(is_prefixes).then_some(())?;
    let useful: Vec<usize> = order.iter().flat_map(|&n| nonterminals[n].rules.to_vec()).collect();
    let is_used =
        useful.iter().flat_map(|&at| rules[at].children.iter()).any(|c| c.nonterminal == start);
    let gathers = !is_used && order.len() > 1;

    let (mut sweeps, mut streams) = (Vec::new(), 0);
    let (mut steps, mut settled) = ([1; 2], [0; 2]);
    for &at in &useful {
        let rule = &rules[at];
        let sweep = if gathers && rule.lhs == start && !rule.children.is_empty() {
            let (prefix, rest) = around_child(rule, schedule)?;
            streams += 1;
            Sweep::Gather(Gather { stream: streams - 1, prefix, rest })
        } else {
            rule.splits.is_empty().then_some(())?;
            let mut back = [0; 2];
            if !rule.children.is_empty() {
                let (_, rest) = around_child(rule, schedule)?;
                rest.iter().all(|rest| rest.is_fixed()).then_some(())?;
                back = rest.map(|rest| rest.min);
            }
            for (track, length) in rule.lengths.iter().enumerate() {
                steps[track] = steps[track].max(back[track]);
                let edge = if length.is_bounded() { length.max + 1 } else { length.min };
                settled[track] = settled[track].max(edge);
            }
            Sweep::Step(back, rule.lengths.iter().all(|length| !length.is_bounded()))
        };
        sweeps.push(sweep);
    }
    steps.iter().chain(&settled).all(|&far| far <= FARTHEST).then_some(())?;
    useful.iter().zip(sweeps).for_each(|(&at, sweep)| rules[at].sweep = sweep);

    let cells: Vec<usize> = order.iter().copied().filter(|&at| !(gathers && at == start)).collect();
    let size = [0, 1].map(|track| settled[track] + 4 * steps[track] + 4);
    let surely = Derivable::of(&cells, nonterminals, rules, size, false);
    let maybe = Derivable::of(&cells, nonterminals, rules, size, true);
    let proven = surely.is_settled(steps) && maybe.is_settled(steps);
    let far = [size[0] - 1, size[1] - 1];
    for &at in &cells {
        nonterminals[at].fill = match (surely.get(at, far), maybe.get(at, far)) {
            (true, _) if proven => Fill::Always,
            (_, false) if proven => Fill::Never,
            _ => Fill::Open,
        };
    }
    // The least margins past which every rule and nonterminal is as it is far from the borders.
    let is_regular = |cell: [usize; 2]| {
        let is_as_far = |at: usize, cell: [usize; 2]| match nonterminals[at].fill {
            Fill::Always => surely.get(at, cell),
            Fill::Never => !maybe.get(at, cell),
            Fill::Open | Fill::Goal => true,
        };
        cells.iter().all(|&at| {
            let rule_is_regular = |rule: &Rule| {
                let Sweep::Step(back, inner) = rule.sweep else { return true };
                let from = [cell[0] - back[0], cell[1] - back[1]];
                let child_is_as_far = |child: &Child| is_as_far(child.nonterminal, from);
                fits(rule, cell) == inner && (!inner || rule.children.iter().all(child_is_as_far))
            };
            is_as_far(at, cell)
                && nonterminals[at].rules.iter().all(|&r| rule_is_regular(&rules[r]))
        })
    };
    let margins = area(steps, size)
        .filter(|&margins| area(margins, size).all(is_regular))
        .min_by_key(|margins| margins[0] + margins[1])
        .unwrap_or(far);
    if gathers {
        nonterminals[start].fill = Fill::Goal;
    }
    *schedule = Schedule { engine: Engine::Grid, steps, margins, streams, ..*schedule };
    Some(())
}

/// The cells from `from` up to `to`, row by row.
fn area(from: [usize; 2], to: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    (from[0]..to[0]).flat_map(move |i| (from[1]..to[1]).map(move |j| [i, j]))
}

fn fits(rule: &Rule, cell: [usize; 2]) -> bool {
    rule.lengths[0].contains(cell[0]) && rule.lengths[1].contains(cell[1])
}

/// The lengths of a rule's one child and of what follows it, if the child fixes the instance.
fn around_child(rule: &Rule, schedule: &Schedule) -> Option<([Bounds; 2], [Bounds; 2])> {
    (rule.children.len() == 1).then_some(())?;
    let (mut prefix, mut rest) = ([Bounds::ANY; 2], [Bounds::exactly(0); 2]);
    for track in 0..2 {
        let mut pieces: Vec<_> = rule.pieces.iter().filter(|p| p.component == track).collect();
        if schedule.mirrored[track] {
            pieces.reverse();
        }
        let child = pieces.iter().position(|piece| matches!(piece.symbol, Symbol::Child(..)))?;
        let after = &pieces[child + 1..];
        (after.iter().filter(|piece| !piece.length.is_fixed()).count() <= 1).then_some(())?;
        prefix[track] = pieces[child].length;
        rest[track] = after.iter().fold(rest[track], |sum, piece| sum.then(piece.length));
    }
    Some((prefix, rest))
}

/// Which cells of a small corner of the grid are derivable, if all guards hold or none does.
struct Derivable {
    size: [usize; 2],
    cells: Vec<Vec<bool>>,
}

impl Derivable {
    fn of(
        order: &[usize],
        nonterminals: &[Nonterminal],
        rules: &[Rule],
        size: [usize; 2],
        guards_hold: bool,
    ) -> Self {
        let cells = vec![vec![false; size[0] * size[1]]; nonterminals.len()];
        let mut found = Self { size, cells };
        for cell in area([0, 0], size) {
            for &at in order {
                let applies = |rule: &Rule| {
                    let Sweep::Step(back, _) = rule.sweep else { return false };
                    let derives = |child: &Child| {
                        found.get(child.nonterminal, [cell[0] - back[0], cell[1] - back[1]])
                    };
                    (guards_hold || !rule.conditional)
                        && fits(rule, cell)
                        && rule.children.iter().all(derives)
                };
                let derivable = nonterminals[at].rules.iter().any(|&rule| applies(&rules[rule]));
                found.cells[at][cell[0] * size[1] + cell[1]] = derivable;
            }
        }
        found
    }

    fn get(&self, nonterminal: usize, [i, j]: [usize; 2]) -> bool {
        self.cells[nonterminal][i * self.size[1] + j]
    }

    /// Whether the last rows are all equal, and the last columns, for two steps. A cell depends
    /// on no more than one step, so by induction every later row and column is the same again.
    fn is_settled(&self, steps: [usize; 2]) -> bool {
        let edge = [0, 1].map(|track| self.size[track] - 2 * steps[track] - 1);
        let is_as_at_edge = |at: usize, [i, j]: [usize; 2]| {
            self.get(at, [i, j]) == self.get(at, [i.min(edge[0]), j.min(edge[1])])
        };
        (0..self.cells.len()).all(|at| area([0, 0], self.size).all(|cell| is_as_at_edge(at, cell)))
    }
}
