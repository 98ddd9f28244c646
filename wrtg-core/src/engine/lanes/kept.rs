//! The cells of a finished parse: the frontier before each tile is kept, and a tile is filled
//! again when one of its cells is asked for.
//!
//! A derivation goes on only upwards and leftwards. So at first only a block that ends at the cell
//! is kept, and the lanes run through what lies before that in the tile:
//!
//! ```text
//! +-----------------+---+
//! |      lanes      |   |
//! +---------+-------+   |
//! |  lanes  | block |   |
//! +---------+-------*   |      * is the cell
//! +---------------------+
//! ```

use super::cell::owned_bytes;
use super::frontier::Frontier;
use super::goal::{gathering, plus};
use super::grid::{Cell, Grid, Rectangle, empty, meet};
use super::plan::TwoTracks;
use super::rows::{self};
use super::sweep::{Listener, Sweep, SweepEvent};
use super::tile::{self, has_lanes};
use super::tiling::Tiling;
use crate::Error;
use crate::fixpoint::Job;
use crate::run::{Arena, Heap};
use crate::weight::Weighing;
use alloc::vec::Vec;
use core::ops::Range;
use hashbrown::HashMap;

/// The parts of tiles that are kept.
const WHOLE_TILES: usize = 4;

/// The side of a block. A smaller one would have the lanes go through the tile too often.
const BLOCK: usize = 96;

/// A part of a tile, filled again.
struct Whole<V, const N: usize> {
    tile: [usize; 2],
    area: Rectangle,
    /// Its cells in the band, row by row, and where each row starts.
    cells: Vec<Cell<V, N>>,
    starts: Vec<usize>,
    /// What the meter counts for it.
    bytes: usize,
}

pub(super) struct Kept<V, const N: usize> {
    pub grid: Grid,
    pub tiling: Tiling,
    /// The diagonals near each tile, as they were before it, and where each tile's are.
    edges: Vec<Cell<V, N>>,
    places: HashMap<[usize; 2], Range<usize>>,
    /// The first and the last cell, if they are outside the band.
    apart: [Cell<V, N>; 2],
    /// For each row, the sum of each plane that gathers.
    sums: Vec<Option<V>>,
    /// The last one used comes first.
    whole: Vec<Whole<V, N>>,
    /// The memory of the lanes, and how much they need.
    heap: Heap,
    scratch: usize,
}

/// Makes room for `count` more, or gives the error of a machine that has none.
fn reserve<T>(list: &mut Vec<T>, count: usize) -> Result<(), Error> {
    let needed = count.saturating_mul(size_of::<T>());
    list.try_reserve_exact(count).map_err(|_| Error::TooLarge { needed, limit: 0 })
}

