//! Cycles within a cell, through chain rules and empty siblings.
//!
//! While a group is open its slots are absent, so the ordinary evaluation sums just the instances
//! that stay off the cycle. Closing it adds the others and solves.

use super::cell::Worker;
use super::slots::Tally;
use super::tables::Places;
use crate::fixpoint::{Entry, Job};
use crate::grammar::Nonterminal;
use crate::grammar::program::ANY;
use crate::language::Grammar;
use crate::weight::{Algebra, Cycles, Monoid, Weighing, same};
use crate::{Divergence, Error};
use core::marker::PhantomData;
#[cfg(feature = "alloc")]
use {crate::fixpoint::Solver, core::cell::RefCell};

/// What solves the cycles: a parser's solver or, on lent memory, plain rounds.
pub(crate) struct Loops<'l, V> {
    #[cfg(feature = "alloc")]
    solver: Option<RefCell<&'l mut Solver<V>>>,
    values: PhantomData<&'l mut V>,
}

/// The members of a group that have a slot in the cell: place in the group, nonterminal and slot.
fn members<G: Grammar, A: Algebra<G>>(
    worker: Worker<'_, '_, '_, '_, G, A>,
    member: &Nonterminal,
    spans: &Places,
) -> impl Iterator<Item = (usize, &'static Nonterminal, usize)> {
    let group = G::MODEL.order[member.group..][..member.loops].iter().enumerate();
    group.filter_map(move |(place, &at)| {
        let member = &G::MODEL.nonterminals[at];
        worker
            .chart
            .holds::<G>(member, spans)
            .then(|| (place, member, worker.chart.slot::<G>(at, spans)))
    })
}

impl<'l, V: Clone + PartialEq> Loops<'l, V> {
    /// Plain rounds, which need no memory.
    pub fn rounds() -> Self {
        Self {
            #[cfg(feature = "alloc")]
            solver: None,
            values: PhantomData,
        }
    }

    #[cfg(feature = "alloc")]
    pub fn solved_by(solver: &'l mut Solver<V>) -> Self {
        Self { solver: Some(RefCell::new(solver)), values: PhantomData }
    }

    /// The error of a goal that has diverged.
    pub(super) fn error<G: Grammar, A: Algebra<G>>(
        &self,
        job: &Job<'_, '_, G, A>,
        fault: u8,
    ) -> Error {
        #[cfg(feature = "alloc")]
        if let Some(solver) = &self.solver {
            return solver.borrow().faults.error(G::MODEL, fault);
        }
        let _ = fault;
        let cause = match A::Monoid::CYCLES {
            Cycles::Costs => Divergence::Improving,
            _ => Divergence::RoundLimit { rounds: job.settings.round_limit },
        };
        Error::Diverged { cycle: G::MODEL.cycle.clone(), cause }
    }

    /// Takes what was pushed to the group of `member` out of the chart.
    pub(super) fn open<G, A>(
        &self,
        worker: Worker<'_, '_, '_, '_, G, A>,
        member: &Nonterminal,
        spans: &Places,
    ) where
        G: Grammar,
        A: Weighing<G, V>,
    {
        #[cfg(feature = "alloc")]
        self.solver.iter().for_each(|solver| solver.borrow_mut().start(member.loops));
        for (place, _, slot) in members(worker, member, spans) {
            // SAFETY: the chart holds the item, which is this strip's to write.
            let pushed = unsafe { worker.chart.store.slots.take(worker.job, slot) };
            self.add(worker.job, G::MODEL.order[member.group + place], pushed);
        }
    }

