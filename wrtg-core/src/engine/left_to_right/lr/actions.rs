//! The table of actions, filled in as pairs of a class and a state are met.
//!
//! The automaton has its moves by terminal, and a token may be of several terminals. Here they are
//! merged for each class.

use super::super::plan::{Guard, Move, StateId};
use super::super::reading::Reading;
use super::super::tokens::ClassId;
use alloc::vec::Vec;

/// What to do in a state, at a token of some class.
#[derive(Clone, Copy)]
pub(super) enum Action {
    /// The pair has not been met.
    Unknown,
    /// The only move is to shift, into this state.
    Shift(u16),
    /// The only move is to reduce, with no test.
    Reduce { production: u16, symbols: u16, lhs: u16 },
    /// Anything else: these entries of [`Actions::lists`].
    Listed { count: u16, first: u32 },
}

/// The table, which a parser keeps from one input to the next.
#[derive(Default)]
pub(super) struct Actions {
    /// For each class, an action for each state.
    table: Vec<Action>,
    states: usize,
    lists: Vec<Move>,
    /// Room for a list of one move.
    single: Option<Move>,
}

impl Actions {
    /// The action, if [`Self::moves`] has been asked for it.
    #[inline(always)]
    pub fn known(&self, class: ClassId, state: StateId) -> Action {
        let found = self.table.get(class.index() * self.states + state.index());
        found.copied().unwrap_or(Action::Unknown)
    }

    /// All moves in a state, at a token of a class.
    #[inline]
    pub fn moves(&mut self, reading: &Reading<'_>, class: ClassId, state: StateId) -> &[Move] {
        if let Action::Unknown = self.known(class, state) {
            self.fill(reading, class, state);
        }
        self.single = match self.known(class, state) {
            Action::Listed { count, first } => {
                return &self.lists[first as usize..][..count.into()];
            }
            Action::Shift(state) => Some(Move::Shift(StateId(state.into()))),
            Action::Reduce { production, .. } => {
                Some(Move::Reduce(super::ProductionId(production.into())))
            }
            Action::Unknown => None,
        };
        self.single.as_slice()
    }

    fn fill(&mut self, reading: &Reading<'_>, class: ClassId, state: StateId) {
        let (plan, first) = (reading.plan, self.lists.len());
        for &packed in plan.automaton.moves.get(state.index()) {
            let (terminal, found) = Move::unpack(packed);
            if reading.classes.has(class, terminal) && !self.lists[first..].contains(&found) {
                self.lists.push(found);
            }
        }
        // The bounds on the automaton's size keep all these numbers within 16 bits.
        let listed =
            Action::Listed { count: (self.lists.len() - first) as u16, first: first as u32 };
        let action = match self.lists[first..] {
            [Move::Shift(state)] => Action::Shift(state.0 as u16),
            [Move::Reduce(number)] => match plan.productions[number.index()] {
                found if found.guard != Guard::Absent || found.is_bounded => listed,
                found => Action::Reduce {
                    production: number.0 as u16,
                    symbols: found.symbols as u16,
                    lhs: found.lhs as u16,
                },
            },
            _ => listed,
        };
        if !matches!(action, Action::Listed { .. }) {
            self.lists.truncate(first);
        }
        self.states = plan.automaton.moves.len();
        self.table.resize(reading.classes.len() * self.states, Action::Unknown);
        self.table[class.index() * self.states + state.index()] = action;
    }
}
