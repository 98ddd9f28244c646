//! The value of the goal: the start's in the last cell, or what its rules have gathered.
//!
//! A rule that gathers sums each row from left to right, in a plane of its own. The rows' sums are
//! then added from the top down. So the order of all sums is the same however cells are visited.

use super::frontier::Frontier;
use super::grid::{Cell, empty};
use super::plan::{PlaneContent, TwoTracks};
use crate::fixpoint::Job;
use crate::weight::{Algebra, Value, Weighing};
use core::ops::Range;

/// The planes that gather.
#[inline(always)]
pub(super) fn gathering<G: TwoTracks>() -> impl Iterator<Item = usize> {
    let planes = 0..G::PLAN.planes.len();
    planes.filter(|&at| matches!(G::PLAN.planes[at].subject, PlaneContent::Gathered(_)))
}

/// The plane of the start, unless it gathers.
pub(super) const fn start_plane<G: TwoTracks>() -> Option<usize> {
    G::PLAN.plane_of(PlaneContent::Nonterminal(G::MODEL.start))
}

/// The last cell of a row, if it is among these columns and the start gathers.
#[inline(always)]
pub(super) fn row_end<'f, G: TwoTracks, V: Clone, const N: usize>(
    frontier: &'f Frontier<'_, V, N>,
    row: usize,
    columns: &Range<usize>,
) -> Option<&'f Cell<V, N>> {
    let end = frontier.grid.columns(row).end.min(frontier.grid.lengths[1] + 1);
    (G::PLAN.gathers && columns.end == end).then(|| frontier.at(G::PLAN, [row, end - 1]))
}

/// For each plane that gathers, the sum of the rows so far.
pub(super) struct Totals<V, const N: usize>(Cell<V, N>);

impl<V: Clone, const N: usize> Default for Totals<V, N> {
    #[inline(always)]
    fn default() -> Self {
        Self(empty())
    }
}

impl<V: Clone + PartialEq, const N: usize> Totals<V, N> {
    /// Adds the sums in the last cell of the next row.
    #[inline(always)]
    pub fn add<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        cell: &Cell<V, N>,
    ) {
        for plane in gathering::<G>() {
            self.0[plane] = plus(job, self.0[plane].take(), cell[plane].clone());
        }
    }

    /// The value of the goal, given the last cell.
    #[inline(always)]
    pub fn finish<G: TwoTracks, A: Weighing<G, V>>(
        mut self,
        job: &Job<'_, '_, G, A>,
        last: &Cell<V, N>,
    ) -> Option<V> {
        match const { start_plane::<G>() } {
            Some(plane) => last[plane].clone(),
            None => gathering::<G>().fold(None, |sum, plane| plus(job, sum, self.0[plane].take())),
        }
    }
}

/// ⊕ on values that may be absent.
#[inline(always)]
pub(super) fn plus<G: TwoTracks, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    a: Option<Value<G, A>>,
    b: Option<Value<G, A>>,
) -> Option<Value<G, A>> {
    match (a, b) {
        (Some(a), Some(b)) => Some(job.plus(a, b)),
        (a, b) => a.or(b),
    }
}
