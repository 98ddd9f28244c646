//! The cycles that had no value, kept until it is known whether the goal depends on one.

use crate::grammar::{Model, NonterminalId, spell_cycle};
use crate::{Divergence, Error};
use alloc::vec::Vec;
use core::ops::Range;

/// The most faults that are told apart; a chart has one byte for a cell's state.
const MOST: usize = 250;

#[derive(Default)]
pub(crate) struct Faults {
    list: Vec<(Divergence, Range<usize>)>,
    nonterminals: Vec<NonterminalId>,
}

impl Faults {
    pub fn clear(&mut self) {
        self.list.clear();
        self.nonterminals.clear();
    }

    /// The number of the fault on a cycle of nonterminals, given with both its ends.
    pub fn add(&mut self, cause: Divergence, cycle: impl Iterator<Item = NonterminalId>) -> u8 {
        let start = self.nonterminals.len();
        self.nonterminals.extend(cycle);
        let (known, new) = self.nonterminals.split_at(start);
        let found = self.list.iter().position(|f| f.0 == cause && known[f.1.clone()] == *new);
        if found.is_none() && self.list.len() < MOST {
            self.list.push((cause, start..self.nonterminals.len()));
        } else {
            self.nonterminals.truncate(start);
        }
        found.unwrap_or(self.list.len() - 1) as u8
    }

    pub fn error(&self, model: &Model, fault: u8) -> Error {
        let (cause, cycle) = self.list[usize::from(fault)].clone();
        Error::Diverged {
            cycle: spell_cycle(&model.nonterminals, self.nonterminals[cycle].iter().copied())
                .into(),
            cause,
        }
    }
}