    /// Adds to a member of the open group.
    pub(super) fn add<G, A>(&self, job: &Job<'_, '_, G, A>, nonterminal: usize, term: Entry<V>)
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        #[cfg(feature = "alloc")]
        if let Some(solver) = &self.solver {
            return job.add_to(&mut solver.borrow_mut().entries[place::<G>(nonterminal)], term);
        }
        let _ = (job, nonterminal, term);
    }

    /// Solves the open group, and puts it into the chart.
    pub(super) fn close<G, A>(
        &self,
        worker: Worker<'_, '_, '_, '_, G, A>,
        member: &Nonterminal,
        spans: &Places,
    ) where
        G: Grammar,
        A: Weighing<G, V>,
    {
        #[cfg(feature = "alloc")]
        if let Some(solver) = &self.solver {
            return solve(&mut solver.borrow_mut(), worker, member, spans);
        }
        let (job, slots) = (worker.job, worker.chart.store.slots);
        // Under costs a best derivation repeats no item, so a later change is an endless one.
        let are_costs = A::Monoid::CYCLES == Cycles::Costs;
        let limit = member.loops.max(if are_costs { 0 } else { job.settings.round_limit });
        // Past the limit an item that changes has diverged. That stays, and reaches only its users.
        for round in 0.. {
            let mut changed = false;
            for (_, member, slot) in members(worker, member, spans) {
                if matches!(worker.entry(slot), Entry::Diverged(_)) {
                    continue;
                }
                let mut sum = Tally::EMPTY;
                for &rule in member.rules.iter() {
                    worker.each_instance(&G::MODEL.rules[rule], spans, false, &mut |places| {
                        worker.add::<ANY>(rule, places, &mut sum);
                    });
                }
                let sum = sum.entry();
                let is_new = match (worker.entry(slot), &sum) {
                    (Entry::Value(old), Entry::Value(new)) => {
                        !same(old, new) && !A::Monoid::is_drift(old, new)
                    }
                    (Entry::Absent, Entry::Absent) => false,
                    _ => true,
                };
                if is_new {
                    changed = true;
                    let sum = if round < limit { sum } else { Entry::Diverged(0) };
                    // SAFETY: the chart holds the item, which is this strip's to write.
                    unsafe { slots.store(job, slot, &mut sum.into()) };
                }
            }
            if !changed || job.is_spent() {
                return;
            }
        }
    }
}

/// The place of a nonterminal in its group.
#[cfg(feature = "alloc")]
fn place<G: Grammar>(nonterminal: usize) -> usize {
    let group = &G::MODEL.order[G::MODEL.nonterminals[nonterminal].group..];
    group.iter().take_while(|&&member| member != nonterminal).count()
}

#[cfg(feature = "alloc")]
fn solve<G: Grammar, A: Algebra<G>>(
    solver: &mut Solver<crate::weight::Value<G, A>>,
    worker: Worker<'_, '_, '_, '_, G, A>,
    member: &Nonterminal,
    spans: &Places,
) {
    let (job, chart) = (worker.job, worker.chart);
    if solver.entries.iter().all(Entry::is_absent) {
        return;
    }
    let in_group = |child: &crate::grammar::Child| {
        G::MODEL.nonterminals[child.nonterminal].group == member.group
    };
    for (head, member, _) in members(worker, member, spans) {
        let rules = member.rules.iter().map(|&number| (number, &G::MODEL.rules[number]));
        for (number, rule) in rules.filter(|rule| rule.1.children.iter().any(in_group)) {
            worker.each_instance(rule, spans, true, &mut |places| {
                let is_inner = |child: &crate::grammar::Child| {
                    in_group(child)
                        && child.cuts.iter().zip(spans).all(|(cut, &at)| cut.at(places) == at)
                };
                let outer = |at: usize| worker.entry(worker.child(rule, at, places));
                let children = rule.children.iter().enumerate();
                if rule.children.iter().any(is_inner)
                    && children.clone().all(|(at, child)| is_inner(child) || !outer(at).is_absent())
                    && job.scene.site(places).admits::<ANY>(number)
                {
                    let entries = &mut solver.entries;
                    let children = children.map(|(at, child)| match is_inner(child) {
                        true => place::<G>(child.nonterminal),
                        false => (entries.push(outer(at).cloned()), entries.len() - 1).1,
                    });
                    solver.instances.push(head, number, children, places);
                }
            });
        }
    }
    // The meter keeps an error of the solver, and the sweep asks it after each tile.
    if solver.instances.len() == 0 || solver.solve(job).is_ok() {
        for (place, _, slot) in members(worker, member, spans) {
            // SAFETY: the chart holds the item, which is this strip's to write.
            unsafe {
                chart.store.slots.store(
                    job,
                    slot,
                    &mut core::mem::take(&mut solver.entries[place]).into(),
                )
            };
        }
    }
}
