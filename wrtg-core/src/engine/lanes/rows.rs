//! Cells one at a time, as in the textbook's loop. This takes the frame, small inputs, and values
//! that own memory.
//!
//! ```text
//! for i in rows:
//!     for j in the columns of row i that are in the band:
//!         for each step that applies: cell[plane] ⊕= rule(frontier[i - up, j - left][child])
//!         frontier[i, j] = cell
//! ```

use super::frontier::Frontier;
use super::grid::{Cell, Grid, Rectangle, applies, empty, meet, places};
use super::inner_row::run;
use super::plan::{EachStep, Step, TwoTracks};
use crate::fixpoint::Job;
use crate::grammar::program::ANY;
use crate::language::Scene;
use crate::weight::{Algebra, Monoid, Value, lookup};
use core::mem::needs_drop;
use core::ops::Range;

/// Sees a row and some of its columns, while those cells are the last of their diagonals.
pub(super) type Observer<'o, V, const N: usize> =
    dyn FnMut(&Frontier<'_, V, N>, usize, Range<usize>) + 'o;

/// The memory that the values of a cell own.
#[inline(always)]
pub(super) fn owned_bytes<G: TwoTracks, A: Algebra<G>>(cell: &[Option<Value<G, A>>]) -> usize {
    cell.iter().flatten().map(A::Monoid::bytes).sum()
}

/// Computes those cells of `area` that are in the band. It stops early if values outgrow the
/// memory limit.
#[inline(never)]
pub(super) fn fill<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    area: Rectangle,
    mut observer: Option<&mut Observer<'_, Value<G, A>, N>>,
) {
    let (grid, mut rows) = (frontier.grid, area.rows.clone());
    while !rows.is_empty() && !area.columns.is_empty() {
        let (row, mut columns) = (rows.start, area.columns.clone());
        let own = meet(&columns, &grid.columns(row));
        let is_near_origin = grid.is_origin_apart() && row <= G::PLAN.reach[0];
        if is_near_origin {
            for column in meet(&own, &(0..G::PLAN.reach[1] + 1)) {
                let cell = &mut any_cell(job, frontier, [row, column]);
                replace(job, frontier.at_mut(G::PLAN, [row, column]), cell);
                columns.start = column + 1;
            }
        }
        rows.start = if is_near_origin || observer.is_some() { row + 1 } else { rows.end };
        let Frontier { first, origin, .. } = *frontier;
        let rest = Frontier { cells: &mut [], first, grid, origin };
        sweep(job, job.algebra, frontier.cells, &rest, Rectangle::new(row..rows.start, columns));
        if job.is_spent() {
            return;
        }
        if let Some(observer) = observer.as_mut().filter(|_| !own.is_empty()) {
            observer(frontier, row, own);
        }
    }
}

/// The loop itself, for cells of which no child is kept apart. `cells` are those of `frontier`.
///
/// They and the algebra are parameters, and the input is a local, so that the compiler knows that
/// writing a cell changes nothing else.
#[inline(never)]
fn sweep<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    algebra: &A,
    cells: &mut [Cell<Value<G, A>, N>],
    frontier: &Frontier<'_, Value<G, A>, N>,
    area: Rectangle,
) {
    let (input, grid) = (job.scene.input.clone(), frontier.grid.clone());
    let job = &Job { scene: Scene { input: &input, ..job.scene }, algebra, settings: job.settings };
    let (lengths, inner) = ([job.scene.lengths()[0], job.scene.lengths()[1]], grid.inner(G::PLAN));
    let ([up, left], depth) = (grid.reach(G::PLAN), grid.depth(G::PLAN));
    for row in area.rows {
        let columns = meet(&area.columns, &grid.columns(row));
        let inner_end = if inner.rows.contains(&row) { columns.end.min(inner.columns.end) } else { 0 };
        // The start of the diagonals that a cell can reach, and the cell's own place from there.
        let own = left * depth + (row & (depth - 1));
        let start = frontier.index(G::PLAN, [row, 0]).wrapping_sub(own);
        let mut column = columns.start;
        while column < columns.end && !job.is_spent() {
            let near = &mut cells[start.wrapping_add(column * depth)..];
            if const { !needs_drop::<Value<G, A>>() } && (inner.columns.start..inner_end).contains(&column) {
                let done = run::<G, A, N>(job, near, [up, left, depth], row, column..inner_end);
                if done > 0 {
                    column += done;
                    continue;
                }
            }
            let (near, cell) = (&mut near[..(left + 1 + up) * depth], [row, column]);
            let mut sum = Sum::<G, A, N, false> { job, near, left, depth, lengths, cell, sums: empty() };
            G::each_step(&mut sum);
            let mut sums = sum.sums;
            replace(job, &mut near[own], &mut sums);
            column += 1;
        }
    }
}

