//! The engine that finds items on demand, from the goal down.

mod expand;
mod guide;
mod items;

pub(crate) use guide::Guide;

use super::interface::{Deduced, Engine, Estimate, Offer, Offers, Stop};
use crate::Error;
use crate::fixpoint::{Job, Solver, Values};
use crate::language::Grammar;
use crate::weight::{Algebra, Value, Weighing};
use alloc::boxed::Box;
use expand::{Expander, Pieces};

/// The engine that takes every grammar.
pub struct Sparse;

/// Its reusable memory.
pub struct SparseCache<G: Grammar, V> {
    pub(super) solver: Solver<V>,
    pieces: Pieces<G>,
    pub(super) values: Values<V>,
}

impl<G: Grammar, V> Default for SparseCache<G, V> {
    fn default() -> Self {
        Self { solver: Solver::default(), pieces: Pieces::default(), values: Values::default() }
    }
}

impl<G: Grammar, V: Clone + PartialEq> SparseCache<G, V> {
    pub(super) fn run<A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        guide: Option<&Guide>,
        keep: bool,
    ) -> Result<Estimate<V>, Error> {
        self.solver.begin();
        let source = Expander::new(&mut self.pieces, guide, &job.scene, &job.scene.lengths());
        let value = self.values.evaluate(job, &mut self.solver, source, 0, keep)?;
        Ok(Estimate { value, doubt: self.solver.delicate })
    }

    /// Parses so that derivations can be read, along a guide if there is one.
    pub(super) fn deduce<A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        guide: Option<&Guide>,
    ) -> Result<Option<Deduced<'_, G, A>>, Error> {
        let total = self.run(job, guide, true)?.value;
        Ok(total.map(|total| Deduced {
            leaves: self.pieces.leaves.clone(),
            objects: self.pieces.objects().to_vec(),
            ..Deduced::new(total, &self.values)
        }))
    }
}

impl<G: Grammar, A: Algebra<G>> Engine<G, A> for Sparse {
    const NAME: &'static str = "sparse";
    const OFFERS: Offers =
        Offers { lent: Offer::Never, visit: Offer::Never, ..Offers::all(Offer::Sometimes) };
    type Cache = Option<Box<SparseCache<G, Value<G, A>>>>;

    fn value(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        if job.settings.band.is_some() {
            return Err(Stop::Declined);
        }
        Ok(cache.get_or_insert_default().run(job, None, false)?)
    }

    fn deduce<'m, const ALL: bool>(
        job: &Job<'_, '_, G, A>,
        cache: &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        if job.settings.band.is_some() {
            return Err(Stop::Declined);
        }
        Ok(cache.get_or_insert_default().deduce(job, None)?)
    }
}
