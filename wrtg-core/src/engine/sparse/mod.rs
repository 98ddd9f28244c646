//! The engine that finds items on demand, from the goal down. It takes every grammar, and is the
//! one for users' languages, LCFRS and TAG.
//!
//! ```text
//! value(item):                                         (fixpoint/evaluate.rs, without recursion)
//!     for each rule of its nonterminal:
//!         for each way to split its spans or decompose its object, and each choice of indices:
//!             look the children up by their keys, from the left, until one has no derivation
//!             add the rule's operator on the value(child) of each
//!
//! table:    hash of a key -> number
//! keys:     number -> [ nonterminal | start | end | … | indices ], packed into a word or two
//! slots:    number -> where its value is
//! ```
//!
//! In a user's language the table holds objects. With few nonterminals the number of an item is
//! `object × nonterminals + nonterminal`, and there are no keys.

mod candidates;
mod decompose;
mod expand;
mod explain;
mod guide;
mod items;
mod keys;
mod numbering;
mod objects;
mod split;

pub use explain::explain;
pub(crate) use guide::Guide;

use super::interface::{Deduced, Engine, Estimate, Offer, Offers, Stop, Visit};
use crate::Error;
use crate::fixpoint::{Job, PackedItemId, Solver, Values};
use crate::grammar::{NonterminalId, RuleList};
use crate::language::Grammar;
use crate::weight::{Algebra, Value, Weighing};
use alloc::boxed::Box;
use candidates::each_candidate;
use core::marker::PhantomData;
use expand::Compiled;
use items::{Items, Met, is_custom};

/// The engine that takes every grammar. Its loops are compiled for each of the rules `L`.
pub struct Sparse<L>(PhantomData<L>);

/// Its reusable memory.
pub struct SparseCache<G: Grammar, V> {
    solver: Solver<V>,
    met: Met<G>,
    values: Values<V>,
}

impl<G: Grammar, V> Default for SparseCache<G, V> {
    fn default() -> Self {
        Self { solver: Solver::default(), met: Met::default(), values: Values::default() }
    }
}

impl<G: Grammar, V: Clone + PartialEq> SparseCache<G, V> {
    fn run<A: Weighing<G, V>, L: RuleList>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        guide: Option<&Guide>,
        keeps: bool,
    ) -> Result<Estimate<V>, Error> {
        let Self { solver, met, values } = self;
        solver.begin();
        values.start(keeps);
        let mut items = Items::new(met, &job.scene, guide, job.settings.band, false);
        let goal = items.goal(&job.scene);
        let source = &mut Compiled::<G, L>(items, PhantomData);
        let value = values.value(job, solver, source, goal)?.cloned();
        Ok(Estimate { value, doubt: solver.delicate })
    }

    /// Parses so that derivations can be read, along a guide if there is one.
    pub(super) fn deduce<A: Weighing<G, V>, L: RuleList>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        guide: Option<&Guide>,
    ) -> Result<Option<Deduced<'_, G, A>>, Error> {
        let total = self.run::<A, L>(job, guide, true)?.value;
        Ok(total.map(|total| Deduced {
            leaves: self.met.leaves.clone(),
            objects: self.met.objects.list.clone(),
            ..Deduced::new(total, &self.values)
        }))
    }

    /// Visits the derivable items of a nonterminal. In a user's language those are among the items
    /// that decompositions lead to from the goal.
    fn visit<A: Weighing<G, V>, L: RuleList>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        nonterminal: NonterminalId,
        visit: Visit<'_, G, A>,
    ) -> Result<(), Error> {
        let Self { solver, met, values } = self;
        solver.begin();
        values.start(false);
        let items = Items::new(met, &job.scene, None, job.settings.band, true);
        let source = &mut Compiled::<G, L>(items, PhantomData);
        if const { !is_custom::<G>() } {
            let ranges = source.0.met.ranges.clone();
            return each_candidate(&job.scene, &ranges, nonterminal, &mut |places| {
                let item = source.0.met.keys.number(nonterminal.index(), places.iter().copied());
                let value = values.value(job, solver, source, item)?;
                value.map_or(Ok(()), |value| visit(places, None, value))
            });
        }
        let mut next = source.0.goal(&job.scene).index();
        while next < source.0.met.keys.len() {
            let (item, model) = (PackedItemId::new(next), job.scene.grammar.model());
            next += 1;
            let is_wanted = source.0.load(model, item) == nonterminal.index();
            match values.value(job, solver, source, item) {
                Ok(Some(value)) if is_wanted => {
                    source.0.load(model, item);
                    let Met { places, objects, .. } = &*source.0.met;
                    visit(places, Some(&objects.list[places[0]]), value)?;
                }
                Err(Error::Diverged { .. }) if !is_wanted => {}
                other => _ = other?,
            }
        }
        Ok(())
    }
}

impl<G: Grammar, A: Algebra<G>, L: RuleList> Engine<G, A> for Sparse<L> {
    const NAME: &'static str = "sparse";
    const OFFERS: Offers = Offers { lent: Offer::Never, ..Offers::all(Offer::Always) };
    type Cache = Option<Box<SparseCache<G, Value<G, A>>>>;

    fn value(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        Ok(cache.get_or_insert_default().run::<A, L>(job, None, false)?)
    }

    fn visit(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
        nonterminal: NonterminalId,
        visit: Visit<'_, G, A>,
    ) -> Result<(), Stop> {
        Ok(cache.get_or_insert_default().visit::<A, L>(job, nonterminal, visit)?)
    }

    fn deduce<'m, const ALL: bool>(
        job: &Job<'_, '_, G, A>,
        cache: &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        Ok(cache.get_or_insert_default().deduce::<A, L>(job, None)?)
    }
}
