//! The requests that run in the memory that a parser owns.

use super::interface::{Batch, Deduced, Engine, Estimate, GoalResult, Stop, Visit};
use super::optimistic::{FirstTry, StandIn};
use super::request::Request;
use super::session::{ParsedInput, Session};
use super::sparse::{Guide, SparseCache};
use crate::const_if::const_if;
use crate::grammar::{AnyRule, NonterminalId, cycle_through};
use crate::language::{Grammar, OwnedText, Text, lengths};
use crate::run::{Heap, Meter, Settings};
use crate::weight::{Algebra, Monoid, Output, Recognize, Value};
use crate::{Divergence, Error};
use alloc::{boxed::Box, sync::Arc, vec::Vec};

/// What a parser reuses from one input to the next.
pub(crate) struct Memory<G: Grammar, A: Algebra<G>> {
    /// The characters of `str` tracks.
    text: Heap,
    engines: <G::Engine<A> as Engine<G, A>>::Cache,
    first_try: FirstTry<G, A>,
    /// Under `Unique`, the memory for recognising.
    recognition: Option<Box<Memory<G, Recognize>>>,
}

impl<G: Grammar, A: Algebra<G>> Memory<G, A> {
    pub fn recognition(&mut self) -> &mut Memory<G, Recognize> {
        self.recognition.get_or_insert_default()
    }
}

impl<G: Grammar, A: Algebra<G>> Default for Memory<G, A> {
    #[inline]
    fn default() -> Self {
        let (text, engines, first_try) = Default::default();
        Self { text, engines, first_try, recognition: None }
    }
}

/// An input, with its parse if it has a derivation.
type Opened<'r, 'a, G, A> = (Arc<ParsedInput<'a, G>>, Option<Session<'r, 'a, G, A>>);

/// The error of a request that failed, or that no engine took.
fn failure(stop: Stop) -> Error {
    stop.error("no engine takes this request on this grammar")
}

/// Decodes the strings of `input` into `heap`.
#[inline(always)]
pub(super) fn decode<'h, G: Grammar>(
    input: &G::Input<'_>,
    heap: &'h mut Heap,
    meter: &Meter,
) -> Result<Text<'h>, Error> {
    let lengths = lengths::<G>(input)?;
    let bytes = Text::size::<G>(input, &lengths);
    meter.reserve(bytes)?;
    Ok(Text::decode::<G>(input, &lengths, &mut heap.arena(bytes)?))
}

impl<'r, 'a, G: Grammar, A: Algebra<G>> Request<'r, 'a, G, A> {
    /// The value of the goal.
    #[inline(always)]
    pub fn value(&self, memory: &mut Memory<G, A>, input: &G::Input<'_>) -> GoalResult<G, A> {
        self.check()?;
        let Memory { text, engines, first_try, .. } = memory;
        const_if!(
            FirstTry::<G, A>::IS_MADE => {
                first_try.value(self, text, input, |text| self.run(text, engines, input))
            },
            else self.run(text, engines, input),
        )
    }

    /// The value of the goal, as the engines find it in this very algebra.
    #[inline(always)]
    pub(super) fn run(
        &self,
        text: &mut Heap,
        engines: &mut <G::Engine<A> as Engine<G, A>>::Cache,
        input: &G::Input<'_>,
    ) -> GoalResult<G, A> {
        self.bracketed(
            #[inline(always)]
            |request| {
                let meter = &Meter::new(request.settings.memory_limit);
                let job = request.job(input, decode::<G>(input, text, meter)?, meter);
                let estimate = G::Engine::<A>::value(&job, engines).map_err(failure)?;
                meter.check().map(|()| estimate)
            },
        )
    }

    /// Under `Unique`, the value of the goal, if an engine can build it at once.
    pub fn build(
        &self,
        memory: &mut Memory<G, A>,
        input: &G::Input<'_>,
    ) -> Result<Option<Value<G, A>>, Stop> {
        self.check()?;
        let meter = &Meter::new(self.settings.memory_limit);
        let job = self.job(input, decode::<G>(input, &mut memory.text, meter)?, meter);
        let value = G::Engine::<A>::build(&job, &mut memory.engines)?;
        meter.check()?;
        Ok(value)
    }

