//! The engine for alignments: two tracks whose items are pairs of prefixes, or of suffixes, that
//! grow by steps of fixed sizes.
//!
//! The *cell* `[i, j]` holds the items on the first `i` and `j` tokens, one in each *plane*. The
//! start may instead *gather* the items of all cells, as in local alignment.
//!
//! ```text
//! for each tile:                                       sweep, threads
//!     the cells of its frame, one by one               rows, cell
//!     its inner cells, with lanes down the rows        down, column, kernel
//!         or by antidiagonals, at the edge of a band   diagonals
//! ```
//!
//! Between tiles only a [frontier](frontier) is in memory. A small input needs none (`small`), and many
//! go with one in each lane (`across`, `edge`). For derivations the frontier before each tile is kept (`kept`, `read`).
//!
//! Each cell adds its steps in the plan's order, whichever loop computes it. So all loops,
//! instruction sets and numbers of threads give the same bits.

mod blocks;
mod cell;
mod chunks;
mod column;
mod diagonals;
mod down;
mod frontier;
mod goal;
mod grid;
mod hoist;
mod inner_rows;
mod kernel;
mod lane;
mod plan;
mod raw;
mod rows;
mod sweep;
mod tabulate;
mod term_tables;
mod tile;
mod tiling;

#[cfg(feature = "alloc")]
mod across;
#[cfg(feature = "alloc")]
mod edge;
#[cfg(feature = "alloc")]
mod kept;
#[cfg(feature = "alloc")]
mod read;
#[cfg(feature = "alloc")]
mod small;
#[cfg(feature = "rayon")]
mod threads;

pub use kernel::MOST_STEPS;
pub use plan::*;
pub use raw::ByteStripe;

use super::interface::{Engine, Offer, Offers, Stop};
use crate::fixpoint::Job;
#[cfg(feature = "alloc")]
use crate::grammar::NonterminalId;
use crate::run::Arena;
use crate::weight::{Algebra, Value};
use sweep::Sweep;
use tiling::Purpose;

with_alloc! {
    use super::interface::{Batch, Deduced, Estimate, BatchResult, Visit};
    use crate::const_if::const_if;
    use crate::run::Heap;
    use core::marker::PhantomData;
    use grid::{Rectangle, spans};
    use sweep::{SweepEvent, Listener};
}

/// The engine, for a plan of `N` planes.
pub struct Lanes<const N: usize>;

/// The memory that a parser keeps. It holds no values between two parses.
#[cfg(feature = "alloc")]
pub struct LanesCache<V>(Heap, PhantomData<fn() -> V>);

#[cfg(feature = "alloc")]
impl<V> Default for LanesCache<V> {
    fn default() -> Self {
        Self(Heap::default(), PhantomData)
    }
}

/// Whether a band would lie across the diagonals of the cells, as it does if only one track is
/// mirrored.
const fn crosses_bands<G: TwoTracks>() -> bool {
    G::PLAN.mirrored[0] != G::PLAN.mirrored[1]
}

impl<const N: usize> Lanes<N> {
    #[inline(always)]
    fn sweep<G: TwoTracks, A: Algebra<G>>(
        job: &Job<'_, '_, G, A>,
        purpose: Purpose,
    ) -> Result<Sweep, Stop> {
        if crosses_bands::<G>() && job.settings.band.is_some() {
            return Err(Stop::Declined);
        }
        let is_watched = purpose == Purpose::Value && job.settings.watcher.is_some();
        Ok(Sweep::new::<G, A, N>(job, if is_watched { Purpose::Progress } else { purpose }))
    }

    /// The value of the goal, in a parser's own memory.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn run<G: TwoTracks, A: Algebra<G>>(
        job: &Job<'_, '_, G, A>,
        heap: &mut Heap,
        listener: Option<Listener<'_, Value<G, A>, N>>,
    ) -> Result<Option<Value<G, A>>, Stop> {
        let sweep = Self::sweep(job, Purpose::Value)?;
        let bytes = sweep.bytes::<Value<G, A>, N>();
        job.scene.meter.reserve(bytes)?;
        Ok(sweep.run(job, heap.arena(bytes)?, listener)?)
    }
}

