//! Reading rule instances off the chart. A node's number is its item's.

use super::super::lr::{Replay, Trace};
use super::super::plan::{DotId, Guard, Plan};
use super::super::tokens::Tokens;
use super::chart::{DotStepId, DottedItem, EarleyChart, NodeId};
use super::paths::Paths;
use crate::Error;
use crate::fixpoint::Instances;
use crate::grammar::{ItemId, NonterminalId};
use crate::run::Meter;
use alloc::vec::Vec;

/// All derivations of an input, in reusable memory.
#[derive(Default)]
pub(in super::super) struct EarleyForest {
    /// The node of the start on the whole input.
    pub goal: ItemId,
    pub(super) chart: EarleyChart,
    pub(super) paths: Paths,
    /// While a trace is read, the nodes that have no parent yet.
    orphans: Vec<NodeId>,
}

impl EarleyForest {
    pub fn bytes(&self) -> usize {
        self.chart.bytes()
    }

    /// Becomes the forest whose one derivation is `trace`.
    pub fn plant(
        &mut self,
        plan: &Plan,
        trace: &Trace,
        replay: &mut Replay,
        meter: &Meter,
    ) -> Result<(), Error> {
        let Self { chart, orphans, .. } = self;
        chart.clear();
        orphans.clear();
        replay.each(plan, trace, |production, places| {
            let children = orphans.drain(orphans.len() - production.children as usize..);
            let step =
                children.fold(DotStepId::NONE, |before, child| chart.add_step(before, child.0));
            let call = chart.add_call(production.lhs, places[0] as u32);
            let node = chart.add_node(call, places[1] as u32);
            let dot = DotId(production.first.0 + production.symbols);
            chart.add_finished(node, DottedItem { dot, call, step });
            orphans.push(node);
            meter.fits(chart.bytes()).then_some(())
        });
        self.goal = ItemId::new(chart.nodes.len() - 1);
        meter.reserve(chart.bytes())
    }

    /// The nonterminal and the span of a node.
    pub fn key(&self, node: ItemId) -> (NonterminalId, [u32; 2]) {
        let node = self.chart.nodes[node];
        let call = self.chart.calls[node.call.index()];
        (NonterminalId::new(call.nonterminal as usize), [call.start, node.end])
    }

    /// Adds the instances of a node, in the order of their rules and splits. Every child of an
    /// instance has a derivation. It stops early if `out` no longer `fits`.
    pub fn instances(
        &mut self,
        plan: &Plan,
        tokens: &dyn Tokens,
        node: ItemId,
        out: &mut Instances,
        fits: &dyn Fn(&Instances) -> bool,
    ) {
        let (Self { chart, paths, .. }, first) = (self, out.len());
        chart.unfold(plan, NodeId(node.index() as u32));
        let (mut next, end) = (chart.nodes[node].finished, chart.nodes[node].end as usize);
        while let Some(entry) = next.get() {
            let item = chart.entries[entry.index()].item;
            next = chart.entries[entry.index()].next;
            let production = plan.production_at(item.dot);
            let rule = production.rule();
            paths.first(plan, chart, item, end);
            loop {
                if production.guard != Guard::Splits || tokens.admits(rule, &paths.places) {
                    out.push(
                        node,
                        rule,
                        paths.children.iter().copied().map(ItemId::new),
                        &paths.places,
                    );
                }
                if !fits(out) {
                    return;
                }
                if !paths.advance(plan, chart, item) {
                    break;
                }
            }
        }
        out.sort_from(first);
    }
}
