//! Derivations from the best down, lazily (Huang and Chiang, "Better k-best Parsing", 2005).

use super::best::Choices;
use super::flat::Flat;
use super::tree::Derivation;
use super::weighed::{Weighed, weigh_instance};
use crate::Error;
use crate::engine::Session;
use crate::fixpoint::{Deduction, Instances, Job, heap};
use crate::grammar::ItemId;
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Output, Value, Weighing};
use alloc::{vec, vec::Vec};
use hashbrown::HashMap;

/// The derivations of an input with their values, the best first. See `Parser::ranked`.
///
/// It ends early if a value underflows or the memory limit is reached; [`Self::error`] then says so.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// let mut parser = grammar.parser(Viterbi);
/// let mut ranked = parser.ranked(&["flies"])?;
/// assert!(ranked.by_ref().map(|(probability, _)| probability).eq([0.75, 0.25]));
/// assert_eq!(ranked.error(), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Ranked<'p, 'a, G: Grammar, A: Algebra<G>> {
    session: Option<Session<'p, 'a, G, A>>,
    ranking: Ranking<Value<G, A>>,
    next: usize,
    error: Option<Error>,
}

/// A derivation of an item: an instance, and the rank of the derivation of each child.
struct RankedInstance<V> {
    value: V,
    instance: usize,
    /// Where the ranks start in [`Ranking::ranks`]; nowhere if all are 0.
    ranks: Option<usize>,
}

/// An item of which more than the best derivation is wanted.
struct Vertex<V> {
    found: Vec<RankedInstance<V>>,
    candidates: Vec<RankedInstance<V>>,
    /// The child in which the last derivation is varied next, or `None` once there are no more.
    child: Option<usize>,
}

struct Ranking<V> {
    choices: Choices<V>,
    vertices: HashMap<ItemId, Vertex<V>>,
    instances: Instances,
    ranks: Vec<usize>,
    weighed: Weighed<V>,
    bytes: usize,
}

impl<V: Clone + PartialEq> Ranking<V> {
    fn rank(&self, pick: &RankedInstance<V>, child: usize) -> usize {
        pick.ranks.map_or(0, |start| self.ranks[start + child])
    }

    /// Whether an item has a derivation of a rank above 0, if that is known yet.
    fn has(&self, item: ItemId, rank: usize) -> Option<bool> {
        let vertex = self.vertices.get(&item)?;
        (rank < vertex.found.len() || vertex.child.is_none()).then_some(rank < vertex.found.len())
    }