impl<G: TwoTracks, A: Algebra<G>, const N: usize> Engine<G, A> for Lanes<N> {
    const NAME: &'static str = "lanes";
    const OFFERS: Offers = {
        let offer = if crosses_bands::<G>() { Offer::Sometimes } else { Offer::Always };
        // The dense engine goes along the rows, as such a lookup wants.
        let is_slower =
            !G::PLAN.gathers && !G::PLAN.is_tested && hoist::scatters(G::PLAN, G::MODEL, &A::ARMS);
        let value = if is_slower { Offer::Never } else { offer };
        Offers { all_items: Offer::Never, value, ..Offers::all(offer) }
    };
    #[cfg(feature = "alloc")]
    type Cache = LanesCache<Value<G, A>>;

    fn size(job: &Job<'_, '_, G, A>) -> Result<usize, Stop> {
        Ok(Self::sweep(job, Purpose::Value)?.bytes::<Value<G, A>, N>())
    }

    fn value_in(
        job: &Job<'_, '_, G, A>,
        arena: &mut Arena<'_>,
    ) -> Result<Option<Value<G, A>>, Stop> {
        Ok(Self::sweep(job, Purpose::Value)?.run::<G, A, N>(
            job,
            core::mem::replace(arena, Arena::measuring()),
            None,
        )?)
    }

    #[cfg(feature = "alloc")]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(
        job: &Job<'_, '_, G, A>,
        LanesCache(heap, _): &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        let small =
            const_if!(small::applies::<G, Value<G, A>, N>() => small::value::<G, A, N>(job));
        if let Some(value @ Some(_)) = small {
            return Ok(Estimate { value, doubt: None });
        }
        #[cfg(feature = "rayon")]
        if job.settings.threads {
            let sweep = Self::sweep(job, Purpose::Threads)?;
            if threads::is_worth(&sweep) {
                return Ok(Estimate {
                    value: threads::run::<G, A, N>(job, &sweep, heap)?,
                    doubt: None,
                });
            }
        }
        Ok(Estimate { value: Self::run(job, heap, None)?, doubt: None })
    }

    #[cfg(feature = "alloc")]
    fn values(
        batch: Batch<'_, '_, G, A>,
        LanesCache(heap, _): &mut Self::Cache,
        results: &mut [Option<BatchResult<G, A>>],
    ) {
        if batch.settings.band.is_none() {
            const_if!(tile::has_lanes::<G, Value<G, A>>() => {
                tile::with_lanes!(Value<G, A>, L => across::values::<G, A, L, N>(&batch, heap, results));
            });
        }
    }

    #[cfg(feature = "alloc")]
    fn visit(
        job: &Job<'_, '_, G, A>,
        LanesCache(heap, _): &mut Self::Cache,
        nonterminal: NonterminalId,
        visit: Visit<'_, G, A>,
    ) -> Result<(), Stop> {
        let lengths = [job.scene.lengths()[0], job.scene.lengths()[1]];
        let Some(plane) = G::PLAN.plane_of(PlaneContent::Nonterminal(nonterminal)) else {
            // It is a start that gathers, or it takes part in no derivation.
            if nonterminal == G::MODEL.start
                && let Some(goal) = Self::run(job, heap, None)?
            {
                visit(&spans(G::PLAN, lengths, lengths), None, &goal)?;
            }
            return Ok(());
        };
        let live = |track: usize| {
            lengths[track].saturating_sub(G::PLAN.planes[plane].after[track])..lengths[track] + 1
        };
        let hear = &mut |event: SweepEvent<'_, Value<G, A>, N>| match event {
            SweepEvent::Cell(at, cell) if let Some(value) = &cell[plane] => {
                // A value that has overflowed must not get out.
                job.scene.meter.check()?;
                visit(&spans(G::PLAN, lengths, at), None, value)
            }
            _ => Ok(()),
        };
        Self::run(job, heap, Some(Listener { watched: Rectangle::new(live(0), live(1)), hear }))
            .map(drop)
    }

    #[cfg(feature = "alloc")]
    fn deduce<'m, const ALL: bool>(
        job: &Job<'_, '_, G, A>,
        LanesCache(heap, _): &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        let sweep = Self::sweep(job, Purpose::Derivations)?;
        let (kept, goal) = kept::Kept::<_, N>::new(job, &sweep, heap)?;
        Ok(goal.map(|goal| Deduced::new(goal.clone(), read::TileReader::new::<G>(kept, goal))))
    }
}
