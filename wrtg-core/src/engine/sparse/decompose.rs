//! The instances of an item in a user's language.

use super::items::{Expansion, Met, number_on_object};
use super::numbering::BATCH;
use super::objects::{ObjectId, Wanted};
use crate::fixpoint::PackedItemId;
use crate::grammar::{ANY, RuleId};
use crate::grammar::{Kind, Rule, RuleTask};
use crate::language::instances::each_pick;
use crate::language::{Decompositions, Grammar, Scene};
use core::ops::ControlFlow;

/// An expansion in a user's language, with the item's object.
pub(super) struct Decompose<'e, 'i, 'a, G: Grammar + 'a>(
    pub Expansion<'e, 'i, 'a, G>,
    pub &'e G::Object,
);

/// Turns the ways in which the rule `R` builds an object into instances.
struct InstanceCollector<'e, 'i, 'a, G: Grammar + 'a, const R: usize> {
    at: Expansion<'e, 'i, 'a, G>,
    object: ObjectId,
    whole: &'e G::Object,
    number: RuleId,
    /// The ways so far, and the instances that those have given.
    ways: usize,
    count: usize,
    /// Whether the memory limit has been passed. The language cannot be stopped, only ignored.
    is_spent: bool,
}

impl<G: Grammar> RuleTask for Decompose<'_, '_, '_, G> {
    type Output = ();

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<const R: usize>(self, number: RuleId) {
        let Self(at, whole) = self;
        let (object, input) = (ObjectId(at.items.met.places[0]), at.scene.input);
        let mut collector = InstanceCollector::<G, R> {
            at,
            object,
            whole,
            number,
            ways: 0,
            count: 0,
            is_spent: false,
        };
        let rule = collector.rule();
        if rule.kind == Kind::Chain {
            collector.push_known();
            collector.finish();
        } else {
            G::decompose::<R>(input, number, whole, &mut collector);
        }
        if collector.count > 0 {
            collector.push_children();
            collector.at.out.close(collector.at.item, number, rule, collector.count);
        }
    }
}

impl<G: Grammar, const R: usize> InstanceCollector<'_, '_, '_, G, R> {
    #[inline(always)]
    fn rule(&self) -> &'static Rule {
        &G::MODEL.rules[if R == ANY { self.number } else { RuleId::new(R) }]
    }

    /// Takes the item's own object as the next child's.
    #[inline(always)]
    fn push_known(&mut self) {
        self.at.items.met.objects.wanted.push(Wanted::Known(self.object));
    }

    /// Adds the children of the instances whose objects still wait for their numbers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push_children(&mut self) {
        let (row, children, mut at) = (G::MODEL.nonterminals.len(), &*self.rule().children, 0);
        if !children.is_empty() {
            self.at.items.met.objects.number_wanted(|ObjectId(object)| {
                self.at
                    .out
                    .children
                    .push(PackedItemId::new(object * row + children[at].nonterminal.index()));
                at = if at + 1 < children.len() { at + 1 } else { 0 };
            });
        }
    }

    fn check_memory(&mut self) {
        self.is_spent =
            !self.at.scene.meter.fits(self.at.held + self.at.items.bytes() + self.at.out.bytes());
    }

    /// Ends a way where there are no indices and no keys, so that it is one instance at most.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish_in_rows(&mut self) {
        let (rule, Met { objects, leaves, .. }) = (self.rule(), &mut *self.at.items.met);
        let (start, first_leaf) = (self.at.out.places.len(), leaves.len() - rule.leaves);
        self.at.out.places.extend([self.object.0, self.ways]);
        (first_leaf..leaves.len()).for_each(|leaf| self.at.out.places.push(leaf));
        if rule.conditional {
            let scene = Scene { leaves, ..*self.at.scene };
            if !scene.site(&self.at.out.places[start..]).admits::<R>(self.number) {
                self.at.out.places.truncate(start);
                leaves.truncate(first_leaf);
                return objects.wanted.truncate(objects.wanted.len() - rule.children.len());
            }
        }
        self.count += 1;
        // An object that owns memory may be large, so few of those wait.
        if self.count.is_multiple_of(if core::mem::needs_drop::<G::Object>() { 4 } else { BATCH }) {
            self.end_batch();
        }
    }

    #[cold]
    #[inline(never)]
    fn end_batch(&mut self) {
        self.push_children();
        self.check_memory();
    }

    /// Ends a way, which is an instance for each choice of the children's indices.
    #[inline(never)]
    fn finish_with_keys(&mut self) {
        let (Expansion { scene, state, .. }, number, rule) = (&self.at, self.number, self.rule());
        let (scene, state) = (*scene, *state);
        let (held, guide) = (self.at.held + self.at.items.bytes(), self.at.items.guide);
        let Met { keys, objects, leaves, ranges, places, children } = &mut *self.at.items.met;
        children.clear();
        objects.number_wanted(|object| children.push(object));
        let first_leaf = leaves.len() - rule.leaves;
        places[1] = self.ways;
        places.truncate(rule.first_split());
        places.extend(first_leaf..leaves.len());
        places.resize(rule.places(), 0);
        let (before, scene) = (self.count, &Scene { leaves, ..*scene });
        let _ = each_pick::<G, R>(scene, ranges, number, places, &mut |places| {
            for (at, (child, &object)) in rule.children.iter().zip(&*children).enumerate() {
                let state = guide.map_or(child.nonterminal.index(), |guide| guide.child(state, at));
                let indices = child.cuts.iter().map(|cut| cut.at(places));
                self.at
                    .out
                    .children
                    .push(number_on_object::<G>(keys, false, state, object, indices));
            }
            self.at.out.places.extend_from_slice(places);
            self.count += 1;
            match scene.meter.fits(held + self.at.out.bytes()) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        });
        if self.count == before {
            leaves.truncate(first_leaf);
        }
        self.check_memory();
    }
}

impl<G: Grammar, const R: usize> Decompositions<G> for InstanceCollector<'_, '_, '_, G, R> {
    #[inline(always)]
    fn child(&mut self, object: G::Object) {
        match object {
            _ if self.is_spent => {}
            _ if object == *self.whole => self.push_known(),
            _ => self.at.items.met.objects.want(object),
        }
    }

    #[inline(always)]
    fn leaf(&mut self, leaf: G::Leaf) {
        if !self.is_spent {
            self.at.items.met.leaves.push(leaf);
        }
    }

    #[inline(always)]
    fn finish(&mut self) {
        if self.is_spent {
            return self.at.items.met.objects.wanted.clear();
        } else if self.at.items.has_rows {
            self.finish_in_rows();
        } else {
            self.finish_with_keys();
        }
        self.ways += 1;
    }
}