    fn before<G, A>(
        job: &Job<'_, '_, G, A>,
    ) -> impl Fn(&RankedInstance<V>, &RankedInstance<V>) -> bool
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        |a, b| {
            job.compare(&a.value, &b.value)
                .then((a.instance, a.ranks).cmp(&(b.instance, b.ranks)))
                .is_lt()
        }
    }

    fn choose<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        item: ItemId,
    ) -> Result<usize, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let choice = self.choices.choose(job, deduction, item)?;
        let reason = "on a cycle, `ranked` needs operators that are superior or strictly monotone; use `best`";
        if self.choices.is_circular { Err(Error::Unsupported { reason }) } else { Ok(choice) }
    }

    /// Makes the vertex of an item: its best derivation, and the best of each other instance.
    fn open<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        item: ItemId,
    ) -> Result<(), Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let choice = self.choose(job, deduction, item)?;
        let best = self.choices.instances.get(choice);
        let mut vertex =
            Vertex { found: Vec::with_capacity(2), candidates: Vec::new(), child: Some(0) };
        self.weighed.load(job, deduction, item)?;
        for (instance, value) in self.weighed.iter() {
            let pick = RankedInstance {
                value: value.clone(),
                instance: self.instances.len(),
                ranks: None,
            };
            self.instances.copy(instance);
            if (instance.rule, instance.children, instance.places)
                == (best.rule, best.children, best.places)
            {
                vertex.found.push(pick);
            } else {
                heap::push(&mut vertex.candidates, pick, Self::before(job));
            }
        }
        self.bytes += 2 * size_of::<Vertex<V>>()
            + (self.weighed.values.len() + 4) * size_of::<RankedInstance<V>>();
        self.vertices.insert(item, vertex);
        Ok(())
    }

    /// Finds the derivation of an item that has this rank, after the one before it.
    ///
    /// The successors of a derivation need the successors of its own parts only. Those are
    /// smaller, so this ends on cycles too.
    fn find<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        goal: ItemId,
        rank: usize,
    ) -> Result<bool, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let mut wanted = vec![(goal, rank)];
        while let Some(&(item, rank)) = wanted.last() {
            job.allow(self.bytes + self.instances.bytes() + size_of_val(&self.ranks[..]))?;
            if !self.vertices.contains_key(&item) {
                self.open(job, deduction, item)?;
            }
            let vertex = &self.vertices[&item];
            let (Some(child), Some(last), None) =
                (vertex.child, vertex.found.last(), self.has(item, rank))
            else {
                wanted.pop();
                continue;
            };
            let instance = self.instances.get(last.instance);
            let mut ranks: Vec<usize> =
                (0..instance.children.len()).map(|child| self.rank(last, child)).collect();
            // Only the last child that was varied, and those after it, vary further. So each
            // combination of ranks is reached once.
            let child = child.max(ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0));
            let mut candidate = None;
            if let Some(below) = instance.children.iter().nth(child) {
                ranks[child] += 1;
                let Some(exists) = self.has(below, ranks[child]) else {
                    wanted.push((below, ranks[child]));
                    continue;
                };
                if exists {
                    let value = |(item, &rank): (ItemId, &usize)| match rank {
                        0 => deduction.value(job, item),
                        _ => self.vertices[&item].found[rank].value.clone(),
                    };
                    let values: Vec<V> = instance.children.iter().zip(&ranks).map(value).collect();
                    let value = weigh_instance(job, instance, &values);
                    candidate = Some(RankedInstance {
                        value,
                        instance: last.instance,
                        ranks: Some(self.ranks.len()),
                    });
                    self.bytes += 2 * size_of::<RankedInstance<V>>();
                    self.ranks.extend(&ranks);
                }
            }
            let Some(vertex) = self.vertices.get_mut(&item) else { break };
            if let Some(pick) = candidate.filter(|pick| !job.is_zero(&pick.value)) {
                heap::push(&mut vertex.candidates, pick, Self::before(job));
            }
            vertex.child = Some(child + 1);
            if child + 1 >= ranks.len() {
                let next = heap::pop(&mut vertex.candidates, Self::before(job));
                vertex.child = next.as_ref().map(|_| 0);
                vertex.found.extend(next);
            }
        }
        Ok(self.has(goal, rank) == Some(true))
    }

    fn build<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        rank: usize,
    ) -> Result<Flat, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        Flat::build(job, (deduction.goal(), rank), |(item, rank), flat, below| {
            let (instance, pick) = if rank == 0 {
                let choice = self.choose(job, deduction, item)?;
                (self.choices.instances.get(choice), None)
            } else {
                let pick = &self.vertices[&item].found[rank];
                (self.instances.get(pick.instance), Some(pick))
            };
            flat.push(instance);
            let rank = |child: usize| pick.map_or(0, |pick| self.rank(pick, child));
            below.extend(
                instance.children.iter().enumerate().map(|(child, item)| (item, rank(child))),
            );
            Ok(())
        })
    }
}

impl<'p, 'a, G: Grammar, A: Algebra<G>> Ranked<'p, 'a, G, A> {
    pub(crate) fn new(session: Option<Session<'p, 'a, G, A>>) -> Self {
        let (choices, vertices, instances, ranks, weighed) = Default::default();
        let ranking = Ranking { choices, vertices, instances, ranks, weighed, bytes: 0 };
        Self { session, ranking, next: 0, error: None }
    }

    /// Why the ranking ended before the derivations did, if it has.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    fn try_next(&mut self) -> Result<Option<<Self as Iterator>::Item>, Error> {
        let Some(session) = &mut self.session else { return Ok(None) };
        let (total, (job, deduction)) = (session.total.clone(), session.parts());
        let (goal, rank) = (deduction.goal(), self.next);
        if rank > 0 && !self.ranking.find(&job, deduction, goal, rank)? {
            return Ok(None);
        }
        job.scene.meter.check()?;
        let value =
            if rank == 0 { total } else { self.ranking.vertices[&goal].found[rank].value.clone() };
        let output = A::Monoid::finish(job.algebra, Some(value))?;
        let flat = self.ranking.build(&job, deduction, rank)?;
        self.next += 1;
        Ok(Some((output, Derivation::new(&session.subject, flat))))
    }
}

impl<'a, G: Grammar, A: Algebra<G>> Iterator for Ranked<'_, 'a, G, A> {
    type Item = (Output<G, A>, Derivation<'a, G>);

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next().unwrap_or_else(|error| {
            (self.session, self.error) = (None, Some(error));
            None
        })
    }
}

impl<G: Grammar, A: Algebra<G>> core::iter::FusedIterator for Ranked<'_, '_, G, A> {}

impl<G: Grammar, A: Algebra<G>> core::fmt::Debug for Ranked<'_, '_, G, A> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Ranked")
            .field("next", &self.next)
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}
