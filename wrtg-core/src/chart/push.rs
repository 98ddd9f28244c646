//! Splits as maps: a finished right child goes to all items above it in its column.
//!
//! For `A -> f(B, C)`, column `j` and a derivable `C[k, j]`, every `A[i, j]` gets
//! `f(B[i, k], C[k, j])`. Both `A[.., j]` and `B[.., k]` are contiguous. Where both are known to
//! hold values the loop has no test, and vectorises.

use super::cell::Worker;
use super::map::{Map, Stream, places, plan};
use super::slots::{ABSENT, PRESENT};
use crate::grammar::Sweep;
use crate::grammar::program::{ANY, EachNonterminal, EachRule, Rules};
use crate::language::{Grammar, nonterminal_at, rule_at};
use crate::run::simd;
use crate::weight::{Algebra, Value};
use core::mem::{MaybeUninit, needs_drop};
use core::ops::Range;

/// The right children that go to a kernel together.
const BATCH: usize = 128;

/// What a strip knows of one column, for one rule that pushes.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// While the column is at work, how many of the strip's items in a row have a value; after
    /// that, how many of its left children.
    rows: u32,
    /// The first column from which all up to this one have a left child in every row that can.
    whole_from: u32,
}

/// Prepare a column.
pub(super) const OPEN: u8 = 0;
/// Push some right children.
pub(super) const PUSH: u8 = 1;
/// Note how far the column's left children hold values.
pub(super) const CLOSE: u8 = 2;

/// Does `TASK` for each rule that pushes. Of all nonterminals, it opens and pushes only those that
/// are not early.
pub(super) struct Pusher<'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>, const TASK: u8> {
    pub worker: Worker<'w, 'm, 's, 'a, G, A>,
    pub column: usize,
    /// The first row of the strip.
    pub row: usize,
    /// The rows in which the right children start.
    pub starts: Range<usize>,
}

impl<G: Grammar, A: Algebra<G>, const TASK: u8> EachNonterminal
    for Pusher<'_, '_, '_, '_, G, A, TASK>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nonterminal<const N: usize, L: Rules>(&mut self, at: usize) {
        let is_early = nonterminal_at::<G, N>(self.worker.job.scene.grammar, at).early;
        if TASK == CLOSE || !is_early {
            L::each(G::MODEL, at, self);
        }
    }
}

impl<G: Grammar, A: Algebra<G>, const TASK: u8> EachRule for Pusher<'_, '_, '_, '_, G, A, TASK> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rule<const R: usize>(&mut self, number: usize) {
        if const { R != ANY && !matches!(G::MODEL.sweep(R), Sweep::Push(_)) } {
            return;
        }
        let (worker, column) = (self.worker, self.column);
        let (chart, rule) = (worker.chart, rule_at::<G, R>(worker.job.scene.grammar, number));
        let Sweep::Push(push) = &rule.sweep else { return };
        let shape = &G::MODEL.nonterminals[rule.lhs].shapes[0];
        let row = self.row.max(shape.before.min);
        let (tokens, height) = (chart.lengths[0], (self.row + chart.height).saturating_sub(row));
        let left =
            chart.slot_of::<G>(rule.children[push.left].nonterminal, [[row + push.gaps[0], 0]]);
        let stream = Stream { number, tokens, row, column, left };
        // SAFETY: there is a run for each strip, rule and column. Each is written when its column
        // opens, and read by this strip alone, whose first column is its first row.
        unsafe {
            let runs = chart
                .runs
                .as_ptr()
                .add((worker.strip * G::MODEL.schedule.streams + push.stream) * (tokens + 1));
            if TASK == OPEN {
                let mut rows = 0;
                if push.early && column >= row {
                    let target = chart.slot_of::<G>(rule.lhs, [[row, column]]);
                    rows = chart.store.slots.count_present(target, height.min(column + 1 - row));
                }
                runs.add(column).write(Run { rows: rows as u32, whole_from: 0 });
            } else if TASK == CLOSE {
                let count =
                    (column + 1).saturating_sub(row + push.gaps[0] + push.least).min(height);
                let rows = if count > 0 {
                    chart.store.slots.count_present(stream.left(column), count)
                } else {
                    0
                };
                let before = if column > self.row { (*runs.add(column - 1)).whole_from } else { 0 };
                let whole_from = if rows == count { before } else { column as u32 + 1 };
                runs.add(column).write(Run { rows: rows as u32, whole_from });
            } else if shape.after.contains(tokens - column) && column >= push.gaps[2] && height > 0
            {
                let end = column - push.gaps[2];
                let first =
                    self.starts.start.max(row + push.reach).max(end.saturating_sub(push.right.max));
                let next = self
                    .starts
                    .end
                    .min((end + 1).saturating_sub(push.right.min))
                    .min(column + push.gaps[1]);
                let right =
                    chart.slot_of::<G>(rule.children[1 - push.left].nonterminal, [[0, end]]);
                // Most calls are for one child, and where it is sparse most end here.
                if first < next
                    && (first + 1 < next
                        || chart.store.slots.state(right.wrapping_add(first)) != ABSENT)
                {
                    let target = chart.slot_of::<G>(rule.lhs, [[row, column]]);
                    Pushing::<G, A, R> { worker, stream, runs, height, right, target }
                        .all(first, next);
                }
            }
        }
    }
}

