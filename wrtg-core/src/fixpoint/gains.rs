//! The solver's search for a cycle that gains on every turn, however little the values show of it.

use super::rounding::{Ledger, MemberInstance};
use super::solver::{Failure, Solver};
use super::{Entry, Job};
use crate::Divergence;
use crate::language::Grammar;
use crate::weight::{Monoid, Weighing};

impl<V: Clone + PartialEq> Solver<V> {
    /// Shows the instance `at` to the ledger, with the value of its head.
    pub(super) fn with_step<'l, 'a, G, A, T>(
        &'l mut self,
        job: &'l Job<'l, 'a, G, A>,
        at: usize,
        visit: impl FnOnce(&mut Ledger<'l, 'a, G, A>, &MemberInstance<'_, V>, Option<&V>) -> T,
    ) -> T
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let (instance, component) = (self.instances.get(at), &self.components.of);
        let (head, rule, places) = (instance.head, instance.rule, instance.places);
        let child = &|at: usize| {
            let item = instance.children.at(at);
            (self.entries[item].as_ref(), (component[item] == component[head]).then_some(item))
        };
        let step = MemberInstance { head, rule, places, arity: instance.children.len(), child };
        visit(&mut Ledger::new(job, &mut self.accounts), &step, self.entries[head].as_ref().value())
    }

    /// The entry of the instance `at`. If it `may_drift`, what only rounding parts from the value of
    /// its head is made equal to that.
    pub(super) fn weigh_step<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        at: usize,
        may_drift: bool,
    ) -> Entry<V>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        if const { A::Monoid::COSTS == 0 } {
            return self.weigh(job, at);
        }
        let (term, gains) = self
            .with_step(job, at, |ledger, step, old| ledger.weigh(step, old.filter(|_| may_drift)));
        self.has_gains |= gains;
        term
    }

    /// The verdict on a component, given that of its values. A cycle that gains overrules that: the
    /// values may have hidden it, or run out of rounds because of it.
    pub(super) fn judge<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        members: &[usize],
        solved: Result<(), Failure>,
    ) -> Result<(), Failure>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let has_gains = core::mem::take(&mut self.has_gains);
        if const { A::Monoid::COSTS > 0 }
            && has_gains
            && !matches!(solved, Err((Divergence::Improving, _)))
        {
            self.find_gain(job, members)?;
        }
        solved
    }

    /// Fails if a cycle among the members of a component gains on every turn.
    fn find_gain<G, A>(&mut self, job: &Job<'_, '_, G, A>, members: &[usize]) -> Result<(), Failure>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        for which in 0..A::Monoid::COSTS {
            self.queue.clear();
            for &item in members {
                Ledger::new(job, &mut self.accounts)
                    .start_potentials(item, self.entries[item].as_ref());
                (self.states[item].marked, self.states[item].changes) = (false, 0);
                self.enqueue(item);
            }
            let mut steps = 0_usize;
            while let Some(item) = self.queue.pop_front() {
                self.states[item].marked = false;
                for nth in 0..self.uses.get(item).len() {
                    let Some((at, head)) = self.user(item, nth) else { continue };
                    let lowered = self
                        .with_step(job, at, |ledger, step, old| ledger.lower(step, old?, which));
                    if let Some(cause) = lowered {
                        (self.states[head].cause, self.states[head].changes) = (cause, 1);
                        self.enqueue(head);
                    }
                }
                steps += 1;
                if steps.is_multiple_of(members.len()) || self.queue.is_empty() {
                    self.refuse_cycle_of_causes(members)?;
                }
            }
        }
        Ok(())
    }

    /// Fails if an item was last improved by way of itself. Under costs, that can be repeated.
    pub(super) fn refuse_cycle_of_causes(&mut self, members: &[usize]) -> Result<(), Failure> {
        members.iter().for_each(|&item| self.states[item].scratch = 0);
        for (search, &(mut item)) in (1..).zip(members) {
            while self.states[item].changes > 0 && self.states[item].scratch == 0 {
                self.states[item].scratch = search;
                item = self.states[item].cause;
            }
            if self.states[item].scratch == search {
                return Err((Divergence::Improving, item));
            }
        }
        Ok(())
    }
}
