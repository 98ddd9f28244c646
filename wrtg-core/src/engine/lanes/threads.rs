//! All tiles of one input, on several threads.
//!
//! The tiles that run at once write different diagonals. Each copies those near it from a frontier
//! of all diagonals, works on its copy, and copies its own back.

use super::frontier::{Frontier, OwnedCells, cells_for};
use super::goal::{Totals, row_end};
use super::grid::{Cell, meet};
use super::plan::TwoTracks;
use super::sweep::{CellSink, Sweep};
use super::tile;
use crate::Error;
use crate::fixpoint::Job;
use crate::run::{Arena, Heap, each_tile};
use crate::weight::{Algebra, Value};
use alloc::vec::Vec;
use core::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Whether several tiles can run at once.
pub(super) fn is_worth(Sweep { grid, tiling, .. }: &Sweep) -> bool {
    // Each tile is visited, even if it lies outside the band.
    let least_band =
        (2 * (tiling.size[0] + tiling.size[1])).max(grid.lengths[0].max(grid.lengths[1]) / 256);
    tiling.counts[0] > 1 && tiling.counts[1] > 1 && grid.band.len() > least_band
}

/// The value of the goal.
pub(super) fn run<G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'_, '_, G, A>,
    Sweep { grid, tiling, scratch, .. }: &Sweep,
    heap: &mut Heap,
) -> Result<Option<Value<G, A>>, Error> {
    let all = grid.diagonals_near(G::PLAN, &grid.whole());
    let (shared_cells, own_cells) =
        (cells_for(G::PLAN, grid, all.len()), tiling.frontier_cells::<G>(grid, false));
    let [mut shared, mut own] = [Arena::measuring(), Arena::measuring()];
    shared.room::<Cell<Value<G, A>, N>>(shared_cells);
    own.room::<Cell<Value<G, A>, N>>(own_cells);
    own.room::<u8>(*scratch);
    let (own_bytes, threads) = (own.size(), rayon::current_num_threads().min(tiling.counts[0]));
    job.scene.meter.reserve(shared.size().saturating_add(own_bytes.saturating_mul(threads)))?;

    let cells = OwnedCells::new(&mut heap.arena(shared.size())?, shared_cells);
    let mut output = CellSink { totals: Totals::default(), listener: None, error: None };
    let origin = &output.origin(job, grid);
    let frontier = Frontier { cells: cells.0, first: all.start, grid, origin };
    let state = Mutex::new((frontier, output.totals, Vec::<Heap>::new()));
    let lock = || state.lock().unwrap_or_else(PoisonError::into_inner);
    each_tile(job.settings, tiling.counts, &|strip, block| {
        let area = tiling.area(grid, [strip, block]);
        if area.is_empty() {
            return Ok(());
        }
        let (near, written) =
            (grid.diagonals_near(G::PLAN, &area), meet(&area.diagonals(), &grid.band));
        let mut heap = lock().2.pop().unwrap_or_default();
        let mut arena = heap.arena(own_bytes)?;
        let cells = OwnedCells::new(&mut arena, own_cells);
        let mut frontier = Frontier { cells: cells.0, first: near.start, grid, origin };
        frontier.part(G::PLAN, &near).clone_from_slice(lock().0.part(G::PLAN, &near));
        // A tile in which rows end follows each other such tile, so the rows come in order.
        let mut observer =
            |frontier: &Frontier<'_, Value<G, A>, N>, row: usize, columns: Range<usize>| {
                if let Some(cell) = row_end::<G, _, N>(frontier, row, &columns) {
                    lock().1.add(job, cell);
                }
            };
        let observer = G::PLAN.gathers.then_some(&mut observer as _);
        tile::fill(job, &mut frontier, area, arena.room(*scratch), observer);
        frontier.part(G::PLAN, &written).swap_with_slice(lock().0.part(G::PLAN, &written));
        drop(cells);
        lock().2.push(heap);
        job.scene.meter.check()
    })?;
    let (frontier, totals, _) = state.into_inner().unwrap_or_else(PoisonError::into_inner);
    CellSink { totals, listener: None, error: None }.finish(job, &frontier)
}
