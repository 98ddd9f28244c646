//! Two tracks whose items are pairs of prefixes, in linear memory.
//!
//! Cell `[i, j]` holds the items on the first `i` and `j` tokens. The first few rows and columns
//! are the *bands*, where a rule may not apply or an item may be absent; they go row by row, with
//! every test. For the *inner* cells the analyses have proved which items are derivable. They go
//! in tiles, by anti-diagonals, whose cells do not depend on each other. A tile needs only the
//! edges of its neighbours, so keeping the edges is enough to find a derivation later.
//!
//! All nonterminals have the same layout, each in a *plane* of the one store.

mod diagonal;
mod gather;
mod rows;
mod step;
mod tile;

#[cfg(feature = "alloc")]
mod read;

use super::slots::{ABSENT, Store};
use crate::Error;
use crate::fixpoint::Job;
use crate::grammar::{Fill, MOST_TRACKS};
use crate::language::Grammar;
use crate::run::{Arena, each_tile};
use crate::weight::Weighing;

/// Below this many tokens on either track, a plain loop over rows beats the diagonals.
const NARROW: usize = 20;
/// The memory that the diagonals of a tile may take, so as to stay in the first-level cache.
const CACHED: usize = 19 << 10;
/// The most memory that one diagonal of a tile takes.
const LONGEST: usize = 4 << 10;
/// The slots before the first row of a diagonal, for the rows above and for alignment.
const PAD: usize = 32;
/// The tiles that are kept whole while derivations are read.
const WHOLE_TILES: usize = 4;

/// What a run keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    /// Only what the next tile needs.
    Nothing,
    /// The same, for each strip apart, so that they can run on several threads.
    Strips,
    /// The edges of all tiles.
    #[cfg_attr(not(feature = "alloc"), allow(dead_code))]
    Edges,
}

/// A rectangle of cells in a plane.
#[derive(Clone, Copy)]
struct View {
    /// The slot of cell `[0, 0]`, which may be outside.
    origin: usize,
    strides: [usize; 2],
}

impl View {
    /// The view that has cell `corner` in slot `first`.
    #[inline(always)]
    fn new(first: usize, corner: [usize; 2], strides: [usize; 2]) -> Self {
        Self { origin: first.wrapping_sub(Self { origin: 0, strides }.slot(corner)), strides }
    }

    #[inline(always)]
    fn slot(self, [i, j]: [usize; 2]) -> usize {
        self.origin
            .wrapping_add(i.wrapping_mul(self.strides[0]))
            .wrapping_add(j.wrapping_mul(self.strides[1]))
    }
}

/// Where things lie in a plane.
#[derive(Clone, Copy, Default)]
struct Layout {
    /// The rows and columns of a tile, and the number of tiles down and across; 0 if all cells
    /// go row by row.
    tile: [usize; 2],
    tiles: [usize; 2],
    /// The length of a diagonal's row of slots.
    pitch: usize,
    left_band: usize,
    bottom_edges: usize,
    right_edges: usize,
    diagonals: usize,
    #[cfg_attr(not(feature = "alloc"), allow(dead_code))]
    whole_tiles: usize,
    /// The slot of the last cell.
    corner: usize,
    plane: usize,
}

/// The memory of a run on the grid.
pub(crate) struct Grid<'m, V> {
    /// The number of rows and columns.
    size: [usize; 2],
    keep: Keep,
    layout: Layout,
    store: Store<'m, V>,
    /// Which tiles are kept whole, the last one used first, and where.
    #[cfg_attr(not(feature = "alloc"), allow(dead_code))]
    whole: [([usize; 2], usize); WHOLE_TILES],
}

impl<'m, V: Clone + PartialEq> Grid<'m, V> {
    #[inline(always)]
    pub fn new<G: Grammar>(
        lengths: [usize; MOST_TRACKS],
        keep: Keep,
        arena: &mut Arena<'m>,
    ) -> Self {
        let size = [lengths[0] + 1, lengths[1] + 1];
        let layout = if keep != Keep::Edges && size[0].min(size[1]) <= NARROW {
            let corner = rows::ring::<G>().saturating_mul(size[1]);
            Layout { corner, plane: corner.saturating_add(1), ..Layout::default() }
        } else {
            Self::tiled::<G>(size, keep)
        };
        let sums = G::MODEL.schedule.streams.saturating_mul(size[0]);
        let slots = layout.plane.saturating_mul(G::MODEL.nonterminals.len()).saturating_add(sums);
        let whole = core::array::from_fn(|at| ([usize::MAX; 2], at));
        Self { size, keep, layout, store: Store::new(arena, slots, false), whole }
    }

