//! The engine of grammars from files: from the words up, through an index of the rules.
//!
//! ```text
//! for each start, from right to left:
//!     for each end, from left to right:
//!         finish the items on this span: unary rules, empty siblings, cycles       (closure)
//!         for each of them, and each binary rule that it begins:                   (index)
//!             lane(head, start) += weight · item · lane(second child, end)         (spans)
//!
//! lane(A, 2):   [ A[2..3] | A[2..4] | A[2..5] | … ]     only for those A that can start there
//! ```
//!
//! That is for a context-free grammar; `tuples` deduces the items of an LCFRS. The engine has no
//! planner in the macro, since a file's grammar names it directly.

mod backward;
mod closure;
mod form;
mod index;
mod read;
mod spans;
mod tuples;

pub use index::{Indexed, RuleIndex};

use super::interface::{Deduced, Engine, Estimate, Offer, Offers, Stop, Visit};
use crate::Error;
use crate::fixpoint::{Entry, Job, Solver, Values};
use crate::grammar::NonterminalId;
use crate::weight::{Algebra, Value, Weighing};
use alloc::{boxed::Box, vec::Vec};
use form::Form;
use spans::SpanChart;
use tuples::Tuples;

/// The engine of a grammar that has an index. It declines those that the index does not cover.
pub struct Loaded;

/// Its reusable memory.
pub struct LoadedCache<V> {
    solver: Solver<V>,
    values: Values<V>,
    spans: SpanChart<V>,
    tuples: Tuples,
}

impl<V> Default for LoadedCache<V> {
    fn default() -> Self {
        let (solver, values, spans, tuples) = Default::default();
        Self { solver, values, spans, tuples }
    }
}

impl<V: Clone + PartialEq> LoadedCache<V> {
    fn run<G: Indexed, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        keep: bool,
    ) -> Result<Estimate<V>, Stop> {
        let (lexicon, words) = job.scene.sentence().ok_or(Stop::Declined)?;
        let (model, index) = (job.scene.grammar.model(), job.scene.grammar.rule_index());
        let numbers = words.iter().filter_map(|word| lexicon.number(word));
        let symbols = numbers.map(|number| index.nonterminals + number);
        let Self { solver, values, .. } = self;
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

    /// Visits the derivable items of a nonterminal. They are all found on the way to the goal.
    fn visit<G: Indexed, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        nonterminal: NonterminalId,
        visit: Visit<'_, G, A>,
    ) -> Result<(), Stop> {
        let (lexicon, words) = job.scene.sentence().ok_or(Stop::Declined)?;
        if words.iter().any(|word| lexicon.number(word).is_none()) {
            return Err(Stop::Declined);
        }
        self.values.start(false);
        match self.run(job, false) {
            Ok(_) | Err(Stop::Failed(Error::Diverged { .. })) => {}
            Err(other) => return Err(other),
        }
        let Self { solver, values, spans, tuples } = self;
        if job.scene.grammar.rule_index().form == Form::Tuples {
            let (mut next, mut key) = (0, Vec::new());
            while let Some(item) = tuples.next_of(nonterminal, next, &mut key) {
                if let Some(value) = values.evaluate_more(job, solver, &mut *tuples, item)? {
                    visit(&key, None, &value)?;
                }
                next = item.index() + 1;
            }
            return Ok(());
        }
        for span in (0..=words.len()).flat_map(|end| (0..=end).map(move |start| [start, end])) {
            match spans.item(nonterminal, span).map(|item| &spans.entries[item]) {
                Some(Entry::Value(value)) => visit(&span, None, value)?,
                Some(&Entry::Diverged(fault)) => {
                    return Err(solver.faults.error(job.scene.grammar.model(), fault).into());
                }
                Some(Entry::Absent) | None => {}
            }
        }
        Ok(())
    }
}

impl<G: Indexed, A: Algebra<G>> Engine<G, A> for Loaded {
    const NAME: &'static str = "loaded";
    const OFFERS: Offers = Offers { lent: Offer::Never, ..Offers::all(Offer::Sometimes) };
    type Cache = Option<Box<LoadedCache<Value<G, A>>>>;

    fn value(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        cache.get_or_insert_default().run(job, false)
    }

    fn visit(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
        nonterminal: NonterminalId,
        visit: Visit<'_, G, A>,
    ) -> Result<(), Stop> {
        cache.get_or_insert_default().visit(job, nonterminal, visit)
    }

    fn deduce<'m, const ALL: bool>(
        job: &Job<'_, '_, G, A>,
        cache: &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        let cache = cache.get_or_insert_default();
        let Some(total) = cache.run(job, true)?.value else { return Ok(None) };
        Ok(Some(match job.scene.grammar.rule_index().form {
            Form::Spans => Deduced::new(total, &cache.spans),
            _ => Deduced::new(total, &cache.values),
        }))
    }
}
