//! All tiles of one input, on one thread.
//!
//! ```text
//! if the first cell is outside the band: compute it apart
//! for each slab:
//!     slide the frontier to its diagonals
//!     for each of its tiles: fill it
//! if the last cell is outside the band: compute it apart
//! ```

use super::cell::any_cell;
use super::cell::owned_bytes;
use super::frontier::{Frontier, OwnedCells};
use super::goal::{Totals, row_end};
use super::grid::{Cell, Grid, Rectangle, empty, meet};
use super::plan::TwoTracks;
use super::rows::{self};
use super::tile::{self, scratch_bytes};
use super::tiling::{Purpose, Tiling};
use crate::Error;
use crate::fixpoint::Job;
use crate::run::Arena;
use crate::weight::{Algebra, Value, Weighing};
use core::ops::Range;

/// What a sweep tells one who wants more than the goal.
#[cfg_attr(not(feature = "alloc"), allow(dead_code))]
pub(super) enum SweepEvent<'e, V, const N: usize> {
    /// This tile is next. The cells are those of the diagonals near it.
    Tile([usize; 2], &'e [Cell<V, N>]),
    /// A cell is finished: one that is watched, or the first or the last outside the band.
    Cell([usize; 2], &'e Cell<V, N>),
    /// This is the last cell of a row, or one outside the band, and the start gathers.
    Sums(usize, &'e Cell<V, N>),
}

/// One who wants more than the goal.
pub(super) struct Listener<'l, V, const N: usize> {
    /// The cells that it is to see.
    pub watched: Rectangle,
    pub hear: &'l mut dyn FnMut(SweepEvent<'_, V, N>) -> Result<(), Error>,
}

/// The cells of one input, their tiles, and the memory that those take.
pub(super) struct Sweep {
    pub grid: Grid,
    pub tiling: Tiling,
    cells: usize,
    pub scratch: usize,
}

impl Sweep {
    #[inline(always)]
    pub fn new<G: TwoTracks, A: Algebra<G>, const N: usize>(
        job: &Job<'_, '_, G, A>,
        purpose: Purpose,
    ) -> Self {
        let lengths = job.scene.lengths();
        let grid = Grid::new(G::PLAN, [lengths[0], lengths[1]], job.settings.band);
        let tiling = Tiling::new::<G, A>(&grid, purpose);
        let cells = tiling.frontier_cells::<G>(&grid, true);
        let scratch = scratch_bytes::<G, A, N>(job.algebra, &grid, tiling.size);
        Self { grid, tiling, cells, scratch }
    }

    /// The bytes that [`Self::run`] cuts from its arena.
    #[inline(always)]
    pub fn bytes<V, const N: usize>(&self) -> usize {
        let mut arena = Arena::measuring();
        arena.room::<Cell<V, N>>(self.cells);
        arena.room::<u8>(self.scratch);
        arena.size()
    }

    /// The value of the goal.
    #[inline(never)]
    pub fn run<'s, G: TwoTracks, A: Algebra<G>, const N: usize>(
        &self,
        job: &Job<'s, '_, G, A>,
        arena: Arena<'s>,
        listener: Option<Listener<'_, Value<G, A>, N>>,
    ) -> Result<Option<Value<G, A>>, Error> {
        let (Self { grid, tiling, .. }, arena) = (self, &mut { arena });
        let (cells, scratch) = (OwnedCells::new(arena, self.cells), arena.room(self.scratch));
        let mut output = CellSink { totals: Totals::default(), listener, error: None };
        let origin = output.origin(job, grid);
        let held = (self.cells / grid.depth(G::PLAN)).cast_signed();
        let mut frontier = Frontier { cells: cells.0, first: 0, grid, origin: &origin };
        let (mut is_new, per_slab) = (true, tiling.counts[1 - tiling.outer]);
        for slab in 0..tiling.counts[tiling.outer] {
            let (area, tiles) = tiling.slab(grid, slab);
            if !area.is_empty() {
                let near = grid.diagonals_near(G::PLAN, &area);
                let first = if tiling.outer == 0 { near.end - held } else { near.start };
                if is_new {
                    (frontier.first, is_new) = (first, false);
                }
                frontier.slide(G::PLAN, first, |cell| {
                    job.scene.meter.exchange(owned_bytes::<G, A>(&cell), 0)
                });
            }
            for tile in tiles {
                output.tile(job, &mut frontier, (tile, tiling.area(grid, tile)), scratch)?;
                let done = slab.saturating_mul(per_slab).saturating_add(tile[1 - tiling.outer] + 1);
                job.settings
                    .report(done, Some(tiling.counts[0].saturating_mul(tiling.counts[1])))?;
            }
        }
        output.finish(job, &frontier)
    }
}