    fn tiled<G: Grammar>(size: [usize; 2], keep: Keep) -> Layout {
        let (steps, margins) = (G::MODEL.schedule.steps, G::MODEL.schedule.margins);
        let inner = [0, 1].map(|track| size[track].saturating_sub(margins[track]));
        let live =
            G::MODEL.nonterminals.iter().filter(|n| matches!(n.fill, Fill::Always | Fill::Open));
        let ring = steps[0] + steps[1] + 1;
        let bytes = LONGEST.min(CACHED / (ring * live.count()).max(1));
        let fitting = bytes / size_of::<V>().max(1) / 64 * 64;
        let tile = match keep {
            Keep::Nothing => [fitting.clamp(128, 4096), 1 << 15],
            Keep::Strips => [fitting.clamp(128, 1024), inner[1].div_ceil(8).clamp(1024, 1 << 15)],
            Keep::Edges => [fitting.clamp(128, 512), 1024],
        };
        let tile = [0, 1].map(|track| tile[track].min(inner[track]).max(1));
        let mut tiles = [0, 1].map(|track| inner[track].div_ceil(tile[track]));
        if tiles.contains(&0) {
            tiles = [0; 2];
        }
        // A load waits for an earlier store whose address agrees in the low 12 bits. The gap keeps
        // long diagonals from lying a little more than a multiple of 4 KiB apart.
        let gap =
            if keep != Keep::Edges && tile[0] * size_of::<V>() >= 2048 { 15 * PAD } else { 0 };
        let pitch = PAD + tile[0].next_multiple_of(PAD) + gap;
        let mut plane = 0_usize;
        let mut take = |factors: &[usize]| {
            let slots =
                factors.iter().fold(1_usize, |product, &factor| product.saturating_mul(factor));
            let end = plane.saturating_add(slots).checked_next_multiple_of(PAD);
            core::mem::replace(&mut plane, end.unwrap_or(usize::MAX))
        };
        let kept = if keep == Keep::Edges { tiles } else { [1; 2] };
        let apart = if keep == Keep::Nothing { 1 } else { tiles[0] };
        let whole = if keep == Keep::Edges {
            WHOLE_TILES.min(tiles[0].saturating_mul(tiles[1]))
        } else {
            0
        };
        take(&[margins[0], size[1]]);
        Layout {
            tile,
            tiles,
            pitch,
            left_band: take(&[size[0], margins[1]]),
            bottom_edges: take(&[kept[0], steps[0], size[1]]),
            right_edges: take(&[apart, kept[1], steps[1], tile[0] + steps[0]]),
            diagonals: take(&[if keep == Keep::Strips { apart } else { 1 }, ring, pitch]),
            whole_tiles: take(&[whole, tile[0] + tile[1] + ring, pitch]),
            corner: take(&[1]),
            plane: take(&[0]),
        }
    }

    /// Deduces and weighs all items, and gives the value of the goal.
    #[inline(always)]
    pub fn fill<G, A>(&self, job: &Job<'_, '_, G, A>) -> Result<Option<V>, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let slots = self.store.slots;
        for at in 0..G::MODEL.schedule.streams * self.size[0] {
            // SAFETY: the sums of the rows follow the planes.
            unsafe { slots.set_state(self.sum::<G>(0, 0) + at, ABSENT) };
        }
        if self.layout.pitch == 0 {
            self.fill_rows(job)?;
        } else {
            self.fill_tiles(job)?;
        }
        let start = G::MODEL.start;
        if const { matches!(G::MODEL.nonterminals.as_slice()[G::MODEL.start].fill, Fill::Goal) } {
            let goal = self.gathered(job);
            return job.scene.meter.check().map(|()| goal);
        }
        // SAFETY: the run has put the start's last cell there.
        Ok(unsafe { slots.entry(start * self.layout.plane + self.layout.corner) }.cloned().value())
    }

    fn fill_tiles<G, A>(&self, job: &Job<'_, '_, G, A>) -> Result<(), Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        self.fill_bands(job);
        each_tile(job.settings, self.layout.tiles, &|strip, column| {
            self.fill_tile(job, [strip, column], None);
            job.scene.meter.check()
        })?;
        job.scene.meter.check()
    }

    /// The slot of what a rule has gathered from a row.
    #[inline(always)]
    fn sum<G: Grammar>(&self, stream: usize, row: usize) -> usize {
        G::MODEL.nonterminals.len() * self.layout.plane + stream * self.size[0] + row
    }
}
