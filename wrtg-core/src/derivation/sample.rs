//! Drawing derivations in proportion to their weights.

use super::flat::Flat;
use super::outside::shares;
use super::tree::Derivation;
use super::weighed::Weighed;
use crate::Error;
use crate::engine::Session;
use crate::language::Grammar;
use crate::weight::{Algebra, Value};

/// Independent samples of the derivations of an input. See `Parser::samples`.
///
/// It ends only if a sample outgrows the memory limit; [`Self::error`] then says so.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// let mut parser = grammar.parser(Inside);
/// let first: Vec<_> = parser.samples(&["a"; 5], 7)?.take(3).collect();
/// let again: Vec<_> = parser.samples(&["a"; 5], 7)?.take(3).collect();
/// assert_eq!(first, again);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Samples<'p, 'a, G: Grammar, A: Algebra<G>> {
    session: Session<'p, 'a, G, A>,
    weighed: Weighed<Value<G, A>>,
    state: u64,
    error: Option<Error>,
}

/// A number in `0..1`, by SplitMix64. It is written out so that a seed keeps its samples.
fn uniform(state: &mut u64) -> f64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let bits = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
}

impl<'p, 'a, G: Grammar, A: Algebra<G>> Samples<'p, 'a, G, A> {
    pub(crate) fn new(session: Session<'p, 'a, G, A>, seed: u64) -> Self {
        Self { session, weighed: Weighed::default(), state: seed, error: None }
    }

    /// Why the samples ended, if they have.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

impl<'a, G: Grammar, A: Algebra<G>> Iterator for Samples<'_, 'a, G, A> {
    type Item = Derivation<'a, G>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.error.is_some() {
            return None;
        }
        let (job, deduction) = self.session.parts();
        let flat = Flat::build(&job, deduction.goal(), |item, flat, below| {
            self.weighed.load(&job, deduction, item)?;
            let mut left = uniform(&mut self.state);
            let reached = shares::<G, A>(&self.weighed)
                .take_while(|&(_, share)| (left >= 0.0, left -= share).0);
            let (instance, _) = reached.last().ok_or(Error::no_parse())?;
            flat.push(instance);
            below.extend(instance.children.iter());
            Ok(())
        });
        flat.map(|flat| Derivation::new(&self.session.subject, flat))
            .map_err(|error| self.error = Some(error))
            .ok()
    }
}

impl<G: Grammar, A: Algebra<G>> core::fmt::Debug for Samples<'_, '_, G, A> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Samples").field("error", &self.error).finish_non_exhaustive()
    }
}
