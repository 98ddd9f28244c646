//! The engine of grammars from files: from the words up, through an index of the rules.

use super::interface::{Deduced, Engine, Estimate, Offer, Offers, Stop};
use super::sparse::SparseCache;
use crate::fixpoint::Job;
use crate::grammar::Form;
use crate::language::Grammar;
use crate::tables::{Spans, Tuples};
use crate::weight::{Algebra, Value, Weighing};
use alloc::boxed::Box;

/// The engine of a grammar that has an index. It declines those that the index does not cover.
pub struct Loaded;

/// Its reusable memory.
pub struct LoadedCache<G: Grammar, V> {
    sparse: SparseCache<G, V>,
    spans: Spans<V>,
    tuples: Tuples,
}

impl<G: Grammar, V> Default for LoadedCache<G, V> {
    fn default() -> Self {
        Self { sparse: SparseCache::default(), spans: Spans::default(), tuples: Tuples::default() }
    }
}

impl<G: Grammar, V: Clone + PartialEq> LoadedCache<G, V> {
    fn run<A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        keep: bool,
    ) -> Result<Estimate<V>, Stop> {
        let (index, words) = job.scene.sentence().ok_or(Stop::Declined)?;
        let symbols = words.iter().filter_map(|word| index.symbol(word));
        let (model, SparseCache { solver, values, .. }) =
            (job.scene.grammar.model(), &mut self.sparse);
        solver.begin();
        let value = match index.form {
            _ if symbols.clone().count() < words.len() => None,
            Form::Spans => self.spans.fill(job, solver, index, symbols)?,
            Form::Tuples if words.len() <= Tuples::LONGEST => {
                match self.tuples.recognise(model, index, symbols, job.settings, job.scene.meter)? {
                    Some(goal) => values.evaluate(job, solver, &mut self.tuples, goal, keep)?,
                    None => None,
                }
            }
            _ => return Err(Stop::Declined),
        };
        Ok(Estimate { value, doubt: solver.delicate })
    }
}

impl<G: Grammar, A: Algebra<G>> Engine<G, A> for Loaded {
    const NAME: &'static str = "loaded";
    const OFFERS: Offers =
        Offers { lent: Offer::Never, visit: Offer::Never, ..Offers::all(Offer::Sometimes) };
    type Cache = Option<Box<LoadedCache<G, Value<G, A>>>>;

    fn value(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        cache.get_or_insert_default().run(job, false)
    }

    fn deduce<'m, const ALL: bool>(
        job: &Job<'_, '_, G, A>,
        cache: &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        let cache = cache.get_or_insert_default();
        let Some(total) = cache.run(job, true)?.value else { return Ok(None) };
        Ok(Some(match job.scene.grammar.index().map(|index| index.form) {
            Some(Form::Spans) => Deduced::new(total, &cache.spans),
            _ => Deduced::new(total, &cache.sparse.values),
        }))
    }
}
