//! Inner cells one at a time, as in the textbook's loop with one row of plain values.
//!
//! ```text
//! for each block of a few columns:
//!     above = the row above the block, from the frontier
//!     for each row:
//!         for each column: (diagonal, left, above[column]) = (above[column], cell, cell)
//!         the row's last cell goes to the frontier
//!     and so does the last row
//! ```

use super::grid::{Cell, Grid, Rectangle, diagonal, empty, token_at, tokens};
use super::hoist::NO_AXES;
use super::lane::{LaneCell, Surroundings, compute};
use super::plan::{Plane, Presence, TwoTracks, WIDEST_WINDOW};
use crate::fixpoint::Job;
use crate::language::Scene;
use crate::weight::{Algebra, Marks, Stripe, Value};
use core::array::from_fn;
use core::ops::Range;

/// The most columns of a block.
const BLOCK: usize = 32;

/// Computes a rectangle of inner cells of a plan that looks only one cell back, in blocks of columns
/// whose last row is in a local array. It gives the columns that are left, since a cell before them
/// lacks a value.
#[inline(never)]
pub(super) fn fill<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    algebra: &A,
    cells: &mut [Cell<Value<G, A>, N>],
    (grid, first): (&Grid, isize),
    Rectangle { rows, columns }: &Rectangle,
) -> Range<usize> {
    let (window, mirrored) = const { (G::PLAN.window, G::PLAN.mirrored) };
    let input = job.scene.input.clone();
    let scene = Scene { input: &input, ..job.scene };
    let (down, across) = G::tracks(&scene);
    let (lengths, height) = ([down.len(), across.len()], rows.len());
    let down = tokens(down, mirrored[0], rows.start, height, window[0]);
    let (mut start, mut marks) = (columns.start, Marks::NONE);
    debug_assert!(grid.depth(G::PLAN) == 1);
    while start < columns.end {
        // The cells before the block: those on its left from the lowest up, the corner, those above.
        let width = (columns.end - start).clamp(1, BLOCK);
        let lowest = (diagonal([rows.end, start]) - first).cast_unsigned();
        let cells = &mut cells[lowest..][..height + 1 + width];
        let is_whole = |cells: &[Cell<Value<G, A>, N>], reach: [usize; 2]| {
            let is_read = |plane: &Plane| {
                plane.presence == Presence::Always
                    && (0..2).all(|track| plane.reach[track] >= reach[track])
            };
            cells
                .iter()
                .all(|cell| (0..N).all(|at| !is_read(&G::PLAN.planes[at]) || cell[at].is_some()))
        };
        let is_ready = is_whole(&cells[..height], [0, 1])
            && is_whole(&cells[height..][..1], [1, 1])
            && is_whole(&cells[height + 1..], [1, 0]);
        let Some(filler) =
            cells.as_flattened().iter().flatten().next().filter(|_| is_ready).cloned()
        else {
            break;
        };
        let load = |cell: &Cell<Value<G, A>, N>| Plain::<G, _, N>::of(cell, &filler);
        let mut above: [_; BLOCK] = from_fn(|_| load(&empty()));
        let above = &mut above[..width];
        above.iter_mut().zip(&cells[height + 1..]).for_each(|(own, cell)| *own = load(cell));
        let (across, mut corner) =
            (tokens(across, mirrored[1], start, width, window[1]), load(&cells[height]));
        for row in 0..height {
            let mut left = load(&cells[height - 1 - row]);
            let mut diagonal = core::mem::replace(&mut corner, left.clone());
            let down: [_; WIDEST_WINDOW] = from_fn(
                #[inline(always)]
                |back| {
                    (back < window[0]).then(|| token_at(down, mirrored[0], window[0] + row - back))
                },
            );
            for (column, up) in above.iter_mut().enumerate() {
                let cell = compute::<G, A, N, NO_AXES>(
                    LaneCell { scene, lengths, cell: [rows.start + row, start + column] },
                    algebra,
                    &filler,
                    &Neighbours([&diagonal, up, &left]),
                    #[inline(always)]
                    |back| down[back].unwrap_or_else(|| crate::__private::unreachable()),
                    #[inline(always)]
                    |back| token_at(across, mirrored[1], window[1] + column - back),
                );
                marks = marks.join(cell.marks);
                left = Plain::new(cell.values, cell.present);
                diagonal = core::mem::replace(up, left.clone());
            }
            left.store(&mut cells[height - 1 - row + width]);
        }
        cells[1..].iter_mut().zip(&*above).for_each(|(cell, own)| own.store(cell));
        start += width;
    }
    if marks.overflowed() {
        job.scene.meter.overflow();
    }
    start..columns.end
}

/// A cell as the loop holds it. Its flags take no memory unless a plane can lack a value.
struct Plain<G: TwoTracks, V, const N: usize> {
    values: [V; N],
    present: [G::Flags<1>; N],
}

impl<G: TwoTracks, V: Clone, const N: usize> Clone for Plain<G, V, N> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self { values: self.values.clone(), present: self.present.clone() }
    }
}

impl<G: TwoTracks, V: Clone, const N: usize> Plain<G, V, N> {
    #[inline(always)]
    fn new(values: [V; N], present: [bool; N]) -> Self {
        Self { values, present: from_fn(|plane| Stripe::splat(&present[plane])) }
    }

    /// A cell of the frontier, with `filler` for the values that it lacks.
    #[inline(always)]
    fn of(cell: &Cell<V, N>, filler: &V) -> Self {
        let values = from_fn(|plane| cell[plane].as_ref().unwrap_or(filler).clone());
        Self::new(values, from_fn(|plane| cell[plane].is_some()))
    }

    /// Writes an inner cell to the frontier.
    #[inline(always)]
    fn store(&self, cell: &mut Cell<V, N>) {
        for (at, value) in cell.iter_mut().enumerate() {
            let is_present = G::PLAN.planes[at].is_inner() && self.present[at].get(0);
            *value = is_present.then(|| self.values[at].clone());
        }
    }
}

/// The cells on the diagonal, above and on the left.
struct Neighbours<'n, G: TwoTracks, V, const N: usize>([&'n Plain<G, V, N>; 3]);

impl<G: TwoTracks, V: Clone, const N: usize> Surroundings<V> for Neighbours<'_, G, V, N> {
    #[inline(always)]
    fn child<const S: usize>(&self) -> (V, bool) {
        let (back, child) = const { (G::PLAN.steps[S].back, G::PLAN.steps[S].child) };
        let (cell, plane) =
            (self.0[usize::from(back != [1, 1]) + usize::from(back[0] == 0)], child.unwrap_or(0));
        (cell.values[plane].clone(), cell.present[plane].get(0))
    }

    #[inline(always)]
    fn entry(&self, _: usize, _: usize, _: usize) -> u64 {
        0
    }
}