/// One rule at work on one column of a strip.
///
/// Its methods need starts that each give an instance in the strip's first row, and whose right
/// children are finished. Then all slots exist, and the left children lie in finished columns.
struct Pushing<'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>, const R: usize> {
    worker: Worker<'w, 'm, 's, 'a, G, A>,
    stream: Stream,
    runs: *mut Run,
    /// The rows of the strip that the left side has.
    height: usize,
    /// The slots of the right child that would start at 0, and of the item in the first row.
    right: usize,
    target: usize,
}

impl<G: Grammar, A: Algebra<G>, const R: usize> Pushing<'_, '_, '_, '_, G, A, R> {
    /// The rows that the right child at `start` reaches.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rows(&self, start: usize) -> usize {
        self.height.min(self.stream.rows::<G, R>(start))
    }

    /// Pushes the right children that start from `first` up to `next`, the last one first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn all(&self, first: usize, mut next: usize) {
        // SAFETY: the caller's.
        unsafe {
            while next > first && !self.worker.job.is_spent() {
                if !needs_drop::<Value<G, A>>() && next - first > 1 {
                    next = self.batches(first, next);
                }
                if next > first {
                    next -= 1;
                    self.one(next);
                }
            }
        }
    }

    /// Pushes right children in batches for as long as their maps need no test,
    /// and gives the new `next`.
    #[inline(never)]
    unsafe fn batches(&self, first: usize, mut next: usize) -> usize {
        let (slots, number) = (self.worker.chart.store.slots, self.stream.number);
        let (between, rows) = (plan::<G, R>(number).gaps[1], self.rows(next - 1));
        let mut batch = [const { MaybeUninit::<u32>::uninit() }; BATCH];
        // SAFETY: the caller's, and each start in a batch has values in all its operands.
        unsafe {
            if ((*self.runs.add(self.stream.column)).rows as usize) < rows {
                return next;
            }
            let whole = (*self.runs.add(next - 1 - between)).whole_from as usize + between;
            let mut first = first.max(whole);
            while next > first {
                let (mut count, end) = (0, next.saturating_sub(BATCH).max(first));
                while next > end {
                    let state = slots.state(self.right.wrapping_add(next - 1));
                    if const { G::MODEL.class.looping } && state > PRESENT {
                        first = next;
                        break;
                    }
                    next -= 1;
                    batch[count % BATCH].write(next as u32);
                    count += usize::from(state);
                }
                self.map(batch[..count].assume_init_ref(), rows);
            }
        }
        next
    }

    /// Pushes one right child: without a test as far as that goes, and with one from there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn one(&self, start: usize) {
        let (slots, Stream { number, column, .. }) = (self.worker.chart.store.slots, self.stream);
        let end = start - plan::<G, R>(number).gaps[1];
        let rows = self.rows(start);
        // SAFETY: the caller's, and the runs say how far there are values.
        unsafe {
            let (state, mut dense) = (slots.state(self.right.wrapping_add(start)), 0);
            if !needs_drop::<Value<G, A>>() && state == PRESENT {
                dense = rows
                    .min((*self.runs.add(column)).rows.min((*self.runs.add(end)).rows) as usize);
                self.map(&[start as u32], dense);
            }
            if dense < rows && state != ABSENT {
                self.tested(start, end, dense..rows);
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn map(&self, starts: &[u32], rows: usize) {
        let (job, slots) = (self.worker.job, self.worker.chart.store.slots);
        let Self { stream, right, target, .. } = *self;
        let kernel = Map::<G, A, R> { scene: &job.scene, slots, stream, right, starts };
        // SAFETY: the settings hold an instruction set that the processor has. The rest is the
        // caller's.
        unsafe {
            simd::run(job.settings.instructions, &kernel, slots.run(target, rows), job.algebra)
        }
    }

    /// Pushes the right child at `start`, whose left ones stop at `end`, to some rows.
    #[inline(never)]
    unsafe fn tested(&self, start: usize, end: usize, rows: Range<usize>) {
        let Self { worker, stream, target, .. } = *self;
        let (slots, left) = (worker.chart.store.slots, stream.left(end));
        // SAFETY: the caller's.
        unsafe {
            for at in rows.clone().filter(|at| slots.state(left + at) != ABSENT) {
                let mut tally = slots.load(worker.job, target + at);
                worker.add::<R>(stream.number, &places::<G, R>(stream, at, start), &mut tally);
                slots.store(worker.job, target + at, &mut tally);
            }
            let filled = &mut (*self.runs.add(stream.column)).rows;
            // On a looping grammar a push may have turned a value into a fault.
            let from = if G::MODEL.class.looping { 0 } else { *filled as usize };
            let most = rows.end.max(*filled as usize) - from;
            *filled = (from + slots.count_present(target + from, most)) as u32;
        }
    }
}
