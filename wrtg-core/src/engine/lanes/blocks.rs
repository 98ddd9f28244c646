//! Inner cells one at a time, as in the textbook's loop with one row of plain values.
//!
//! ```text
//! for each block:
//!     (above, side) = the row above it and the column on its left, from the frontier
//!     for each two rows:                      -- two, so that one works while the other waits
//!         for each column, for both rows:
//!             (diagonal, left, above[column]) = (above[column], cell, cell)
//!         side[row] = left
//!     above and side go to the frontier
//! ```

use super::grid::{Cell, Rectangle, diagonal, token_at, tokens};
use super::hoist::NO_AXES;
use super::lane::{LaneCell, Surroundings, compute};
use super::plan::{Plane, Presence, TwoTracks, WIDEST_WINDOW};
use crate::const_if::const_if;
use crate::fixpoint::Job;
use crate::language::Scene;
use crate::weight::{Algebra, Marks, Stripe, Value};
use core::array::{from_fn, repeat};
use core::mem::needs_drop;
use core::ops::Range;

/// The most rows and columns of a block.
pub(super) const BLOCK: usize = 32;

/// Whether a plan looks only one cell back, and its cells are small enough to keep on the stack.
pub(super) const fn has_blocks<G: TwoTracks, V, const N: usize>() -> bool {
    G::PLAN.reach[0] + G::PLAN.reach[1] == 2 && size_of::<[V; N]>() <= 256 && !needs_drop::<V>()
}

/// Whether a cell has each value that is always there, and that steps read from `back` cells away.
#[inline(always)]
pub(super) fn is_whole<G: TwoTracks, const N: usize>(present: [bool; N], back: [usize; 2]) -> bool {
    let is_read = |plane: &Plane| {
        plane.presence == Presence::Always && plane.reach[0] >= back[0] && plane.reach[1] >= back[1]
    };
    (0..N).all(|at| present[at] || !is_read(&G::PLAN.planes[at]))
}

/// Computes a rectangle of at most [`BLOCK`] rows of inner cells. It gives the columns that are left,
/// since a cell before them lacks a value.
#[inline(never)]
pub(super) fn fill<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    cells: &mut [Cell<Value<G, A>, N>],
    first: isize,
    Rectangle { rows, columns }: &Rectangle,
) -> Range<usize> {
    let (mut start, height) = (columns.start, rows.len());
    while start < columns.end {
        // The cells before the block: those on its left from the lowest up, the corner, those above.
        let width = (columns.end - start).min(BLOCK);
        let lowest = (diagonal([rows.end, start]) - first).cast_unsigned();
        let cells = &mut cells[lowest..][..height + 1 + width];
        let are_whole = |cells: &[Cell<Value<G, A>, N>], back| {
            cells.iter().all(|cell| is_whole::<G, N>(from_fn(|at| cell[at].is_some()), back))
        };
        let is_ready = are_whole(&cells[..height], [0, 1])
            && are_whole(&cells[height..][..1], [1, 1])
            && are_whole(&cells[height + 1..], [1, 0]);
        let Some(filler) = cells.as_flattened().iter().flatten().next().filter(|_| is_ready) else {
            break;
        };
        let load = |cell: &Cell<Value<G, A>, N>| Plain::<G, _, N>::of(cell, filler);
        let corner = load(&cells[height]);
        let (mut side, mut above): ([_; BLOCK], [_; BLOCK]) =
            (repeat(corner.clone()), repeat(corner.clone()));
        let (side, above) = (&mut side[..height], &mut above[..width]);
        side.iter_mut().zip(cells[..height].iter().rev()).for_each(|(own, cell)| *own = load(cell));
        above.iter_mut().zip(&cells[height + 1..]).for_each(|(own, cell)| *own = load(cell));
        block(job, job.algebra, [rows.start, start], corner, side, above);
        cells[..height + width]
            .iter_mut()
            .rev()
            .zip(&*side)
            .for_each(|(cell, own)| own.store(cell));
        cells[1..].iter_mut().zip(&*above).for_each(|(cell, own)| own.store(cell));
        start += width;
    }
    start..columns.end
}

