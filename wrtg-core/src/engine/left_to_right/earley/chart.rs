//! What Earley's algorithm keeps: calls, nodes, and the steps of the items between them.

use super::super::plan::{DotId, ids};
use alloc::vec::Vec;

ids! {
    /// A call.
    CallId;
    /// A node.
    NodeId;
    /// A step.
    DotStepId;
    /// An entry of a list of items.
    EntryId;
}

/// Gives ids a value that names nothing, as at the end of a list.
macro_rules! optional {
    ($($name:ident),+) => {$(
        impl $name {
            pub const NONE: Self = Self(u32::MAX);

            #[inline(always)]
            pub fn get(self) -> Option<Self> {
                (self != Self::NONE).then_some(self)
            }
        }
    )+};
}

optional!(CallId, NodeId, DotStepId, EntryId);

/// An Earley item: a production that is matched up to a dot.
#[derive(Clone, Copy)]
pub(super) struct DottedItem {
    pub dot: DotId,
    /// The call of the production's left side, which says where it started.
    pub call: CallId,
    /// The last nonterminal or region before the dot.
    pub step: DotStepId,
}

/// A nonterminal that is wanted at a position.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub nonterminal: u32,
    pub start: u32,
    /// The items that wait for it.
    pub waiting: EntryId,
    /// The last position at which it has ended, and its node there.
    pub end: u32,
    pub node: NodeId,
    /// The call that ends whenever this one does, at the top of a chain of tail calls, once known.
    pub top: CallId,
}

/// A call and a position at which it ends: an item of the hypergraph.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub call: CallId,
    pub end: u32,
    /// The items, each with its dot at the end, that build it.
    pub finished: EntryId,
    /// The first node that has ended this one through a chain of tail calls, which is not yet
    /// spelled out; and, in such a node, the next.
    pub shortcuts: NodeId,
    pub next_shortcut: NodeId,
}

/// How an item has passed a nonterminal or a region. Tokens need no step: each is one position.
#[derive(Clone, Copy)]
pub(super) struct DotStep {
    /// The item's step before.
    pub before: DotStepId,
    /// The node of the nonterminal, or the start of the region.
    pub over: u32,
    /// Another way to the same dot and position.
    pub other: DotStepId,
}

/// An item in a linked list.
#[derive(Clone, Copy)]
pub(super) struct ListedItem {
    pub item: DottedItem,
    pub next: EntryId,
}

/// The chart, in reusable memory.
#[derive(Default)]
pub(in super::super) struct EarleyChart {
    /// In the order of their starts. The first is the goal's.
    pub(super) calls: Vec<Call>,
    pub(super) nodes: Vec<Node>,
    pub(super) steps: Vec<DotStep>,
    pub(super) entries: Vec<ListedItem>,
}

impl EarleyChart {
    pub(super) fn clear(&mut self) {
        self.calls.clear();
        self.nodes.clear();
        self.steps.clear();
        self.entries.clear();
    }

    pub fn bytes(&self) -> usize {
        // Ids must fit their 32 bits.
        if self.entries.len().max(self.steps.len()).max(self.calls.len()) > 1 << 30 {
            return usize::MAX / 2;
        }
        size_of_val(&self.calls[..])
            + size_of_val(&self.nodes[..])
            + size_of_val(&self.steps[..])
            + size_of_val(&self.entries[..])
    }

    #[inline]
    pub(super) fn add_call(&mut self, nonterminal: u32, start: u32) -> CallId {
        let (waiting, node, top) = (EntryId::NONE, NodeId::NONE, CallId::NONE);
        self.calls.push(Call { nonterminal, start, waiting, end: u32::MAX, node, top });
        CallId(self.calls.len() as u32 - 1)
    }

    /// Adds a node, which becomes the last of its call.
    #[inline]
    pub(super) fn add_node(&mut self, call: CallId, end: u32) -> NodeId {
        let (node, none) = (NodeId(self.nodes.len() as u32), NodeId::NONE);
        let finished = EntryId::NONE;
        self.nodes.push(Node { call, end, finished, shortcuts: none, next_shortcut: none });
        let call = &mut self.calls[call.index()];
        (call.end, call.node) = (end, node);
        node
    }

    #[inline]
    pub(super) fn add_step(&mut self, before: DotStepId, over: u32) -> DotStepId {
        self.steps.push(DotStep { before, over, other: DotStepId::NONE });
        DotStepId(self.steps.len() as u32 - 1)
    }

    /// Puts an item before the list that starts at `next`.
    #[inline]
    pub(super) fn add_entry(&mut self, item: DottedItem, next: EntryId) -> EntryId {
        self.entries.push(ListedItem { item, next });
        EntryId(self.entries.len() as u32 - 1)
    }

    /// Lists an item among those that build a node.
    #[inline]
    pub(super) fn add_finished(&mut self, node: NodeId, item: DottedItem) {
        let first = self.add_entry(item, self.nodes[node.index()].finished);
        self.nodes[node.index()].finished = first;
    }

    /// The position at which a node starts.
    #[inline]
    pub(super) fn start(&self, node: NodeId) -> usize {
        self.calls[self.nodes[node.index()].call.index()].start as usize
    }
}