impl<V: Clone + PartialEq, const N: usize> Kept<V, N> {
    /// Parses, and gives the value of the goal.
    pub fn new<G: TwoTracks, A: Weighing<G, V>>(
        job: &Job<'_, '_, G, A>,
        sweep: &Sweep,
        heap: &mut Heap,
    ) -> Result<(Self, Option<V>), Error> {
        let (Sweep { grid, tiling, .. }, meter) = (sweep, job.scene.meter);
        let (mut edges, mut sums, mut cells) = (Vec::new(), Vec::new(), 0_usize);
        for tile in (0..tiling.counts[tiling.outer]).flat_map(|slab| tiling.slab(grid, slab).1) {
            let count =
                grid.diagonals_near(G::PLAN, &tiling.area(grid, tile)).len() * grid.depth(G::PLAN);
            meter.reserve(count.saturating_mul(size_of::<Cell<V, N>>()).saturating_add(64))?;
            cells += count;
        }
        let count = (grid.lengths[0] + 1).saturating_mul(gathering::<G>().count());
        meter.reserve(
            count.saturating_mul(size_of::<Option<V>>()).saturating_add(sweep.bytes::<V, N>()),
        )?;
        reserve(&mut edges, cells)?;
        reserve(&mut sums, count)?;
        sums.resize(count, None);

        let (mut places, mut apart) = (HashMap::new(), [empty(), empty()]);
        let hear = &mut |event: SweepEvent<'_, V, N>| {
            match event {
                SweepEvent::Tile(tile, cells) => {
                    meter.exchange(0, owned_bytes::<G, A>(cells.as_flattened()));
                    places.insert(tile, edges.len()..edges.len() + cells.len());
                    edges.extend_from_slice(cells);
                }
                SweepEvent::Cell(at, cell) => apart[usize::from(at != [0, 0])] = cell.clone(),
                SweepEvent::Sums(row, cell) => {
                    for plane in gathering::<G>() {
                        let sum = &mut sums[Self::sum_index::<G>(row, plane)];
                        meter.exchange(0, owned_bytes::<G, A>(&cell[plane..=plane]));
                        *sum = plus(job, sum.take(), cell[plane].clone());
                    }
                }
            }
            Ok(())
        };
        let listener = Listener { watched: Rectangle::new(0..0, 0..0), hear };
        let goal = sweep.run(job, heap.arena(sweep.bytes::<V, N>())?, Some(listener))?;
        gathering::<G>().for_each(|plane| apart[0][plane] = None);
        let (grid, tiling) = (grid.clone(), tiling.clone());
        let (whole, heap, scratch) = (Vec::new(), Heap::default(), sweep.scratch);
        meter.reserve(scratch)?;
        Ok((Self { grid, tiling, edges, places, apart, sums, whole, heap, scratch }, goal))
    }

    /// The planes that gather are the last ones.
    fn sum_index<G: TwoTracks>(row: usize, plane: usize) -> usize {
        row * gathering::<G>().count() + (N - 1 - plane)
    }

    /// What a plane has gathered from a row.
    pub fn sum<G: TwoTracks>(&self, row: usize, plane: usize) -> Option<&V> {
        self.sums[Self::sum_index::<G>(row, plane)].as_ref()
    }

    /// The tile that holds a cell.
    pub fn tile_of(&self, cell: [usize; 2]) -> [usize; 2] {
        [self.tiling.holding(0, cell[0]), self.tiling.holding(1, cell[1])]
    }

    /// A value that a step in this tile reads from an earlier one, from a cell in the band.
    pub fn before<G: TwoTracks>(
        &self,
        tile: [usize; 2],
        cell: [usize; 2],
        plane: usize,
    ) -> Option<&V> {
        let first = self.grid.diagonals_near(G::PLAN, &self.tiling.area(&self.grid, tile)).start;
        let index = Frontier { cells: &mut [], first, grid: &self.grid, origin: &self.apart[0] }
            .index(G::PLAN, cell);
        self.edges[self.places.get(&tile)?.clone()][index][plane].as_ref()
    }

    /// A value of any cell. It is absent, too, once the memory limit is passed.
    pub fn get<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        cell: [usize; 2],
        plane: usize,
    ) -> Option<&V> {
        if !self.grid.is_in_band(cell) {
            let apart = [[0, 0], self.grid.lengths].iter().position(|&end| end == cell)?;
            return self.apart[apart][plane].as_ref();
        }
        let tile = self.tile_of(cell);
        let found = self.whole.iter().position(|whole| whole.area.contains(cell));
        if let Some(at) = found {
            self.whole[..=at].rotate_right(1);
        } else {
            let area = self.area_for::<G>(tile, cell);
            let old = (self.whole.len() == WHOLE_TILES).then(|| self.whole.remove(WHOLE_TILES - 1));
            let whole = self.refill(job, tile, area, old).ok()?;
            self.whole.insert(0, whole);
        }
        let Whole { area, cells, starts, .. } = &self.whole[0];
        let first = area.columns.start.max(self.grid.columns(cell[0]).start);
        cells[starts[cell[0] - area.rows.start] + cell[1] - first][plane].as_ref()
    }

    /// The part of a tile to keep for a cell: a block, unless the reader has turned back.
    fn area_for<G: TwoTracks>(&self, tile: [usize; 2], cell: [usize; 2]) -> Rectangle {
        let all = self.tiling.area(&self.grid, tile);
        let is_past = |area: &Rectangle| cell[0] >= area.rows.end || cell[1] >= area.columns.end;
        if self.whole.iter().any(|whole| whole.tile == tile && is_past(&whole.area)) {
            return all;
        }
        // The cell's siblings may lie as far from it as a step reaches.
        let side = if has_lanes::<G, V>() && !self.grid.has_band() { BLOCK } else { usize::MAX };
        let around =
            |track: usize| cell[track].saturating_sub(side)..cell[track] + 1 + G::PLAN.reach[track];
        all.meet(&Rectangle::new(around(0), around(1)))
    }

    /// Fills a part of a tile again, in the memory of an `old` one. An error stays with the
    /// meter.
    fn refill<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        tile: [usize; 2],
        area: Rectangle,
        old: Option<Whole<V, N>>,
    ) -> Result<Whole<V, N>, Error> {
        let (grid, meter) = (&self.grid, job.scene.meter);
        let (mut cells, mut starts, freed) =
            old.map_or_else(Default::default, |old| (old.cells, old.starts, old.bytes));
        starts.clear();
        let mut count = 0;
        for row in area.rows.clone() {
            starts.push(count);
            count += meet(&area.columns, &grid.columns(row)).len();
        }
        let mut bytes = count.max(cells.capacity()) * size_of::<Cell<V, N>>();
        meter.exchange(freed, bytes);
        meter.check()?;
        cells.clear();
        cells.reserve_exact(count);

        let mut edges = self.edges[self.places[&tile].clone()].to_vec();
        meter.exchange(0, owned_bytes::<G, A>(edges.as_flattened()));
        let all = self.tiling.area(grid, tile);
        let first = grid.diagonals_near(G::PLAN, &all).start;
        let frontier = &mut Frontier { cells: &mut edges, first, grid, origin: &self.apart[0] };
        let upto =
            Rectangle::new(all.rows.start..area.rows.end, all.columns.start..area.columns.end);
        let mut measure = Arena::measuring();
        measure.room::<u8>(self.scratch);
        let scratch = self.heap.arena(measure.size())?.room(self.scratch);
        for before in upto.around(&area).into_iter().filter(|before| !before.is_empty()) {
            tile::fill(job, frontier, before, scratch, None);
        }
        let observer = &mut |frontier: &Frontier<'_, V, N>, row: usize, columns: Range<usize>| {
            let before = cells.len();
            cells.extend(columns.map(|column| frontier.at(G::PLAN, [row, column]).clone()));
            let owned = owned_bytes::<G, A>(cells[before..].as_flattened());
            meter.exchange(0, owned);
            bytes += owned;
        };
        rows::fill(job, frontier, area.clone(), Some(observer));
        meter.exchange(owned_bytes::<G, A>(edges.as_flattened()), 0);
        meter.check()?;
        Ok(Whole { tile, area, cells, starts, bytes })
    }
}
