//! Cycles within a cell, through chain rules and empty siblings.
//!
//! While a group is open its slots are absent, so the ordinary evaluation sums just the instances
//! that stay off the cycle. Closing it adds the others and solves.

use super::cell::Worker;
use super::tables::Places;
use crate::Error;
use crate::fixpoint::{
    Account, Entry, Group, Job, Step, accounts, fault_of_rounds, solve_in_rounds,
};
use crate::grammar::Nonterminal;
use crate::grammar::program::ANY;
use crate::language::Grammar;
use crate::weight::{Algebra, Value, Weighing};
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
        fault_of_rounds(job, fault)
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
        let accounts = &mut [Account::default(); 512][..accounts::<A, A::Monoid>(member.loops)];
        solve_in_rounds(worker.job, &mut OpenGroup { worker, member, spans }, accounts);
    }
}

/// The group of `member` in one cell.
struct OpenGroup<'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    worker: Worker<'w, 'm, 's, 'a, G, A>,
    member: &'w Nonterminal,
    spans: &'w Places,
}

impl<G: Grammar, A: Algebra<G>> OpenGroup<'_, '_, '_, '_, G, A> {
    fn find(&self, wanted: usize) -> Option<(usize, &'static Nonterminal, usize)> {
        members(self.worker, self.member, self.spans).find(|member| member.0 == wanted)
    }
}

impl<G: Grammar, A: Algebra<G>> Group<Value<G, A>> for OpenGroup<'_, '_, '_, '_, G, A> {
    fn members(&self) -> usize {
        self.member.loops
    }

    fn entry(&self, member: usize) -> Entry<&Value<G, A>> {
        self.find(member).map_or(Entry::Absent, |(_, _, slot)| self.worker.entry(slot))
    }

    fn store(&mut self, member: usize, entry: Entry<Value<G, A>>) {
        if let Some((_, _, slot)) = self.find(member) {
            // SAFETY: the chart holds the item, which is this strip's to write.
            unsafe {
                self.worker.chart.store.slots.store(self.worker.job, slot, &mut entry.into())
            };
        }
    }

    fn each_step(&self, head: usize, visit: &mut dyn FnMut(&Step<'_, Value<G, A>>)) {
        let (worker, Some((_, member, _))) = (self.worker, self.find(head)) else { return };
        for &number in member.rules.iter() {
            let rule = &G::MODEL.rules[number];
            worker.each_instance(rule, self.spans, false, &mut |places| {
                let child = &|at: usize| {
                    let slot = worker.child(rule, at, places);
                    let inner =
                        members(worker, self.member, self.spans).find(|member| member.2 == slot);
                    (worker.entry(slot), inner.map(|member| member.0))
                };
                let arity = rule.children.len();
                if (0..arity).all(|at| !matches!(child(at).0, Entry::Absent))
                    && worker.job.scene.site(places).admits::<ANY>(number)
                {
                    visit(&Step { head, rule: number, places, arity, child });
                }
            });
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
