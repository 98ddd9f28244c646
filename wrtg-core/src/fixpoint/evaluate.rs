//! Weighing the items under a goal while they are found.

use super::{Deduction, Entry, Graph, Instances, Job, Solver, Visitor, Walk};
use crate::Error;
use crate::language::{Grammar, Scene};
use crate::weight::{Algebra, Value, Weighing};
use alloc::vec::Vec;

/// The items between two reports of progress.
const REPORTED: usize = 4096;

/// Where instances come from. A child may turn out to have no derivation.
pub(crate) trait Source<G: Grammar> {
    /// Adds the instances of an item, in the order that [`Deduction::instances`] promises. `held`
    /// is the memory in use elsewhere that the meter does not know of.
    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: usize,
        out: &mut Instances,
        held: usize,
    ) -> Result<(), Error>;

    /// The leaves found so far, if it finds any.
    fn leaves(&self) -> Option<&[G::Leaf]> {
        None
    }
}

/// The values of a forest, in reusable memory.
pub(crate) struct Values<V> {
    table: Table<V>,
    walk: Walk,
}

struct Table<V> {
    /// For each item its entry, and the first member of its component.
    items: Vec<(Entry<V>, usize)>,
    /// If derivations are wanted, the instances whose children have values.
    graph: Graph,
    goal: usize,
}

impl<V> Default for Values<V> {
    fn default() -> Self {
        Self {
            table: Table { items: Vec::new(), graph: Graph::default(), goal: 0 },
            walk: Walk::default(),
        }
    }
}

impl<V: Clone + PartialEq> Values<V> {
    /// The value of `goal`. With `keep`, `self` is then a [`Deduction`].
    pub fn evaluate<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        source: impl Source<G>,
        goal: usize,
        keep: bool,
    ) -> Result<Option<V>, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let table = &mut self.table;
        table.items.clear();
        table.graph.clear();
        table.goal = goal;
        self.walk.run(goal, &mut Evaluator { job, solver, source, table, keep, found: 0 })?;
        job.scene.meter.check()?;
        match self.table.items[goal].0.as_ref() {
            Entry::Diverged(fault) => Err(solver.faults.error(job.scene.grammar.model(), fault)),
            entry => Ok(entry.cloned().value()),
        }
    }
}

impl<V> Table<V> {
    fn entry(&self, item: usize) -> Entry<&V> {
        self.items.get(item).map_or(Entry::Absent, |item| item.0.as_ref())
    }
}

struct Evaluator<'e, 's, 'a, G: Grammar, A: Algebra<G>, S> {
    job: &'e Job<'s, 'a, G, A>,
    solver: &'e mut Solver<Value<G, A>>,
    source: S,
    table: &'e mut Table<Value<G, A>>,
    keep: bool,
    found: usize,
}

impl<G: Grammar, A: Algebra<G>, S: Source<G>> Visitor for Evaluator<'_, '_, '_, G, A, S> {
    fn expand(&mut self, item: usize, out: &mut Instances, held: usize) -> Result<(), Error> {
        self.found += 1;
        if self.found % REPORTED == 1 {
            self.job.settings.report(self.found, None)?;
        }
        let items = &mut self.table.items;
        items.resize(items.len().max(item + 1), (Entry::Absent, usize::MAX));
        let held = held + size_of_val(&items[..]) + self.table.graph.bytes();
        self.source.expand(&self.job.scene, item, out, held)
    }

    fn is_dead(&self, item: usize) -> bool {
        self.table.entry(item).is_absent()
    }

    fn component(
        &mut self,
        members: &[usize],
        instances: &Instances,
        first: usize,
    ) -> Result<(), Error> {
        let leaves = self.source.leaves().unwrap_or(self.job.scene.leaves);
        let job = &Job { scene: Scene { leaves, ..self.job.scene }, ..*self.job };
        let (table, solver, instances) =
            (&mut *self.table, &mut *self.solver, instances.from(first));
        if members.len() == 1
            && !instances.clone().any(|instance| instance.children.contains(&members[0]))
        {
            table.items[members[0]].0 = instances.clone().fold(Entry::Absent, |sum, instance| {
                let child = |at: usize| table.entry(instance.children[at]);
                job.add(
                    sum,
                    job.weigh(instance.rule, instance.places, instance.children.len(), child),
                )
            });
        } else {
            // For now the second field is the place of a member in the system.
            members.iter().enumerate().for_each(|(place, &item)| table.items[item].1 = place);
            let place = |item: usize| {
                table
                    .items
                    .get(item)
                    .map(|item| item.1)
                    .filter(|&place| members.get(place) == Some(&item))
            };
            solver.start(members.len());
            for instance in instances.clone() {
                let entries = &mut solver.entries;
                let children = instance.children.iter().map(|&child| {
                    place(child).unwrap_or_else(|| {
                        (entries.len(), entries.push(table.entry(child).cloned())).0
                    })
                });
                solver.instances.push(
                    table.items[instance.head].1,
                    instance.rule,
                    children,
                    instance.places,
                );
            }
            solver.solve(job)?;
            for (&item, entry) in members.iter().zip(&mut solver.entries) {
                table.items[item].0 = core::mem::take(entry);
            }
        }
        for &item in members {
            table.items[item].1 = members[0];
            job.scene.meter.exchange(0, Job::<G, A>::bytes(&table.items[item].0));
        }
        for instance in instances.filter(|_| self.keep) {
            if instance.children.iter().all(|&child| table.entry(child).value().is_some()) {
                table.graph.push(
                    instance.head,
                    instance.rule,
                    instance.children.iter().copied(),
                    instance.places,
                );
            }
        }
        job.scene.meter.check()
    }
}

impl<G: Grammar, A: Algebra<G>> Deduction<G, A> for &Values<Value<G, A>> {
    fn goal(&self) -> usize {
        self.table.goal
    }

    fn value(&mut self, _: &Job<'_, '_, G, A>, item: usize) -> Value<G, A> {
        self.table.entry(item).cloned().value().expect("the item has a value")
    }

    fn instances(&mut self, _: &Job<'_, '_, G, A>, item: usize, out: &mut Instances) {
        self.table.graph.of(item).for_each(|instance| out.copy(instance));
    }

    fn may_cycle(&self, _: &Job<'_, '_, G, A>, item: usize, child: usize) -> bool {
        self.table.items[item].1 == self.table.items[child].1
    }
}
