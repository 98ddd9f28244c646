//! What the search from the goal down has found of each item.

use super::{Entry, Graph, PackedItemId};
use alloc::vec::Vec;

/// What is known of an item.
#[derive(Clone, Copy)]
pub(super) enum Status {
    Unseen,
    /// The search has it open at this depth.
    Open(u32),
    Absent,
    /// It has the value of this number.
    Value(u32),
    Diverged(u8),
}

/// A [`Status`] in four bytes: two bits for its kind, and the others for its number.
#[derive(Clone, Copy)]
struct PackedStatus(u32);

impl PackedStatus {
    const UNSEEN: Self = Self(0);

    #[inline(always)]
    fn new(status: Status) -> Self {
        Self(match status {
            Status::Unseen => 0,
            Status::Absent => 1 << 2,
            Status::Open(depth) => depth << 2 | 1,
            Status::Diverged(fault) => u32::from(fault) << 2 | 2,
            Status::Value(number) => number << 2 | 3,
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get(self) -> Status {
        let (kind, number) = (self.0 & 3, self.0 >> 2);
        if kind == 3 {
            return Status::Value(number);
        }
        match (kind, number) {
            (0, 0) => Status::Unseen,
            (0, _) => Status::Absent,
            (1, depth) => Status::Open(depth),
            (_, fault) => Status::Diverged(fault as u8),
        }
    }
}

/// The results so far.
pub(super) struct Results<V> {
    slots: Vec<PackedStatus>,
    values: Vec<V>,
    /// Whether derivations are wanted. Only then is the rest filled.
    pub keeps: bool,
    /// The instances whose children have values.
    pub graph: Graph,
    /// For each item, the first member of its component.
    pub components: Vec<PackedItemId>,
}

impl<V> Default for Results<V> {
    fn default() -> Self {
        let (slots, values, graph, components) = Default::default();
        Self { slots, values, keeps: false, graph, components }
    }
}

impl<V> Results<V> {
    /// Forgets all items, and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.slots.clear();
        self.values.clear();
        self.graph.clear();
        self.components.clear();
    }

    /// At least one more than the greatest number of an item that was opened.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline(always)]
    pub fn status(&self, item: PackedItemId) -> Status {
        self.slots.get(item.index()).unwrap_or(&PackedStatus::UNSEEN).get()
    }

    /// The entry of an item. One that is not finished counts as absent.
    #[inline(always)]
    pub fn entry(&self, item: PackedItemId) -> Entry<&V> {
        match self.status(item) {
            Status::Value(number) => Entry::Value(&self.values[number as usize]),
            Status::Diverged(fault) => Entry::Diverged(fault),
            _ => Entry::Absent,
        }
    }

    /// Notes that the search has entered an item.
    #[inline(always)]
    pub fn open(&mut self, item: PackedItemId, depth: u32) {
        if self.slots.len() <= item.index() {
            self.slots.resize((item.index() + 1).next_multiple_of(64), PackedStatus::UNSEEN);
        }
        self.slots[item.index()] = PackedStatus::new(Status::Open(depth));
    }

    /// Gives an open item its entry.
    #[inline(always)]
    pub fn finish(&mut self, item: PackedItemId, entry: Entry<V>) {
        self.slots[item.index()] = PackedStatus::new(match entry {
            Entry::Absent => Status::Absent,
            Entry::Diverged(fault) => Status::Diverged(fault),
            Entry::Value(value) => {
                self.values.push(value);
                Status::Value(self.values.len() as u32 - 1)
            }
        });
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        let kept =
            if self.keeps { self.graph.bytes() + size_of_val(&self.components[..]) } else { 0 };
        size_of_val(&self.slots[..]) + size_of_val(&self.values[..]) + kept
    }
}
