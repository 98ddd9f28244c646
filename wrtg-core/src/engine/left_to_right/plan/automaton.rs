//! The automaton of a shift-reduce parser, in a form that is short to write as a constant.

use super::{NumberLists, ProductionId, StateId, TerminalId};
use crate::list::List;

/// The states of a shift-reduce parser. State 0 is the first.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// For each state its moves, packed with their terminals and sorted: see [`Move::pack`].
    pub moves: NumberLists,
    /// For each state, and within that for each nonterminal, the state after the nonterminal.
    pub gotos: List<u16>,
    /// For each state, the dots to which its last symbol has led.
    pub kernels: NumberLists,
}

impl Automaton {
    /// The automaton without states, which decides no input.
    pub const NONE: Self =
        Self { moves: NumberLists::EMPTY, gotos: List::EMPTY, kernels: NumberLists::EMPTY };
}

/// What the automaton may do in a state, if the next token is of some terminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// Take the token, and go to this state.
    Shift(StateId),
    /// Replace the symbols of this production by its left side.
    Reduce(ProductionId),
    /// Stop with a derivation.
    Accept,
    /// Enter a region whose length is open, which no automaton can decide.
    Guess,
}

impl Move {
    /// The most states and productions that fit a packed move.
    pub(super) const MOST: usize = 1 << 14;

    /// The terminal in the upper 16 bits, then the kind of move in 2, then its operand in 14.
    pub(super) fn pack(self, terminal: TerminalId) -> u32 {
        let (kind, operand) = match self {
            Self::Shift(state) => (0, state.0),
            Self::Reduce(production) => (1, production.0),
            Self::Accept => (2, 0),
            Self::Guess => (3, 0),
        };
        terminal.0 << 16 | kind << 14 | operand
    }

    /// The reverse of [`Self::pack`].
    pub(in super::super) fn unpack(packed: u32) -> (TerminalId, Self) {
        let operand = packed & 0x3fff;
        let found = match packed >> 14 & 3 {
            0 => Self::Shift(StateId(operand)),
            1 => Self::Reduce(ProductionId(operand)),
            2 => Self::Accept,
            _ => Self::Guess,
        };
        (TerminalId(packed >> 16), found)
    }
}
