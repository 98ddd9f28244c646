//! The grid row by row: its bands, and all of it when it is narrow.

use super::gather::Gatherer;
use super::step::{Step, is_idle, is_present, is_tracked, store};
use super::{Grid, View};
use crate::Error;
use crate::fixpoint::Job;
use crate::grammar::Fill;
use crate::grammar::program::{EachNonterminal, Program, Rules};
use crate::language::{Grammar, Scene};
use crate::weight::{Algebra, Value, Weighing};
use core::mem::MaybeUninit;
use core::ops::Range;

/// The cells between two reports of progress.
const REPORTED: usize = 1 << 20;

/// The rows that a narrow grid keeps: a power of two.
#[inline(always)]
pub(super) fn ring<G: Grammar>() -> usize {
    (G::MODEL.schedule.steps[0] + 1).next_power_of_two()
}

/// Rows of `stride` slots from slot `first` on. Row `i` takes the place of row `i & mask`.
#[derive(Clone, Copy)]
struct Band {
    first: usize,
    stride: usize,
    mask: usize,
}

impl Band {
    #[inline(always)]
    fn slot(self, [i, j]: [usize; 2]) -> usize {
        self.first + (i & self.mask) * self.stride + j
    }
}

struct Cell<'k, 's, 'a, G: Grammar, A: Algebra<G>, const INNER: bool> {
    job: &'k Job<'s, 'a, G, A>,
    slots: crate::chart::slots::Slots<Value<G, A>>,
    size: [usize; 2],
    plane: usize,
    band: Band,
    cell: [usize; 2],
}

impl<G: Grammar, A: Algebra<G>, const INNER: bool> EachNonterminal
    for Cell<'_, '_, '_, G, A, INNER>
{
    #[inline(always)]
    fn nonterminal<const N: usize, L: Rules>(&mut self, at: usize) {
        if const { is_idle(G::MODEL, N, INNER) } {
            return;
        }
        let Self { job, slots, size, plane, band, cell } = *self;
        let tracked = const { !INNER || is_tracked::<Value<G, A>>(G::MODEL.fill(N)) };
        let child = move |at: usize, back: [usize; 2]| {
            at * plane + band.slot([cell[0] - back[0], cell[1] - back[1]])
        };
        let step = Step::<G, A, _, INNER> {
            scene: &job.scene,
            algebra: job.algebra,
            slots,
            size,
            cell,
            child,
            sum: None,
        };
        // SAFETY: the band holds this cell and, written before it, all that are a step back.
        unsafe { store(job, slots, child(at, [0, 0]), tracked, step.sum::<L>(at)) }
    }
}

