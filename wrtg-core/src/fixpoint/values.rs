//! The values of the items of a [`Source`], and the derivations that can be read from them.

use super::evaluate::{Evaluator, InstanceCursor};
use super::results::{Results, Status};
use super::source::Listing;
use super::{Deduction, Entry, Expander, Instances, Job, PackedItemId, Pending, Solver, Source};
use crate::Error;
use crate::grammar::ItemId;
use crate::grammar::tarjan::Tarjan;
use crate::language::Grammar;
use crate::weight::{Algebra, Value, Weighing};

/// The values of items, in reusable memory.
pub(crate) struct Values<V> {
    results: Results<V>,
    goal: PackedItemId,
    tarjan: Tarjan<PackedItemId, InstanceCursor>,
    pending: Pending,
    listed: Instances,
}

impl<V> Default for Values<V> {
    fn default() -> Self {
        let (results, tarjan, pending, listed) = Default::default();

        Self { results, goal: PackedItemId::new(0), tarjan, pending, listed }
    }
}

impl<V: Clone + PartialEq> Values<V> {
    /// Forgets all items. With `keeps`, `self` will be a [`Deduction`] of the last that is evaluated.
    pub fn start(&mut self, keeps: bool) {
        self.results.clear();
        self.results.keeps = keeps;
    }

    /// The value of `goal`, from a new start.
    pub fn evaluate<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        source: impl Source<G>,
        goal: ItemId,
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
        item: ItemId,
    ) -> Result<Option<V>, Error> {
        let mut listed = core::mem::take(&mut self.listed);
        let source = &mut Listing(source, &mut listed);
        let value =
            self.value(job, solver, source, PackedItemId::pack(item)).map(|value| value.cloned());
        self.listed = listed;
        value
    }

    /// The value of `goal`. Items that were weighed since [`Self::start`] are not again.
    pub fn value<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        source: &mut impl Expander<G>,
        goal: PackedItemId,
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
    fn goal(&self) -> ItemId {
        self.goal.unpack()
    }

    fn value(&mut self, _: &Job<'_, '_, G, A>, item: ItemId) -> Value<G, A> {
        self.results.entry(PackedItemId::pack(item)).cloned().value().expect("the item has a value")
    }

    fn instances(&mut self, _: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances) {
        self.results.graph.of(item).for_each(|instance| out.copy(instance));
    }

    fn may_cycle(&self, _: &Job<'_, '_, G, A>, item: ItemId, child: ItemId) -> bool {
        self.results.components[item] == self.results.components[child]
    }
}
