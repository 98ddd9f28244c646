//! The first try at a parse in plain floats, and when it is worth making.

use super::interface::{Batch, BatchResult, Engine, GoalResult};
use super::request::Request;
use super::session::Session;
use crate::Error;
use crate::language::{Grammar, lengths};
use crate::run::Heap;
use crate::weight::{Algebra, Monoid, MonoidOf, Optimistic, is_nan};
use alloc::{boxed::Box, vec::Vec};

pub(super) type StandIn<G, A> = Optimistic<A, MonoidOf<G, A>>;
type EngineOf<G, A> = <G as Grammar>::Engine<StandIn<G, A>>;
type CacheOf<G, A> = <EngineOf<G, A> as Engine<G, StandIn<G, A>>>::Cache;

/// What a parser keeps for its first tries.
pub(super) struct FirstTry<G: Grammar, A: Algebra<G>> {
    engines: Option<CacheOf<G, A>>,
    /// The size of the least input whose try was in vain. Longer ones underflow sooner, so they
    /// get none.
    least_in_vain: usize,
}

impl<G: Grammar, A: Algebra<G>> Default for FirstTry<G, A> {
    #[inline]
    fn default() -> Self {
        Self { engines: None, least_in_vain: usize::MAX }
    }
}

/// The number of tokens on all tracks.
fn size<G: Grammar>(input: &G::Input<'_>) -> usize {
    lengths::<G>(input).map_or(usize::MAX, |lengths| lengths.iter().sum())
}

impl<G: Grammar, A: Algebra<G>> FirstTry<G, A> {
    /// Whether the algebra gets first tries. They change no result and compile the engine a second
    /// time, so a debug build makes none.
    pub const IS_MADE: bool = A::Monoid::PLAIN.is_some() && cfg!(any(test, not(debug_assertions)));

    /// What the careful algebra would give, if the stand-in's result proves that.
    fn confirm(found: GoalResult<G, StandIn<G, A>>) -> Option<GoalResult<G, A>> {
        match found {
            Ok(value) => StandIn::<G, A>::confirm(value).map(Ok),
            Err(Error::Diverged { .. }) => None,
            Err(error) => Some(Err(error)),
        }
    }

    /// The value of the goal: from a first try, or else from `carefully`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(
        &mut self,
        request: &Request<'_, '_, G, A>,
        text: &mut Heap,
        input: &G::Input<'_>,
        carefully: impl FnOnce(&mut Heap) -> GoalResult<G, A>,
    ) -> GoalResult<G, A> {
        let is_worthwhile =
            self.least_in_vain == usize::MAX || size::<G>(input) < self.least_in_vain;
        if let Some(algebra) = &StandIn::<G, A>::of(request.algebra).filter(|_| is_worthwhile) {
            let first = Request { grammar: request.grammar, algebra, settings: request.settings };
            let found = first.run(text, self.engines.get_or_insert_default(), input);
            if let Some(goal) = Self::confirm(found) {
                return goal;
            }
            // The memory limit is for both tries together.
            self.engines = None;
            let goal = carefully(text);
            // An invalid weight or a divergent cycle says nothing about other inputs.
            if goal.as_ref().is_ok_and(|value| !is_nan(value)) {
                self.least_in_vain = size::<G>(input);
            }
            return goal;
        }
        carefully(text)
    }

    /// What `read` finds in a try that keeps all items, if that is certain to be right.
    pub fn read<'a, T>(
        &mut self,
        request: &Request<'_, 'a, G, A>,
        text: &mut Heap,
        input: &G::Input<'a>,
        read: impl FnOnce(&mut Session<'_, 'a, G, StandIn<G, A>>) -> Result<T, Error>,
    ) -> Option<Result<T, Error>> {
        let size = size::<G>(input);
        let algebra =
            &StandIn::<G, A>::of(request.algebra).filter(|_| size < self.least_in_vain)?;
        let first = Request { grammar: request.grammar, algebra, settings: request.settings };
        match first.open_in::<true>(text, self.engines.get_or_insert_default(), input.clone()) {
            Ok((_, Some(mut session)))
                if StandIn::<G, A>::confirm(Some(session.total)).is_some() =>
            {
                return Some(read(&mut session));
            }
            Err(error @ Error::Cancelled { .. }) => return Some(Err(error)),
            _ => {}
        }
        self.engines = None;
        None
    }

    /// Fills in the `results` that a try at many inputs together is certain of.
    pub fn values(
        &mut self,
        batch: Batch<'_, '_, G, A>,
        results: &mut [Option<BatchResult<G, A>>],
    ) {
        let Batch { grammar, algebra, settings, inputs } = batch;
        let Some(algebra) = &StandIn::<G, A>::of(algebra) else { return };
        let mut found: Vec<_> = inputs.iter().map(|_| None).collect();
        let batch = Batch { grammar, algebra, settings, inputs };
        EngineOf::<G, A>::values(batch, self.engines.get_or_insert_default(), &mut found);
        for (result, found) in results.iter_mut().zip(found) {
            let confirmed = found.and_then(|found| Self::confirm(found.map_err(|error| *error)));
            *result = confirmed.map(|result| result.map_err(Box::new));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Closed, Inside, LoadedGrammar, Tropical, Viterbi};
    use alloc::vec::Vec;

    /// An algebra with a promise gets no first try, so it shows what the careful semiring gives.
    #[test]
    fn a_first_try_changes_no_result_and_no_error() {
        let rules = "S -> S S | 'a' A | A | 'a'\nA -> S | A 'a' | 'b' |";
        let (grammar, mut random) =
            (LoadedGrammar::from_nltk(rules).unwrap(), fastrand::Rng::with_seed(1));
        let (mut values, mut errors) = (0, 0);
        for _ in 0..400 {
            let extremes =
                [0.0, 1e-320, 1e-200, 1e-120, 1e-30, 1e150, 1.5e308, -1e308, -0.05, f64::INFINITY];
            let mut weight = || {
                if random.u8(..4) > 0 { 0.3 * random.f64() } else { extremes[random.usize(..10)] }
            };
            let weights: [f64; 8] = core::array::from_fn(|_| weight());
            let words: Vec<&str> =
                (0..random.usize(..5)).map(|_| ["a", "b"][random.usize(..2)]).collect();
            macro_rules! compare {
                ($($ring:ident),+) => {$(
                    let ring = $ring.with_weights(&weights);
                    let found = grammar.parse(ring, &words);
                    let careful = grammar.parse(Closed(ring), &words);
                    assert_eq!(found, careful, "{weights:?} {words:?}");
                    *(if found.is_ok() { &mut values } else { &mut errors }) += 1;
                )+};
            }
            compare!(Inside, Viterbi, Tropical);
        }
        assert!(values > 300 && errors > 300, "{values} {errors}");
    }
}
