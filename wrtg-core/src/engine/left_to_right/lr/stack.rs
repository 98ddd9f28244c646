//! The stack of states, and what a reduction asks of the plan.

use super::super::plan::{FlatProduction, Guard, Plan, StateId};
use super::super::reading::Reading;
use crate::grammar::NonterminalId;
use alloc::vec::Vec;

/// A state on the stack, and the position at which it was entered.
#[derive(Clone, Copy)]
pub(super) struct StackEntry {
    pub(super) state: StateId,
    pub(super) position: u32,
}

/// The state that follows `state` after a nonterminal.
#[inline(always)]
pub(super) fn goto(plan: &Plan, state: StateId, nonterminal: NonterminalId) -> StateId {
    StateId(plan.automaton.gotos[state.index() * plan.nonterminals + nonterminal.index()].into())
}

/// Whether the lengths and the guard of a production allow the symbols between these frames.
pub(super) fn is_admitted(
    reading: &Reading<'_>,
    production: &FlatProduction,
    frames: &[StackEntry],
    places: &mut Vec<usize>,
) -> bool {
    let symbols = || reading.plan.symbols(production).iter().zip(frames.windows(2));
    let length = |pair: &[StackEntry]| (pair[1].position - pair[0].position) as usize;
    if production.is_bounded
        && !symbols().all(|(dot, pair)| reading.lengths(dot).contains(length(pair)))
    {
        return false;
    }
    production.guard == Guard::Absent || {
        let splits = symbols().filter(|(dot, _)| dot.is_split).map(|(_, pair)| pair[0]);
        let ends = [frames[0], frames[frames.len() - 1]];
        places.clear();
        places.extend(ends.into_iter().chain(splits).map(|frame| frame.position as usize));
        reading.tokens.admits(production.rule(), places)
    }
}
