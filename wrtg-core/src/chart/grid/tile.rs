//! A tile of the grid, anti-diagonal by anti-diagonal.
//!
//! Within a tile, rows and columns count from its *halo*: the cells a step above it and to its
//! left, which come from its neighbours' edges. A diagonal is stored by row.

use super::diagonal::{Chunk, Diagonal};
use super::gather::{Gatherer, MOST_GATHERED};
use super::step::{is_idle, is_tracked};
use super::{Grid, Keep, PAD, View};
use crate::chart::slots::Slots;
use crate::fixpoint::Job;
use crate::grammar::program::{EachNonterminal, Program, Rules};
use crate::language::{Grammar, Scene};
use crate::run::simd::{self, Kernel};
use crate::weight::{Algebra, Value, Weighing};
use core::mem::MaybeUninit;

/// Copies a cell from one slot to another, in each plane that has inner items.
struct Transfer<'k, 's, 'a, G: Grammar, A: Algebra<G>> {
    job: &'k Job<'s, 'a, G, A>,
    slots: Slots<Value<G, A>>,
    plane: usize,
    from: usize,
    to: usize,
}

impl<G: Grammar, A: Algebra<G>> Transfer<'_, '_, '_, G, A> {
    #[inline(always)]
    fn cell(&mut self, from: usize, to: usize) {
        (self.from, self.to) = (from, to);
        G::Program::each(G::MODEL, self);
    }
}

impl<G: Grammar, A: Algebra<G>> EachNonterminal for Transfer<'_, '_, '_, G, A> {
    #[inline(always)]
    fn nonterminal<const N: usize, L: Rules>(&mut self, _: usize) {
        let (slots, from, to) = (self.slots, N * self.plane + self.from, N * self.plane + self.to);
        // SAFETY: the source is written, and the target is this strip's. Where a cell of a band
        // is absent and no state says so, its bytes are copied, but no rule reads them.
        unsafe {
            if const { is_idle(G::MODEL, N, true) } {
            } else if const { is_tracked::<Value<G, A>>(G::MODEL.fill(N)) } {
                slots.put(self.job, to, slots.entry(from).cloned().value());
            } else {
                slots.copy(from, to);
            }
        }
    }
}

impl<V: Clone + PartialEq> Grid<'_, V> {
    /// The first cell of a tile's halo, and the rows and columns of the tile itself.
    pub(super) fn bounds<G: Grammar>(&self, tile: [usize; 2]) -> ([usize; 2], [usize; 2]) {
        let schedule = &G::MODEL.schedule;
        let first = [0, 1].map(|t| schedule.margins[t] + tile[t] * self.layout.tile[t]);
        let size = [0, 1].map(|t| self.layout.tile[t].min(self.size[t].saturating_sub(first[t])));
        ([0, 1].map(|t| first[t] - schedule.steps[t]), size)
    }

    /// The rows above a tile, and the columns to its left. Unless all edges are kept, a tile
    /// writes its own over these, always after it has read them.
    fn edges<G: Grammar>(&self, tile: [usize; 2]) -> [View; 2] {
        let (layout, steps) = (&self.layout, G::MODEL.schedule.steps);
        let ([i, j], bands) = (self.bounds::<G>(tile).0, self.bands::<G>());
        let height = layout.tile[0] + steps[0];
        let (above, beside) = match self.keep {
            Keep::Nothing => (0, 0),
            Keep::Strips => (0, tile[0]),
            Keep::Edges => (tile[0], tile[0] * layout.tiles[1] + tile[1]),
        };
        let above = View::new(
            layout.bottom_edges + above * steps[0] * self.size[1],
            [i, 0],
            [self.size[1], 1],
        );
        let beside =
            View::new(layout.right_edges + beside * steps[1] * height, [i, j], [1, height]);
        [if tile[0] == 0 { bands[0] } else { above }, if tile[1] == 0 { bands[1] } else { beside }]
    }

    /// Fills a tile, after those above it and to its left. With `whole`, it is filled a second
    /// time, and all its diagonals are kept from that slot on.
    pub(super) fn fill_tile<G, A>(
        &self,
        job: &Job<'_, '_, G, A>,
        tile: [usize; 2],
        whole: Option<usize>,
    ) where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let (layout, steps) = (self.layout, G::MODEL.schedule.steps);
        let (origin, inner) = self.bounds::<G>(tile);
        let size @ [rows, columns] = [inner[0] + steps[0], inner[1] + steps[1]];
        let is_last = [0, 1].map(|track| tile[track] + 1 == layout.tiles[track]);
        let outputs = [0, 1].map(|track| {
            let next = [tile[0] + 1 - track, tile[1] + track];
            (whole.is_none() && !is_last[track]).then(|| self.edges::<G>(next)[track])
        });
        let short = steps[0] + steps[1] + 1;
        let own = if self.keep == Keep::Strips { tile[0] * short * layout.pitch } else { 0 };
        let (first, ring) =
            whole.map_or((layout.diagonals + own, short), |first| (first, rows + columns));
        let (first, inputs, gathers) =
            (first + PAD - steps[0], self.edges::<G>(tile), whole.is_none());
        let kernel = Tile { grid: self, job, origin, size, inputs, outputs, first, ring, gathers };
        // SAFETY: the settings hold an instruction set that the processor has, and the tiles before
        // this one have written its edges. The last diagonal is the tile's last cell alone.
        unsafe {
            simd::run(job.settings.instructions, &kernel, &mut [], job.algebra);
            if is_last == [true; 2] && whole.is_none() {
                self.keep_corner(
                    job,
                    first + (rows + columns - 2) % ring * layout.pitch + rows - 1,
                );
            }
        }
    }
}

