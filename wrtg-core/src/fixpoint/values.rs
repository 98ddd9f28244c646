//! The values of the items of a [`Source`], and the derivations that can be read from them.

use super::evaluate::{Evaluator, InstanceCursor};
use super::results::{Results, Status};
use super::source::Listing;
use super::{Deduction, Entry, Expander, Instances, ItemId, Job, Pending, Solver, Source};
use crate::Error;
use crate::grammar::tarjan::Tarjan;
use crate::language::Grammar;
use crate::weight::{Algebra, Value, Weighing};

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
        let (results, tarjan, pending, listed) = Default::default();

        Self { results, goal: ItemId::new(0), tarjan, pending, listed }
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
