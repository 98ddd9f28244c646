//! Cells one at a time, as in the textbook's loop. This takes the frame, small inputs, and values
//! that own memory.
//!
//! ```text
//! for i in rows:
//!     for j in the columns of row i that are in the band:
//!         for each step that applies: cell[plane] ⊕= rule(frontier[i - up, j - left][child])
//!         frontier[i, j] = cell
//! ```

use super::cell::{any_cell, one_cell, replace};
use super::frontier::Frontier;
use super::grid::{Cell, Grid, Rectangle, empty, meet};
use super::plan::TwoTracks;
use super::{blocks, inner_rows};
use crate::const_if::const_if;
use crate::fixpoint::Job;
use crate::language::Scene;
use crate::weight::{Algebra, Value};
use core::mem::needs_drop;
use core::ops::Range;

/// Sees a row and some of its columns, while those cells are the last of their diagonals.
pub(super) type Observer<'o, V, const N: usize> =
    dyn FnMut(&Frontier<'_, V, N>, usize, Range<usize>) + 'o;

/// Computes those cells of `area` that are in the band. It stops early if values outgrow the
/// memory limit.
#[inline(always)]
pub(super) fn fill<'s, G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'s, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    area: Rectangle,
    observer: Option<&mut Observer<'s, Value<G, A>, N>>,
) {
    if area.is_empty() {
    } else if observer.is_some() || frontier.grid.is_origin_apart() {
        fill_row_by_row(job, frontier, area, observer);
    } else {
        fill_at_once(job, frontier, area);
    }
}

#[inline(never)]
fn fill_row_by_row<'s, G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'s, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    area: Rectangle,
    mut observer: Option<&mut Observer<'s, Value<G, A>, N>>,
) {
    let grid = frontier.grid;
    for row in area.rows {
        let own = meet(&area.columns, &grid.columns(row));
        let mut columns = own.clone();
        if grid.is_origin_apart() && row <= G::PLAN.reach[0] {
            for column in meet(&own, &(0..G::PLAN.reach[1] + 1)) {
                let cell = &mut any_cell(job, frontier, [row, column]);
                replace(job, frontier.at_mut(G::PLAN, [row, column]), cell);
                columns.start = column + 1;
            }
        }
        fill_at_once(job, frontier, Rectangle::new(row..row + 1, columns));
        if job.is_spent() {
            return;
        }
        if let Some(observer) = observer.as_mut().filter(|_| !own.is_empty()) {
            observer(frontier, row, own);
        }
    }
}

/// Computes cells of which no child is kept apart.
#[inline(never)]
fn fill_at_once<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    area: Rectangle,
) {
    let (grid, first, cells) = (frontier.grid, frontier.first, &mut *frontier.cells);
    // Beside an allocation the tests of the frame cost nothing.
    if const { !needs_drop::<Value<G, A>>() } {
        let inner = area.meet(&grid.inner(G::PLAN));
        if !inner.is_empty() {
            for (side, frame) in area.around(&inner).iter().enumerate() {
                if side == 2 {
                    fill_inner(job, cells, (grid, first), inner.clone());
                }
                if !frame.is_empty() {
                    sweep(job, job.algebra, cells, (grid, first), frame);
                }
            }
            return;
        }
    }
    sweep(job, job.algebra, cells, (grid, first), &area);
}

/// Computes those of a rectangle of inner cells that are in the band.
#[cfg_attr(not(debug_assertions), inline(always))]
fn fill_inner<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    cells: &mut [Cell<Value<G, A>, N>],
    (grid, first): (&Grid, isize),
    mut area: Rectangle,
) {
    let has_blocks = area.rows.len() > 1 && !grid.has_band();
    while !area.is_empty() {
        let mut strip = area.clone();
        if has_blocks {
            const_if!(blocks::has_blocks::<G, Value<G, A>, N>() => {
                strip.rows.end = strip.rows.end.min(strip.rows.start + blocks::BLOCK);
                strip.columns = blocks::fill(job, cells, first, &strip);
            });
        }
        if !strip.is_empty() {
            inner_rows::fill(job, job.algebra, cells, (grid, first), &strip);
        }
        area.rows.start = strip.rows.end;
    }
}

/// The loop with every test. `cells` are those of a frontier, whose lowest diagonal is `first`.
///
/// They and the algebra are parameters, and the input is a local, so that the compiler knows that
/// writing a cell changes nothing else.
#[inline(never)]
fn sweep<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    algebra: &A,
    cells: &mut [Cell<Value<G, A>, N>],
    (grid, first): (&Grid, isize),
    area: &Rectangle,
) {
    let input = job.scene.input.clone();
    let job = &Job { scene: Scene { input: &input, ..job.scene }, algebra, settings: job.settings };
    let frontier = &mut Frontier { cells, first, grid, origin: &empty() };
    let is_within = grid.holds(area);
    for row in area.rows.clone() {
        let columns =
            if is_within { area.columns.clone() } else { meet(&area.columns, &grid.columns(row)) };
        for column in columns {
            if job.is_spent() {
                return;
            }
            one_cell::<G, A, N, false>(job, frontier, [row, column]);
        }
    }
}
