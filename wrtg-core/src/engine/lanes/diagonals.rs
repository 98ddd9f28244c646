//! Antidiagonals, for inner cells that the edge of a band crosses.
//!
//! The cells with the same `i + j` do not depend on each other. Those whose children are all
//! there form a *run*, which goes in vectors. The few others, at the band's edges, go one by one.
//!
//! ```text
//! for each antidiagonal:                             ring[antidiagonal % few][plane][row]
//!     run = its cells whose children are in the ring
//!     compute the run in the ring, chunk by chunk        s v v v        v: the run
//!     compute the other cells in the frontier              s v v v      s: one by one
//!     copy the whole cells next to the run into the ring     s v v v
//! ```

use super::cell::edge_cell;
use super::chunks::{AntidiagonalRun, turns};
use super::frontier::Frontier;
use super::grid::{Rectangle, meet};
use super::hoist::{COLUMNS, HoistingOf, ROWS, SINGLE_AXES};
use super::plan::{Presence, TwoTracks};
use super::rows;
use super::tabulate::{TermCells, tabulate};
use crate::fixpoint::Job;
use crate::run::Arena;
use crate::run::simd::Simd;
use crate::weight::{Algebra, Value, Weighing};
use core::ops::Range;

/// Some rows of an antidiagonal.
#[derive(Clone, Default)]
struct Held {
    /// Those that are computed, and those of them that only the ring has.
    cells: Range<usize>,
    run: Range<usize>,
    /// Those that later cells may read, and those of them that are in the ring.
    finished: Range<usize>,
    known: Range<usize>,
}

/// The same rows, one further down.
#[inline(always)]
fn lower(rows: &Range<usize>) -> Range<usize> {
    rows.start + 1..rows.end + 1
}

/// The last few antidiagonals.
struct AntidiagonalRing<'m, V> {
    /// By antidiagonal, plane and row.
    values: &'m mut [V],
    present: &'m mut [bool],
    held: &'m mut [Held],
    /// The entries of each row and of each column, table by table.
    tables: [&'m mut [u8]; 2],
    /// The first row and column that it has room for, and how many.
    first: [usize; 2],
    size: [usize; 2],
}

impl<'m, V: Clone> AntidiagonalRing<'m, V> {
    fn new<G: TwoTracks, A: Algebra<G>>(
        arena: &mut Arena<'m>,
        area: &Rectangle,
        filler: Option<&V>,
    ) -> Self {
        let (reach, counts) =
            const { (G::PLAN.reach, HoistingOf::<G, A, SINGLE_AXES>::MADE.tables) };
        let size = [area.rows.len() + reach[0], area.columns.len() + reach[1]];
        let count = turns::<G>() * G::PLAN.planes.len() * size[0];
        Self {
            values: arena.made(count, |_| filler.expect("only measuring needs no value").clone()),
            present: arena.filled(if const { G::PLAN.has_flags() } { count } else { 0 }, false),
            held: arena.made(turns::<G>(), |_| Held::default()),
            tables: [ROWS, COLUMNS].map(|axis| arena.filled(counts[axis] * size[axis] * 8, 0)),
            first: [area.rows.start - reach[0], area.columns.start - reach[1]],
            size,
        }
    }

    /// Where a value of a row of the antidiagonal `sum` is.
    #[inline(always)]
    fn index<G: TwoTracks>(&self, sum: usize, plane: usize, row: usize) -> usize {
        (sum % turns::<G>() * G::PLAN.planes.len() + plane) * self.size[0] + row - self.first[0]
    }

    /// Copies a cell from the frontier, unless it lacks a value that inner cells rely on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn import<G: TwoTracks, const N: usize>(
        &mut self,
        frontier: &Frontier<'_, V, N>,
        sum: usize,
        row: usize,
    ) -> bool {
        let (cell, mut is_whole) = (frontier.at(G::PLAN, [row, sum - row]), true);
        for (at, plane) in G::PLAN.planes.iter().enumerate() {
            if plane.is_inner() && plane.reach != [0, 0] {
                let index = self.index::<G>(sum, at, row);
                match &cell[at] {
                    Some(value) => self.values[index] = value.clone(),
                    None => is_whole &= plane.presence == Presence::Sometimes,
                }
                if plane.presence == Presence::Sometimes {
                    self.present[index] = cell[at].is_some();
                }
            }
        }
        is_whole
    }

    /// Copies a cell of a run to the frontier.
    #[inline(always)]
    fn export<G: TwoTracks, const N: usize>(
        &self,
        frontier: &mut Frontier<'_, V, N>,
        sum: usize,
        row: usize,
    ) {
        let cell = frontier.at_mut(G::PLAN, [row, sum - row]);
        for (at, plane) in G::PLAN.planes.iter().enumerate() {
            let index = self.index::<G>(sum, at, row);
            let is_present = match plane.presence {
                Presence::Sometimes => self.present[index],
                presence => presence == Presence::Always,
            };
            cell[at] = is_present.then(|| self.values[index].clone());
        }
    }
}

