//! Parsing in memory that the caller lends.

use super::dense::Dense;
use crate::Error;
use crate::chart::{Keep, Loops};
use crate::fixpoint::Job;
use crate::grammar::program::{Dispatch, EachEngine, OnChart, OnGrid};
use crate::language::{Grammar, Scene, lengths};
use crate::run::{Arena, Meter, Settings};
use crate::weight::{Algebra, Cycles, Monoid, Value};
use core::marker::PhantomData;
use core::mem::MaybeUninit;

const SPARSE: Error = Error::Unsupported {
    reason: "only an inline grammar on sequences, without layouts, can run on lent memory; use `parse`",
};

/// Something to do on either dense engine.
trait Task<G: Grammar, A: Algebra<G>> {
    type Output;

    fn run<E: Dense<G, A>>(self) -> Result<Self::Output, Error>;
}

struct IfDense<G, A, T>(T, PhantomData<(G, A)>);

impl<G: Grammar, A: Algebra<G>, T: Task<G, A>> EachEngine for IfDense<G, A, T> {
    type Output = Result<T::Output, Error>;

    fn chart(self) -> Self::Output {
        if G::MODEL.class.looping && (A::Monoid::SUMS > 0 || A::Monoid::CYCLES == Cycles::Open) {
            let reason = "on lent memory a looping grammar needs a closed algebra without real sums; use `parse`";
            return Err(Error::Unsupported { reason });
        }
        self.0.run::<OnChart>()
    }

    fn grid(self) -> Self::Output {
        self.0.run::<OnGrid>()
    }

    fn forest(self) -> Self::Output {
        Err(SPARSE)
    }

    fn tables(self) -> Self::Output {
        Err(SPARSE)
    }
}

struct Size<'s, 'a, G: Grammar + 'a>(&'s G::Input<'a>);

impl<G: Grammar, A: Algebra<G>> Task<G, A> for Size<'_, '_, G> {
    type Output = usize;

    fn run<E: Dense<G, A>>(self) -> Result<usize, Error> {
        Ok(E::measure(self.0, lengths::<G>(self.0)?, Keep::Nothing))
    }
}

/// The bytes that [`lent`] needs.
pub(crate) fn size<G: Grammar, A: Algebra<G>>(input: &G::Input<'_>) -> Result<usize, Error> {
    G::Engine::dispatch(IfDense::<G, A, _>(Size(input), PhantomData))
}

struct Parse<'s, 'a, G: Grammar + 'a, A> {
    grammar: &'s G,
    algebra: &'s A,
    settings: &'s Settings<'s>,
    input: &'s G::Input<'a>,
    memory: &'s mut [MaybeUninit<u8>],
}

impl<G: Grammar, A: Algebra<G>> Task<G, A> for Parse<'_, '_, G, A> {
    type Output = Option<Value<G, A>>;

    fn run<E: Dense<G, A>>(self) -> Result<Self::Output, Error> {
        let Self { grammar, algebra, settings, input, memory } = self;
        A::Monoid::check(algebra, grammar.model())?;
        let (lengths, meter) = (lengths::<G>(input)?, &Meter::new(settings.memory_limit));
        let needed = E::measure(input, lengths, Keep::Nothing);
        meter.reserve(needed)?;
        if needed > memory.len() {
            return Err(Error::TooLarge { needed, limit: memory.len() });
        }
        let (text, tables) = E::carve(input, lengths, Keep::Nothing, &mut Arena::new(memory));
        let job =
            Job { scene: Scene { grammar, input, text, leaves: &[], meter }, algebra, settings };
        E::fill(&tables, &job, &Loops::rounds())
    }
}

/// The value of the goal, computed in `memory` alone.
pub(crate) fn lent<G: Grammar, A: Algebra<G>>(
    grammar: &G,
    algebra: &A,
    settings: &Settings<'_>,
    input: &G::Input<'_>,
    memory: &mut [MaybeUninit<u8>],
) -> Result<Option<Value<G, A>>, Error> {
    G::Engine::dispatch(IfDense(Parse { grammar, algebra, settings, input, memory }, PhantomData))
}
