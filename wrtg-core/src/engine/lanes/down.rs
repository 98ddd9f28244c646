//! Lanes down the rows, for a rectangle of inner cells of one input.
//!
//! Each lane owns some consecutive rows, and runs one column behind the lane above it, whose last
//! row it needs.
//!
//! ```text
//!   lane 0  . . . . . x         for each turn:
//!           . . . . . x             each lane takes over the column of the lane above
//!   lane 1  . . . . x               lane 0 takes the next column, and the cells above it
//!           . . . . x               all lanes compute their column
//!   lane 2  . . . x                 the last lane's last row goes to the frontier
//!           . . . x
//! ```
//!
//! Before its first column a lane repeats lane 0, and after its last one the last lane. Where the
//! rows do not divide evenly, the later lanes each compute the last row of the one before again.

use super::column::{Column, Sample};
use super::frontier::Frontier;
use super::grid::Rectangle;
use super::hoist::{ALL_AXES, HoistingOf};
use super::plan::TwoTracks;
use super::tabulate::widths;
use super::term_tables::TableSize;
use crate::fixpoint::Job;
use crate::run::Arena;
use crate::run::simd::Simd;
use crate::weight::{Algebra, Value};

/// The distinct tokens of the second track whose lines of the profile are kept.
const KEPT_LINES: usize = 48;

fn table_size<G: TwoTracks, A: Algebra<G>>(
    algebra: &A,
    lanes: usize,
    [rows, columns]: [usize; 2],
) -> TableSize {
    TableSize {
        lanes,
        counts: const { HoistingOf::<G, A, ALL_AXES>::MADE.tables },
        widths: widths::<G, A, ALL_AXES>(algebra),
        lane_rows: rows.div_ceil(lanes),
        line_rows: rows,
        owners: 1,
        kept_lines: KEPT_LINES.min(columns),
    }
}

/// The bytes for a rectangle of at most this size.
pub(super) fn bytes<G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize>(
    algebra: &A,
    size: [usize; 2],
) -> usize {
    let mut arena = Arena::measuring();
    Column::<G, A, L, N>::new(&mut arena, table_size(algebra, L, size), None);
    arena.size()
}

/// Computes a rectangle of at least `L` columns, for which `filler` was found.
#[inline(never)]
pub(super) fn fill<G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize>(
    job: &Job<'_, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    Rectangle { rows, columns }: &Rectangle,
    filler: Value<G, A>,
    arena: Arena<'_>,
) {
    let size = table_size(job.algebra, L, [rows.len(), columns.len()]);
    let (sample, simd) = (Sample::new(&job.scene, filler), Simd::new(job.settings.instructions));
    let mut lanes = Column::<G, A, L, N>::new(&mut { arena }, size, Some(&sample));
    lanes.classify(&[G::tracks(&job.scene).0], rows.start);
    let overlapping = L - (L * size.lane_rows - rows.len());
    let (scenes, mut overflowed) = ([&job.scene; L], false);
    for turn in 0..columns.len() + L - 1 {
        if turn < L {
            let offset = turn * size.lane_rows - (turn + 1).saturating_sub(overlapping);
            lanes.load(turn, job, frontier, [rows.start + offset, columns.start], offset);
        }
        if turn == 0 {
            lanes.repeat_rows(0, 1..L);
        }
        lanes.begin();
        lanes.shift(overlapping);
        let column = columns.start + turn;
        let (model, idle) = if column < columns.end {
            lanes.load_halo(0, frontier, [rows.start, column]);
            lanes.load_column(&[G::tracks(&job.scene).1], column);
            lanes.load_terms(0, job, (rows, column), [0, turn % L]);
            (0, turn + 1..L)
        } else {
            // This lane has handed on its last column only now.
            let finished = column - columns.end;
            lanes.repeat_rows(L - 1, finished..finished + 1);
            (L - 1, 0..finished + 1)
        };
        if !idle.is_empty() {
            lanes.repeat_halo(model, idle.clone());
            lanes.repeat_column(model, idle);
        }
        overflowed |= lanes.compute(simd, job.algebra, &scenes, &sample);
        if turn + 1 >= L {
            lanes.store_bottom(L - 1, frontier, rows, column + 1 - L);
        }
        if let Some(finished) = (column + 1).checked_sub(columns.end) {
            lanes.store_right(finished, frontier, columns);
        }
    }
    if overflowed {
        job.scene.meter.overflow();
    }
}