/// Where finished cells go.
pub(super) struct CellSink<'l, V, const N: usize> {
    pub totals: Totals<V, N>,
    pub listener: Option<Listener<'l, V, N>>,
    /// The listener's first error, after which it hears no more.
    pub error: Option<Error>,
}

impl<V: Clone + PartialEq, const N: usize> CellSink<'_, V, N> {
    #[inline(always)]
    fn tell(&mut self, event: SweepEvent<'_, V, N>) {
        if let (Some(listener), None) = (&mut self.listener, &self.error) {
            self.error = (listener.hear)(event).err();
        }
    }

    #[inline(always)]
    fn check<G: TwoTracks, A: Algebra<G>>(&mut self, job: &Job<'_, '_, G, A>) -> Result<(), Error> {
        job.scene.meter.check()?;
        self.error.take().map_or(Ok(()), Err)
    }

    /// Computes the first or the last cell, which is outside the band.
    #[cold]
    fn apart<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        frontier: &Frontier<'_, V, N>,
        at: [usize; 2],
    ) -> Cell<V, N> {
        let cell = any_cell(job, frontier, at);
        self.totals.add(job, &cell);
        self.tell(SweepEvent::Sums(at[0], &cell));
        self.tell(SweepEvent::Cell(at, &cell));
        cell
    }

    /// The first cell, if it is outside the band.
    #[inline(always)]
    pub fn origin<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        grid: &Grid,
    ) -> Cell<V, N> {
        if !grid.is_origin_apart() {
            return empty();
        }
        let mut cell =
            self.apart(job, &Frontier { cells: &mut [], first: 0, grid, origin: &empty() }, [0, 0]);
        // Its sums are in the totals, so its row must not take them over.
        super::goal::gathering::<G>().for_each(|plane| cell[plane] = None);
        cell
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tile<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        frontier: &mut Frontier<'_, V, N>,
        (tile, area): ([usize; 2], Rectangle),
        scratch: &mut [core::mem::MaybeUninit<u8>],
    ) -> Result<(), Error> {
        if area.is_empty() {
            return Ok(());
        }
        let mut watched = Rectangle::new(0..0, 0..0);
        if let Some(listener) = &self.listener {
            watched = listener.watched.meet(&area);
            self.tell(SweepEvent::Tile(
                tile,
                frontier.part(G::PLAN, &frontier.grid.diagonals_near(G::PLAN, &area)),
            ));
        }
        let mut observer = |frontier: &Frontier<'_, V, N>, row: usize, columns: Range<usize>| {
            if watched.rows.contains(&row) {
                for column in meet(&columns, &watched.columns) {
                    self.tell(SweepEvent::Cell([row, column], frontier.at(G::PLAN, [row, column])));
                }
            }
            if let Some(cell) = row_end::<G, V, N>(frontier, row, &columns) {
                self.totals.add(job, cell);
                self.tell(SweepEvent::Sums(row, cell));
            }
        };
        let observer = (G::PLAN.gathers || !watched.is_empty()).then_some(&mut observer as _);
        if watched.meet(&frontier.grid.inner(G::PLAN)).is_empty() {
            tile::fill(job, frontier, area, scratch, observer);
        } else {
            rows::fill(job, frontier, area, observer);
        }
        self.check(job)
    }

    /// The value of the goal, once all cells in the band are finished.
    #[inline(always)]
    pub fn finish<G: TwoTracks, A: Weighing<G, V>>(
        mut self,
        job: &Job<'_, '_, G, A>,
        frontier: &Frontier<'_, V, N>,
    ) -> Result<Option<V>, Error> {
        let (at, apart) = (frontier.grid.lengths, &mut None);
        let last = match frontier.grid.is_in_band(at) {
            true => frontier.at(G::PLAN, at),
            false if at == [0, 0] => frontier.origin,
            false => apart.insert(self.apart(job, frontier, at)),
        };
        let goal = core::mem::take(&mut self.totals).finish(job, last);
        self.check(job).map(|()| goal)
    }
}
