//! Splits as maps: a finished right child goes to all items above it in its column.
//!
//! For `A -> f(B, C)`, column `j` and a derivable `C[k, j]`, every `A[i, j]` gets
//! `f(B[i, k], C[k, j])`. Both `A[.., j]` and `B[.., k]` are contiguous. Where both are known to
//! hold values the loop has no test, and vectorises.

use super::cell::Worker;
use super::slots::{ABSENT, PRESENT, Slots};
use super::tables::STRIP;
use crate::grammar::program::{ANY, EachNonterminal, EachRule, Rules};
use crate::grammar::{Push, Rule, Sweep};
use crate::language::Grammar;
use crate::language::{Scene, rule_at};
use crate::run::simd::{self, Kernel};
use crate::weight::{Algebra, Monoid, Value, lookup};
use core::mem::{MaybeUninit, needs_drop};
use core::ops::Range;

/// The right children that go to a kernel together.
const BATCH: usize = 64;

/// What to do for a column of a strip.
pub(super) enum Task {
    /// Prepare it.
    Open,
    /// Push the right children that start in these rows.
    Push(Range<usize>),
    /// Note how far its left children hold values.
    Close,
}

/// Does a task for each rule that pushes.
pub(super) struct Pusher<'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    pub worker: Worker<'w, 'm, 's, 'a, G, A>,
    pub column: usize,
    /// The first row of the strip.
    pub row: usize,
    pub task: Task,
}

impl<G: Grammar, A: Algebra<G>> EachNonterminal for Pusher<'_, '_, '_, '_, G, A> {
    #[inline(always)]
    fn nonterminal<const N: usize, L: Rules>(&mut self, at: usize) {
        L::each(G::MODEL, at, self);
    }
}

impl<G: Grammar, A: Algebra<G>> EachRule for Pusher<'_, '_, '_, '_, G, A> {
    #[inline(always)]
    fn rule<const R: usize>(&mut self, number: usize) {
        if const { R != ANY && !matches!(G::MODEL.rules.as_slice()[R].sweep, Sweep::Push(_)) } {
            return;
        }
        let rule = rule_at::<G, R>(self.worker.job.scene.grammar, number);
        let Sweep::Push(push) = rule.sweep else { return };
        let (chart, column) = (self.worker.chart, self.column);
        let shape = &G::MODEL.nonterminals[rule.lhs].shapes[0];
        let row = self.row.max(shape.before.min);
        let columns = chart.lengths[0] + 1;
        let stream = self.worker.strip * G::MODEL.schedule.streams + push.stream;
        // SAFETY: there is a run for each strip, stream and column. Each is written when its
        // column opens, and read by this strip alone.
        unsafe {
            let runs = chart.runs.as_ptr().add(stream * columns);
            match &self.task {
                // Until the column closes, its run counts the items that have a first value.
                Task::Open => runs.add(column).write(0),
                Task::Close => {
                    let (left, first) = (rule.children[push.left].nonterminal, row + push.gaps[0]);
                    let run = column.checked_sub(first).map_or(0, |last| {
                        let slot = chart.slot_of::<G>(left, |_| [first, column]);
                        chart.store.slots.count_present(slot, STRIP.min(last + 1))
                    });
                    runs.add(column).write(run as u16);
                }
                Task::Push(starts) if shape.after.contains(columns - 1 - column) => {
                    self.push::<R>(number, row, starts.clone(), runs);
                }
                Task::Push(_) => {}
            }
        }
    }
}

/// The places of the instance on `row..column` whose right child starts at `start`.
#[inline(always)]
fn places<G: Grammar>(push: Push, tokens: usize, [row, start, column]: [usize; 3]) -> [usize; 3] {
    match G::MODEL.schedule.mirrored[0] {
        true => [tokens - column, tokens - row, tokens - start],
        false => [row, column, start - push.gaps[1]],
    }
}

#[inline(always)]
fn plan(rule: &Rule) -> Push {
    if let Sweep::Push(push) = rule.sweep { push } else { unreachable!() }
}

