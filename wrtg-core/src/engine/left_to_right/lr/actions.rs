//! The table of actions, filled in as pairs of a class and a state are met.
//!
//! The automaton has its moves by terminal, and a token may be of several terminals. Here they are
//! merged for each class.

use super::super::plan::{AfterDot, DotId, Guard, Move, Plan, ProductionId, StateId};
use super::super::reading::Reading;
use super::super::tokens::ClassId;
use alloc::vec::Vec;

/// A production that needs no test, with all that it takes to reduce by it. The bounds on the
/// automaton's size keep these numbers within 16 bits.
#[derive(Clone, Copy)]
pub(super) struct Handle {
    pub production: u16,
    pub symbols: u16,
    pub lhs: u16,
}

/// What to do in a state at a token of some class, where there is no choice and no test.
#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Shift, into this state.
    Shift(u16),
    Reduce(Handle),
    /// Shift a token that ends a production, and reduce by that.
    Finish(Handle),
    /// The same for a production `A -> A token`, which leads back to this state.
    Repeat(u16),
    /// The pair has not been met, or it has no such action.
    Other,
}

#[derive(Clone, Copy)]
struct ActionEntry {
    action: Action,
    /// Its moves in [`Actions::moves`], once the pair has been met.
    moves: Option<(u32, u16)>,
}

/// The table, which a parser keeps from one input to the next.
#[derive(Default)]
pub(super) struct Actions {
    /// For each class, an entry for each state.
    table: Vec<ActionEntry>,
    states: usize,
    moves: Vec<Move>,
}

impl Handle {
    pub fn of(plan: &Plan, number: ProductionId) -> Self {
        let production = &plan.productions[number.index()];
        let [production, symbols, lhs] =
            [number.0, production.symbols, production.lhs].map(|number| number as u16);
        Self { production, symbols, lhs }
    }
}

impl Actions {
    /// The action, if [`Self::moves`] has been asked for the pair.
    #[inline(always)]
    pub fn known(&self, class: ClassId, state: StateId) -> Action {
        let entry = self.table.get(class.index() * self.states + state.index());
        entry.map_or(Action::Other, |entry| entry.action)
    }

    /// All moves in a state, at a token of a class.
    #[inline]
    pub fn moves(&mut self, reading: &Reading<'_>, class: ClassId, state: StateId) -> &[Move] {
        let entry = self.table.get(class.index() * self.states + state.index());
        let (first, count) = match entry.and_then(|entry| entry.moves) {
            Some(moves) => moves,
            None => self.fill(reading, class, state),
        };
        &self.moves[first as usize..][..count.into()]
    }

    fn fill(&mut self, reading: &Reading<'_>, class: ClassId, state: StateId) -> (u32, u16) {
        let (plan, first) = (reading.plan, self.moves.len());
        self.moves.reserve(32);
        for &packed in plan.automaton.moves.get(state.index()) {
            let (terminal, found) = Move::unpack(packed);
            if reading.classes.has(class, terminal) && !self.moves[first..].contains(&found) {
                self.moves.push(found);
            }
        }
        let action =
            if let [only] = self.moves[first..] { action(plan, only) } else { Action::Other };
        let moves = (first as u32, (self.moves.len() - first) as u16);
        self.states = plan.automaton.moves.len();
        let unmet = ActionEntry { action: Action::Other, moves: None };
        self.table.resize(reading.classes.len() * self.states, unmet);
        self.table[class.index() * self.states + state.index()] =
            ActionEntry { action, moves: Some(moves) };
        moves
    }
}

/// The action that makes a move.
fn action(plan: &Plan, only: Move) -> Action {
    let untested = |number: ProductionId| {
        let production = &plan.productions[number.index()];
        (production.guard == Guard::Absent && !production.is_bounded)
            .then(|| Handle::of(plan, number))
    };
    match only {
        Move::Reduce(number) => untested(number).map_or(Action::Other, Action::Reduce),
        Move::Shift(state) => {
            let finished = match *plan.automaton.kernels.get(state.index()) {
                [dot] => Some(plan.dot(DotId(dot))).filter(|dot| dot.next == AfterDot::End),
                _ => None,
            };
            match finished.and_then(|dot| untested(dot.production)) {
                Some(handle) if plan.productions[usize::from(handle.production)].repeats => {
                    Action::Repeat(handle.production)
                }
                Some(handle) => Action::Finish(handle),
                None => Action::Shift(state.0 as u16),
            }
        }
        Move::Accept | Move::Guess => Action::Other,
    }
}
