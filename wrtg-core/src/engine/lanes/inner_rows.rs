//! Inner cells one at a time, row by row, with the cell to the left in registers.

use super::cell::edge_cell;
use super::frontier::Frontier;
use super::grid::{Cell, Grid, Rectangle, diagonal, empty, meet, token_at, tokens};
use super::hoist::NO_AXES;
use super::lane::{Computed, LaneCell, Surroundings, compute};
use super::plan::{EachStep, Presence, TwoTracks, WIDEST_WINDOW};
use crate::fixpoint::Job;
use crate::language::Scene;
use crate::weight::{Algebra, Marks, Value};
use core::array::from_fn;
use core::marker::PhantomData;

/// Computes those of a rectangle of inner cells that are in the band. `cells` are those of a
/// frontier, whose lowest diagonal is `first`.
#[inline(never)]
pub(super) fn fill<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    algebra: &A,
    cells: &mut [Cell<Value<G, A>, N>],
    (grid, first): (&Grid, isize),
    area: &Rectangle,
) {
    let (window, mirrored) = const { (G::PLAN.window, G::PLAN.mirrored) };
    let input = job.scene.input.clone();
    let scene = Scene { input: &input, ..job.scene };
    let ([up, left], depth, (down, across)) =
        (grid.reach(G::PLAN), grid.depth(G::PLAN), G::tracks(&scene));
    let (lengths, is_within, mut marks) =
        ([down.len(), across.len()], grid.holds(area), Marks::NONE);
    for row in area.rows.clone() {
        let columns =
            if is_within { area.columns.clone() } else { meet(&area.columns, &grid.columns(row)) };
        if columns.is_empty() {
            continue;
        }
        // The row's cells have the diagonals from `left` on, among those that they can reach.
        let (count, lowest) =
            (columns.end - columns.start, diagonal([row, columns.start]) - left.cast_signed());
        let cells =
            &mut cells[(lowest - first).cast_unsigned() * depth..][..(left + count + up) * depth];
        let own = |done: usize| (left + done) * depth + (row & (depth - 1));
        let down: [_; WIDEST_WINDOW] = from_fn(
            #[inline(always)]
            |back| (back < window[0]).then(|| token_at(down, mirrored[0], row - back)),
        );
        let across = tokens(across, mirrored[1], columns.start, count, window[1]);

        let (mut done, mut last) = (0, unpack(&cells[own(0) - depth]));
        while done < count {
            // As this loop has another inside, the compiler does not turn its choices between two
            // values into branches, which the processor could not predict.
            while done < count
                && !last.as_ref().is_some_and(|last| {
                    CellChildren::<G, _, N>::new(cells, last, [left + done, depth, row])
                        .has_all_children()
                })
            {
                edge_cell(
                    job,
                    &mut Frontier { cells, first: lowest, grid, origin: &empty() },
                    [row, columns.start + done],
                );
                (last, done) = (unpack(&cells[own(done)]), done + 1);
            }
            let Some(before) = last.as_ref().filter(|_| done < count) else { break };
            let cell = compute::<G, A, N, NO_AXES>(
                LaneCell { scene, lengths, cell: [row, columns.start + done] },
                algebra,
                &before.values[0],
                &CellChildren::<G, _, N>::new(cells, before, [left + done, depth, row]),
                #[inline(always)]
                |back| down[back].unwrap_or_else(|| crate::__private::unreachable()),
                #[inline(always)]
                |back| token_at(across, mirrored[1], window[1] + done - back),
            );
            for (plane, value) in cells[own(done)].iter_mut().enumerate() {
                *value = cell.present[plane].then(|| cell.values[plane].clone());
            }
            (done, marks) = (done + 1, marks.join(cell.marks));
            last = Some(cell);
        }
    }
    if marks.overflowed() {
        job.scene.meter.overflow();
    }
}

/// A cell as a lane has it, if it has any value to stand in for those that it lacks.
#[inline(always)]
fn unpack<V: Clone, const N: usize>(cell: &Cell<V, N>) -> Option<Computed<V, N>> {
    let filler = cell.iter().find_map(Option::as_ref)?;
    Some(Computed {
        values: from_fn(|plane| cell[plane].as_ref().unwrap_or(filler).clone()),
        present: from_fn(|plane| cell[plane].is_some()),
        marks: Marks::NONE,
    })
}

/// The children of a cell.
struct CellChildren<'n, G, V, const N: usize> {
    cells: &'n [Cell<V, N>],
    last: &'n Computed<V, N>,
    /// The cell's diagonal among `cells`, of which each has `depth`.
    own: usize,
    depth: usize,
    row: usize,
    /// Whether the steps visited so far have the children that are always there.
    is_whole: bool,
    grammar: PhantomData<G>,
}

impl<'n, G: TwoTracks, V: Clone, const N: usize> CellChildren<'n, G, V, N> {
    #[inline(always)]
    fn new(
        cells: &'n [Cell<V, N>],
        last: &'n Computed<V, N>,
        [own, depth, row]: [usize; 3],
    ) -> Self {
        Self { cells, last, own, depth, row, is_whole: true, grammar: PhantomData }
    }

    /// Whether it has all children of the planes that are always there.
    #[inline(always)]
    fn has_all_children(mut self) -> bool {
        G::each_step(&mut self);
        self.is_whole
    }
}

impl<G: TwoTracks, V: Clone, const N: usize> Surroundings<V> for CellChildren<'_, G, V, N> {
    #[inline(always)]
    fn child<const S: usize>(&self) -> (V, bool) {
        let ([up, left], child) = const { (G::PLAN.steps[S].back, G::PLAN.steps[S].child) };
        let plane = child.unwrap_or(0);
        if [up, left] == [0, 1] {
            return (self.last.values[plane].clone(), self.last.present[plane]);
        }
        let cell =
            &self.cells[(self.own + up - left) * self.depth + ((self.row - up) & (self.depth - 1))];
        match &cell[plane] {
            Some(value) => (value.clone(), true),
            None => (self.last.values[plane].clone(), false),
        }
    }

    #[inline(always)]
    fn entry(&self, _: usize, _: usize, _: usize) -> u64 {
        0
    }
}

impl<G: TwoTracks, V: Clone, const N: usize> EachStep for CellChildren<'_, G, V, N> {
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        if const {
            let step = &G::PLAN.steps[S];
            let is_elsewhere = step.is_inner && step.back[0] + step.back[1] > 0;
            is_elsewhere
                && matches!(step.child, Some(child) if matches!(G::PLAN.planes[child].presence, Presence::Always))
        } {
            self.is_whole = self.is_whole && self.child::<S>().1;
        }
    }
}
