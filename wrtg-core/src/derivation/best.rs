//! The best derivation of an item.

use super::flat::Flat;
use super::tree::Derivation;
use super::weighed::Weighed;
use crate::Error;
use crate::engine::Session;
use crate::fixpoint::{Deduction, Entry, Instances, Job, Operand, Solver};
use crate::grammar::ItemId;
use crate::grammar::components::{Adjacency, Components, is_cyclic};
use crate::language::Grammar;
use crate::weight::{Algebra, Weighing};
use alloc::{vec, vec::Vec};
use hashbrown::HashMap;

/// The best instance of each item that was asked for.
pub(super) struct Choices<V> {
    pub instances: Instances,
    chosen: HashMap<ItemId, usize>,
    /// For a choice on a cycle and one of its children, the choice that it builds on. That is the
    /// child's last one, unless an operator is monotone but neither strictly so nor superior.
    links: HashMap<(usize, usize), usize>,
    /// Whether the last choices alone would form a cycle.
    pub is_circular: bool,
    weighed: Weighed<V>,
}

impl<V> Default for Choices<V> {
    fn default() -> Self {
        let (instances, chosen, links, weighed) = Default::default();
        Self { instances, chosen, links, is_circular: false, weighed }
    }
}

impl<V: Clone + PartialEq> Choices<V> {
    /// The number of the item's best instance. Of those that tie, it is the first.
    pub fn choose<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        item: ItemId,
    ) -> Result<usize, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        if let Some(&choice) = self.chosen.get(&item) {
            return Ok(choice);
        }
        job.allow(self.instances.bytes() + 32 * (self.chosen.len() + self.links.len()))?;
        self.weighed.load_contenders(job, deduction, item)?;
        let best = self
            .weighed
            .iter()
            .reduce(|best, next| if job.compare(next.1, best.1).is_lt() { next } else { best });
        let (best, _) = best.ok_or(Error::no_parse())?;
        if best.children.iter().any(|child| deduction.may_cycle(job, item, child)) {
            self.choose_on_cycle(job, deduction, item)?;
        } else {
            self.chosen.insert(item, self.instances.len());
            self.instances.copy(best);
        }
        self.chosen.get(&item).copied().ok_or(Error::no_parse())
    }

    /// Chooses for all items on cycles with `item`, by solving them again. Only a strict
    /// improvement counts, so a cycle that costs nothing is never taken.
    fn choose_on_cycle<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        item: ItemId,
    ) -> Result<(), Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let (mut solver, mut originals) = (Solver::default(), Instances::default());
        let (mut open, mut places) = (vec![item], HashMap::<_, _>::from([(item, 0)]));
        solver.start(1);
        while let Some(head) = open.pop() {
            self.weighed.load(job, deduction, head)?;
            for (instance, _) in self.weighed.iter() {
                let place = places[&head];
                let mut children = Vec::new();
                for child in instance.children.iter() {
                    let is_open = !self.chosen.contains_key(&child);
                    if is_open
                        && !places.contains_key(&child)
                        && deduction.may_cycle(job, head, child)
                    {
                        places.insert(child, solver.join());
                        open.push(child);
                    }
                    children.push(match places.get(&child) {
                        Some(&member) => Operand::Member(member),
                        None => Operand::Known(Entry::Value(deduction.value(job, child))),
                    });
                }
                solver.add(place, instance.rule, instance.places, children);
                originals.copy(instance);
            }
            job.allow(2 * originals.bytes() + 32 * places.len())?;
        }
        let log = solver.choose(job)?;
        if let Entry::Diverged(fault) = solver.take(0) {
            return Err(solver.faults.error(job.scene.grammar.model(), fault));
        }
        let mut last = vec![None; solver.entries.len()];
        for at in log {
            let (local, choice) = (solver.instances.get(at), self.instances.len());
            for (child, place) in local.children.iter().enumerate() {
                self.links.extend(last[place].map(|(link, _)| ((choice, child), link)));
            }
            last[local.head] = Some((choice, at));
            self.chosen.insert(originals.get(at).head, choice);
            self.instances.copy(originals.get(at));
        }
        let chosen = last.iter().flatten().map(|last| solver.instances.get(last.1));
        let needs = Adjacency::of(
            last.len(),
            chosen.flat_map(|i| i.children.iter().map(move |c| (i.head, c))),
        );
        self.is_circular |= Components::of(&needs).iter().any(|members| is_cyclic(&needs, members));
        Ok(())
    }
}

/// The best derivation of the goal.
pub(crate) fn best<'a, G: Grammar, A: Algebra<G>>(
    session: &mut Session<'_, 'a, G, A>,
) -> Result<Derivation<'a, G>, Error> {
    let (job, deduction) = session.parts();
    let mut choices = Choices::default();
    let flat = Flat::build(&job, (deduction.goal(), None), |(item, link), flat, below| {
        let choice = link.map_or_else(|| choices.choose(&job, deduction, item), Ok)?;
        let instance = choices.instances.get(choice);
        let link = |child: usize| {
            choices.links.get(&(choice, child)).copied().filter(|_| choices.is_circular)
        };
        flat.push(instance);
        below.extend(instance.children.iter().enumerate().map(|(child, item)| (item, link(child))));
        Ok(())
    })?;
    Ok(Derivation::new(&session.subject, flat))
}
