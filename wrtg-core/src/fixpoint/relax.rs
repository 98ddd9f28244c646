//! Cycles under a selective algebra: Knuth's algorithm, and relaxation where its premise fails.

use super::rounding::Ledger;
use super::solver::{Failure, Solver};
use super::{Entry, Job, heap};
use crate::Divergence;
use crate::language::Grammar;
use crate::weight::{Cycles, Monoid, Weighing};

impl<V: Clone + PartialEq> Solver<V> {
    /// Gives the head of an instance its value, if that is strictly better.
    pub(super) fn improve<G, A>(&mut self, job: &Job<'_, '_, G, A>, at: usize) -> bool
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let head = self.instances.get(at).head;
        let Entry::Value(new) = self.weigh_step(job, at, self.states[head].settled) else {
            return false;
        };
        let entry = &mut self.entries[head];
        let improves = match &*entry {
            Entry::Value(old) => job.compare(&new, old).is_lt(),
            other => other.is_absent(),
        };
        if improves {
            *entry = Entry::Value(new);
            Ledger::new(job, &mut self.accounts).adopt(head);
            self.log.iter_mut().for_each(|log| log.push(at));
        }
        improves
    }

    /// Solves a component whose instances without inner children are already added.
    pub(super) fn relax<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        members: &[usize],
    ) -> Result<(), Failure>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let before =
            |a: &(V, usize), b: &(V, usize)| job.compare(&a.0, &b.0).then(a.1.cmp(&b.1)).is_lt();
        let offer = |solver: &mut Self, item: usize| {
            if let Entry::Value(value) = &solver.entries[item] {
                heap::push(&mut solver.heap, (value.clone(), item), before);
            }
        };
        self.queue.clear();
        self.heap.clear();
        members.iter().for_each(|&item| offer(self, item));
        // The best item that is not settled is final, if the algebra is superior. Where an item
        // improves after it was settled, the algebra is not, and the queue takes over.
        while let Some((_, item)) = heap::pop(&mut self.heap, before) {
            if core::mem::replace(&mut self.states[item].settled, true) {
                continue;
            }
            for nth in 0..self.uses.get(item).len() {
                let Some((at, head)) = self.user(item, nth) else { continue };
                self.waiting[at] -= 1;
                if self.waiting[at] == 0 && self.improve(job, at) {
                    (self.states[head].cause, self.states[head].changes) = (item, 1);
                    if self.states[head].settled { self.enqueue(head) } else { offer(self, head) }
                }
            }
        }

        let (rounds, mut steps) = (job.settings.round_limit, 0_usize);
        let are_costs = A::Monoid::CYCLES == Cycles::Costs;
        while let Some(item) = self.queue.pop_front() {
            self.states[item].marked = false;
            if are_costs && steps.is_multiple_of(members.len()) {
                self.refuse_cycle_of_causes(members)?;
            }
            steps += 1;
            for nth in 0..self.uses.get(item).len() {
                let Some((at, head)) = self.user(item, nth) else { continue };
                if self.improve(job, at) {
                    self.states[head].cause = item;
                    self.states[head].changes += 1;
                    self.enqueue(head);
                    // Costs end by themselves: at a fixpoint, or at a cycle of causes.
                    if !are_costs && self.states[head].changes > rounds {
                        return Err((Divergence::RoundLimit { rounds }, head));
                    }
                }
            }
        }
        // A gain that ran into infinity has stopped moving, but it has left its cycle behind.
        if are_costs && steps > 0 { self.refuse_cycle_of_causes(members) } else { Ok(()) }
    }
}
