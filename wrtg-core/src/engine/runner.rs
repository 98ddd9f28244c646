//! The four engines, in the memory that a parser owns.

use super::Request;
use super::dense::Dense;
use crate::Error;
use crate::chart::{Keep, Loops};
use crate::fixpoint::{Deduction, Job, Solver};
use crate::forest::{Expander, Guide, Pieces, Values};
use crate::grammar::Form;
use crate::grammar::program::{OnChart, OnForest, OnGrid, OnTables};
use crate::language::{Extent, Grammar, Scene, Text, lengths};
use crate::run::{Heap, Meter};
use crate::tables::{Spans, Tuples};
use crate::weight::{Algebra, Value};
use alloc::boxed::Box;

/// What a parser reuses from one input to the next.
pub(crate) struct Memory<G: Grammar, V> {
    heap: Heap,
    /// Made when first needed, so that a new parser costs nothing.
    sparse: Option<Box<Sparse<G, V>>>,
}

pub(super) struct Sparse<G: Grammar, V> {
    pub solver: Solver<V>,
    pub pieces: Pieces<G>,
    values: Values<V>,
    spans: Spans<V>,
    tuples: Tuples,
}

impl<G: Grammar, V> Default for Memory<G, V> {
    fn default() -> Self {
        Self { heap: Heap::default(), sparse: None }
    }
}

impl<G: Grammar, V> Default for Sparse<G, V> {
    fn default() -> Self {
        let (solver, pieces, values, spans, tuples) = Default::default();
        Self { solver, pieces, values, spans, tuples }
    }
}

/// A parse to run.
pub(super) struct Run<'m, 'x, 'r, 'a, 'i, G: Grammar + 'i, A: Algebra<G>> {
    pub request: &'x Request<'r, 'a, G, A>,
    pub memory: &'m mut Memory<G, Value<G, A>>,
    pub input: &'x G::Input<'i>,
    pub meter: &'x Meter,
    /// Whether derivations will be read.
    pub keep: bool,
}

/// A finished parse.
pub(super) struct Outcome<'m, G: Grammar, A: Algebra<G>, T> {
    pub value: Option<Value<G, A>>,
    pub text: Text<'m>,
    pub sparse: Option<&'m Sparse<G, Value<G, A>>>,
    pub tables: T,
}

pub(super) type Finished<'m, G, A, E> =
    Result<Outcome<'m, G, A, <E as Runner<G, A>>::Tables<'m>>, Error>;

pub(super) trait Runner<G: Grammar, A: Algebra<G>> {
    type Tables<'m>
    where
        Value<G, A>: 'm;

    fn run<'m>(run: Run<'m, '_, '_, '_, '_, G, A>) -> Finished<'m, G, A, Self>;

    /// What derivations are read from, after a run that kept them.
    fn read<'m>(tables: Self::Tables<'m>) -> Result<Box<dyn Deduction<G, A> + 'm>, Error>;
}

macro_rules! dense {
    ($($engine:ty),+) => {$(
        impl<G: Grammar, A: Algebra<G>> Runner<G, A> for $engine {
            type Tables<'m> = <Self as Dense<G, A>>::Tables<'m> where Value<G, A>: 'm;

            #[inline(always)]
            fn run<'m>(run: Run<'m, '_, '_, '_, '_, G, A>) -> Finished<'m, G, A, Self> {
                dense::<G, A, Self>(run)
            }

            fn read<'m>(tables: Self::Tables<'m>) -> Result<Box<dyn Deduction<G, A> + 'm>, Error> {
                <Self as Dense<G, A>>::read(tables)
            }
        }
    )+};
}

dense!(OnChart, OnGrid);

#[inline(always)]
fn dense<'m, G: Grammar, A: Algebra<G>, E: Dense<G, A>>(
    Run { request, memory, input, meter, keep }: Run<'m, '_, '_, '_, '_, G, A>,
) -> Result<Outcome<'m, G, A, E::Tables<'m>>, Error> {
    let Request { grammar, algebra, ref settings } = *request;
    let lengths = lengths::<G>(input)?;
    let keep = if keep {
        Keep::Edges
    } else if settings.threads {
        Keep::Strips
    } else {
        Keep::Nothing
    };
    let bytes = E::measure(input, lengths, keep);
    meter.reserve(bytes)?;
    let (text, tables) = E::carve(input, lengths, keep, &mut memory.heap.arena(bytes)?);
    let job = &Job { scene: Scene { grammar, input, text, leaves: &[], meter }, algebra, settings };
    if const { G::MODEL.class.looping } {
        let sparse = &mut **memory.sparse.get_or_insert_default();
        sparse.solver.begin();
        let value = E::fill(&tables, job, &Loops::solved_by(&mut sparse.solver))?;
        return Ok(Outcome { value, text, sparse: Some(sparse), tables });
    }
    Ok(Outcome { value: E::fill(&tables, job, &Loops::rounds())?, text, sparse: None, tables })
}

