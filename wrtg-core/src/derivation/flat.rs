//! A tree of rule instances, stored in preorder.

use crate::Error;
use crate::fixpoint::{Instance, Job, PASS};
use crate::grammar::{Model, RuleId};
use crate::language::Grammar;
use crate::weight::{Algebra, Value};
use alloc::vec::Vec;

#[derive(Clone, Copy)]
struct FlatNode {
    rule: RuleId,
    /// The node after its subtree.
    end: usize,
    /// Where its places start.
    places: usize,
}

/// A derivation without its input. It holds the helpers of binarisation.
#[derive(Clone, Default)]
pub(crate) struct Flat {
    nodes: Vec<FlatNode>,
    places: Vec<usize>,
}

impl Flat {
    /// Builds the tree under `root`. `expand` adds the node of a key with [`Self::push`], and
    /// gives the keys of its children.
    pub fn build<G: Grammar, A: Algebra<G>, K>(
        job: &Job<'_, '_, G, A>,
        root: K,
        mut expand: impl FnMut(K, &mut Self, &mut Vec<K>) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let (mut flat, mut open) = (Self::default(), alloc::vec![root]);
        while let Some(key) = open.pop() {
            let first = open.len();
            expand(key, &mut flat, &mut open)?;
            open[first..].reverse();
            job.allow(flat.bytes() + size_of_val(&open[..]))?;
        }
        let model = job.scene.grammar.model();
        for node in (0..flat.len()).rev() {
            let last = flat.children(model, node).last();
            flat.nodes[node].end = last.map_or(node + 1, |last| flat.nodes[last].end);
        }
        Ok(flat)
    }

    pub fn push(&mut self, instance: Instance<'_>) {
        if instance.rule != PASS {
            self.nodes.push(FlatNode { rule: instance.rule, end: 0, places: self.places.len() });
            self.places.extend_from_slice(instance.places);
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.places[..])
    }

    pub fn rule(&self, node: usize) -> RuleId {
        self.nodes[node].rule
    }

    pub fn places(&self, node: usize) -> &[usize] {
        let end = self.nodes.get(node + 1).map_or(self.places.len(), |next| next.places);
        &self.places[self.nodes[node].places..end]
    }

    pub fn children(&self, model: &Model, node: usize) -> impl Iterator<Item = usize> + use<'_> {
        let mut next = node + 1;
        (0..model.rules[self.rule(node)].children.len())
            .map(move |_| (next, next = self.nodes[next].end).0)
    }

    /// Its value under `Unique`, with each operator run after its children. `None` is an overflow.
    pub fn build_answer<G: Grammar, A: Algebra<G>>(
        &self,
        job: &Job<'_, '_, G, A>,
    ) -> Option<Value<G, A>> {
        let (mut subtrees, mut path) = (Vec::new(), Vec::new());
        for next in 0..self.len() {
            path.push(next);
            while let Some(node) = path.pop_if(|node| self.nodes[*node].end == next + 1) {
                let site = job.scene.site(self.places(node));
                A::apply_moving(job.algebra, self.rule(node), site, 1, &mut subtrees)?;
            }
        }
        subtrees.pop()
    }

    /// The value of this one derivation.
    pub fn weigh<G: Grammar, A: Algebra<G>>(&self, job: &Job<'_, '_, G, A>) -> Value<G, A> {
        let mut values: Vec<Value<G, A>> = Vec::new();
        for node in (0..self.len()).rev() {
            let arity = job.scene.grammar.model().rules[self.rule(node)].children.len();
            let value = job.apply(self.rule(node), self.places(node), &|child| {
                &values[values.len() - 1 - child]
            });
            values.truncate(values.len() - arity);
            values.push(value);
        }
        values.swap_remove(0)
    }
}
