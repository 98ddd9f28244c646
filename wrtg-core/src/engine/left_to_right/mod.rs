//! The engine for ordinary text: it reads from left to right, and does only the work that the
//! input so far allows.
//!
//! ```text
//! if the shift-reduce parser finds the one derivation (lr/):  weigh its trace on a stack
//! else run Earley's algorithm (earley/), and
//!     if that takes longer than tables would:                 hand over to the next engine
//!     else:                                                   weigh its forest from the goal down
//! ```
//!
//! Both recognisers are compiled once, in this crate: they see a grammar as a [`Plan`], and an input
//! as a row of token classes. Only the weighing is generic. So no operator runs on anything that
//! is not part of a derivation of the whole input.

mod diagnosis;
mod earley;
mod explain;
mod lr;
mod occasion;
mod plan;
mod planned;
mod reading;
mod recogniser;
#[cfg(test)]
mod tests;
mod tokens;
mod values;
mod words;

pub use explain::explain;
pub use occasion::Occasion;
pub use plan::*;
pub use planned::{LeftToRightGrammar, Shown, TokenTerminals, latin1, show_byte};
pub use tokens::Description;
pub(crate) use words::LazyPlan;

use super::interface::{Deduced, Engine, Estimate, Offer, Offers, Stop};
use crate::error::syntax::SyntaxError;
use crate::fixpoint::Job;
use crate::language::Scene;
use crate::weight::{Algebra, Monoid, Value};
use alloc::boxed::Box;
use earley::Aim;
use planned::Input;
use recogniser::{Parse, Rivalry};
use values::Cache;

/// The engine. A grammar gives it its plan through [`LeftToRightGrammar`].
pub struct LeftToRight;

impl<G: LeftToRightGrammar, A: Algebra<G>> Engine<G, A> for LeftToRight {
    const NAME: &'static str = "left_to_right";
    const OFFERS: Offers =
        Offers { lent: Offer::Never, visit: Offer::Never, ..Offers::all(G::LEFT_TO_RIGHT) };
    type Cache = Option<Box<Cache<Value<G, A>>>>;

    fn value(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        let (plan, rivalry) = prepare(job)?;
        let (cache, input) = (cache.get_or_insert_default(), &Input(job.scene));
        let aim =
            if const { A::Monoid::ONLY_VALUE.is_some() } { Aim::Verdict } else { Aim::Forest };
        let parse = cache.recogniser.run(input.task(plan, job.settings), aim, rivalry)?;
        let value = match parse {
            Parse::Nothing => None,
            _ if const { A::Monoid::ONLY_VALUE.is_some() } => A::Monoid::ONLY_VALUE.map(|it| it()),
            Parse::Trace => cache.weigh_trace(job, plan)?,
            Parse::Forest => return cache.weigh_forest(job, plan, rivalry, false),
        };
        Ok(Estimate { value, doubt: None })
    }

    fn deduce<'m, const ALL: bool>(
        job: &Job<'_, '_, G, A>,
        cache: &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        let (plan, rivalry) = prepare(job)?;
        let (cache, input) = (cache.get_or_insert_default(), &Input(job.scene));
        match cache.recogniser.run(input.task(plan, job.settings), Aim::Forest, rivalry)? {
            Parse::Nothing => return Ok(None),
            Parse::Trace => cache.recogniser.plant(plan, job.scene.meter)?,
            Parse::Forest => {}
        }
        cache.deduced(job, plan, rivalry)
    }

    fn build(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Option<Value<G, A>>, Stop> {
        let plan = job.scene.grammar.left_to_right_plan(Occasion::Certain).ok_or(Stop::Declined)?;
        let (cache, input) = (cache.get_or_insert_default(), &Input(job.scene));
        match cache.recogniser.run_fast(input.task(plan, job.settings))? {
            Parse::Nothing => Ok(None),
            _ => Ok(cache.build_answer(job, plan)),
        }
    }

    fn diagnose(scene: &Scene<'_, '_, G>, memory_limit: usize) -> Option<SyntaxError> {
        let input = Input(*scene);
        let plan = scene.grammar.left_to_right_plan(Occasion::Diagnosis(input.length()))?;
        diagnosis::diagnose(plan, &input, (input.length(), !G::PREFERS_TABLES), memory_limit)
    }
}

/// The plan for a job and the cost of the next engine, unless the job is better left to that.
fn prepare<'s, G: LeftToRightGrammar, A: Algebra<G>>(
    job: &Job<'s, '_, G, A>,
) -> Result<(&'s Plan, Rivalry), Stop> {
    let length = Input(job.scene).length();
    let is_forced = job.settings.engine.is_some();
    let occasion = if is_forced { Occasion::Certain } else { Occasion::Parse(length) };
    let plan = job.scene.grammar.left_to_right_plan(occasion).ok_or(Stop::Declined)?;
    if is_forced || G::LEFT_TO_RIGHT == Offer::Always {
        return Ok((plan, Rivalry::NONE));
    }
    let rivalry = Rivalry::against(plan.rival, length).filter(|_| !G::PREFERS_TABLES);
    Ok((plan, rivalry.ok_or(Stop::Declined)?))
}
