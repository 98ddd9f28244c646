//! The rules of a start that takes a prefix and what is left of the tracks, as local alignment
//! does.
//!
//! Each such rule keeps a sum for each row, so that a diagonal goes to the goal in one map. The
//! sums of the rows are added at the end, in the same order however the cells were visited.

use super::Grid;
use super::diagonal::Diagonal;
use super::step::{is_present, spans};
use crate::chart::slots::Slots;
use crate::fixpoint::{Entry, Job};
use crate::grammar::program::{ANY, EachNonterminal, EachRule, MOST_UNROLLED, Rules};
use crate::grammar::{Fill, Gather, Rule, Sweep};
use crate::language::splits::fits;
use crate::language::{Grammar, Scene, rule_at};
use crate::weight::{Algebra, Monoid, Value, Weighing, lookup};
use core::mem::needs_drop;
use core::ops::Range;

/// The most rules that gather.
pub(super) const MOST_GATHERED: usize = MOST_UNROLLED;

/// The rows, or the columns, whose cells a rule gathers.
#[inline(always)]
pub(super) fn extent(gather: &Gather, size: [usize; 2], track: usize) -> Range<usize> {
    let (prefix, rest) = (gather.prefix[track], gather.rest[track]);
    let first = prefix.min.max((size[track] - 1).saturating_sub(rest.max));
    first..prefix.max.saturating_add(1).min(size[track].saturating_sub(rest.min))
}

/// The places of the goal's instance whose child is at `cell`.
#[inline(always)]
pub(super) fn places<G: Grammar>(rule: &Rule, size: [usize; 2], cell: [usize; 2]) -> [usize; 6] {
    let mut places = [0, size[0] - 1, 0, size[1] - 1, 0, 0];
    let spans = spans::<G>(size, cell);
    for (at, cut) in rule.children[0].cuts.iter().enumerate() {
        if cut.0 >= 4 {
            places[cut.0] = spans[at].wrapping_sub_signed(cut.1);
        }
    }
    places
}

enum Cells<'c> {
    /// A row, some of its columns, and the slot of its first cell.
    Row(usize, Range<usize>, usize),
    /// A diagonal and, for each rule, the row up to which this tile has seen sums with a value.
    Diagonal(Diagonal, &'c mut [usize; MOST_GATHERED]),
}

/// Hands finished cells to each rule that gathers.
pub(super) struct Gatherer<'k, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    grid: &'k Grid<'m, Value<G, A>>,
    slots: Slots<Value<G, A>>,
    job: &'k Job<'s, 'a, G, A>,
    cells: Cells<'k>,
}

impl<'k, 'm, 's, 'a, G: Grammar, A: Algebra<G>> Gatherer<'k, 'm, 's, 'a, G, A> {
    #[inline(always)]
    pub fn row(
        grid: &'k Grid<'m, Value<G, A>>,
        slots: Slots<Value<G, A>>,
        job: &'k Job<'s, 'a, G, A>,
        row: usize,
        columns: Range<usize>,
        first: usize,
    ) -> Self {
        Self { grid, slots, job, cells: Cells::Row(row, columns, first) }
    }

    #[inline(always)]
    pub fn diagonal(
        grid: &'k Grid<'m, Value<G, A>>,
        slots: Slots<Value<G, A>>,
        job: &'k Job<'s, 'a, G, A>,
        diagonal: Diagonal,
        filled: &'k mut [usize; MOST_GATHERED],
    ) -> Self {
        Self { grid, slots, job, cells: Cells::Diagonal(diagonal, filled) }
    }
}

impl<G: Grammar, A: Algebra<G>> EachNonterminal for Gatherer<'_, '_, '_, '_, G, A> {
    #[inline(always)]
    fn nonterminal<const N: usize, L: Rules>(&mut self, at: usize) {
        if const { matches!(G::MODEL.fill(N), Fill::Goal) } {
            L::each(G::MODEL, at, self);
        }
    }
}

