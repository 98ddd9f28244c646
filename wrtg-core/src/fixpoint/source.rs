//! Where the items and instances come from that are weighed from the goal down.

use super::{Instances, PackedItemId, Pending, RuleRun};
use crate::Error;
use crate::grammar::{AnyRule, ItemId, RuleList};
use crate::language::{Grammar, Scene};

/// A hypergraph that is made on demand. A child may turn out to have no derivation.
pub(crate) trait Source<G: Grammar> {
    /// Adds the instances of an item, in the order that [`super::Deduction::instances`] promises.
    /// It may be asked again for the same item. `held` is the memory in use elsewhere that the
    /// meter does not know of.
    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: ItemId,
        out: &mut Instances,
        held: usize,
    ) -> Result<(), Error>;
}

/// A [`Source`] as an [`Expander`], with room for the instances of one item.
pub(super) struct Listing<'l, S>(pub S, pub &'l mut Instances);

impl<G: Grammar, S: Source<G>> Expander<G> for Listing<'_, S> {
    type Rules = AnyRule;

    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: PackedItemId,
        out: &mut Pending,
        held: usize,
    ) -> Result<(), Error> {
        let Self(source, found) = self;
        found.clear();
        source.expand(scene, item.unpack(), found, held + out.bytes())?;
        found.from(0).for_each(|instance| out.push(instance));
        let is_too_far = item.index() >= PackedItemId::MOST;
        scene.meter.allow(if is_too_far { usize::MAX } else { held + found.bytes() + out.bytes() })
    }
}

/// The same as a [`Source`], for an engine whose time goes into making its hypergraph.
pub(crate) trait Expander<G: Grammar> {
    /// The rules for each of which the weighing of instances is compiled.
    type Rules: RuleList;

    /// Does what [`Source::expand`] does.
    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: PackedItemId,
        out: &mut Pending,
        held: usize,
    ) -> Result<(), Error>;

    /// The number of a child that [`Self::expand`] has left [unknown](PackedItemId::UNKNOWN).
    fn number(
        &mut self,
        _grammar: &G,
        _run: &RuleRun,
        _child: usize,
        _places: &[usize],
    ) -> PackedItemId {
        unreachable!("this source numbers every child at once")
    }

    /// The leaves of the instances so far, if it finds any.
    fn leaves(&self) -> Option<&[G::Leaf]> {
        None
    }

    /// Forgets all leaves but the first `count`.
    fn keep_leaves(&mut self, _count: usize) {}
}
