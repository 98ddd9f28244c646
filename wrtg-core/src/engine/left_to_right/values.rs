//! Weighing what the recognisers have found.

use super::super::interface::{Deduced, Estimate, Stop};
use super::earley::EarleyForest;
use super::lr::Reduced;
use super::occasion::Occasion;
use super::plan::Plan;
use super::planned::{Input, LeftToRightGrammar};
use super::recogniser::{Recogniser, Rivalry};
use crate::Error;
use crate::fixpoint::{Deduction, Entry, Instances, Job, Solver, Source, Values};
use crate::grammar::{ItemId, NonterminalId};
use crate::language::Scene;
use crate::weight::{Algebra, Monoid, Value, Weighing};
use alloc::vec::Vec;
use core::mem::needs_drop;

/// The engine's reusable memory.
pub struct Cache<V> {
    pub(super) recogniser: Recogniser,
    /// The values of the subtrees of a trace that have no parent yet.
    stack: Vec<Entry<V>>,
    /// The same under `Unique`.
    answers: Vec<V>,
    values: Values<V>,
    solver: Solver<V>,
}

impl<V> Default for Cache<V> {
    fn default() -> Self {
        let (recogniser, stack, answers, values, solver) = Default::default();
        Self { recogniser, stack, answers, values, solver }
    }
}

impl<V: Clone + PartialEq> Cache<V> {
    /// The value of the trace.
    pub(super) fn weigh_trace<G: LeftToRightGrammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        plan: &Plan,
    ) -> Result<Option<V>, Error> {
        let Self { recogniser: Recogniser { lr, replay, .. }, stack, .. } = self;
        stack.clear();
        let weighed = replay.each(plan, &lr.trace, |production, places| {
            let (rule, arity) = (production.rule(), production.children as usize);
            let first = stack.len() - arity;
            let entry = job.weigh(rule, places, arity, |child| stack[first + child].as_ref());
            if needs_drop::<V>() {
                let freed = stack[first..].iter().map(Job::<G, A>::bytes).sum();
                job.scene.meter.exchange(freed, Job::<G, A>::bytes(&entry));
            }
            // Every instance is part of the one derivation, so a zero makes the whole zero.
            let goes_on = !entry.is_absent() && !job.is_spent();
            stack.truncate(first);
            stack.push(entry);
            goes_on.then_some(())
        });
        job.scene.meter.check()?;
        Ok(weighed.and(stack.pop()).and_then(Entry::value))
    }

    /// The same under `Unique`, by moves. `None` is an overflow, which the meter knows of.
    pub(super) fn build_answer<G: LeftToRightGrammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        plan: &Plan,
    ) -> Option<V> {
        let Self { recogniser: Recogniser { lr, replay, .. }, answers, .. } = self;
        answers.clear();
        replay.begin();
        for &reduction in &lr.trace.reductions {
            let Reduced { production, places, times } = replay.step(plan, reduction);
            let (rule, site) = (production.rule(), job.scene.site(places));
            A::apply_moving(job.algebra, rule, site, times, answers)?;
        }
        answers.pop()
    }

    /// The value of the forest. With `keep`, `self.values` is then a [`Deduction`].
    pub(super) fn weigh_forest<G: LeftToRightGrammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        plan: &Plan,
        rivalry: Rivalry,
        keep: bool,
    ) -> Result<Estimate<V>, Stop> {
        let earley = &mut self.recogniser.earley;
        let (goal, mut allowance) = (earley.forest.goal, rivalry.most_instances(earley.work));
        let source = ForestSource { forest: &mut earley.forest, plan, allowance: &mut allowance };
        self.solver.begin();
        match self.values.evaluate(job, &mut self.solver, source, goal, keep) {
            Ok(value) => Ok(Estimate { value, doubt: self.solver.delicate }),
            Err(_) if allowance == 0 => Err(Stop::Declined),
            Err(error) => Err(rivalry.stop(error)),
        }
    }

    /// The forest as a parse from which derivations are read.
    pub(super) fn deduced<G: LeftToRightGrammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        plan: &Plan,
        rivalry: Rivalry,
    ) -> Result<Option<Deduced<'_, G, A>>, Stop> {
        if const { A::Monoid::ONLY_VALUE.is_some() } {
            let forest = Unweighed(&mut self.recogniser.earley.forest);
            Ok(A::Monoid::ONLY_VALUE.map(|value| Deduced::new(value(), forest)))
        } else {
            let total = self.weigh_forest(job, plan, rivalry, true)?.value;
            Ok(total.map(|total| Deduced::new(total, &self.values)))
        }
    }
}

/// The forest while it is weighed.
struct ForestSource<'e> {
    forest: &'e mut EarleyForest,
    plan: &'e Plan,
    /// The instances that may still come before the engine hands over.
    allowance: &'e mut u64,
}

impl<G: LeftToRightGrammar> Source<G> for ForestSource<'_> {
    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: ItemId,
        out: &mut Instances,
        held: usize,
    ) -> Result<(), Error> {
        let first = out.len();
        let fits = |out: &Instances| {
            ((out.len() - first) as u64) < *self.allowance && scene.meter.fits(held + out.bytes())
        };
        self.forest.instances(self.plan, &Input(*scene), item, out, &fits);
        *self.allowance -= (out.len() - first) as u64;
        // The caller sees that nothing is left, and declines.
        if *self.allowance == 0 { Err(Error::Cancelled {}) } else { scene.meter.check() }
    }
}

/// The forest under an algebra in which all derivable items have the same value.
struct Unweighed<'m>(&'m mut EarleyForest);

impl<G: LeftToRightGrammar, A: Algebra<G>> Deduction<G, A> for Unweighed<'_> {
    fn goal(&self) -> ItemId {
        self.0.goal
    }

    fn value(&mut self, _: &Job<'_, '_, G, A>, _: ItemId) -> Value<G, A> {
        A::Monoid::ONLY_VALUE.expect("the algebra has only one value")()
    }

    fn instances(&mut self, job: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances) {
        if let Some(plan) = job.scene.grammar.left_to_right_plan(Occasion::Certain) {
            let fits = |out: &Instances| job.scene.meter.fits(out.bytes());
            self.0.instances(plan, &Input(job.scene), item, out, &fits);
        }
    }

    fn may_cycle(&self, job: &Job<'_, '_, G, A>, item: ItemId, child: ItemId) -> bool {
        let [item, child] = [item, child].map(|node| self.0.key(node));
        let group =
            |nonterminal: NonterminalId| job.scene.grammar.model().nonterminals[nonterminal].group;
        item.1 == child.1 && group(item.0) == group(child.0)
    }
}
