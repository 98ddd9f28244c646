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
pub(super) use sweep::{Aim, Earley};
