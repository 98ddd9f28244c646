//! Cycles under an algebra that does not select: the fixpoint, then its real sums.

use super::rounding::Ledger;
use super::solver::{DEAD, Failure, Solver};
use super::{Entry, Job};
use crate::float::Wide;
use crate::language::Grammar;
use crate::weight::{Monoid, Real, Weighing};
use crate::{Divergence, Error};

impl<V: Clone + PartialEq> Solver<V> {
    /// The paper's fixpoint, re-evaluating only the items whose children have changed. Of a real
    /// sum it finds only whether it is zero.
    pub(super) fn iterate<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        members: &[usize],
    ) -> Result<(), Failure>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        self.bases.clear();
        self.queue.clear();
        for (place, &item) in members.iter().enumerate() {
            self.states[item].scratch = place;
            self.bases.push(core::mem::take(&mut self.entries[item]));
            self.enqueue(item);
        }
        let rounds = job.settings.round_limit;
        while let Some(item) = self.queue.pop_front().filter(|_| !job.is_spent()) {
            self.states[item].marked = false;
            let mut sum = self.bases[self.states[item].scratch].clone();
            for nth in 0..self.heads.get(item).len() {
                let at = self.heads.get(item)[nth];
                if self.waiting[at] != DEAD {
                    let term = self.weigh_step(job, at, true);
                    sum = Ledger::new(job, &mut self.accounts).add(item, sum, term);
                }
            }
            let Entry::Value(mut new) = sum else { continue };
            for which in 0..A::Monoid::SUMS {
                if !A::Monoid::sum(&new, which).value.is_zero() {
                    A::Monoid::set_sum(&mut new, which, Real::exact(Wide::ONE));
                }
            }
            let old = self.entries[item].as_ref().value();
            if old.is_some_and(|old| job.has_converged(old, &mut new)) {
                continue;
            }
            // A set that doubles in each round must not get all the rounds, so each new answer
            // counts as one.
            let growth =
                old.map(|old| A::Monoid::breadth(&new).saturating_sub(A::Monoid::breadth(old)));
            self.states[item].changes += growth.map_or(0, |growth| growth.max(1));
            if self.states[item].changes > rounds {
                return Err((Divergence::RoundLimit { rounds }, item));
            }
            job.scene
                .meter
                .exchange(Job::<G, A>::bytes(&self.entries[item]), A::Monoid::bytes(&new));
            self.entries[item] = Entry::Value(new);
            for nth in 0..self.uses.get(item).len() {
                if let Some((_, head)) = self.user(item, nth) {
                    self.states[head].cause = item;
                    self.enqueue(head);
                }
            }
        }
        for &item in members {
            job.scene.meter.exchange(Job::<G, A>::bytes(&self.entries[item]), 0);
            // A value that grew round by round until it overflowed has only stopped moving.
            let finished = || A::Monoid::finish(job.algebra, self.entries[item].clone().value());
            if self.states[item].changes > 8 && matches!(finished(), Err(Error::Overflow { .. })) {
                return Err((Divergence::Unbounded, item));
            }
        }
        Ok(())
    }

    /// Finds the real sums of a component, after [`Self::iterate`].
    pub(super) fn add_up<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        members: &[usize],
    ) -> Result<(), Failure>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        for which in 0..A::Monoid::SUMS {
            // What a term adds to this sum of an item, which under `Lex` may be nothing.
            let share = |solver: &Self, item: usize, term: Entry<V>| {
                let mut rest = solver.entries[item].clone().value()?;
                A::Monoid::set_sum(&mut rest, which, Real::exact(Wide::ZERO));
                Some(A::Monoid::sum(&job.plus(rest, term.value()?), which))
            };
            let mut newton = core::mem::take(&mut self.newton);
            newton.start(members.len());
            for (place, &item) in members.iter().enumerate() {
                if let Some(base) = share(self, item, self.bases[place].clone()) {
                    newton.add(place, base, core::iter::empty());
                }
                for &at in self.heads.get(item).iter().filter(|&&at| self.waiting[at] != DEAD) {
                    let children = self.instances.get(at).children.iter();
                    let inner = children.filter(|&child| self.is_beside(child, item));
                    if let Some(factor) = share(self, item, self.weigh(job, at)) {
                        newton.add(place, factor, inner.map(|child| self.states[child].scratch));
                    }
                }
            }
            let solved = newton.solve(job.settings, job.scene.meter);
            self.newton = newton;
            if solved.map_err(|cause| (cause, members[0]))? {
                self.delicate = Some(self.nonterminal(job.scene.grammar.model(), members[0]));
            }
            for (place, &item) in members.iter().enumerate() {
                if let Entry::Value(value) = &mut self.entries[item] {
                    A::Monoid::set_sum(value, which, self.newton.sum(place));
                }
            }
        }
        Ok(())
    }
}