    /// The output for each input.
    pub fn outputs(
        &self,
        memory: &mut Memory<G, A>,
        inputs: &[G::Input<'_>],
    ) -> Vec<Result<Output<G, A>, Error>> {
        let mut results: Vec<_> = inputs.iter().map(|_| None).collect();
        if self.check().is_ok() {
            let Self { grammar, algebra, ref settings } = *self;
            let batch = Batch { grammar, algebra, settings, inputs };
            const_if!(
                FirstTry::<G, A>::IS_MADE => memory.first_try.values(batch, &mut results),
                else G::Engine::<A>::values(batch, &mut memory.engines, &mut results),
            );
        }
        let mut outputs = Vec::with_capacity(inputs.len());
        for (found, input) in results.into_iter().zip(inputs) {
            match found {
                Some(Ok(value)) => outputs.push(self.finish(input, value)),
                Some(Err(error)) => outputs.push(Err(*error)),
                None => outputs
                    .push(self.value(memory, input).and_then(|value| self.finish(input, value))),
            }
        }
        outputs
    }

    /// Hands each derivable item of a nonterminal to `visit`.
    pub fn visit(
        &self,
        memory: &mut Memory<G, A>,
        input: &G::Input<'_>,
        nonterminal: NonterminalId,
        visit: Visit<'_, G, A>,
    ) -> Result<(), Error> {
        self.check_sums(memory, input)?;
        let meter = &Meter::new(self.settings.memory_limit);
        let job = self.job(input, decode::<G>(input, &mut memory.text, meter)?, meter);
        G::Engine::<A>::visit(&job, &mut memory.engines, nonterminal, visit).map_err(failure)?;
        meter.check()
    }

    /// The value that `run` gives. Where that is in doubt, a second run rounds all sums over
    /// cycles up, and the two must agree within 1e-6.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bracketed(
        &self,
        mut run: impl FnMut(&Self) -> Result<Estimate<Value<G, A>>, Error>,
    ) -> GoalResult<G, A> {
        let Estimate { value, doubt } = run(self)?;
        if const { A::Monoid::SUMS > 0 && !G::MODEL.class.nonlooping }
            && let (Some(low), Some(doubt)) = (&value, doubt)
        {
            let settings = Settings { upper_bound: true, ..self.settings };
            let agrees = |high: &Value<G, A>, which: usize| {
                let [low, high] = [low, high].map(|value| A::Monoid::sum(value, which));
                low.lost
                    || low.value.is_zero()
                    || !low.value.is_finite()
                    || high.value.over(low.value) <= 1.0 + 1e-6
            };
            let cycle = match run(&Self { settings, ..*self }).map(|estimate| estimate.value) {
                Ok(Some(high)) if (0..A::Monoid::SUMS).all(|which| agrees(&high, which)) => {
                    return Ok(value);
                }
                Ok(_) => cycle_through(self.grammar.model(), doubt).into(),
                Err(Error::Diverged { cycle, .. }) => cycle,
                Err(other) => return Err(other),
            };
            return Err(Error::Diverged { cycle, cause: Divergence::Imprecise });
        }
        Ok(value)
    }

    /// [`Self::check`], and the error that `parse` gives if a sum over a cycle is imprecise.
    fn check_sums(&self, memory: &mut Memory<G, A>, input: &G::Input<'_>) -> Result<(), Error> {
        self.check()?;
        if !self.grammar.model().class.nonlooping {
            const_if!(A::Monoid::SUMS > 0 && !G::MODEL.class.nonlooping => {
                self.run(&mut memory.text, &mut memory.engines, input)
            })
            .transpose()?;
        }
        Ok(())
    }

    /// Parses so that derivations can be read, with the errors that `parse` would give. `ALL` is
    /// for those who will go through all items.
    pub fn open<const ALL: bool>(
        self,
        memory: &'r mut Memory<G, A>,
        input: G::Input<'a>,
    ) -> Result<Opened<'r, 'a, G, A>, Error> {
        self.check_sums(memory, &input)?;
        self.open_in::<ALL>(&mut memory.text, &mut memory.engines, input)
    }

    /// The same without the checks of the algebra.
    pub(super) fn open_in<const ALL: bool>(
        self,
        text: &mut Heap,
        engines: &'r mut <G::Engine<A> as Engine<G, A>>::Cache,
        input: G::Input<'a>,
    ) -> Result<Opened<'r, 'a, G, A>, Error> {
        let meter = Meter::new(self.settings.memory_limit);
        let text = decode::<G>(&input, text, &meter)?;
        let job = self.job(&input, text, &meter);
        let deduced = G::Engine::<A>::deduce::<ALL>(&job, engines).map_err(failure)?;
        self.session(input, text, meter, deduced)
    }

    /// What `read` finds in all items of a first try in plain floats. `None` if the algebra gets no
    /// such try, or if that proves nothing.
    pub fn read_first_try<T>(
        &self,
        memory: &mut Memory<G, A>,
        input: &G::Input<'a>,
        read: impl FnOnce(&mut Session<'_, 'a, G, StandIn<G, A>>) -> Result<T, Error>,
    ) -> Option<Result<T, Error>> {
        const_if!(FirstTry::<G, A>::IS_MADE && G::MODEL.class.nonlooping => {
            self.check().ok()?;
            memory.first_try.read(self, &mut memory.text, input, read)
        })?
    }

    /// Parses along a tree of rules only.
    pub fn follow(
        self,
        cache: &'r mut SparseCache<G, Value<G, A>>,
        input: G::Input<'a>,
        guide: &Guide,
    ) -> Result<Option<Session<'r, 'a, G, A>>, Error> {
        let (meter, mut heap) = (Meter::new(self.settings.memory_limit), Heap::default());
        let text = decode::<G>(&input, &mut heap, &meter)?;
        let deduced = cache.deduce::<A, AnyRule>(&self.job(&input, text, &meter), Some(guide))?;
        Ok(self.session(input, text, meter, deduced)?.1)
    }

    fn session(
        self,
        input: G::Input<'a>,
        text: Text<'_>,
        meter: Meter,
        mut deduced: Option<Deduced<'r, G, A>>,
    ) -> Result<Opened<'r, 'a, G, A>, Error> {
        meter.check()?;
        let Self { grammar, algebra, settings } = self;
        let (leaves, objects) = deduced.as_mut().map_or_else(Default::default, |deduced| {
            (core::mem::take(&mut deduced.leaves), core::mem::take(&mut deduced.objects))
        });
        let subject =
            Arc::new(ParsedInput { grammar, input, text: OwnedText::new(text), leaves, objects });
        let Some(Deduced { total, deduction, .. }) =
            deduced.filter(|deduced| !A::Monoid::is_zero(algebra, &deduced.total))
        else {
            return Ok((subject, None));
        };
        A::Monoid::finish(algebra, Some(total.clone()))?;
        Ok((
            Arc::clone(&subject),
            Some(Session { subject, algebra, settings, meter, deduction, total }),
        ))
    }
}
