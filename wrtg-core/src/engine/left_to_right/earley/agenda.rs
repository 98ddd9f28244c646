//! The items that Earley's algorithm has still to process.

use super::super::plan::DotId;
use super::chart::{CallId, DotStepId, DottedItem, EntryId, ListedItem};
use alloc::{collections::BinaryHeap, vec::Vec};

/// What is still to do, in reusable memory.
#[derive(Default)]
pub(super) struct Agenda {
    /// The items at this position, and those that have taken its token.
    pub items: Vec<DottedItem>,
    pub scanned: Vec<DottedItem>,
    /// The items that are in a region, each with the region's start.
    pub regions: Vec<(DottedItem, usize)>,
    /// Finished items whose guard sees their splits, as their start and their entry: those that
    /// wait for their test, and those that it has refused so far.
    pub untested: BinaryHeap<(u32, EntryId)>,
    pub refused: Vec<(u32, EntryId)>,
    /// For each nonterminal, its last call.
    pub calls: Vec<CallId>,
    /// The items at this position into which others may merge, in a list for each call.
    mergers: Vec<ListedItem>,
    /// For each call, the start of its list. It counts only if that entry is of the call.
    first_merger: Vec<EntryId>,
}

impl Agenda {
    /// Starts on an input of a grammar with this many nonterminals.
    pub fn begin(&mut self, nonterminals: usize) {
        self.items.clear();
        self.scanned.clear();
        self.regions.clear();
        self.untested.clear();
        self.calls.resize(nonterminals, CallId::NONE);
    }

    /// Starts on the next position.
    #[inline]
    pub fn enter(&mut self) {
        self.mergers.clear();
        self.refused.clear();
    }

    /// The first entry of a call's list of mergers.
    #[inline]
    fn first_merger(&self, call: CallId) -> EntryId {
        let first = self.first_merger.get(call.index()).copied().unwrap_or(EntryId::NONE);
        let is_current =
            self.mergers.get(first.index()).is_some_and(|found| found.item.call == call);
        if is_current { first } else { EntryId::NONE }
    }

    /// The step of the item of this call and dot, if one is at this position.
    #[inline]
    pub fn merger(&self, call: CallId, dot: DotId) -> Option<DotStepId> {
        let entry = |id: EntryId| self.mergers.get(id.index());
        let mut all = core::iter::successors(entry(self.first_merger(call)), |at| entry(at.next));
        all.find(|found| found.item.dot == dot).map(|found| found.item.step)
    }

    #[inline]
    pub fn add_merger(&mut self, item: DottedItem) {
        let (call, next) = (item.call.index(), self.first_merger(item.call));
        self.first_merger.resize(self.first_merger.len().max(call + 1), EntryId::NONE);
        self.first_merger[call] = EntryId(self.mergers.len() as u32);
        self.mergers.push(ListedItem { item, next });
    }
}
