//! Visiting the items under a goal component by component, children first, while they are found.

use super::Instances;
use crate::Error;
use alloc::vec::Vec;

const UNSEEN: usize = 0;
const FINISHED: usize = usize::MAX;

/// What a [`Walk`] explores.
pub(crate) trait Visitor {
    /// Adds the instances of an item. `held` is the memory of the walk so far.
    fn expand(&mut self, item: usize, out: &mut Instances, held: usize) -> Result<(), Error>;

    /// Whether a finished item has no derivation, so that its siblings need no visit.
    fn is_dead(&self, _item: usize) -> bool {
        false
    }

    /// Takes a strongly connected component, whose instances are those from `first` on.
    fn component(
        &mut self,
        members: &[usize],
        instances: &Instances,
        first: usize,
    ) -> Result<(), Error>;
}

struct Frame {
    depth: usize,
    /// The least depth that the item reaches.
    low: usize,
    /// Its instances, and the one and the child that come next.
    first: usize,
    end: usize,
    instance: usize,
    child: usize,
}

/// Tarjan's algorithm, without recursion. It holds the instances of unfinished items only.
#[derive(Default)]
pub(crate) struct Walk {
    /// For each item, its place in `open` counted from 1.
    depths: Vec<usize>,
    open: Vec<usize>,
    path: Vec<Frame>,
    instances: Instances,
}

impl Walk {
    pub fn run(&mut self, goal: usize, visitor: &mut impl Visitor) -> Result<(), Error> {
        self.depths.clear();
        self.open.clear();
        self.path.clear();
        self.instances.clear();
        self.enter(goal, visitor)?;
        while let Some(frame) = self.path.last_mut() {
            if frame.instance < frame.end {
                let child = self.instances.get(frame.instance).children.get(frame.child).copied();
                match child.map(|child| (child, self.depths.get(child).copied().unwrap_or(UNSEEN)))
                {
                    Some((child, UNSEEN)) => self.enter(child, visitor)?,
                    Some((child, depth)) if depth != FINISHED || !visitor.is_dead(child) => {
                        (frame.low, frame.child) = (frame.low.min(depth), frame.child + 1);
                    }
                    _ => (frame.instance, frame.child) = (frame.instance + 1, 0),
                }
                continue;
            }
            let Frame { depth, low, first, .. } = *frame;
            self.path.pop();
            if low == depth {
                visitor.component(&self.open[depth - 1..], &self.instances, first)?;
                self.open.drain(depth - 1..).for_each(|item| self.depths[item] = FINISHED);
                self.instances.truncate(first);
            } else if let Some(parent) = self.path.last_mut() {
                parent.low = parent.low.min(low);
            }
        }
        Ok(())
    }

    fn enter(&mut self, item: usize, visitor: &mut impl Visitor) -> Result<(), Error> {
        let items = self.depths.len().max(item + 1);
        let held = (items + self.open.len()) * size_of::<usize>() + size_of_val(&self.path[..]);
        let first = self.instances.len();
        visitor.expand(item, &mut self.instances, held)?;
        self.open.push(item);
        let depth = self.open.len();
        self.depths.resize(items, UNSEEN);
        self.depths[item] = depth;
        let end = self.instances.len();
        self.path.push(Frame { depth, low: depth, first, end, instance: first, child: 0 });
        Ok(())
    }
}
