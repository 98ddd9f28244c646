//! What a parser asks of its engine: the goal's value, or a session to read derivations from.

use super::runner::{Outcome, Run, Runner, forest};
use super::{Memory, Session, Subject};
use crate::forest::Guide;
use crate::grammar::cycle_through;
use crate::grammar::program::{Dispatch, EachEngine, OnChart, OnForest, OnGrid, OnTables};
use crate::language::{Grammar, OwnedText};
use crate::run::{Meter, Settings};
use crate::weight::{Algebra, Monoid, Value};
use crate::{Divergence, Error};
use alloc::sync::Arc;
use core::marker::PhantomData;

/// A grammar with an algebra and settings.
pub(crate) struct Request<'r, 'a, G, A> {
    pub grammar: &'a G,
    pub algebra: &'r A,
    pub settings: Settings<'r>,
}

/// An input, with its parse if it has a derivation.
type Opened<'r, 'a, G, A> = (Arc<Subject<'a, G>>, Option<Session<'r, 'a, G, A>>);

/// The goal's value, and a nonterminal whose sum over a cycle is in doubt.
type Estimate<V> = (Option<V>, Option<usize>);

/// Something to do on any engine.
trait Task<G: Grammar, A: Algebra<G>> {
    type Output;

    fn run<E: Runner<G, A>>(self) -> Self::Output;
}

/// A task on the grammar's engine, but on `Grid` in place of the grid.
struct On<G, A, Grid, T>(T, PhantomData<(G, A, Grid)>);

impl<G: Grammar, A: Algebra<G>, Grid: Runner<G, A>, T: Task<G, A>> EachEngine
    for On<G, A, Grid, T>
{
    type Output = T::Output;

    #[inline(always)]
    fn chart(self) -> T::Output {
        self.0.run::<OnChart>()
    }

    #[inline(always)]
    fn grid(self) -> T::Output {
        self.0.run::<Grid>()
    }

    fn forest(self) -> T::Output {
        self.0.run::<OnForest>()
    }

    fn tables(self) -> T::Output {
        self.0.run::<OnTables>()
    }
}

impl<G: Grammar, A: Algebra<G>> Task<G, A> for Run<'_, '_, '_, '_, '_, G, A> {
    type Output = Result<Estimate<Value<G, A>>, Error>;

    #[inline(always)]
    fn run<E: Runner<G, A>>(self) -> Self::Output {
        let outcome = E::run(self)?;
        Ok((outcome.value, outcome.sparse.and_then(|sparse| sparse.solver.delicate)))
    }
}

struct Open<'r, 'a, G: Grammar, A: Algebra<G>>(
    Request<'r, 'a, G, A>,
    &'r mut Memory<G, Value<G, A>>,
    G::Input<'a>,
);

impl<'r, 'a, G: Grammar, A: Algebra<G>> Task<G, A> for Open<'r, 'a, G, A> {
    type Output = Result<Opened<'r, 'a, G, A>, Error>;

    fn run<E: Runner<G, A>>(self) -> Self::Output {
        let Self(request, memory, input) = self;
        A::Monoid::check(request.algebra, request.grammar.model())?;
        if const { A::Monoid::SUMS > 0 } && !request.grammar.model().class.nonlooping {
            request.value(memory, &input)?;
        }
        let meter = Meter::new(request.settings.memory_limit);
        let outcome =
            E::run(Run { request: &request, memory, input: &input, meter: &meter, keep: true })?;
        request.session::<E>(input, meter, outcome)
    }
}

impl<'r, 'a, G: Grammar, A: Algebra<G>> Request<'r, 'a, G, A> {
    /// The value of the goal.
    #[inline(always)]
    pub fn value(
        &self,
        memory: &mut Memory<G, Value<G, A>>,
        input: &G::Input<'_>,
    ) -> Result<Option<Value<G, A>>, Error> {
        A::Monoid::check(self.algebra, self.grammar.model())?;
        self.bracketed(
            #[inline(always)]
            |request| {
                let meter = &Meter::new(request.settings.memory_limit);
                G::Engine::dispatch(On::<G, A, OnGrid, _>(
                    Run { request, memory, input, meter, keep: false },
                    PhantomData,
                ))
            },
        )
    }

    /// The value that `run` gives. Where that is in doubt, a second run rounds all sums over
    /// cycles up, and the two must agree within 1e-6.
    #[inline(always)]
    pub fn bracketed(
        &self,
        mut run: impl FnMut(&Self) -> Result<Estimate<Value<G, A>>, Error>,
    ) -> Result<Option<Value<G, A>>, Error> {
        let (value, doubt) = run(self)?;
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
            let cycle = match run(&Self { settings, ..*self }) {
                Ok((Some(high), _)) if (0..A::Monoid::SUMS).all(|which| agrees(&high, which)) => {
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

    /// Parses so that some derivations can be read, with the errors that `parse` would give.
    pub fn open(
        self,
        memory: &'r mut Memory<G, Value<G, A>>,
        input: G::Input<'a>,
    ) -> Result<Opened<'r, 'a, G, A>, Error> {
        G::Engine::dispatch(On::<G, A, OnGrid, _>(Open(self, memory, input), PhantomData))
    }

    /// The same with all items at hand, for those who will visit them all.
    pub fn open_whole(
        self,
        memory: &'r mut Memory<G, Value<G, A>>,
        input: G::Input<'a>,
    ) -> Result<Opened<'r, 'a, G, A>, Error> {
        G::Engine::dispatch(On::<G, A, OnChart, _>(Open(self, memory, input), PhantomData))
    }

    /// Parses along a tree of rules only.
    pub fn follow(
        self,
        memory: &'r mut Memory<G, Value<G, A>>,
        input: G::Input<'a>,
        guide: &Guide,
    ) -> Result<Option<Session<'r, 'a, G, A>>, Error> {
        let meter = Meter::new(self.settings.memory_limit);
        let outcome = forest(
            Run { request: &self, memory, input: &input, meter: &meter, keep: true },
            Some(guide),
        )?;
        Ok(self.session::<OnForest>(input, meter, outcome)?.1)
    }

    fn session<E: Runner<G, A>>(
        self,
        input: G::Input<'a>,
        meter: Meter,
        Outcome { value, text, sparse, tables }: Outcome<'r, G, A, E::Tables<'r>>,
    ) -> Result<Opened<'r, 'a, G, A>, Error> {
        let Self { grammar, algebra, settings } = self;
        let found =
            sparse.map(|sparse| (sparse.pieces.leaves.clone(), sparse.pieces.objects().to_vec()));
        let (leaves, objects) = found.unwrap_or_default();
        let subject =
            Arc::new(Subject { grammar, input, text: OwnedText::new(text), leaves, objects });
        let Some(total) = value.filter(|value| !A::Monoid::is_zero(algebra, value)) else {
            return Ok((subject, None));
        };
        A::Monoid::finish(algebra, Some(total.clone()))?;
        let deduction = E::read(tables)?;
        Ok((
            Arc::clone(&subject),
            Some(Session { subject, algebra, settings, meter, deduction, total }),
        ))
    }
}
