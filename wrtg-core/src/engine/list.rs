//! A grammar's engines in their order of preference, as one engine.

#[cfg(feature = "alloc")]
use super::interface::{Batch, BatchResult, Deduced, Estimate, Visit};
use super::interface::{Engine, Offer, Offers, Stop};
use crate::const_if::const_if;
#[cfg(feature = "alloc")]
use crate::error::syntax::SyntaxError;
use crate::fixpoint::Job;
#[cfg(feature = "alloc")]
use crate::grammar::NonterminalId;
use crate::language::Grammar;
use crate::run::Arena;
use crate::weight::{Algebra, Value};
use core::marker::PhantomData;

/// The engine `First`, and `Rest` for what it declines. `()` ends the list.
///
/// With `FORCIBLE`, an engine is compiled even behind one that takes everything, so that a test
/// can ask for it by name.
pub struct Or<First, Rest, const FORCIBLE: bool>(PhantomData<(First, Rest)>);

impl<G: Grammar, A: Algebra<G>> Engine<G, A> for () {
    const NAME: &'static str = "";
    const OFFERS: Offers = Offers::all(Offer::Never);
    #[cfg(feature = "alloc")]
    type Cache = ();
}

/// The result of `$first`, unless the first engine's `$offer` or its answer leaves the job to
/// `$rest`. The tests are constant, so that an engine that cannot be reached is not compiled.
macro_rules! first_or_rest {
    ($job:expr, $offer:expr, $first:expr, $rest:expr) => {{
        if !FORCIBLE || $job.settings.engine.is_none_or(|name| name == First::NAME) {
            let held = $job.scene.meter.held();
            match const_if!(!matches!($offer, Offer::Never) => $first) {
                None => {}
                Some(Err(Stop::Declined)) => $job.scene.meter.rewind(held),
                Some(result) => return result,
            }
        }
        const_if!(FORCIBLE || !matches!($offer, Offer::Always) => $rest)
            .unwrap_or(Err(Stop::Declined))
    }};
}

impl<G, A, First, Rest, const FORCIBLE: bool> Engine<G, A> for Or<First, Rest, FORCIBLE>
where
    G: Grammar,
    A: Algebra<G>,
    First: Engine<G, A>,
    Rest: Engine<G, A>,
{
    const NAME: &'static str = First::NAME;
    const OFFERS: Offers = Offers::all(Offer::Sometimes);
    #[cfg(feature = "alloc")]
    type Cache = (First::Cache, Rest::Cache);

    fn size(job: &Job<'_, '_, G, A>) -> Result<usize, Stop> {
        first_or_rest!(job, First::OFFERS.lent, First::size(job), Rest::size(job))
    }

    fn value_in(
        job: &Job<'_, '_, G, A>,
        arena: &mut Arena<'_>,
    ) -> Result<Option<Value<G, A>>, Stop> {
        first_or_rest!(
            job,
            First::OFFERS.lent,
            First::value_in(job, arena),
            Rest::value_in(job, arena)
        )
    }

    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn value(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        first_or_rest!(
            job,
            First::OFFERS.value,
            First::value(job, &mut cache.0),
            Rest::value(job, &mut cache.1)
        )
    }

    #[cfg(feature = "alloc")]
    fn values(
        batch: Batch<'_, '_, G, A>,
        cache: &mut Self::Cache,
        results: &mut [Option<BatchResult<G, A>>],
    ) {
        if !FORCIBLE || batch.settings.engine.is_none_or(|name| name == First::NAME) {
            const_if!(!matches!(First::OFFERS.value, Offer::Never) => {
                First::values(Batch { ..batch }, &mut cache.0, results);
            });
        }
        const_if!(FORCIBLE || !matches!(First::OFFERS.value, Offer::Always) => {
            Rest::values(batch, &mut cache.1, results);
        });
    }

    #[cfg(feature = "alloc")]
    fn visit(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
        nonterminal: NonterminalId,
        visit: Visit<'_, G, A>,
    ) -> Result<(), Stop> {
        first_or_rest!(
            job,
            First::OFFERS.visit,
            First::visit(job, &mut cache.0, nonterminal, visit),
            Rest::visit(job, &mut cache.1, nonterminal, visit)
        )
    }

    #[cfg(feature = "alloc")]
    fn deduce<'m, const ALL: bool>(
        job: &Job<'_, '_, G, A>,
        cache: &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        first_or_rest!(
            job,
            if ALL { First::OFFERS.all_items } else { First::OFFERS.derivations },
            First::deduce::<ALL>(job, &mut cache.0),
            Rest::deduce::<ALL>(job, &mut cache.1)
        )
    }

    #[cfg(feature = "alloc")]
    fn build(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Option<Value<G, A>>, Stop> {
        first_or_rest!(
            job,
            Offer::Sometimes,
            First::build(job, &mut cache.0),
            Rest::build(job, &mut cache.1)
        )
    }

    #[cfg(feature = "alloc")]
    fn diagnose(scene: &crate::language::Scene<'_, '_, G>, limit: usize) -> Option<SyntaxError> {
        First::diagnose(scene, limit).or_else(|| Rest::diagnose(scene, limit))
    }
}
