//! A tile of the grid, anti-diagonal by anti-diagonal.
//!
//! Within a tile, rows and columns count from its *halo*: the cells a step above it and to its
//! left, which come from its neighbours' edges. A diagonal is stored by row.

use super::gather::{Gatherer, MOST_GATHERED};
use super::step::{Step, is_idle, is_tracked, store};
use super::{Grid, Keep, PAD, View};
use crate::chart::slots::Slots;
use crate::fixpoint::Job;
use crate::grammar::program::{EachNonterminal, Program, Rules};
use crate::language::{Grammar, Scene};
use crate::run::simd::{self, Kernel};
use crate::weight::{Algebra, Value, Weighing};
use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};

/// The inner cells of one diagonal of a tile.
#[derive(Clone, Copy)]
pub(super) struct Diagonal {
    /// The topmost, and its slot in the first plane.
    pub cell: [usize; 2],
    pub slot: usize,
    pub len: usize,
    /// Its place in the ring of diagonals, and the size of that.
    place: usize,
    ring: usize,
    pitch: usize,
}

impl Diagonal {
    /// The slot of the cell some steps back from the topmost.
    #[inline(always)]
    fn back(&self, back: [usize; 2]) -> usize {
        let diagonals = back[0] + back[1];
        let wrap = if self.place < diagonals { self.ring * self.pitch } else { 0 };
        self.slot + wrap - diagonals * self.pitch - back[0]
    }
}

/// Computes a diagonal of each nonterminal.
struct Sweeper<'k, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    grid: &'k Grid<'m, Value<G, A>>,
    job: &'k Job<'s, 'a, G, A>,
    diagonal: Diagonal,
}

impl<G: Grammar, A: Algebra<G>> EachNonterminal for Sweeper<'_, '_, '_, '_, G, A> {
    #[inline(always)]
    fn nonterminal<const N: usize, L: Rules>(&mut self, _: usize) {
        if const { is_idle(G::MODEL, N, true) } {
            return;
        }
        let (Self { grid, job, diagonal }, slots) = (&*self, self.grid.store.slots);
        let (kernel, first) =
            (Map::<G, A, N, L>(self, PhantomData), N * grid.layout.plane + diagonal.slot);
        // SAFETY: the settings hold an instruction set that the processor has. The diagonal's cells
        // are inner ones, and those a step back are in earlier diagonals or earlier planes.
        unsafe {
            if const { needs_drop::<Value<G, A>>() } {
                for at in 0..diagonal.len {
                    store(job, slots, first + at, true, kernel.cell(&job.scene, job.algebra, at));
                }
            } else {
                simd::run(
                    job.settings.instructions,
                    &kernel,
                    slots.run(first, diagonal.len),
                    job.algebra,
                );
            }
        }
    }
}

/// The loop over a diagonal of nonterminal `N`, whose rules are `L`.
struct Map<'k, 'm, 's, 'a, G: Grammar, A: Algebra<G>, const N: usize, L>(
    &'k Sweeper<'k, 'm, 's, 'a, G, A>,
    PhantomData<L>,
);

impl<G: Grammar, A: Algebra<G>, const N: usize, L: Rules> Map<'_, '_, '_, '_, G, A, N, L> {
    #[inline(always)]
    unsafe fn cell(&self, scene: &Scene<'_, '_, G>, algebra: &A, at: usize) -> Option<Value<G, A>> {
        let Sweeper { grid, diagonal, .. } = self.0;
        let (slots, size, plane) = (grid.store.slots, grid.size, grid.layout.plane);
        let cell = [diagonal.cell[0] + at, diagonal.cell[1] - at];
        let child = move |nonterminal: usize, back| nonterminal * plane + diagonal.back(back) + at;
        // SAFETY: the caller's.
        unsafe {
            Step::<G, A, _, true> { scene, algebra, slots, size, cell, child, sum: None }
                .sum::<L>(N)
        }
    }
}

