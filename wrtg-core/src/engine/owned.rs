//! Parsing in the memory that a parser owns.

use super::dense::{Tables, carve, is_dense, is_grid, measure};
use super::{Session, Subject};
use crate::chart::{Keep, Loops};
use crate::fixpoint::{Deduction, Job, Solver};
use crate::forest::{Expander, Guide, Pieces, Values};
use crate::grammar::cycle_through;
use crate::language::{Grammar, OwnedText, Scene, Text, lengths};
use crate::run::{Heap, Meter, Settings};
use crate::weight::{Monoid, Value, Algebra};
use crate::{Divergence, Error};
use alloc::{boxed::Box, sync::Arc};

/// What a parser reuses from one input to the next.
pub(crate) struct Memory<G: Grammar, V> {
    heap: Heap,
    /// Made when first needed, so that a new parser costs nothing.
    sparse: Option<Box<Sparse<G, V>>>,
}

struct Sparse<G: Grammar, V> {
    solver: Solver<V>,
    pieces: Pieces<G>,
    values: Values<V>,
}

impl<G: Grammar, V> Default for Memory<G, V> {
    fn default() -> Self {
        Self { heap: Heap::default(), sparse: None }
    }
}

impl<G: Grammar, V> Default for Sparse<G, V> {
    fn default() -> Self {
        Self { solver: Solver::default(), pieces: Pieces::default(), values: Values::default() }
    }
}

/// What will be read off a parse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The goal's value.
    Value,
    /// The best derivation.
    Best,
    /// Any derivations.
    Derivations,
}

/// A grammar with an algebra and settings.
pub(crate) struct Request<'r, 'a, G, A> {
    pub grammar: &'a G,
    pub algebra: &'r A,
    pub settings: Settings<'r>,
}

/// A finished parse.
struct Outcome<'m, G: Grammar, A: Algebra<G>> {
    value: Option<Value<G, A>>,
    text: Text<'m>,
    tables: Tables<'m, Value<G, A>>,
    sparse: Option<&'m Sparse<G, Value<G, A>>>,
}

