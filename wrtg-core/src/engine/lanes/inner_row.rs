//! The inner cells of one row, one at a time, with the cell to the left in registers.

use super::grid::{Cell, token_at, tokens};
use super::hoist::NO_AXES;
use super::lane::{Computed, Place, Surroundings, compute};
use super::plan::{EachStep, Presence, TwoTracks};
use crate::fixpoint::Job;
use crate::weight::{Algebra, Marks, Value};
use core::array::from_fn;
use core::marker::PhantomData;
use core::ops::Range;

/// Computes inner cells of a row for as long as they have the children that they rely on, and
/// tells how many. `cells` are a frontier's, from the lowest diagonal that the first can reach.
#[inline(always)]
pub(super) fn run<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    cells: &mut [Cell<Value<G, A>, N>],
    [up, left, depth]: [usize; 3],
    row: usize,
    columns: Range<usize>,
) -> usize {
    let (window, mirrored) = const { (G::PLAN.window, G::PLAN.mirrored) };
    let (count, (down, across)) = (columns.len(), G::tracks(&job.scene));
    let (lengths, cells) = ([down.len(), across.len()], &mut cells[..(count + left + up) * depth]);
    let down = tokens(down, mirrored[0], row, 1, window[0]);
    let across = tokens(across, mirrored[1], columns.start, count, window[1]);

    let before = &cells[(left - 1) * depth + (row & (depth - 1))];
    let Some(filler) = before.iter().flatten().next().cloned() else { return 0 };
    let mut last = Computed::<_, N> {
        values: from_fn(|plane| before[plane].as_ref().unwrap_or(&filler).clone()),
        present: from_fn(|plane| before[plane].is_some()),
        marks: Marks::NONE,
    };
    let (mut done, mut marks) = (0, Marks::NONE);
    while done < count {
        let mut near =
            Near::<G, _, N> { cells, last: &last, filler: &filler, own: done + left, depth, row, is_whole: true, grammar: PhantomData };
        G::each_step(&mut near);
        if !near.is_whole {
            break;
        }
        last = compute::<G, A, N, NO_AXES>(
            Place { scene: job.scene, lengths, cell: [row, columns.start + done] },
            job.algebra,
            &filler,
            &near,
            #[inline(always)]
            |back| token_at(down, mirrored[0], window[0] - back),
            #[inline(always)]
            |back| token_at(across, mirrored[1], window[1] + done - back),
        );
        let cell = &mut cells[(done + left) * depth + (row & (depth - 1))];
        for plane in 0..N {
            cell[plane] = last.present[plane].then(|| last.values[plane].clone());
        }
        (done, marks) = (done + 1, marks.join(last.marks));
    }
    if marks.overflowed() {
        job.scene.meter.overflow();
    }
    done
}

/// The children of a cell.
struct Near<'n, G, V, const N: usize> {
    cells: &'n [Cell<V, N>],
    last: &'n Computed<V, N>,
    filler: &'n V,
    /// The cell's diagonal among `cells`, of which each has `depth`.
    own: usize,
    depth: usize,
    row: usize,
    /// Whether the steps visited so far have the children that are always there.
    is_whole: bool,
    grammar: PhantomData<G>,
}

impl<G: TwoTracks, V: Clone, const N: usize> Surroundings<V> for Near<'_, G, V, N> {
    #[inline(always)]
    fn child<const S: usize>(&self) -> (V, bool) {
        let ([up, left], child) = const { (G::PLAN.steps[S].back, G::PLAN.steps[S].child) };
        let plane = child.unwrap_or(0);
        if [up, left] == [0, 1] {
            return (self.last.values[plane].clone(), self.last.present[plane]);
        }
        let cell = &self.cells[(self.own + up - left) * self.depth + ((self.row - up) & (self.depth - 1))];
        match &cell[plane] {
            Some(value) => (value.clone(), true),
            None => (self.filler.clone(), false),
        }
    }

    #[inline(always)]
    fn entry(&self, _: usize, _: usize, _: usize) -> u64 {
        0
    }
}

impl<G: TwoTracks, V: Clone, const N: usize> EachStep for Near<'_, G, V, N> {
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        if const {
            let step = &G::PLAN.steps[S];
            let is_elsewhere = step.is_inner && step.back[0] + step.back[1] > 0;
            is_elsewhere && matches!(step.child, Some(child) if matches!(G::PLAN.planes[child].presence, Presence::Always))
        } {
            self.is_whole = self.is_whole && self.child::<S>().1;
        }
    }
}