/// The bytes for a rectangle of at most this size.
pub(super) fn bytes<G: TwoTracks, A: Algebra<G>>([rows, columns]: [usize; 2]) -> usize {
    let ([up, left], mut arena) = (G::PLAN.reach, Arena::measuring());
    AntidiagonalRing::<Value<G, A>>::new::<G, A>(
        &mut arena,
        &Rectangle::new(up..up + rows, left..left + columns),
        None,
    );
    arena.size()
}

/// The rows of the antidiagonal `sum` that are in a rectangle and on these diagonals.
#[inline(always)]
fn crossing(area: &Rectangle, diagonals: &Range<isize>, sum: usize) -> Range<usize> {
    // The cell of row `i` is on the diagonal `sum - 2 * i`.
    let row_past = |diagonal: isize| sum.saturating_add_signed(2 - diagonal) / 2;
    let by_columns =
        (sum + 1).saturating_sub(area.columns.end)..(sum + 1).saturating_sub(area.columns.start);
    meet(&meet(&area.rows, &by_columns), &(row_past(diagonals.end)..row_past(diagonals.start)))
}

/// Computes those of a rectangle of inner cells that are in the band, in chunks of `C`. `filler`
/// is any value.
#[inline(never)]
pub(super) fn fill<'s, G: TwoTracks, A: Algebra<G>, const C: usize, const N: usize>(
    job: &Job<'s, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    area: &Rectangle,
    filler: Value<G, A>,
    arena: Arena<'s>,
    mut observer: Option<&mut rows::Observer<'s, Value<G, A>, N>>,
) {
    let (grid, [up, left]) = (frontier.grid, G::PLAN.reach);
    let (mut ring, simd) = (
        AntidiagonalRing::new::<G, A>(&mut { arena }, area, Some(&filler)),
        Simd::new(job.settings.instructions),
    );
    let around = Rectangle::new(
        area.rows.start - up..area.rows.end,
        area.columns.start - left..area.columns.end,
    );
    let near = grid.diagonals_near(G::PLAN, area);
    let (mut tabulated, mut overflowed, mut alike) = ([0..0, 0..0], false, 0);
    for sum in around.rows.start + around.columns.start..area.rows.end + area.columns.end - 1 {
        // Away from the sides of the area, an antidiagonal repeats the last but one, a row lower.
        let model = ring.held[sum.wrapping_sub(2) % turns::<G>()].clone();
        let Range { start: top, end: bottom } = model.finished;
        let is_steady = alike >= turns::<G>()
            && (area.rows.start < top && bottom + up < area.rows.end)
            && (area.columns.start + bottom + 1 < sum && sum + left < area.columns.end + top);
        let cells = if is_steady { lower(&model.cells) } else { crossing(area, &grid.band, sum) };
        // The observer is to see the last cell of each row.
        let ends_row = G::PLAN.gathers
            && !cells.is_empty()
            && grid.columns(cells.start).end == sum - cells.start + 1;
        let run =
            if is_steady { lower(&model.run) } else { ring.run::<G, C>(sum, &cells, ends_row) };
        if !run.is_empty() {
            ring.tabulate::<G, A>(job, &mut tabulated, sum, &run);
            overflowed |= ring.compute::<G, A, C, N>(job, simd, &filler, sum, &run);
        }
        if !is_steady {
            // Later tiles need the last rows and columns.
            let last_columns =
                run.start..run.end.min((sum + left + 1).saturating_sub(area.columns.end));
            let last_rows = run.start.max(area.rows.end.saturating_sub(up))..run.end;
            last_columns.chain(last_rows).for_each(|row| ring.export::<G, N>(frontier, sum, row));
        }
        for row in (cells.start..run.start).chain(run.end..cells.end) {
            for &[up, left] in G::PLAN.backs {
                if ring.held[(sum - up - left) % turns::<G>()].run.contains(&(row - up)) {
                    ring.export::<G, N>(frontier, sum - up - left, row - up);
                }
            }
            edge_cell(job, frontier, [row, sum - row]);
            if let Some(observer) = observer.as_mut().filter(|_| ends_row && row == cells.start) {
                observer(frontier, row, sum - row..sum - row + 1);
            }
        }
        let finished =
            if is_steady { lower(&model.finished) } else { crossing(&around, &near, sum) };
        let middle = finished.start.midpoint(finished.end);
        let mut known = if run.is_empty() { middle..middle } else { run.clone() };
        while known.end < finished.end && ring.import::<G, N>(frontier, sum, known.end) {
            known.end += 1;
        }
        while known.start > finished.start && ring.import::<G, N>(frontier, sum, known.start - 1) {
            known.start -= 1;
        }
        alike = if known == lower(&model.known) { alike + 1 } else { 0 };
        ring.held[sum % turns::<G>()] = Held { cells, run, finished, known };
    }
    if overflowed {
        job.scene.meter.overflow();
    }
}

