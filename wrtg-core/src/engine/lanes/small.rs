//! An input whose inner cells make one block. It needs no tiles and no frontier, which would take
//! longer to set up than its cells take to compute.

use super::blocks::{BLOCK, Plain, block, has_blocks, is_whole};
use super::cell::first_cell;
use super::edge::{Edge, EdgeCell, has_plain_edges};
use super::goal::start_plane;
use super::plan::TwoTracks;
use crate::fixpoint::Job;
use crate::weight::{Algebra, Stripe, Value};
use core::array::{from_fn, repeat};

/// Whether [`value`] is compiled.
pub(super) const fn applies<G: TwoTracks, V, const N: usize>() -> bool {
    has_plain_edges::<G>() && has_blocks::<G, V, N>() && size_of::<[V; N]>() <= 32
}

/// The value of the goal, or `None` to leave the input to a sweep.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn value<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
) -> Option<Value<G, A>> {
    let leading = const { G::PLAN.leading };
    let [rows, columns] =
        from_fn(|track| (job.scene.lengths()[track] + 1).wrapping_sub(leading[track]));
    let is_plain = job.settings.band.is_none() && job.settings.watcher.is_none();
    let fits = job.scene.meter.fits(2 * BLOCK * size_of::<Plain<G, Value<G, A>, N>>());
    if is_plain && fits && (1..=BLOCK).contains(&rows) && (1..=BLOCK).contains(&columns) {
        fill::<G, A, N>(job, job.algebra, [rows, columns])
    } else {
        None
    }
}

#[inline(never)]
fn fill<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    algebra: &A,
    [rows, columns]: [usize; 2],
) -> Option<Value<G, A>> {
    let filler = first_cell::<G, A, N>(job).into_iter().flatten().next()?;
    let mut corner = Plain::<G, _, N>::new(repeat(filler), [false; N]);
    let (mut side, mut above): ([_; BLOCK], [_; BLOCK]) =
        (repeat(corner.clone()), repeat(corner.clone()));
    let (side, above) = (&mut side[..rows], &mut above[..columns]);
    edge::<G, A, N, 0>(job, algebra, &mut corner, side)?;
    edge::<G, A, N, 1>(job, algebra, &mut corner, above)?;
    block(job, algebra, G::PLAN.leading, corner, side, above);
    let goal = const { start_plane::<G>() }.filter(|&plane| G::PLAN.planes[plane].is_inner())?;
    Some(above[columns - 1].values[goal].clone())
}

/// Computes the frame along a track: the `corner`, and the `cells` beside the inner ones. It fails
/// if one of them lacks a value.
#[cfg_attr(not(debug_assertions), inline(always))]
fn edge<G: TwoTracks, A: Algebra<G>, const N: usize, const TRACK: usize>(
    job: &Job<'_, '_, G, A>,
    algebra: &A,
    corner: &mut Plain<G, Value<G, A>, N>,
    cells: &mut [Plain<G, Value<G, A>, N>],
) -> Option<()> {
    let (mut edge, leading) =
        (Edge::<G, A, 1, N, TRACK>::new(&corner.values[0]), G::PLAN.leading[TRACK]);
    for line in 0..leading + cells.len() {
        let EdgeCell { values, present } = edge.step(&[job], algebra);
        let (cell, back) = match line.checked_sub(leading) {
            Some(at) => (&mut cells[at], [TRACK, 1 - TRACK]),
            None if line + 1 == leading => (&mut *corner, [1, 1]),
            None => continue,
        };
        is_whole::<G, N>(*present, back).then_some(())?;
        *cell = Plain::new(from_fn(|plane| values[plane].get(0)), *present);
    }
    Some(())
}