/// Computes the block from the cell `first` on. The cells on its left and above it, which must be
/// [whole](is_whole), become its last column and its last row.
#[inline(never)]
pub(super) fn block<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    algebra: &A,
    first: [usize; 2],
    mut corner: Plain<G, Value<G, A>, N>,
    side: &mut [Plain<G, Value<G, A>, N>],
    above: &mut [Plain<G, Value<G, A>, N>],
) {
    let input = job.scene.input.clone();
    let (scene, mut marks) = (Scene { input: &input, ..job.scene }, Marks::NONE);
    // A cell of many steps keeps the processor busy on its own.
    let paired = const_if!(G::PLAN.steps.len() <= 6 && size_of::<[Value<G, A>; N]>() <= 8 => {
        let pairs = side.as_chunks_mut().0;
        marks = strips::<G, A, N, 2>(scene, algebra, first, &mut corner, pairs, above);
        2 * pairs.len()
    })
    .unwrap_or(0);
    let (first, rest) = ([first[0] + paired, first[1]], side[paired..].as_chunks_mut().0);
    if marks
        .join(strips::<G, A, N, 1>(scene, algebra, first, &mut corner, rest, above))
        .overflowed()
    {
        job.scene.meter.overflow();
    }
}

/// The same for strips of `H` rows. The corner moves down with them.
#[inline(always)]
fn strips<G: TwoTracks, A: Algebra<G>, const N: usize, const H: usize>(
    scene: Scene<'_, '_, G>,
    algebra: &A,
    first: [usize; 2],
    corner: &mut Plain<G, Value<G, A>, N>,
    side: &mut [[Plain<G, Value<G, A>, N>; H]],
    above: &mut [Plain<G, Value<G, A>, N>],
) -> Marks {
    let (window, mirrored) = const { (G::PLAN.window, G::PLAN.mirrored) };
    let ((down, across), mut marks) = (G::tracks(&scene), Marks::NONE);
    let (lengths, filler) = ([down.len(), across.len()], corner.values[0].clone());
    let across = tokens(across, mirrored[1], first[1], above.len(), window[1]);
    for (strip, side) in side.iter_mut().enumerate() {
        let (row, mut left) = (first[0] + strip * H, side.clone());
        let mut diagonal = core::mem::replace(corner, left[H - 1].clone());
        let mut own = [[None; WIDEST_WINDOW]; H];
        for (lower, tokens) in own.iter_mut().enumerate() {
            for (back, token) in tokens[..window[0]].iter_mut().enumerate() {
                *token = Some(token_at(down, mirrored[0], row + lower - back));
            }
        }
        for (column, above) in above.iter_mut().enumerate() {
            let (mut before, mut up) = (diagonal, above.clone());
            diagonal = up.clone();
            for lower in 0..H {
                let cell = compute::<G, A, N, NO_AXES>(
                    LaneCell { scene, lengths, cell: [row + lower, first[1] + column] },
                    algebra,
                    &filler,
                    &Neighbours([&before, &up, &left[lower]]),
                    #[inline(always)]
                    |back| own[lower][back].unwrap_or_else(|| crate::__private::unreachable()),
                    #[inline(always)]
                    |back| token_at(across, mirrored[1], window[1] + column - back),
                );
                (marks, up) = (marks.join(cell.marks), Plain::new(cell.values, cell.present));
                before = core::mem::replace(&mut left[lower], up.clone());
            }
            *above = up;
        }
        *side = left;
    }
    marks
}

/// A cell as the loop holds it. Its flags take no memory unless a plane can lack a value.
pub(super) struct Plain<G: TwoTracks, V, const N: usize> {
    pub values: [V; N],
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
    pub fn new(values: [V; N], present: [bool; N]) -> Self {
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
        let (cell, plane) = const {
            let cell = match G::PLAN.steps[S].back {
                [1, 1] => 0,
                [0, _] => 2,
                _ => 1,
            };
            (cell, if let Some(plane) = G::PLAN.steps[S].child { plane } else { 0 })
        };
        let cell = self.0[cell];
        (cell.values[plane].clone(), cell.present[plane].get(0))
    }

    #[inline(always)]
    fn entry(&self, _: usize, _: usize, _: usize) -> u64 {
        0
    }
}
