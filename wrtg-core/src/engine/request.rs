//! A parser's request to its engines, and the requests that need no allocator.

use super::interface::{Engine, Stop};
use crate::Error;
use crate::fixpoint::Job;
use crate::language::{Grammar, Scene, Text, lengths};
use crate::run::{Arena, Meter, Settings};
use crate::weight::{Algebra, Monoid, Value};
use core::mem::MaybeUninit;

/// A grammar with an algebra and settings.
pub(crate) struct Request<'r, 'a, G, A> {
    pub grammar: &'a G,
    pub algebra: &'r A,
    pub settings: Settings<'r>,
}

impl Stop {
    /// The error of a request that has failed, or that all engines have declined for this `reason`.
    #[inline]
    pub(super) fn error(self, reason: &'static str) -> Error {
        match self {
            Self::Declined => Error::Unsupported { reason },
            Self::Failed(error) => error,
        }
    }
}

const NOT_LENT: &str =
    "only an inline grammar on sequences, without layouts, can run on lent memory; use `parse`";

impl<G: Grammar, A: Algebra<G>> Request<'_, '_, G, A> {
    /// Whether the algebra and the settings fit the grammar.
    #[inline(always)]
    pub(super) fn check(&self) -> Result<(), Error> {
        if self.settings.band.is_some() && G::MODEL.tracks != 2 {
            let reason = "`band` needs a grammar of two tracks; on one track, bound a length, as \
                          in `Stem{..=100}`";
            return Err(Error::Unsupported { reason });
        }
        A::Monoid::check(self.algebra, self.grammar.model())
    }

    /// The job on an input whose strings are decoded in `text`.
    #[inline(always)]
    pub(super) fn job<'s, 'i>(
        &'s self,
        input: &'s G::Input<'i>,
        text: Text<'s>,
        meter: &'s Meter,
    ) -> Job<'s, 'i, G, A> {
        let scene = Scene { grammar: self.grammar, input, text, leaves: &[], meter };
        Job { scene, algebra: self.algebra, settings: &self.settings }
    }

    /// The bytes that [`Self::value_in`] needs.
    pub fn size(&self, input: &G::Input<'_>) -> Result<usize, Error> {
        let (mut arena, meter) = (Arena::measuring(), Meter::new(usize::MAX));
        let text = Text::decode::<G>(input, &lengths::<G>(input)?, &mut arena);
        let tables = G::Engine::<A>::size(&self.job(input, text, &meter));
        Ok(tables.map_err(|stop| stop.error(NOT_LENT))?.saturating_add(arena.size()))
    }

    /// The value of the goal, computed in `memory` alone.
    pub fn value_in(
        &self,
        input: &G::Input<'_>,
        memory: &mut [MaybeUninit<u8>],
    ) -> Result<Option<Value<G, A>>, Error> {
        self.check()?;
        let (needed, meter) = (self.size(input)?, Meter::new(self.settings.memory_limit));
        meter.reserve(needed)?;
        if needed > memory.len() {
            return Err(Error::TooLarge { needed, limit: memory.len() });
        }
        let mut arena = Arena::new(memory);
        let text = Text::decode::<G>(input, &lengths::<G>(input)?, &mut arena);
        let value = G::Engine::<A>::value_in(&self.job(input, text, &meter), &mut arena);
        let value = value.map_err(|stop| stop.error(NOT_LENT))?;
        meter.check().map(|()| value)
    }
}
