//! The engines whose memory is one block of a size that is known beforehand.

#[cfg(feature = "alloc")]
use super::interface::{Deduced, Estimate};
use super::interface::{Engine, Offer, Offers, Stop};
use crate::Error;
use crate::chart::{Chart, Grid, Keep, Loops};
use crate::fixpoint::Job;
use crate::language::Grammar;
use crate::run::Arena;
use crate::weight::{Algebra, Cycles, Monoid, Value};
#[cfg(feature = "alloc")]
use {crate::fixpoint::Solver, crate::run::Heap, alloc::boxed::Box};

/// Dense tables of any shape.
pub struct OnChart;
/// Prefixes of two tracks, by anti-diagonals.
pub struct OnGrid;

#[cfg(feature = "alloc")]
pub struct ChartCache<V>(Heap, Option<Box<Solver<V>>>);

#[cfg(feature = "alloc")]
impl<V> Default for ChartCache<V> {
    fn default() -> Self {
        Self(Heap::default(), None)
    }
}

macro_rules! engine {
    ($engine:ident, $name:literal, $all:ident, $new:expr, $fill:expr) => {
        impl<G: Grammar, A: Algebra<G>> Engine<G, A> for $engine {
            const NAME: &'static str = $name;
            const OFFERS: Offers =
                Offers { visit: Offer::Never, all_items: Offer::$all, ..Offers::all(Offer::Always) };
            #[cfg(feature = "alloc")]
            type Cache = ChartCache<Value<G, A>>;

            fn size(job: &Job<'_, '_, G, A>) -> Result<usize, Stop> {
                if G::MODEL.class.looping && (A::Monoid::SUMS > 0 || A::Monoid::CYCLES == Cycles::Open) {
                    let reason = "on lent memory a looping grammar needs a closed algebra without real sums; use `parse`";
                    return Err(Error::Unsupported { reason }.into());
                }
                let mut arena = Arena::measuring();
                $new(job, Keep::Nothing, &mut arena)?;
                Ok(arena.size())
            }

            fn value_in(job: &Job<'_, '_, G, A>, arena: &mut Arena<'_>) -> Result<Option<Value<G, A>>, Stop> {
                Ok($fill(&$new(job, Keep::Nothing, arena)?, job, &Loops::rounds())?)
            }

            #[cfg(feature = "alloc")]
            #[inline(always)]
            fn value(job: &Job<'_, '_, G, A>, cache: &mut Self::Cache) -> Result<Estimate<Value<G, A>>, Stop> {
                let keep = if job.settings.threads { Keep::Strips } else { Keep::Nothing };
                Ok(engine!(@run job, cache, keep, $new, $fill).0)
            }

            #[cfg(feature = "alloc")]
            fn deduce<'m, const ALL: bool>(
                job: &Job<'_, '_, G, A>,
                cache: &'m mut Self::Cache,
            ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
                let (estimate, tables) = engine!(@run job, cache, Keep::Edges, $new, $fill);
                Ok(estimate.value.map(|total| Deduced::new(total, tables)))
            }
        }
    };
    (@run $job:ident, $cache:ident, $keep:expr, $new:expr, $fill:expr) => {{
        let mut arena = Arena::measuring();
        $new($job, $keep, &mut arena)?;
        $job.scene.meter.reserve(arena.size())?;
        let tables = $new($job, $keep, &mut $cache.0.arena(arena.size())?)?;
        if const { G::MODEL.class.looping } {
            let solver = $cache.1.get_or_insert_default();
            solver.begin();
            let value = $fill(&tables, $job, &Loops::solved_by(solver))?;
            (Estimate { value, doubt: solver.delicate }, tables)
        } else {
            (Estimate { value: $fill(&tables, $job, &Loops::rounds())?, doubt: None }, tables)
        }
    }};
}

#[inline(always)]
fn chart<'m, G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    keep: Keep,
    arena: &mut Arena<'m>,
) -> Result<Chart<'m, Value<G, A>>, Stop> {
    if job.settings.band.is_some() {
        return Err(Stop::Declined);
    }
    Ok(Chart::new(G::MODEL, job.scene.lengths(), keep == Keep::Strips, arena))
}

#[inline(always)]
fn grid<'m, G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    keep: Keep,
    arena: &mut Arena<'m>,
) -> Result<Grid<'m, Value<G, A>>, Stop> {
    if job.settings.band.is_some() {
        return Err(Stop::Declined);
    }
    let grid = Grid::new::<G>(job.scene.lengths(), keep, arena);
    #[cfg(feature = "alloc")]
    if keep == Keep::Edges {
        grid.check_numbers::<G>()?;
    }
    Ok(grid)
}

#[inline(always)]
fn fill_grid<G: Grammar, A: Algebra<G>>(
    grid: &Grid<'_, Value<G, A>>,
    job: &Job<'_, '_, G, A>,
    _: &Loops<'_, Value<G, A>>,
) -> Result<Option<Value<G, A>>, Error> {
    grid.fill(job)
}

engine!(OnChart, "dense", Always, chart, Chart::fill);
engine!(OnGrid, "grid", Never, grid, fill_grid);
