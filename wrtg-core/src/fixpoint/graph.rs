//! Items with their instances, stored.

use super::{Instance, Instances, Source};
use crate::Error;
use crate::grammar::{ItemId, RuleId};
use crate::language::{Grammar, Scene};
use alloc::vec::Vec;
use core::ops::Range;

/// A hypergraph in which the instances of each item are neighbours.
#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub instances: Instances,
    ranges: Vec<Range<usize>>,
}

impl Graph {
    pub fn clear(&mut self) {
        self.instances.clear();
        self.ranges.clear();
    }

    /// One more than the greatest item that has an instance.
    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    /// All items below that.
    pub fn items(&self) -> impl Iterator<Item = ItemId> + use<> {
        ItemId::below(self.len())
    }

    pub fn bytes(&self) -> usize {
        self.instances.bytes() + size_of_val(&self.ranges[..])
    }

    /// Adds an instance: the first of its head, or one more of the last head.
    pub fn push(
        &mut self,
        head: ItemId,
        rule: RuleId,
        children: impl IntoIterator<Item = ItemId>,
        places: &[usize],
    ) {
        let at = self.instances.len();
        self.instances.push(head, rule, children, places);
        self.ranges.resize(self.ranges.len().max(head.index() + 1), 0..0);
        let range = &mut self.ranges[head];
        *range = if Range::is_empty(range) { at } else { range.start }..at + 1;
    }

    /// The numbers of the instances of an item.
    pub fn range(&self, item: ItemId) -> Range<usize> {
        self.ranges.get(item.index()).cloned().unwrap_or_default()
    }

    /// The instances of an item.
    pub fn of(&self, item: ItemId) -> impl Iterator<Item = Instance<'_>> + Clone {
        self.range(item).map(|at| self.instances.get(at))
    }
}

impl<G: Grammar> Source<G> for &Graph {
    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: ItemId,
        out: &mut Instances,
        held: usize,
    ) -> Result<(), Error> {
        self.of(item).for_each(|instance| out.copy(instance));
        scene.meter.allow(held + out.bytes())
    }
}