/// Computes one inner cell.
#[inline(always)]
pub(super) fn inner_cell<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    cell: [usize; 2],
) {
    let Grid { lengths, .. } = *frontier.grid;
    let ([up, left], depth) = (frontier.grid.reach(G::PLAN), frontier.grid.depth(G::PLAN));
    let own = left * depth + (cell[0] & (depth - 1));
    let start = frontier.index(G::PLAN, cell) - own;
    let near = &mut frontier.cells[start..][..(left + 1 + up) * depth];
    let mut sum = Sum::<G, A, N, true> { job, near, left, depth, lengths, cell, sums: empty() };
    G::each_step(&mut sum);
    let mut sums = sum.sums;
    replace(job, &mut near[own], &mut sums);
}

/// Replaces a cell, and tells the meter.
#[inline(always)]
fn replace<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    old: &mut Cell<Value<G, A>, N>,
    new: &mut Cell<Value<G, A>, N>,
) {
    if const { needs_drop::<Value<G, A>>() } {
        job.scene.meter.exchange(owned_bytes::<G, A>(old), owned_bytes::<G, A>(new));
    }
    // Plane by plane, since the compiler would pack a whole cell into one number.
    for plane in 0..N {
        old[plane] = new[plane].take();
    }
}

/// Adds the value of a step to the sum of its plane.
#[inline(always)]
fn add<G: TwoTracks, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    step: &Step,
    sum: &mut Option<Value<G, A>>,
    term: Value<G, A>,
) {
    *sum = Some(match sum.take() {
        Some(sum) if step.is_leftward => job.plus(term, sum),
        Some(sum) => job.plus(sum, term),
        None => term,
    });
}

/// Computes one cell, with the steps unrolled.
struct Sum<'s, 'a, G: TwoTracks, A: Algebra<G>, const N: usize, const IS_INNER: bool> {
    job: &'s Job<'s, 'a, G, A>,
    /// The frontier from `left` diagonals below the cell's on, each of `depth` cells.
    near: &'s [Cell<Value<G, A>, N>],
    left: usize,
    depth: usize,
    lengths: [usize; 2],
    cell: [usize; 2],
    sums: Cell<Value<G, A>, N>,
}

impl<G: TwoTracks, A: Algebra<G>, const N: usize, const IS_INNER: bool> EachStep
    for Sum<'_, '_, G, A, N, IS_INNER>
{
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        if const { IS_INNER && !G::PLAN.steps[S].is_inner } {
            return;
        }
        if !(IS_INNER || applies::<G>(S, self.lengths, self.cell)) {
            return;
        }
        let (step, job) = (const { &G::PLAN.steps[S] }, self.job);
        let child = match (step.child, step.back) {
            (None, _) => &None,
            (Some(plane), [0, 0]) => &self.sums[plane],
            (Some(plane), [up, left]) => {
                let row = self.cell[0].wrapping_sub(up) & (self.depth - 1);
                &self.near[(self.left + up - left) * self.depth + row][plane]
            }
        };
        if step.child.is_some() && child.is_none() {
            return;
        }
        let term = if const { G::PLAN.steps[S].rule.is_none() } {
            only(child).clone()
        } else {
            let places = places::<G>(S, self.lengths, self.cell);
            let site = job.scene.site(&places);
            if !site.admits::<R>(R) {
                return;
            }
            let children = lookup(
                #[inline(always)]
                |_| only(child),
            );
            A::apply::<R>(job.algebra, R, site, &children)
        };
        add(job, step, &mut self.sums[step.plane], term);
    }
}

/// The child of a step that has one.
#[inline(always)]
fn only<V>(child: &Option<V>) -> &V {
    child.as_ref().unwrap_or_else(|| crate::__private::unreachable())
}

/// Computes a cell that is outside the band, or has a child there. These are few, so it reads the
/// steps from the plan.
#[cold]
pub(super) fn any_cell<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    frontier: &Frontier<'_, Value<G, A>, N>,
    cell: [usize; 2],
) -> Cell<Value<G, A>, N> {
    let (lengths, mut sums) = (frontier.grid.lengths, empty::<Value<G, A>, N>());
    for (number, step) in G::PLAN.steps.iter().enumerate() {
        if !applies::<G>(number, lengths, cell) {
            continue;
        }
        let child = step.child.map(|plane| match step.back {
            [0, 0] => sums[plane].clone(),
            [up, left] => frontier.value(G::PLAN, [cell[0] - up, cell[1] - left], plane).cloned(),
        });
        let places = places::<G>(number, lengths, cell);
        let site = job.scene.site(&places);
        let term = match (step.rule, child) {
            (_, Some(None)) => None,
            (None, child) => child.flatten(),
            (Some(rule), child) => site.admits::<ANY>(rule).then(|| {
                let child = child.flatten();
                A::apply::<ANY>(job.algebra, rule, site, &lookup(|_| only(&child)))
            }),
        };
        if let Some(term) = term {
            add(job, step, &mut sums[step.plane], term);
        }
    }
    sums
}