impl<V: Clone> AntidiagonalRing<'_, V> {
    /// Those `cells` whose children are all in the ring, if they fill a chunk of `C`. The first one
    /// may be set apart.
    #[inline(always)]
    fn run<G: TwoTracks, const C: usize>(
        &self,
        sum: usize,
        cells: &Range<usize>,
        is_first_apart: bool,
    ) -> Range<usize> {
        let mut run = cells.start + usize::from(is_first_apart)..cells.end;
        for &[up, left] in G::PLAN.backs {
            let known = &self.held[sum.wrapping_sub(up + left) % turns::<G>()].known;
            run = meet(&run, &(known.start + up..known.end + up));
        }
        if run.len() < C { cells.end..cells.end } else { run }
    }

    /// Evaluates the terms of those rows and columns of a run that are not yet `tabulated`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tabulate<G: TwoTracks, A: Algebra<G>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        tabulated: &mut [Range<usize>; 2],
        sum: usize,
        run: &Range<usize>,
    ) {
        let counts = const { HoistingOf::<G, A, SINGLE_AXES>::MADE.tables };
        let mut missing = |axis: usize, wanted: Range<usize>| {
            let done = &mut tabulated[axis];
            if !(done.start..=done.end).contains(&wanted.start) {
                *done = wanted.start..wanted.start;
            }
            let missing = done.end..wanted.end;
            done.end = done.end.max(wanted.end);
            missing
        };
        let (first, size) = (self.first, self.size);
        let entries = |axis: usize, cell: [usize; 2]| TermCells {
            cell,
            count: 1,
            rows: &[],
            pitch: size[axis] * 8,
            index: cell[axis] - first[axis],
            stride: 0,
        };
        if counts[ROWS] > 0 {
            for row in missing(ROWS, run.clone()) {
                tabulate::<G, A, ROWS, SINGLE_AXES>(
                    job,
                    entries(ROWS, [row, sum - row]),
                    self.tables[ROWS],
                );
            }
        }
        if counts[COLUMNS] > 0 {
            for column in missing(COLUMNS, sum + 1 - run.end..sum + 1 - run.start) {
                tabulate::<G, A, COLUMNS, SINGLE_AXES>(
                    job,
                    entries(COLUMNS, [sum - column, column]),
                    self.tables[COLUMNS],
                );
            }
        }
    }

    /// Computes a run of at least `C` cells, and tells whether an operator has overflowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compute<G: TwoTracks, A: Weighing<G, V>, const C: usize, const N: usize>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        simd: Simd,
        filler: &V,
        sum: usize,
        run: &Range<usize>,
    ) -> bool {
        let tables = [&*self.tables[ROWS], &*self.tables[COLUMNS]];
        let pass = AntidiagonalRun {
            scene: &job.scene,
            tables,
            first: self.first,
            size: self.size,
            sum,
            rows: run.clone(),
        };
        simd.run::<false, _, _, _, _, _>(
            self.values,
            self.present,
            job.algebra,
            job.scene.grammar,
            #[inline(always)]
            |values, present, algebra, grammar, _| {
                pass.compute::<A, C, N>((values, present), algebra, grammar, filler)
            },
        )
    }
}
