//! Leo's rule, which keeps right recursion linear.
//!
//! A *tail call* has one item waiting for it, which needs nothing more. To end it is to end that
//! item's call, and so on up a chain. The recogniser jumps to the top of the chain and notes a
//! *shortcut* there. Only the shortcuts that a derivation of the whole input uses are spelled out.

use super::super::plan::{AfterDot, Plan};
use super::chart::{CallId, DottedItem, EarleyChart, EntryId, NodeId};

impl EarleyChart {
    /// The item that waits for a call, if that is a tail call. No other may come to wait for it.
    #[inline]
    fn sole_waiter(&self, plan: &Plan, call: CallId) -> Option<DottedItem> {
        // The goal's call is also waited for by the user.
        let first = self.calls[call.index()].waiting.get().filter(|_| call != CallId(0))?;
        let entry = self.entries[first.index()];
        (entry.next == EntryId::NONE && plan.dot(entry.item.dot).is_tail).then_some(entry.item)
    }

    /// The first call from `call` upwards that is no tail call.
    #[inline]
    pub(super) fn top(&mut self, plan: &Plan, call: CallId) -> CallId {
        let mut top = call;
        while let Some(waiter) = self.sole_waiter(plan, top) {
            top = self.calls[top.index()].top.get().unwrap_or(waiter.call);
        }
        let mut below = call;
        while self.calls[below.index()].top == CallId::NONE
            && let Some(waiter) = self.sole_waiter(plan, below)
        {
            self.calls[below.index()].top = top;
            below = waiter.call;
        }
        top
    }

    /// Notes that `bottom` has ended `top`.
    #[inline]
    pub(super) fn add_shortcut(&mut self, top: NodeId, bottom: NodeId) {
        let next = core::mem::replace(&mut self.nodes[top.index()].shortcuts, bottom);
        self.nodes[bottom.index()].next_shortcut = next;
    }

    /// Adds the nodes and the items that the shortcuts to a node have skipped.
    pub(super) fn unfold(&mut self, plan: &Plan, top: NodeId) {
        let Some(first) = self.nodes[top.index()].shortcuts.get() else { return };
        self.nodes[top.index()].shortcuts = NodeId::NONE;
        // Each call on the chains is made to name its node at this end, if it has one already.
        self.make_last(top);
        let mut next = first;
        while let Some(bottom) = next.get() {
            self.make_last(bottom);
            next = self.nodes[bottom.index()].next_shortcut;
        }
        next = first;
        while let Some(bottom) = next.get() {
            self.climb(plan, bottom);
            next = self.nodes[bottom.index()].next_shortcut;
        }
    }

    fn make_last(&mut self, node: NodeId) {
        let found = self.nodes[node.index()];
        let call = &mut self.calls[found.call.index()];
        (call.end, call.node) = (found.end, node);
    }

    /// Finishes the waiters from `node` upwards, until it meets a node that exists.
    fn climb(&mut self, plan: &Plan, mut node: NodeId) {
        let end = self.nodes[node.index()].end;
        while let Some(mut item) = self.sole_waiter(plan, self.nodes[node.index()].call) {
            (item.dot, item.step) = (item.dot.advanced(), self.add_step(item.step, node.0));
            while let AfterDot::Child(filler) = plan.dot(item.dot).next {
                let empty = self.empty_node(filler, end);
                (item.dot, item.step) = (item.dot.advanced(), self.add_step(item.step, empty.0));
            }
            let above = self.calls[item.call.index()];
            if above.end == end {
                return self.add_finished(above.node, item);
            }
            node = self.add_node(item.call, end);
            self.add_finished(node, item);
        }
    }

    /// The node of one of the plan's fillers, which the recogniser calls wherever it takes a
    /// shortcut.
    fn empty_node(&self, filler: u32, position: u32) -> NodeId {
        let calls = &self.calls[self.calls.partition_point(|call| call.start < position)..];
        calls.iter().find(|call| call.nonterminal == filler).map_or(NodeId::NONE, |call| call.node)
    }
}