/// The loop over the diagonals of a tile.
struct Tile<'k, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    grid: &'k Grid<'m, Value<G, A>>,
    job: &'k Job<'s, 'a, G, A>,
    /// The first cell of the halo, and the rows and columns with it.
    origin: [usize; 2],
    size: [usize; 2],
    /// The edges that it reads above and to its left, and writes below and to its right.
    inputs: [View; 2],
    outputs: [Option<View>; 2],
    /// The slot of that cell, and the number of diagonals that are kept.
    first: usize,
    ring: usize,
    gathers: bool,
}

impl<G: Grammar, A: Algebra<G>> Kernel<Value<G, A>, A> for Tile<'_, '_, '_, '_, G, A> {
    /// # Safety
    /// The edges that it reads are written, and the diagonals are this thread's.
    #[inline(always)]
    unsafe fn run(&self, _: &mut [MaybeUninit<Value<G, A>>], algebra: &A) {
        let Self {
            grid, origin, size: [rows, columns], inputs, outputs, first, ring, gathers, ..
        } = *self;
        let input = self.job.scene.input.clone();
        let job = &Job {
            scene: Scene { input: &input, ..self.job.scene },
            algebra,
            settings: self.job.settings,
        };
        let (slots, size, steps) = (grid.store.slots, grid.size, G::MODEL.schedule.steps);
        let (plane, pitch) = (grid.layout.plane, grid.layout.pitch);
        let mut filled = [0; MOST_GATHERED];
        let mut place = ring - 1;
        for sum in 0..rows + columns - 1 {
            place = if place + 1 == ring { 0 } else { place + 1 };
            let base = first + place * pitch;
            let cell = move |row: usize| [origin[0] + row, origin[1] + sum - row];
            // Whether the diagonal meets a row right of the halo, or a column.
            let has_row = move |row: usize| sum.wrapping_sub(row + steps[1]) < columns - steps[1];
            let has_column = move |column: usize| sum.wrapping_sub(column) < rows;
            let mut copy = Transfer { job, slots, plane, from: 0, to: 0 };
            for column in 0..steps[1] {
                if has_column(column) {
                    copy.cell(inputs[1].slot(cell(sum - column)), base + sum - column);
                }
            }
            for row in 0..steps[0] {
                if has_row(row) {
                    copy.cell(inputs[0].slot(cell(row)), base + row);
                }
            }
            let top = steps[0].max((sum + 1).saturating_sub(columns));
            let len = rows.min((sum + 1).saturating_sub(steps[1])).saturating_sub(top);
            if len > 0 {
                let diagonal =
                    Diagonal { cell: cell(top), slot: base + top, len, place, ring, pitch };
                // SAFETY: the cells a step back are in the halo or in earlier diagonals.
                unsafe { Chunk { job, slots, size, plane, diagonal, skip: 0 }.all() };
                if const { G::MODEL.schedule.streams > 0 } && gathers {
                    G::Program::each(
                        G::MODEL,
                        &mut Gatherer::diagonal(grid, slots, job, diagonal, &mut filled),
                    );
                }
            }
            for back in 0..steps[0] {
                let row = rows - 1 - back;
                if let Some(below) = outputs[0]
                    && has_row(row)
                {
                    copy.cell(base + row, below.slot(cell(row)));
                }
            }
            for back in 0..steps[1] {
                let column = columns - 1 - back;
                if let Some(after) = outputs[1]
                    && has_column(column)
                {
                    copy.cell(base + sum - column, after.slot(cell(sum - column)));
                }
            }
        }
    }
}