impl<G: Grammar, A: Algebra<G>> EachRule for Gatherer<'_, '_, '_, '_, G, A> {
    #[inline(always)]
    fn rule<const R: usize>(&mut self, number: usize) {
        if const { !matches!(G::MODEL.sweep(R), Sweep::Gather(_)) } {
            return;
        }
        let (grid, job, slots) = (self.grid, self.job, self.slots);
        let rule = rule_at::<G, R>(job.scene.grammar, number);
        let Sweep::Gather(gather) = &rule.sweep else { return };
        let (rows, columns) = (extent(gather, grid.size, 0), extent(gather, grid.size, 1));
        let child = rule.children[0].nonterminal;
        let (fill, plane) = (G::MODEL.nonterminals[child].fill, child * grid.layout.plane);
        let sum = |row: usize| grid.sum::<G>(gather.stream, row);
        // SAFETY: the cells are finished and within the rule's extent, so each gives an instance.
        // The sums of their rows are this strip's to write.
        let one = |cell: [usize; 2], slot: usize| unsafe {
            if is_present(slots, slot, fill, grid.is_inner::<G>(cell)) {
                let term =
                    weigh::<G, A, R>(&job.scene, job.algebra, grid.size, cell, slots.value(slot));
                if let Some(term) = term {
                    let mut tally = slots.load(job, sum(cell[0]));
                    tally.add(job, term);
                    slots.store(job, sum(cell[0]), &mut tally);
                }
            }
        };
        match &mut self.cells {
            Cells::Row(row, among, first) if rows.contains(row) => {
                for column in among.start.max(columns.start)..among.end.min(columns.end) {
                    one([*row, column], plane + *first + column);
                }
            }
            Cells::Row(..) => {}
            Cells::Diagonal(diagonal, filled) => {
                let (top, total) = (diagonal.cell[0], diagonal.cell[0] + diagonal.cell[1]);
                let first = top.max(rows.start).max((total + 1).saturating_sub(columns.end));
                let end = (top + diagonal.len)
                    .min(rows.end)
                    .min((total + 1).saturating_sub(columns.start));
                let slot = |row: usize| plane + diagonal.slot + (row - top);
                let mut dense = first;
                if first < end && fill == Fill::Always && !needs_drop::<Value<G, A>>() {
                    // SAFETY: as above, and all sums and cells from `first` to `dense` have values.
                    unsafe {
                        dense = filled[gather.stream].clamp(first, end);
                        dense += slots.count_present(sum(dense), end - dense);
                        filled[gather.stream] = dense;
                        let (size, from) = (grid.size, slot(first));
                        let sums = slots.run(sum(first), dense - first);
                        for (at, sum) in sums.iter_mut().enumerate() {
                            let (cell, child) =
                                ([first + at, total - first - at], slots.value(from + at));
                            if let Some(term) =
                                weigh::<G, A, R>(&job.scene, job.algebra, size, cell, child)
                            {
                                sum.write(A::Monoid::plus(
                                    job.algebra,
                                    sum.assume_init_read(),
                                    term,
                                ));
                            }
                        }
                    }
                }
                (dense..end).for_each(|row| one([row, total - row], slot(row)));
            }
        }
    }
}

/// The value of the instance of rule `R` whose child is at `cell`, if it is admitted.
///
/// # Safety
/// The cell is within the rule's extent.
#[inline(always)]
unsafe fn weigh<G: Grammar, A: Algebra<G>, const R: usize>(
    scene: &Scene<'_, '_, G>,
    algebra: &A,
    size: [usize; 2],
    cell: [usize; 2],
    child: &Value<G, A>,
) -> Option<Value<G, A>> {
    let places = places::<G>(rule_at::<G, R>(scene.grammar, R), size, cell);
    // SAFETY: the caller's.
    let site = unsafe { scene.trusted_site(&places) };
    if site.admits::<R>(R) {
        Some(A::apply::<R>(algebra, R, site, &lookup(move |_| child)))
    } else {
        None
    }
}

impl<V: Clone + PartialEq> Grid<'_, V> {
    /// What a rule has gathered from a row.
    pub(super) fn row_sum<G: Grammar>(&self, stream: usize, row: usize) -> Entry<&V> {
        assert!(stream < G::MODEL.schedule.streams && row < self.size[0]);
        // SAFETY: the run has written all sums.
        unsafe { self.store.slots.entry(self.sum::<G>(stream, row)) }
    }

    /// The value of the goal, once all cells are gathered.
    pub(super) fn gathered<G, A>(&self, job: &Job<'_, '_, G, A>) -> Option<V>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let places = [0, self.size[0] - 1, 0, self.size[1] - 1];
        let mut goal = Entry::Absent;
        for &number in G::MODEL.nonterminals[G::MODEL.start].rules.iter() {
            let rule = &G::MODEL.rules[number];
            if let Sweep::Gather(gather) = &rule.sweep {
                for row in extent(gather, self.size, 0) {
                    job.add_to(&mut goal, self.row_sum::<G>(gather.stream, row).cloned());
                }
            } else if fits(rule, &places) && job.scene.site(&places).admits::<ANY>(number) {
                job.add_to(&mut goal, job.weigh(number, &places, 0, |_| Entry::Absent));
            }
        }
        goal.value()
    }
}