impl<G: Grammar, A: Algebra<G>> Pusher<'_, '_, '_, '_, G, A> {
    /// Pushes the right children that begin at `starts` to the rows of the strip from `row` on.
    ///
    /// # Safety
    /// `runs` are those of this strip and rule, and the children are finished.
    #[inline(always)]
    unsafe fn push<const R: usize>(
        &self,
        number: usize,
        row: usize,
        starts: Range<usize>,
        runs: *mut u16,
    ) {
        let (worker, column) = (self.worker, self.column);
        let (chart, job, slots) = (worker.chart, worker.job, worker.chart.store.slots);
        let rule = rule_at::<G, R>(job.scene.grammar, number);
        let push @ Push { left, gaps, least, right, .. } = plan(rule);
        let (height, tokens) = ((self.row + STRIP).saturating_sub(row), chart.lengths[0]);
        // The right child starts at least this far below the item.
        let reach = (gaps[0] + least + gaps[1]).max(1);
        let Some(end) = column.checked_sub(gaps[2]).filter(|_| height > 0) else { return };
        let first = starts.start.max(row + reach).max(end.saturating_sub(right.max));
        let mut next = starts.end.min((end + 1).saturating_sub(right.min)).min(column + gaps[1]);

        let right_slot = |start: usize| {
            chart.slot_of::<G>(rule.children[1 - left].nonterminal, |_| [start, end])
        };
        let left_slot = |start: usize| {
            chart
                .slot_of::<G>(rule.children[left].nonterminal, |_| [row + gaps[0], start - gaps[1]])
        };
        let target = || chart.slot_of::<G>(rule.lhs, |_| [row, column]);
        let unmasked = |operands: &[Operands], rows: usize| {
            let kernel =
                Map::<G, A, R> { scene: &job.scene, slots, number, tokens, row, column, operands };
            // SAFETY: the settings hold an instruction set that the processor has. The callers
            // below have found values in all these slots.
            unsafe {
                simd::run(
                    job.settings.instructions,
                    &kernel,
                    slots.run(target(), rows),
                    job.algebra,
                )
            }
        };
        // SAFETY: each start from `first` up to `next` gives an instance in its first `rows` rows,
        // so all slots exist. The left children lie in earlier columns, which are finished.
        unsafe {
            let mut batch = [const { MaybeUninit::<Operands>::uninit() }; BATCH];
            while next > first && !job.is_spent() {
                // Collect the derivable right children whose maps cover the strip without a test.
                let (mut count, filled) = (0, usize::from(*runs.add(column)));
                if !needs_drop::<Value<G, A>>() && filled == height {
                    let lowest = first.max(row + reach + height - 1);
                    while next > lowest && count < BATCH {
                        let (start, state) = (next - 1, slots.state(right_slot(next - 1)));
                        let is_dense = usize::from(*runs.add(start - gaps[1])) >= height;
                        if (state != ABSENT) & !(is_dense & (state == PRESENT)) {
                            break;
                        }
                        batch[count].write(Operands {
                            start,
                            left: left_slot(start),
                            right: right_slot(start),
                        });
                        (count, next) = (count + usize::from(state == PRESENT), start);
                    }
                }
                if count > 0 {
                    unmasked(batch[..count].assume_init_ref(), height);
                    continue;
                } else if next == first {
                    break;
                }
                next -= 1;
                let (start, state) = (next, slots.state(right_slot(next)));
                if state == ABSENT {
                    continue;
                }
                let rows = height.min(start - reach + 1 - row);
                let mut dense = 0;
                if !needs_drop::<Value<G, A>>() && state == PRESENT {
                    dense = rows.min(filled).min(usize::from(*runs.add(start - gaps[1])));
                    if dense > 0 {
                        unmasked(
                            &[Operands { start, left: left_slot(start), right: right_slot(start) }],
                            dense,
                        );
                    }
                }
                if dense < rows {
                    let (from, target) = (left_slot(start), target());
                    for at in dense..rows {
                        if slots.state(from + at) != ABSENT {
                            let places = places::<G>(push, tokens, [row + at, start, column]);
                            slots.add(job, target + at, worker.weigh::<R>(number, &places));
                        }
                    }
                    let more =
                        slots.count_present(target + filled.min(rows), rows.saturating_sub(filled));
                    // A push may have turned a value into a fault.
                    let kept = if G::MODEL.class.looping {
                        slots.count_present(target, filled)
                    } else {
                        filled
                    };
                    runs.add(column).write(if kept < filled { kept } else { filled + more } as u16);
                }
            }
        }
    }
}

/// A right child's start and slot, and the slot of the left child in the first row.
#[derive(Clone, Copy)]
struct Operands {
    start: usize,
    left: usize,
    right: usize,
}

/// Adds the instances of some right children to rows that all have values.
struct Map<'k, 's, 'a, G: Grammar, A: Algebra<G>, const R: usize> {
    scene: &'k Scene<'s, 'a, G>,
    slots: Slots<Value<G, A>>,
    number: usize,
    tokens: usize,
    row: usize,
    column: usize,
    operands: &'k [Operands],
}

impl<G: Grammar, A: Algebra<G>, const R: usize> Map<'_, '_, '_, G, A, R> {
    /// One pass for `N` right children, so that each sum is loaded and stored once for all.
    #[inline(always)]
    unsafe fn pass<const N: usize>(
        &self,
        scene: &Scene<'_, '_, G>,
        out: &mut [MaybeUninit<Value<G, A>>],
        algebra: &A,
        operands: [Operands; N],
    ) {
        let Self { slots, number, tokens, row, column, .. } = *self;
        let push = plan(rule_at::<G, R>(scene.grammar, number));
        for (at, out) in out.iter_mut().enumerate() {
            // SAFETY: the caller's. The values need no drop, so a panic cannot free one twice.
            unsafe {
                let mut sum = out.assume_init_read();
                for Operands { start, left, right } in operands {
                    let places = places::<G>(push, tokens, [row + at, start, column]);
                    let site = scene.trusted_site(&places);
                    let values = (slots.value(left + at), slots.value(right));
                    if site.admits::<R>(number) {
                        let term = A::apply::<R>(
                            algebra,
                            number,
                            site,
                            &lookup(
                                #[inline(always)]
                                move |child| {
                                    if child == push.left { values.0 } else { values.1 }
                                },
                            ),
                        );
                        sum = A::Monoid::plus(algebra, sum, term);
                    }
                }
                out.write(sum);
            }
        }
    }
}

impl<G: Grammar, A: Algebra<G>, const R: usize> Kernel<MaybeUninit<Value<G, A>>, A>
    for Map<'_, '_, '_, G, A, R>
{
    /// # Safety
    /// `out` and all operands hold values that need no drop, and each row is an instance.
    #[inline(always)]
    unsafe fn run(&self, out: &mut [MaybeUninit<Value<G, A>>], algebra: &A) {
        let input = self.scene.input.clone();
        let scene = Scene { input: &input, ..*self.scene };
        let (fours, rest) = self.operands.as_chunks::<4>();
        // SAFETY: the caller's.
        unsafe {
            for &four in fours {
                self.pass(&scene, out, algebra, four);
            }
            for &one in rest {
                self.pass(&scene, out, algebra, [one]);
            }
        }
    }
}
