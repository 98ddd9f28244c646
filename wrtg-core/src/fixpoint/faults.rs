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

    /// The same for the cycle that the causes of `item` reach within so many steps. It is spelled
    /// from its first nonterminal on.
    pub fn add_reached(
        &mut self,
        (divergence, item): (Divergence, usize),
        steps: usize,
        cause: &dyn Fn(usize) -> usize,
        nonterminal: &dyn Fn(usize) -> NonterminalId,
    ) -> u8 {
        let lap = |start: usize| {
            core::iter::successors(Some(start), move |&item| {
                Some(cause(item)).filter(|&next| next != start)
            })
        };
        let on_cycle = (0..steps).fold(item, |item, _| cause(item));
        let start = lap(on_cycle).min_by_key(|&item| nonterminal(item)).unwrap_or(on_cycle);
        self.add(divergence, lap(start).chain([start]).map(nonterminal))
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
