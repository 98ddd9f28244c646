//! The two questions that every engine answers: an item's value, and the instances that build it.

use super::Job;
use crate::Error;
use crate::grammar::components::Number;
use crate::grammar::{ItemId, MOST_TRACKS, NonterminalId, RuleId};
use crate::language::Grammar;
use crate::weight::{Algebra, Value};
use alloc::{boxed::Box, vec::Vec};
use core::marker::PhantomData;
use core::ops::Range;
use core::panic::{RefUnwindSafe, UnwindSafe};

/// The rule of an instance that hands on the value of its one child, and is no part of a
/// derivation. An engine uses it to split an item with very many instances.
pub(crate) const PASS: RuleId = RuleId::new(usize::MAX);

/// A finished parse, in which the goal has a value. The engine chooses the numbers of the items.
pub(crate) trait Deduction<G: Grammar, A: Algebra<G>> {
    fn goal(&self) -> ItemId;

    /// The value of the goal, or of a child of an instance.
    fn value(&mut self, job: &Job<'_, '_, G, A>, item: ItemId) -> Value<G, A>;

    /// Adds the instances of `item` whose guard holds and whose children have values: in the
    /// order of the rules, and for one rule with the leftmost splits first.
    fn instances(&mut self, job: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances);

    /// Adds some of [`Self::instances`], in their order. Under an algebra that selects, the first
    /// of the best must be among them.
    fn contenders(&mut self, job: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances) {
        self.instances(job, item, out);
    }

    /// Whether a cycle may lead from `item` through `child` and back.
    fn may_cycle(&self, job: &Job<'_, '_, G, A>, item: ItemId, child: ItemId) -> bool;

    /// Finds expected numbers of uses by a backward pass over the engine's own tables, and says
    /// whether it has. If not, it must have reported nothing, and a walk over [`Self::instances`]
    /// takes over. The algebra is a real sum, and the goal's value is finite and not zero.
    fn backward<'s>(
        &mut self,
        _job: &Job<'s, '_, G, A>,
        _wanted: Expected<'s>,
    ) -> Result<bool, Error> {
        Ok(false)
    }
}

/// Where a backward pass reports how often a derivation uses something, on average by weight.
/// The order is free, and what is never used is left out.
pub(crate) enum Expected<'e> {
    /// A sum for each of the user's rules, which starts at zero.
    Rules(&'e mut [f64]),
    /// The items, but no helpers.
    Items(&'e mut dyn ItemSink),
    /// Takes each instance once: its rule, then all its places. Only a grammar on strings or trees
    /// that has no helpers is asked for this.
    Instances(&'e mut dyn FnMut(RuleId, &[usize], f64)),
}

/// Takes the expected numbers of uses of items, in whichever form an engine has them.
pub(crate) trait ItemSink {
    /// One item: its nonterminal, then its spans and indices. Each comes once.
    fn item(&mut self, nonterminal: NonterminalId, key: &[usize], uses: f64);

    /// All items at once.
    fn tables(&mut self, tables: Box<dyn ItemTables>);
}

/// The expected numbers of uses of items on sequences, left in the tables that they were found in.
pub(crate) trait ItemTables: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// That of one item, which has as many spans and indices as its nonterminal.
    fn get(&self, nonterminal: NonterminalId, spans: &[Range<usize>], indices: &[usize]) -> f64;

    /// The items that are used: by nonterminal, then by position, then by index.
    fn iter(&self) -> Box<dyn ExactSizeIterator<Item = Used<'_>> + Send + Sync + '_>;
}

/// An item of [`ItemTables`].
#[derive(Clone, Copy)]
pub(crate) struct Used<'t> {
    pub nonterminal: NonterminalId,
    pub spans: [[u32; 2]; MOST_TRACKS],
    pub indices: &'t [usize],
    pub uses: f64,
}

/// A rule instance. `N` names its items.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instance<'i, N = ItemId> {
    /// The item that it builds.
    pub head: N,
    pub rule: RuleId,
    pub children: ChildIds<'i, N>,
    pub places: &'i [usize],
}

/// The children of an [`Instance`]. They are stored as plain numbers, in one array with its places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ChildIds<'i, N>(&'i [usize], PhantomData<N>);