/// Runs the forest from the goal down, along a guide if there is one.
pub(super) fn forest<'m, G: Grammar, A: Algebra<G>>(
    Run { request, memory, input, meter, keep }: Run<'m, '_, '_, '_, '_, G, A>,
    guide: Option<&Guide>,
) -> Finished<'m, G, A, OnForest> {
    let Request { grammar, algebra, ref settings } = *request;
    let lengths = lengths::<G>(input)?;
    let bytes = Text::size::<G>(input, &lengths);
    meter.reserve(bytes)?;
    let text = Text::decode::<G>(input, &lengths, &mut memory.heap.arena(bytes)?);
    let job = &Job { scene: Scene { grammar, input, text, leaves: &[], meter }, algebra, settings };
    let sparse = &mut **memory.sparse.get_or_insert_default();
    sparse.solver.begin();
    let source = Expander::new(&mut sparse.pieces, guide, &job.scene, &lengths);
    let value = sparse.values.evaluate(job, &mut sparse.solver, source, 0, keep)?;
    Ok(Outcome { value, text, sparse: Some(sparse), tables: &sparse.values })
}

impl<G: Grammar, A: Algebra<G>> Runner<G, A> for OnForest {
    type Tables<'m>
        = &'m Values<Value<G, A>>
    where
        Value<G, A>: 'm;

    fn run<'m>(run: Run<'m, '_, '_, '_, '_, G, A>) -> Finished<'m, G, A, Self> {
        forest(run, None)
    }

    fn read<'m>(values: Self::Tables<'m>) -> Result<Box<dyn Deduction<G, A> + 'm>, Error> {
        Ok(Box::new(values))
    }
}

impl<G: Grammar, A: Algebra<G>> Runner<G, A> for OnTables {
    type Tables<'m>
        = Result<&'m Spans<Value<G, A>>, &'m Values<Value<G, A>>>
    where
        Value<G, A>: 'm;

    fn run<'m>(run: Run<'m, '_, '_, '_, '_, G, A>) -> Finished<'m, G, A, Self> {
        let (&Request { grammar, algebra, ref settings }, input, meter) =
            (run.request, run.input, run.meter);
        let (Some(index), Extent::Words(words)) =
            (grammar.index(), G::extent(G::shorten(input), 0))
        else {
            unreachable!("a grammar on the tables has an index and words")
        };
        let symbols = words.iter().filter_map(|word| index.symbol(word));
        let is_known = symbols.clone().count() == words.len();
        if is_known
            && (index.form == Form::General
                || (index.form == Form::Tuples && words.len() > Tuples::LONGEST))
        {
            let Outcome { value, text, sparse, tables } = forest(run, None)?;
            return Ok(Outcome { value, text, sparse, tables: Err(tables) });
        }
        let text = Text::default();
        let job =
            &Job { scene: Scene { grammar, input, text, leaves: &[], meter }, algebra, settings };
        let sparse = &mut **run.memory.sparse.get_or_insert_default();
        let Sparse { solver, values, spans, tuples, .. } = sparse;
        solver.begin();
        let value = match index.form {
            _ if !is_known => None,
            Form::Spans => spans.fill(job, solver, index, symbols)?,
            _ => match tuples.recognise(grammar.model(), index, symbols, settings, meter)? {
                Some(goal) => values.evaluate(job, solver, tuples, goal, run.keep)?,
                None => None,
            },
        };
        let tables =
            if index.form == Form::Spans { Ok(&sparse.spans) } else { Err(&sparse.values) };
        Ok(Outcome { value, text, sparse: Some(sparse), tables })
    }

    fn read<'m>(tables: Self::Tables<'m>) -> Result<Box<dyn Deduction<G, A> + 'm>, Error> {
        Ok(match tables {
            Ok(spans) => Box::new(spans),
            Err(values) => Box::new(values),
        })
    }
}