impl<V: Clone + PartialEq> Grid<'_, V> {
    /// Fills some `rows` of a band. Those from `gathered` on go to the goal.
    #[inline(always)]
    fn fill_band<G: Grammar, A: Weighing<G, V>>(
        &self,
        job: &Job<'_, '_, G, A>,
        band: Band,
        rows: Range<usize>,
        gathered: usize,
    ) {
        // SAFETY: no tile runs meanwhile, and the loop reaches values through this slice alone.
        self.sweep_band(job, job.algebra, unsafe { self.store.slots.all() }, band, rows, gathered);
    }

    /// The algebra and the values are parameters and the input is a local, so that the compiler
    /// knows that writing a cell changes none of the others.
    #[inline(never)]
    fn sweep_band<G, A>(
        &self,
        job: &Job<'_, '_, G, A>,
        algebra: &A,
        values: &mut [MaybeUninit<V>],
        band: Band,
        rows: Range<usize>,
        gathered: usize,
    ) where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let input = job.scene.input.clone();
        let job =
            &Job { scene: Scene { input: &input, ..job.scene }, algebra, settings: job.settings };
        let (slots, size, plane) = (self.store.slots.through(values), self.size, self.layout.plane);
        let (margins, columns) = (G::MODEL.schedule.margins, band.stride.min(size[1]));
        for i in rows {
            let outer = if i >= margins[0] { margins[1].min(columns) } else { columns };
            for j in 0..outer {
                G::Program::each(
                    G::MODEL,
                    &mut Cell::<G, A, false> { job, slots, size, plane, band, cell: [i, j] },
                );
            }
            for j in outer..columns {
                G::Program::each(
                    G::MODEL,
                    &mut Cell::<G, A, true> { job, slots, size, plane, band, cell: [i, j] },
                );
            }
            if const { G::MODEL.schedule.streams > 0 } && i >= gathered {
                let (first, columns) = (band.slot([i, 0]), 0..columns);
                G::Program::each(G::MODEL, &mut Gatherer::row(self, slots, job, i, columns, first));
            }
        }
    }

    /// Copies the start's last cell to the corner.
    ///
    /// # Safety
    /// `slot` holds that cell in the first plane.
    #[inline(always)]
    pub(super) unsafe fn keep_corner<G, A>(&self, job: &Job<'_, '_, G, A>, slot: usize)
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let (slots, plane) = (self.store.slots, G::MODEL.start * self.layout.plane);
        let fill = G::MODEL.nonterminals[G::MODEL.start].fill;
        let inner = self.is_inner::<G>([self.size[0] - 1, self.size[1] - 1]);
        if fill != Fill::Goal {
            // SAFETY: the caller's.
            unsafe {
                let value = is_present(slots, plane + slot, fill, inner)
                    .then(|| slots.value(plane + slot).clone());
                slots.put(job, plane + self.layout.corner, value);
            }
        }
    }

    #[inline(always)]
    pub(super) fn is_inner<G: Grammar>(&self, cell: [usize; 2]) -> bool {
        cell[0] >= G::MODEL.schedule.margins[0] && cell[1] >= G::MODEL.schedule.margins[1]
    }

    /// Fills a narrow grid.
    #[inline(always)]
    pub(super) fn fill_rows<G, A>(&self, job: &Job<'_, '_, G, A>) -> Result<(), Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let [rows, columns] = self.size;
        let band = Band { first: 0, stride: columns, mask: ring::<G>() - 1 };
        let mut done = 0;
        while done < rows {
            let next = rows.min(done + (REPORTED >> columns.ilog2()).max(1));
            self.fill_band(job, band, done..next, 0);
            job.settings.report(next, Some(rows))?;
            done = next;
        }
        // SAFETY: that cell was filled last.
        unsafe { self.keep_corner(job, band.slot([rows - 1, columns - 1])) };
        job.scene.meter.check()
    }

    /// The first rows and the first columns of a tiled grid.
    pub(super) fn bands<G: Grammar>(&self) -> [View; 2] {
        let width = G::MODEL.schedule.margins[1];
        [
            View::new(0, [0, 0], [self.size[1], 1]),
            View::new(self.layout.left_band, [0, 0], [width, 1]),
        ]
    }

    /// The slot of a cell that is no inner one.
    pub(super) fn band_slot<G: Grammar>(&self, cell: [usize; 2]) -> usize {
        self.bands::<G>()[usize::from(cell[0] >= G::MODEL.schedule.margins[0])].slot(cell)
    }

    /// Fills them.
    pub(super) fn fill_bands<G, A>(&self, job: &Job<'_, '_, G, A>)
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let [top, left] = self.bands::<G>().map(|view| Band {
            first: view.origin,
            stride: view.strides[0],
            mask: usize::MAX,
        });
        let above = G::MODEL.schedule.margins[0].min(self.size[0]);
        self.fill_band(job, top, 0..above, 0);
        self.fill_band(job, left, 0..self.size[0], above);
        let last = [self.size[0] - 1, self.size[1] - 1];
        if !self.is_inner::<G>(last) {
            // SAFETY: that cell is in a band.
            unsafe { self.keep_corner(job, self.band_slot::<G>(last)) };
        }
    }
}
