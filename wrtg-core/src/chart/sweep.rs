//! The order in which the chart visits its cells.
//!
//! On each track it goes by columns, and up each column from the shortest span. The first track
//! is cut into strips of rows, so that a strip's part of the tables stays in the cache, and so
//! that strips can run on several threads.

use super::Loops;
use super::cell::{Cell, Column, Worker};
use super::push::{CLOSE, OPEN, PUSH, Pusher};
use super::tables::{Chart, Places, Table};
use crate::Error;
use crate::fixpoint::{Entry, Job};
use crate::grammar::program::Program;
use crate::grammar::{Engine, MOST_TRACKS, Model, Reach};
use crate::language::{Grammar, Scene};
use crate::run::{Settings, each_tile};
use crate::weight::{Algebra, Weighing};
use core::ops::Range;

/// The greatest start below `limit` of a span that ends at `end` and that some table may hold.
#[cfg_attr(not(debug_assertions), inline(always))]
fn start_below(reach: Reach, tokens: usize, end: usize, limit: usize) -> Option<usize> {
    let start = limit.checked_sub(1)?;
    if reach.after == usize::MAX || tokens - end < reach.after || end - start < reach.length {
        return Some(start);
    }
    limit.min(reach.before).checked_sub(1)
}

/// Whether no nonterminal needs to go cell by cell. The early ones come first in the order.
const fn are_all_early(model: &Model) -> bool {
    matches!(model.order.as_slice(), [.., last] if model.nonterminals.as_slice()[*last].early)
}

impl<V: Clone + PartialEq> Chart<'_, V> {
    /// Deduces and weighs all items, and gives the value of the goal.
    pub fn fill<G, A>(
        &self,
        job: &Job<'_, '_, G, A>,
        loops: &Loops<'_, V>,
    ) -> Result<Option<V>, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let columns = self.lengths[0] + 1;
        let is_linear = G::MODEL.tracks == 1 && G::MODEL.schedule.reach[0].after != usize::MAX;
        let width = if is_linear {
            1 << 14
        } else if self.strips > 1 {
            64
        } else {
            8
        };
        // All strips would share the one solver.
        let settings =
            Settings { threads: job.settings.threads && !G::MODEL.class.looping, ..*job.settings };
        each_tile(&settings, [self.strips, columns.div_ceil(width)], &|strip, tile| {
            let row = (self.strips - 1 - strip) * self.height;
            let below = if strip == 0 { columns } else { row + self.height };
            let columns = row.max(tile * width)..columns.min((tile + 1) * width);
            self.fill_tile(self.tables, job, job.algebra, loops, strip, row..below, columns);
            job.scene.meter.check()
        })?;
        let worker = Worker { chart: self, job, strip: 0 };
        match self.goal::<G>().map_or(Entry::Absent, |goal| worker.entry(goal)) {
            Entry::Diverged(fault) => Err(loops.error(job, fault)),
            entry => Ok(entry.cloned().value()),
        }
    }

    /// Finishes some rows of some columns. What every cell reads is a parameter or a local here,
    /// so that the compiler knows that writing a cell does not change it.
    #[inline(never)]
    #[allow(clippy::too_many_arguments)]
    fn fill_tile<G: Grammar, A: Weighing<G, V>>(
        &self,
        tables: &[Table],
        job: &Job<'_, '_, G, A>,
        algebra: &A,
        loops: &Loops<'_, V>,
        strip: usize,
        rows: Range<usize>,
        columns: Range<usize>,
    ) {
        let (input, chart) = (job.scene.input.clone(), self.view(tables));
        let job =
            &Job { scene: Scene { input: &input, ..job.scene }, algebra, settings: job.settings };
        for column in columns {
            Worker { chart: &chart, job, strip }.column(loops, column, rows.start, rows.end);
        }
    }

    /// The slot of the start on the whole input, if it has one.
    pub(super) fn goal<G: Grammar>(&self) -> Option<usize> {
        let mut spans = Places::default();
        (0..G::MODEL.tracks).for_each(|track| spans[2 * track + 1] = self.lengths[track]);
        let start = G::MODEL.start;
        self.holds::<G>(&G::MODEL.nonterminals[start], &spans)
            .then(|| self.slot::<G>(start, &spans))
    }
}

impl<G: Grammar, A: Algebra<G>> Worker<'_, '_, '_, '_, G, A> {
    /// Finishes the rows from `row` up to `below` of a column of the first track.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn column(
        self,
        loops: &Loops<'_, crate::weight::Value<G, A>>,
        column: usize,
        row: usize,
        below: usize,
    ) {
        let pushes = const {
            matches!(G::MODEL.schedule.engine, Engine::Chart) && G::MODEL.schedule.streams > 0
        };
        let (reach, tokens) = (G::MODEL.schedule.reach[0], self.chart.lengths[0]);
        let mut limit = below.min(column + 1);
        // The rows that are finished and not yet pushed: at first, those of the strips before.
        let mut finished = limit..column + 1;
        G::Program::each(G::MODEL, &mut Column { worker: self, column, rows: [row, limit] });
        if pushes {
            G::Program::each(
                G::MODEL,
                &mut Pusher::<G, A, OPEN> { worker: self, column, row, starts: 0..0 },
            );
        }
        while let Some(start) =
            start_below(reach, tokens, column, limit).filter(|&start| start >= row)
            && const { !are_all_early(G::MODEL) }
        {
            if const {
                matches!(G::MODEL.schedule.engine, Engine::Chart) && G::MODEL.schedule.streams > 0
            } {
                G::Program::each(
                    G::MODEL,
                    &mut Pusher::<G, A, PUSH> { worker: self, column, row, starts: finished },
                );
            }
            self.cells(loops, [start, column]);
            (limit, finished) = (start, start..start + 1);
        }
        if pushes {
            G::Program::each(
                G::MODEL,
                &mut Pusher::<G, A, CLOSE> { worker: self, column, row, starts: 0..0 },
            );
        }
    }

    /// Finishes all cells with this span on the first track.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn cells(self, loops: &Loops<'_, crate::weight::Value<G, A>>, first: [usize; 2]) {
        let mut spans = [[0; 2]; MOST_TRACKS];
        spans[0] = first;
        loop {
            let mut places = Places::default();
            for track in 0..G::MODEL.tracks {
                [places[2 * track], places[2 * track + 1]] =
                    self.chart.mirror::<G>(track, spans[track]);
            }
            G::Program::each(G::MODEL, &mut Cell { worker: self, spans: places, loops });
            let mut track = G::MODEL.tracks - 1;
            while track > 0 {
                if let Some(next) = self.span_after(track, spans[track]) {
                    spans[track] = next;
                    break;
                }
                (spans[track], track) = ([0, 0], track - 1);
            }
            if track == 0 {
                return;
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn span_after(self, track: usize, [mut limit, mut end]: [usize; 2]) -> Option<[usize; 2]> {
        let (reach, tokens) = (G::MODEL.schedule.reach[track], self.chart.lengths[track]);
        while end <= tokens {
            if let Some(start) = start_below(reach, tokens, end, limit) {
                return Some([start, end]);
            }
            (limit, end) = (end + 2, end + 1);
        }
        None
    }
}