impl<G: Grammar, A: Algebra<G>, const N: usize, L: Rules> Kernel<MaybeUninit<Value<G, A>>, A>
    for Map<'_, '_, '_, '_, G, A, N, L>
{
    /// # Safety
    /// `out` is the diagonal, whose values need no drop, and all a step back from it is written.
    #[inline(always)]
    unsafe fn run(&self, out: &mut [MaybeUninit<Value<G, A>>], algebra: &A) {
        let Sweeper { grid, job, diagonal } = self.0;
        let input = job.scene.input.clone();
        let scene = Scene { input: &input, ..job.scene };
        let (slots, first) = (grid.store.slots, N * grid.layout.plane + diagonal.slot);
        for (at, out) in out.iter_mut().enumerate() {
            // SAFETY: the caller's.
            unsafe {
                let value = self.cell(&scene, algebra, at);
                if const { is_tracked::<Value<G, A>>(G::MODEL.fill(N)) } {
                    slots.set_state(first + at, u8::from(value.is_some()));
                }
                if let Some(value) = value {
                    out.write(value);
                }
            }
        }
    }
}

/// Copies a cell from one slot to another, in each plane that has inner items.
struct Transfer<'k, 's, 'a, G: Grammar, A: Algebra<G>> {
    job: &'k Job<'s, 'a, G, A>,
    slots: Slots<Value<G, A>>,
    plane: usize,
    from: usize,
    to: usize,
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
                slots.put(self.job, to, slots.entry(from).cloned());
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
        let [rows, columns] = [inner[0] + steps[0], inner[1] + steps[1]];
        let [above, beside] = self.edges::<G>(tile);
        let is_last = [0, 1].map(|track| tile[track] + 1 == layout.tiles[track]);
        let below =
            (whole.is_none() && !is_last[0]).then(|| self.edges::<G>([tile[0] + 1, tile[1]])[0]);
        let after =
            (whole.is_none() && !is_last[1]).then(|| self.edges::<G>([tile[0], tile[1] + 1])[1]);

        let (pitch, short) = (layout.pitch, steps[0] + steps[1] + 1);
        let own = if self.keep == Keep::Strips { tile[0] * short * pitch } else { 0 };
        let (first, ring) =
            whole.map_or((layout.diagonals + own, short), |first| (first, rows + columns));
        let (slots, plane) = (self.store.slots, layout.plane);
        let copy =
            |from, to| G::Program::each(G::MODEL, &mut Transfer { job, slots, plane, from, to });
        let mut filled = [0; MOST_GATHERED];
        let (mut place, mut base) = (ring - 1, 0);
        for sum in 0..rows + columns - 1 {
            place = if place + 1 == ring { 0 } else { place + 1 };
            base = first + place * pitch + PAD - steps[0];
            let cell = |row: usize| [origin[0] + row, origin[1] + sum - row];
            let in_column = |column: usize| sum.checked_sub(column).filter(|&row| row < rows);
            let has_row = |row: usize| (row + steps[1]..row + columns).contains(&sum);
            for row in (0..steps[1]).filter_map(in_column) {
                copy(beside.slot(cell(row)), base + row);
            }
            for row in (0..steps[0]).filter(|&row| has_row(row)) {
                copy(above.slot(cell(row)), base + row);
            }
            let top = steps[0].max((sum + 1).saturating_sub(columns));
            let len = rows.min((sum + 1).saturating_sub(steps[1])).saturating_sub(top);
            if len > 0 {
                let diagonal =
                    Diagonal { cell: cell(top), slot: base + top, len, place, ring, pitch };
                G::Program::each(G::MODEL, &mut Sweeper { grid: self, job, diagonal });
                if const { G::MODEL.schedule.streams > 0 } && whole.is_none() {
                    G::Program::each(
                        G::MODEL,
                        &mut Gatherer::diagonal(self, job, diagonal, &mut filled),
                    );
                }
            }
            if let Some(below) = below {
                for row in (0..steps[0]).map(|row| inner[0] + row).filter(|&row| has_row(row)) {
                    copy(base + row, below.slot(cell(row)));
                }
            }
            if let Some(after) = after {
                for row in (0..steps[1]).filter_map(|column| in_column(inner[1] + column)) {
                    copy(base + row, after.slot(cell(row)));
                }
            }
        }
        if is_last == [true; 2] && whole.is_none() {
            // SAFETY: the last diagonal is that cell alone.
            unsafe { self.keep_corner(job, base + rows - 1) };
        }
    }
}