/// An input, with its parse if it has a derivation.
type Opened<'r, 'a, G, A> = (Arc<Subject<'a, G>>, Option<Session<'r, 'a, G, A>>);

/// The goal's value, and a nonterminal whose sum over a cycle is in doubt.
type Estimate<V> = (Option<V>, Option<usize>);

impl<'r, 'a, G: Grammar, A: Algebra<G>> Request<'r, 'a, G, A> {
    /// With `CHART`, a grammar of the grid runs on the full chart.
    #[inline(always)]
    fn run<'m, const CHART: bool>(
        &self,
        memory: &'m mut Memory<G, Value<G, A>>,
        input: &G::Input<'_>,
        meter: &Meter,
        purpose: Purpose,
    ) -> Result<Outcome<'m, G, A>, Error> {
        let Self { grammar, algebra, ref settings } = *self;
        A::Monoid::check(algebra, grammar.model())?;
        if const { !is_dense::<G>() } {
            return self.run_forest(memory, input, meter, purpose, None);
        }
        let lengths = lengths::<G>(input)?;
        let keep = match purpose {
            Purpose::Value if settings.threads => Keep::Strips,
            Purpose::Value => Keep::Nothing,
            _ => Keep::Edges,
        };
        let bytes = measure::<G, Value<G, A>, CHART>(input, lengths, keep);
        meter.reserve(bytes)?;
        let (text, tables) = carve::<G, _, CHART>(input, lengths, keep, &mut memory.heap.arena(bytes)?);
        let job = &Job { scene: Scene { grammar, input, text, leaves: &[], meter }, algebra, settings };
        if const { G::MODEL.class.looping } {
            let sparse = &mut **memory.sparse.get_or_insert_default();
            sparse.solver.begin();
            let value = tables.fill::<G, A, CHART>(job, &Loops::solved_by(&mut sparse.solver))?;
            return Ok(Outcome { value, text, tables, sparse: Some(sparse) });
        }
        let value = tables.fill::<G, A, CHART>(job, &Loops::rounds())?;
        Ok(Outcome { value, text, tables, sparse: None })
    }

    fn run_forest<'m>(
        &self,
        memory: &'m mut Memory<G, Value<G, A>>,
        input: &G::Input<'_>,
        meter: &Meter,
        purpose: Purpose,
        guide: Option<&Guide>,
    ) -> Result<Outcome<'m, G, A>, Error> {
        let Self { grammar, algebra, ref settings } = *self;
        let lengths = lengths::<G>(input)?;
        let bytes = Text::size::<G>(input, &lengths);
        meter.reserve(bytes)?;
        let text = Text::decode::<G>(input, &lengths, &mut memory.heap.arena(bytes)?);
        let job = &Job { scene: Scene { grammar, input, text, leaves: &[], meter }, algebra, settings };
        let sparse = &mut **memory.sparse.get_or_insert_default();
        sparse.solver.begin();
        let source = Expander::new(&mut sparse.pieces, guide, &job.scene, &lengths);
        let value = sparse.values.evaluate(job, &mut sparse.solver, source, 0, purpose != Purpose::Value)?;
        Ok(Outcome { value, text, tables: Tables::None, sparse: Some(sparse) })
    }

    /// The value of the goal.
    #[inline(always)]
    pub fn value(&self, memory: &mut Memory<G, Value<G, A>>, input: &G::Input<'_>) -> Result<Option<Value<G, A>>, Error> {
        self.bracketed(|request| {
            let meter = Meter::new(request.settings.memory_limit);
            let outcome = request.run::<false>(memory, input, &meter, Purpose::Value)?;
            Ok((outcome.value, outcome.sparse.and_then(|sparse| sparse.solver.delicate)))
        })
    }

    /// The value that `run` gives. Where that is in doubt, a second run rounds all sums over
    /// cycles up, and the two must agree within 1e-6.
    #[inline(always)]
    pub fn bracketed(
        &self,
        mut run: impl FnMut(&Self) -> Result<Estimate<Value<G, A>>, Error>,
    ) -> Result<Option<Value<G, A>>, Error> {
        let (value, doubt) = run(self)?;
        if const { A::Monoid::SUMS > 0 }
            && let (Some(low), Some(doubt)) = (&value, doubt)
        {
            let settings = Settings { upper_bound: true, ..self.settings };
            let agrees = |high: &Value<G, A>, which: usize| {
                let [low, high] = [low, high].map(|value| A::Monoid::sum(value, which));
                low.lost || low.value.is_zero() || !low.value.is_finite() || high.value.over(low.value) <= 1.0 + 1e-6
            };
            let cycle = match run(&Self { settings, ..*self }) {
                Ok((Some(high), _)) if (0..A::Monoid::SUMS).all(|which| agrees(&high, which)) => return Ok(value),
                Ok(_) => cycle_through(self.grammar.model(), doubt).into(),
                Err(Error::Diverged { cycle, .. }) => cycle,
                Err(other) => return Err(other),
            };
            return Err(Error::Diverged { cycle, cause: Divergence::Imprecise });
        }
        Ok(value)
    }

    /// Parses so that derivations can be read, with the errors that `parse` would give. `CHART`
    /// keeps all items at hand, for those who will visit them all.
    pub fn open<const CHART: bool>(
        self,
        memory: &'r mut Memory<G, Value<G, A>>,
        input: G::Input<'a>,
        purpose: Purpose,
    ) -> Result<Opened<'r, 'a, G, A>, Error> {
        if const { A::Monoid::SUMS > 0 } && !self.grammar.model().class.nonlooping {
            self.value(memory, &input)?;
        }
        let meter = Meter::new(self.settings.memory_limit);
        let mut outcome = self.run::<CHART>(memory, &input, &meter, purpose)?;
        let tables = core::mem::replace(&mut outcome.tables, Tables::None);
        let mut deduction: Option<Box<dyn Deduction<G, A> + 'r>> = None;
        if const { is_grid::<G>() && !CHART } {
            if let Tables::Grid(grid) = tables {
                grid.check_numbers::<G>()?;
                deduction = Some(Box::new(grid));
            }
        } else if const { is_dense::<G>() }
            && let Tables::Chart(chart) = tables
        {
            deduction = Some(Box::new(chart));
        }
        self.session(input, meter, outcome, deduction)
    }

    /// Parses along a tree of rules only.
    pub fn follow(self, memory: &'r mut Memory<G, Value<G, A>>, input: G::Input<'a>, guide: &Guide) -> Result<Option<Session<'r, 'a, G, A>>, Error> {
        let meter = Meter::new(self.settings.memory_limit);
        let outcome = self.run_forest(memory, &input, &meter, Purpose::Best, Some(guide))?;
        Ok(self.session(input, meter, outcome, None)?.1)
    }

    /// The session on `deduction` or, without one, on the outcome's forest.
    fn session(
        self,
        input: G::Input<'a>,
        meter: Meter,
        Outcome { value, text, sparse, .. }: Outcome<'r, G, A>,
        deduction: Option<Box<dyn Deduction<G, A> + 'r>>,
    ) -> Result<Opened<'r, 'a, G, A>, Error> {
        let Self { grammar, algebra, settings } = self;
        let found = sparse.map(|sparse| (sparse.pieces.leaves.clone(), sparse.pieces.objects().to_vec()));
        let (leaves, objects) = found.unwrap_or_default();
        let subject = Arc::new(Subject { grammar, input, text: OwnedText::new(text), leaves, objects });
        let deduction = deduction.or_else(|| Some(Box::new(&sparse?.values)));
        let total = value.filter(|value| !A::Monoid::is_zero(algebra, value));
        let Some((total, deduction)) = total.zip(deduction) else { return Ok((subject, None)) };
        A::Monoid::finish(algebra, Some(total.clone()))?;
        Ok((Arc::clone(&subject), Some(Session { subject, algebra, settings, meter, deduction, total })))
    }
}
