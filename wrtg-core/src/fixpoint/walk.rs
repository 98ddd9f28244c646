//! Visiting the items under a goal component by component, children first.

use super::Instances;
use crate::Error;
use crate::grammar::ItemId;
use crate::grammar::tarjan::{Component, Searched, Tarjan};
use alloc::vec::Vec;

/// In place of the depth of an open item.
const UNSEEN: u32 = u32::MAX;
const FINISHED: u32 = u32::MAX - 1;

/// What [`walk`] explores.
pub(crate) trait Visitor {
    /// Adds the instances of an item. `held` is the memory of the walk so far.
    fn expand(&mut self, item: ItemId, out: &mut Instances, held: usize) -> Result<(), Error>;

    /// Takes a strongly connected component.
    fn component(&mut self, members: &[ItemId], is_cyclic: bool);
}

struct Walk<'w, V> {
    visitor: &'w mut V,
    depths: Vec<u32>,
    instances: Instances,
    /// The children that the items on the path have yet to look at, each item's last first.
    children: Vec<ItemId>,
}

/// Hands `visitor` the components under `goal`, each after those that it needs.
pub(crate) fn walk(goal: ItemId, visitor: &mut impl Visitor) -> Result<(), Error> {
    let (depths, instances, children) = Default::default();
    Tarjan::default().search(&mut Walk { visitor, depths, instances, children }, goal)
}

impl<V: Visitor> Searched for Walk<'_, V> {
    type Node = ItemId;
    /// Where its children start.
    type Cursor = usize;
    type Error = Error;

    fn enter(&mut self, item: ItemId, depth: u32, held: usize) -> Result<usize, Error> {
        let (items, first) = (self.depths.len().max(item.index() + 1), self.children.len());
        let held = held + items * size_of::<u32>() + size_of_val(&self.children[..]);
        self.instances.clear();
        self.visitor.expand(item, &mut self.instances, held)?;
        self.depths.resize(items, UNSEEN);
        self.depths[item] = depth;
        let children = self.instances.from(0).flat_map(|instance| instance.children.iter()).rev();
        self.children
            .extend(children.filter(|child| self.depths.get(child.index()) != Some(&FINISHED)));
        Ok(first)
    }

    fn advance(
        &mut self,
        _: ItemId,
        first: &mut usize,
        low: &mut u32,
    ) -> Result<Option<ItemId>, Error> {
        while self.children.len() > *first
            && let Some(child) = self.children.pop()
        {
            match self.depths.get(child.index()).copied().unwrap_or(UNSEEN) {
                UNSEEN => return Ok(Some(child)),
                FINISHED => {}
                depth => *low = depth.min(*low),
            }
        }
        Ok(None)
    }

    fn leave(&mut self, _: usize, finished: Option<Component<'_, ItemId>>) -> Result<(), Error> {
        if let Some(Component { members, is_cyclic, .. }) = finished {
            members.iter().for_each(|&member| self.depths[member] = FINISHED);
            self.visitor.component(members, is_cyclic);
        }
        Ok(())
    }
}
