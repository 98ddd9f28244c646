//! A stack of rule instances that wait to be weighed.
//!
//! Those of one rule on one item form a *run*. They have equally many children and places, so they
//! are stored without a word between them.
//!
//! ```text
//! runs:      [ item 0, rule 2, 3 instances | item 7, rule 0, 1 instance | … ]
//! children:  [ a a | b b | c c             | d                          | … ]
//! places:    [ a a a | b b b | c c c       | d d                        | … ]
//! ```

use super::PackedItemId;
use crate::grammar::{Rule, RuleId};
use alloc::vec::Vec;

/// The instances of one rule on one item.
#[derive(Clone, Copy)]
pub(crate) struct RuleRun {
    pub head: PackedItemId,
    rule: u32,
    pub count: u32,
    /// The numbers of children and of places of each.
    arity: u32,
    width: u32,
    /// Where those start.
    pub(super) children: usize,
    pub(super) places: usize,
}

/// The stack. A source appends the children and the places of instances, and then closes their run.
#[derive(Default)]
pub(crate) struct Pending {
    pub(super) runs: Vec<RuleRun>,
    pub children: Vec<PackedItemId>,
    pub places: Vec<usize>,
}

impl RuleRun {
    #[inline(always)]
    pub fn rule(&self) -> RuleId {
        RuleId::new(self.rule as usize)
    }

    /// Where the children of its instance with this number are.
    #[inline(always)]
    pub fn children(&self, at: u32) -> core::ops::Range<usize> {
        let start = self.children + at as usize * self.arity as usize;
        start..start + self.arity as usize
    }

    /// Where the places of its instance with this number are.
    #[inline(always)]
    pub fn places(&self, at: u32) -> core::ops::Range<usize> {
        let start = self.places + at as usize * self.width as usize;
        start..start + self.width as usize
    }
}

impl Pending {
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        // The instances of a run are counted in 32 bits.
        if self.places.len() > PackedItemId::MOST {
            return usize::MAX / 2;
        }
        size_of_val(&self.runs[..])
            + size_of_val(&self.children[..])
            + size_of_val(&self.places[..])
    }

    /// Makes a run of the last `count` instances, which are of `rule`, the one with this `number`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self, head: PackedItemId, number: RuleId, rule: &Rule, count: usize) {
        let (arity, width) = (rule.children.len(), rule.places());
        if count > 0 {
            self.runs.push(RuleRun {
                head,
                rule: number.index() as u32,
                count: count as u32,
                arity: arity as u32,
                width: width as u32,
                children: self.children.len() - count * arity,
                places: self.places.len() - count * width,
            });
        }
    }

    /// Adds an instance as a run of its own.
    pub fn push(&mut self, instance: super::Instance<'_>) {
        self.runs.push(RuleRun {
            head: PackedItemId::pack(instance.head),
            rule: instance.rule.index() as u32,
            count: 1,
            arity: instance.children.len() as u32,
            width: instance.places.len() as u32,
            children: self.children.len(),
            places: self.places.len(),
        });
        self.children.extend(instance.children.iter().map(PackedItemId::pack));
        self.places.extend_from_slice(instance.places);
    }

    /// Drops the runs from this one on.
    #[inline(always)]
    pub(super) fn truncate(&mut self, first: usize) {
        if let Some(run) = self.runs.get(first) {
            self.children.truncate(run.children);
            self.places.truncate(run.places);
            self.runs.truncate(first);
        }
    }

    /// Visits the run, the children and the places of each instance from the run `first` on.
    #[inline(always)]
    pub(super) fn each(
        &self,
        first: usize,
        mut visit: impl FnMut(&RuleRun, &[PackedItemId], &[usize]),
    ) {
        for run in &self.runs[first..] {
            for at in 0..run.count {
                visit(run, &self.children[run.children(at)], &self.places[run.places(at)]);
            }
        }
    }
}
