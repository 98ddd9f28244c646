//! One cell on its own: the sum of the steps that apply in it.

use super::frontier::Frontier;
use super::grid::{Cell, applies, empty, places};
use super::plan::{EachStep, Step, TwoTracks};
use crate::fixpoint::Job;
use crate::grammar::{ANY, RuleId};
use crate::weight::{Algebra, Monoid, Value, lookup};
use core::mem::needs_drop;

/// Computes one cell.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn one_cell<G: TwoTracks, A: Algebra<G>, const N: usize, const IS_INNER: bool>(
    job: &Job<'_, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    cell: [usize; 2],
) {
    let lengths = [job.scene.lengths()[0], job.scene.lengths()[1]];
    let ([up, left], depth) = (frontier.grid.reach(G::PLAN), frontier.grid.depth(G::PLAN));
    let own = left * depth + (cell[0] & (depth - 1));
    let start = frontier.index(G::PLAN, cell) - own;
    let near = &mut frontier.cells[start..][..(left + 1 + up) * depth];
    let mut sum = CellSum::<G, A, N, IS_INNER> {
        job,
        near,
        left,
        depth,
        lengths,
        cell,
        sum: None,
        sums: empty(),
    };
    G::each_step(&mut sum);
    let mut sums = sum.sums;
    replace(job, &mut near[own], &mut sums);
}

/// Computes the first cell, which has no others before it.
#[cfg(feature = "alloc")]
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn first_cell<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
) -> Cell<Value<G, A>, N> {
    let (lengths, cell) = ([job.scene.lengths()[0], job.scene.lengths()[1]], [0, 0]);
    let mut sum = CellSum::<G, A, N, false> {
        job,
        near: &[],
        left: 0,
        depth: 1,
        lengths,
        cell,
        sum: None,
        sums: empty(),
    };
    G::each_step(&mut sum);
    sum.sums
}

/// Computes an inner cell that may lack children, as at the edge of a band.
#[inline(never)]
pub(super) fn edge_cell<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    cell: [usize; 2],
) {
    one_cell::<G, A, N, true>(job, frontier, cell);
}

/// Replaces a cell, and tells the meter.
#[inline(always)]
pub(super) fn replace<G: TwoTracks, A: Algebra<G>, const N: usize>(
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
struct CellSum<'s, 'a, G: TwoTracks, A: Algebra<G>, const N: usize, const IS_INNER: bool> {
    job: &'s Job<'s, 'a, G, A>,
    /// The frontier from `left` diagonals below the cell's on, each of `depth` cells.
    near: &'s [Cell<Value<G, A>, N>],
    left: usize,
    depth: usize,
    lengths: [usize; 2],
    cell: [usize; 2],
    /// The sum of the current plane so far, and those of the planes before.
    sum: Option<Value<G, A>>,
    sums: Cell<Value<G, A>, N>,
}

impl<G: TwoTracks, A: Algebra<G>, const N: usize, const IS_INNER: bool> EachStep
    for CellSum<'_, '_, G, A, N, IS_INNER>
{
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        if const { !IS_INNER || G::PLAN.steps[S].is_inner }
            && (IS_INNER || applies::<G>(S, self.lengths, self.cell))
        {
            self.add::<S, R>();
        }
        if const { S + 1 == G::PLAN.steps.len() || G::PLAN.steps[S + 1].plane != G::PLAN.steps[S].plane }
        {
            self.sums[const { G::PLAN.steps[S].plane }] = self.sum.take();
        }
    }
}

impl<G: TwoTracks, A: Algebra<G>, const N: usize, const IS_INNER: bool>
    CellSum<'_, '_, G, A, N, IS_INNER>
{
    /// Adds the instance of a step that applies, if it has one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add<const S: usize, const R: usize>(&mut self) {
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
            if !site.admits::<R>(RuleId::new(R)) {
                return;
            }
            let children = lookup(
                #[inline(always)]
                |_| only(child),
            );
            A::apply::<R>(job.algebra, RuleId::new(R), site, &children)
        };
        add(job, step, &mut self.sum, term);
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

/// The memory that the values of a cell own.
#[inline(always)]
pub(super) fn owned_bytes<G: TwoTracks, A: Algebra<G>>(cell: &[Option<Value<G, A>>]) -> usize {
    cell.iter().flatten().map(A::Monoid::bytes).sum()
}
