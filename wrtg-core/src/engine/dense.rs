//! Parsing in one block of memory, whose size is known beforehand.

use crate::Error;
use crate::chart::{Chart, Grid, Keep, Loops};
use crate::fixpoint::Job;
use crate::grammar::{Engine, MOST_TRACKS};
use crate::language::{Grammar, Scene, Text, lengths};
use crate::run::{Arena, Meter, Settings};
use crate::weight::{Algebra, Cycles, Monoid, Value, Weighing};
use core::mem::MaybeUninit;

/// The memory of a dense parse. Without tables it holds only the text.
pub(super) enum Tables<'m, V> {
    None,
    Chart(Chart<'m, V>),
    Grid(Grid<'m, V>),
}

/// Cuts `arena` for an input. With `CHART`, a grammar of the grid gets the full chart instead.
#[inline(always)]
pub(super) fn carve<'m, G: Grammar, V: Clone + PartialEq, const CHART: bool>(
    input: &G::Input<'_>,
    lengths: [usize; MOST_TRACKS],
    keep: Keep,
    arena: &mut Arena<'m>,
) -> (Text<'m>, Tables<'m, V>) {
    let text = Text::decode::<G>(input, &lengths, arena);
    if const { is_grid::<G>() && !CHART } {
        (text, Tables::Grid(Grid::new::<G>(lengths, keep, arena)))
    } else if const { is_dense::<G>() } {
        (text, Tables::Chart(Chart::new(G::MODEL, lengths, arena)))
    } else {
        (text, Tables::None)
    }
}

/// The bytes that [`carve`] needs.
#[inline(always)]
pub(super) fn measure<G: Grammar, V: Clone + PartialEq, const CHART: bool>(
    input: &G::Input<'_>,
    lengths: [usize; MOST_TRACKS],
    keep: Keep,
) -> usize {
    let mut arena = Arena::measuring();
    carve::<G, V, CHART>(input, lengths, keep, &mut arena);
    arena.size()
}

pub(super) const fn is_grid<G: Grammar>() -> bool {
    matches!(G::MODEL.schedule.engine, Engine::Grid)
}

pub(super) const fn is_dense<G: Grammar>() -> bool {
    matches!(G::MODEL.schedule.engine, Engine::Chart | Engine::Grid)
}

impl<V: Clone + PartialEq> Tables<'_, V> {
    /// The value of the goal. The constant tests keep the other engine from being compiled.
    #[inline(always)]
    pub(super) fn fill<G, A, const CHART: bool>(
        &self,
        job: &Job<'_, '_, G, A>,
        loops: &Loops<'_, V>,
    ) -> Result<Option<V>, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        if const { is_grid::<G>() && !CHART } {
            if let Self::Grid(grid) = self {
                return grid.fill(job);
            }
        } else if const { is_dense::<G>() }
            && let Self::Chart(chart) = self
        {
            return chart.fill(job, loops);
        }
        unreachable!("the tables are those of the grammar")
    }
}

/// The bytes that [`lent`] needs.
pub(crate) fn size<G: Grammar, A: Algebra<G>>(input: &G::Input<'_>) -> Result<usize, Error> {
    let unsolvable = A::Monoid::SUMS > 0 || A::Monoid::CYCLES == Cycles::Open;
    if !is_dense::<G>() {
        let reason =
            "only a grammar without layouts, on sequences, can run on lent memory; use `parse`";
        return Err(Error::Unsupported { reason });
    } else if G::MODEL.class.looping && unsolvable {
        let reason = "on lent memory a looping grammar needs a closed algebra without real sums; use `parse`";
        return Err(Error::Unsupported { reason });
    }
    Ok(measure::<G, Value<G, A>, false>(input, lengths::<G>(input)?, Keep::Nothing))
}

/// The value of the goal, computed in `memory` alone.
pub(crate) fn lent<G: Grammar, A: Algebra<G>>(
    grammar: &G,
    algebra: &A,
    settings: &Settings<'_>,
    input: &G::Input<'_>,
    memory: &mut [MaybeUninit<u8>],
) -> Result<Option<Value<G, A>>, Error> {
    A::Monoid::check(algebra, grammar.model())?;
    let (needed, meter) = (size::<G, A>(input)?, &Meter::new(settings.memory_limit));
    meter.reserve(needed)?;
    if needed > memory.len() {
        return Err(Error::TooLarge { needed, limit: memory.len() });
    }
    let (text, tables) =
        carve::<G, _, false>(input, lengths::<G>(input)?, Keep::Nothing, &mut Arena::new(memory));
    let job = Job { scene: Scene { grammar, input, text, leaves: &[], meter }, algebra, settings };
    tables.fill::<G, A, false>(&job, &Loops::rounds())
}
