//! The general path: Earley's algorithm, with one token of lookahead and Leo's rule.
//!
//! ```text
//! call the start at position 0
//! for each position:
//!     for each item here that the next token allows:
//!         before a token:        carry it to the next position
//!         before a nonterminal:  wait for its call here; a new call predicts its productions
//!         before a region:       go on at each position where the region may end
//!         at its end:            if its guard holds, end its call here, and advance those that wait
//! ```
//!
//! Items are not kept. What stays is the forest of all derivations of all prefixes:
//!
//! ```text
//! node Sum[0..3] --finished--> item Sum -> Sum '+' Product .
//!                                     |
//!                                   step, over node Product[2..3] --other--> another split
//!                                     | before
//!                                   step, over node Sum[0..1]
//! ```
//!
//! Items that reach one dot on one span merge, so a rule of any length is at worst cubic.

mod agenda;
mod chart;
mod lookahead;
mod paths;
mod read;
mod sweep;
mod tails;

pub(super) use read::EarleyForest;

use super::reading::{Expectation, Outcome, Reading};
use crate::Error;
use agenda::Agenda;
use sweep::EarleySweep;

/// What a run is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Aim {
    /// Only to say whether there is a derivation.
    Verdict,
    /// To keep the forest.
    Forest,
    /// To find the last position, from this one on, at which anything could stand.
    Expectation(usize),
}

/// The recogniser, in reusable memory.
#[derive(Default)]
pub(super) struct Earley {
    /// After a run for it that has accepted, the forest.
    pub forest: EarleyForest,
    /// After a run for it, the expectation.
    pub expected: Expectation,
    /// The steps that the last run took.
    pub work: u64,
    agenda: Agenda,
    lookahead: lookahead::Lookahead,
}

impl Earley {
    /// Recognises the input. The position of a rejection is the last at which an item could go on.
    pub fn run(&mut self, reading: &mut Reading<'_>, aim: Aim) -> Result<Outcome, Error> {
        EarleySweep::new(self, reading, aim).run()
    }
}
