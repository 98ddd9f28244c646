//! How the cells are cut into tiles, and the order of those.
//!
//! Tiles go in *slabs* along the longer track, so that the frontier holds little more than the
//! diagonals of the shorter one.

use super::frontier::cells_for;
use super::grid::{Grid, Rectangle};
use super::kernel::lanes;
use super::plan::TwoTracks;
use super::tile::{cached_rows, has_lanes};
use crate::weight::{Algebra, Value};
use core::ops::Range;

/// What the tiles are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Only the value of the goal. Wide tiles save the turns in which lanes start and finish.
    Value,
    /// The same for a watcher, who hears of each tile.
    Progress,
    /// Enough tiles for several threads.
    #[cfg(feature = "rayon")]
    Threads,
    /// Their edges are kept, and some are filled again.
    #[cfg(feature = "alloc")]
    Derivations,
}

#[derive(Clone, Debug)]
pub(super) struct Tiling {
    /// The inner cells. The first and the last tiles also have the frame beside them.
    inner: Rectangle,
    ends: [usize; 2],
    /// The inner rows and columns of a tile.
    pub size: [usize; 2],
    /// The number of tiles down and across.
    pub counts: [usize; 2],
    /// The track along which slabs follow each other.
    pub outer: usize,
}

impl Tiling {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new<G: TwoTracks, A: Algebra<G>>(grid: &Grid, purpose: Purpose) -> Self {
        let inner = grid.inner(G::PLAN);
        let (rows, columns) = (inner.rows.len(), inner.columns.len());
        let (height, width) = const {
            if has_lanes::<G, Value<G, A>>() { (cached_rows::<G, A>(), 8192) } else { (256, 1024) }
        };
        let most = match purpose {
            Purpose::Value => [height, width],
            Purpose::Progress => [height, width.min(4096)],
            #[cfg(feature = "rayon")]
            Purpose::Threads => [height.min(1024), (columns / 16).clamp(1024, width)],
            #[cfg(feature = "alloc")]
            Purpose::Derivations => {
                // The edges of all tiles then take about as much memory as a few whole tiles.
                let cells = rows as u64 * columns.min(grid.band.len()) as u64;
                let side = 1 << (cells.max(1).ilog2() / 3).clamp(8, 11);
                [height.min(side), side]
            }
        };
        let cut = |length: usize, most: usize| {
            if length <= most {
                return (length.max(1), 1);
            }
            let size =
                length.div_ceil(length.div_ceil(most)).next_multiple_of(2 * lanes::<Value<G, A>>());
            (size, length.div_ceil(size))
        };
        let (down, across) = (cut(rows, most[0]), cut(columns, most[1]));
        Self {
            inner,
            ends: [grid.lengths[0] + 1, grid.lengths[1] + 1],
            size: [down.0, across.0],
            counts: [down.1, across.1],
            outer: usize::from(columns > rows),
        }
    }

    #[inline(always)]
    fn first_inner(&self, track: usize) -> usize {
        if track == 0 { self.inner.rows.start } else { self.inner.columns.start }
    }

    /// The rows or columns of some consecutive tiles.
    #[inline(always)]
    fn extent(&self, track: usize, tiles: Range<usize>) -> Range<usize> {
        let cut = |tile: usize| match tile {
            0 => 0,
            _ if tile == self.counts[track] => self.ends[track],
            _ => self.first_inner(track) + tile * self.size[track],
        };
        cut(tiles.start)..cut(tiles.end)
    }

    /// The number of the tile that holds a row or a column.
    #[inline(always)]
    pub fn holding(&self, track: usize, position: usize) -> usize {
        match self.counts[track] {
            1 => 0,
            count => {
                (position.saturating_sub(self.first_inner(track)) / self.size[track]).min(count - 1)
            }
        }
    }

    /// The cells of a tile, cut to the band.
    #[inline(always)]
    pub fn area(&self, grid: &Grid, [strip, block]: [usize; 2]) -> Rectangle {
        grid.clipped(&Rectangle::new(
            self.extent(0, strip..strip + 1),
            self.extent(1, block..block + 1),
        ))
    }

    /// The cells of a slab, cut to the band, and its tiles that have any.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn slab(
        &self,
        grid: &Grid,
        slab: usize,
    ) -> (Rectangle, impl Iterator<Item = [usize; 2]> + use<>) {
        let outer = self.outer;
        let extent = |track: usize| {
            self.extent(track, if track == outer { slab..slab + 1 } else { 0..self.counts[track] })
        };
        let area = grid.clipped(&Rectangle::new(extent(0), extent(1)));
        let along = if outer == 0 { &area.columns } else { &area.rows };
        let tiles = match area.is_empty() {
            true => 0..0,
            false => {
                self.holding(1 - outer, along.start)..self.holding(1 - outer, along.end - 1) + 1
            }
        };
        (area, tiles.map(move |tile| if outer == 0 { [slab, tile] } else { [tile, slab] }))
    }

    /// The most rows or columns of a tile, with the frame.
    #[inline(always)]
    fn longest(&self, track: usize) -> usize {
        let inner = if track == 0 { &self.inner.rows } else { &self.inner.columns };
        (self.size[track] + self.ends[track] - inner.len()).min(self.ends[track])
    }

    /// The cells of a frontier for one slab, or for one tile.
    #[inline(always)]
    pub fn frontier_cells<G: TwoTracks>(&self, grid: &Grid, is_slab: bool) -> usize {
        let along = if is_slab { self.ends[1 - self.outer] } else { self.longest(1 - self.outer) };
        let [up, left] = grid.reach(G::PLAN);
        let diagonals = (self.longest(self.outer) + along - 1).min(grid.band.len());
        cells_for(G::PLAN, grid, (diagonals + up).saturating_add(left))
    }
}