impl<'i, N: Number> ChildIds<'i, N> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// The child with this number, which the instance must have.
    #[inline(always)]
    pub fn at(self, child: usize) -> N {
        N::new(self.0[child])
    }

    #[inline(always)]
    pub fn iter(
        self,
    ) -> impl DoubleEndedIterator<Item = N> + ExactSizeIterator + Clone + use<'i, N> {
        self.0.iter().map(|&number| N::new(number))
    }
}

impl Number for ItemId {
    #[inline(always)]
    fn new(number: usize) -> Self {
        Self::new(number)
    }

    #[inline(always)]
    fn get(self) -> usize {
        self.index()
    }
}

/// A list of instances, stored flat. A solver's list names items by their places in the solver.
#[derive(Clone, Debug)]
pub(crate) struct Instances<N = ItemId> {
    /// Where each starts in `data`.
    starts: Vec<usize>,
    /// For each: its head, rule and number of children, then its children and places.
    data: Vec<usize>,
    /// Room for sorting.
    order: Vec<usize>,
    items: PhantomData<N>,
}

impl<N> Default for Instances<N> {
    fn default() -> Self {
        Self { starts: Vec::new(), data: Vec::new(), order: Vec::new(), items: PhantomData }
    }
}

impl<N: Number> Instances<N> {
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        (self.starts.len() + self.data.len()) * size_of::<usize>()
    }

    pub fn clear(&mut self) {
        self.truncate(0);
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.data.truncate(self.starts.get(len).copied().unwrap_or(self.data.len()));
        self.starts.truncate(len);
    }

    #[inline]
    pub fn push(
        &mut self,
        head: N,
        rule: RuleId,
        children: impl IntoIterator<Item = N>,
        places: &[usize],
    ) {
        let start = self.data.len();
        self.starts.push(start);
        self.data.extend([head.get(), rule.index(), 0]);
        for child in children {
            self.data.push(child.get());
        }
        self.data[start + 2] = self.data.len() - start - 3;
        self.data.extend_from_slice(places);
    }

    /// Adds a copy of an instance.
    pub fn copy(&mut self, instance: Instance<'_, N>) {
        self.push(instance.head, instance.rule, instance.children.iter(), instance.places);
    }

    #[inline]
    pub fn get(&self, at: usize) -> Instance<'_, N> {
        let end = self.starts.get(at + 1).copied().unwrap_or(self.data.len());
        let data = &self.data[self.starts[at]..end];
        let (children, places) = data[3..].split_at(data[2]);
        let children = ChildIds(children, PhantomData);
        Instance { head: N::new(data[0]), rule: RuleId::new(data[1]), children, places }
    }

    /// Sorts the instances from this one on by their rules, then by their places.
    pub fn sort_from(&mut self, first: usize) {
        let key = |list: &Self, at: usize, other: usize| {
            let [a, b] = [at, other].map(|at| list.get(at));
            (a.rule, a.places).cmp(&(b.rule, b.places))
        };
        if (first + 1..self.len()).all(|at| key(self, at - 1, at).is_le()) {
            return;
        }
        let mut order = core::mem::take(&mut self.order);
        order.clear();
        order.extend(first..self.len());
        order.sort_unstable_by(|&a, &b| key(self, a, b));
        // The sorted copies go behind the others, and then take their place.
        let (start, end, count) = (self.starts[first], self.data.len(), self.len());
        for &at in &order {
            let next = if at + 1 < count { self.starts[at + 1] } else { end };
            self.starts.push(self.data.len() - end + start);
            self.data.extend_from_within(self.starts[at]..next);
        }
        self.starts.drain(first..count);
        self.data.drain(start..end);
        self.order = order;
    }

    /// The instances from this one on.
    #[inline]
    pub fn from(
        &self,
        first: usize,
    ) -> impl DoubleEndedIterator<Item = Instance<'_, N>> + ExactSizeIterator + Clone {
        (first..self.len()).map(|at| self.get(at))
    }
}

impl<G: Grammar, A: Algebra<G>> Job<'_, '_, G, A> {
    /// The error, if `bytes` more would pass the memory limit.
    pub(crate) fn allow(&self, bytes: usize) -> Result<(), Error> {
        self.scene.meter.allow(bytes)
    }
}
