//! The values of the items of a [`Source`], and the derivations that can be read from them.

use super::evaluate::{Evaluator, InstanceCursor};
use super::source::Listing;
use super::{Deduction, Entry, Expander, Graph, Instances, ItemId, Job, Pending, Solver, Source};
use crate::Error;
use crate::grammar::tarjan::Tarjan;
use crate::language::Grammar;
use crate::weight::{Algebra, Value, Weighing};
use alloc::vec::Vec;

/// What is known of an item.
#[derive(Clone, Copy)]
pub(super) enum Status {
    Unseen,
    /// The search has it open at this depth.
    Open(u32),
    Absent,
    /// It has the value of this number.
    Value(u32),
    Diverged(u8),
}

/// A [`Status`] in four bytes: two bits for its kind, and the others for its number.
#[derive(Clone, Copy)]
struct PackedStatus(u32);

impl PackedStatus {
    const UNSEEN: Self = Self(0);

    #[inline(always)]
    fn new(status: Status) -> Self {
        Self(match status {
            Status::Unseen => 0,
            Status::Absent => 1 << 2,
            Status::Open(depth) => depth << 2 | 1,
            Status::Diverged(fault) => u32::from(fault) << 2 | 2,
            Status::Value(number) => number << 2 | 3,
        })
    }

    #[inline(always)]
    fn get(self) -> Status {
        let (kind, number) = (self.0 & 3, self.0 >> 2);
        if kind == 3 {
            return Status::Value(number);
        }
        match (kind, number) {
            (0, 0) => Status::Unseen,
            (0, _) => Status::Absent,
            (1, depth) => Status::Open(depth),
            (_, fault) => Status::Diverged(fault as u8),
        }
    }
}

/// The results so far.
pub(super) struct Results<V> {
    slots: Vec<PackedStatus>,
    values: Vec<V>,
    /// Whether derivations are wanted. Only then is the rest filled.
    pub keeps: bool,
    /// The instances whose children have values.
    pub graph: Graph,
    /// For each item, the first member of its component.
    pub components: Vec<ItemId>,
}

impl<V> Results<V> {
    /// At least one more than the greatest number of an item that was opened.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline(always)]
    pub fn status(&self, item: ItemId) -> Status {
        self.slots.get(item.get()).unwrap_or(&PackedStatus::UNSEEN).get()
    }

    /// The entry of an item. One that is not finished counts as absent.
    #[inline(always)]
    pub fn entry(&self, item: ItemId) -> Entry<&V> {
        match self.status(item) {
            Status::Value(number) => Entry::Value(&self.values[number as usize]),
            Status::Diverged(fault) => Entry::Diverged(fault),
            _ => Entry::Absent,
        }
    }

    /// Notes that the search has entered an item.
    #[inline(always)]
    pub fn open(&mut self, item: ItemId, depth: u32) {
        if self.slots.len() <= item.get() {
            self.slots.resize((item.get() + 1).next_multiple_of(64), PackedStatus::UNSEEN);
        }
        self.slots[item.get()] = PackedStatus::new(Status::Open(depth));
    }

    /// Gives an open item its entry.
    #[inline(always)]
    pub fn finish(&mut self, item: ItemId, entry: Entry<V>) {
        self.slots[item.get()] = PackedStatus::new(match entry {
            Entry::Absent => Status::Absent,
            Entry::Diverged(fault) => Status::Diverged(fault),
            Entry::Value(value) => {
                self.values.push(value);
                Status::Value(self.values.len() as u32 - 1)
            }
        });
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        let kept =
            if self.keeps { self.graph.bytes() + size_of_val(&self.components[..]) } else { 0 };
        size_of_val(&self.slots[..]) + size_of_val(&self.values[..]) + kept
    }
}

/// The values of items, in reusable memory.
pub(crate) struct Values<V> {
    results: Results<V>,
    goal: ItemId,
    tarjan: Tarjan<ItemId, InstanceCursor>,
    pending: Pending,
    listed: Instances,
}

impl<V> Default for Values<V> {
    fn default() -> Self {
        let (slots, values, graph, components, tarjan, pending, listed) = Default::default();
        let results = Results { slots, values, keeps: false, graph, components };
        Self { results, goal: ItemId::new(0), tarjan, pending, listed }
    }
}

impl<V: Clone + PartialEq> Values<V> {
    /// Forgets all items. With `keeps`, `self` will be a [`Deduction`] of the last that is evaluated.
    pub fn start(&mut self, keeps: bool) {
        self.results.slots.clear();
        self.results.values.clear();
        self.results.graph.clear();
        self.results.components.clear();
        self.results.keeps = keeps;
    }

    /// The value of `goal`, from a new start.
    pub fn evaluate<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        source: impl Source<G>,
        goal: usize,
        keeps: bool,
    ) -> Result<Option<V>, Error> {
        self.start(keeps);
        self.evaluate_more(job, solver, source, goal)
    }

    /// The value of one more item of the same source.
    pub fn evaluate_more<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        source: impl Source<G>,
        item: usize,
    ) -> Result<Option<V>, Error> {
        let mut listed = core::mem::take(&mut self.listed);
        let source = &mut Listing(source, &mut listed);
        let value = self.value(job, solver, source, ItemId::new(item)).map(|value| value.cloned());
        self.listed = listed;
        value
    }

    /// The value of `goal`. Items that were weighed since [`Self::start`] are not again.
    pub fn value<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        source: &mut impl Expander<G>,
        goal: ItemId,
    ) -> Result<Option<&V>, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        self.goal = goal;
        if matches!(self.results.status(goal), Status::Unseen) {
            let mut evaluator =
                Evaluator::new(job, solver, source, &mut self.results, &mut self.pending);
            self.tarjan.search(&mut evaluator, goal)?;
            job.scene.meter.check()?;
        }
        match self.results.entry(goal) {
            Entry::Diverged(fault) => Err(solver.faults.error(job.scene.grammar.model(), fault)),
            entry => Ok(entry.value()),
        }
    }
}

impl<G: Grammar, A: Algebra<G>> Deduction<G, A> for &Values<Value<G, A>> {
    fn goal(&self) -> usize {
        self.goal.get()
    }

    fn value(&mut self, _: &Job<'_, '_, G, A>, item: usize) -> Value<G, A> {
        self.results.entry(ItemId::new(item)).cloned().value().expect("the item has a value")
    }

    fn instances(&mut self, _: &Job<'_, '_, G, A>, item: usize, out: &mut Instances) {
        self.results.graph.of(item).for_each(|instance| out.copy(instance));
    }

    fn may_cycle(&self, _: &Job<'_, '_, G, A>, item: usize, child: usize) -> bool {
        self.results.components[item] == self.results.components[child]
    }
}
