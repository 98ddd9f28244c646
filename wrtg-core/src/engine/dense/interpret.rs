//! The sweep that reads the rules from the model. It is slow, but takes every grammar and input.
//!
//! ```text
//! for each cell of the column:
//!     for each group of nonterminals, each after those that it needs on the same spans:
//!         if none of them can need itself:  sum the instances of each item
//!         else:                             solve the group's items together
//! ```
//!
//! It runs the grammars that are too large for generated loops, and takes over where those give up.

use super::cells::CellWalk;
use super::chart::{CellSpans, Chart, Tracks};
use super::group::{OpenGroup, Solve};
use super::table::Table;
use crate::Error;
use crate::const_if::const_if;
use crate::fixpoint::{Entry, Job};
use crate::grammar::{ANY, NonterminalId, RuleId};
use crate::grammar::{Interval, Rule};
use crate::language::Grammar;
use crate::language::instances::{each_pick, each_split};
use crate::weight::{Algebra, Value, Weighing};
use core::ops::ControlFlow;

/// Reads instances off the tables.
pub(super) struct TableReader<'r, 'm, V> {
    pub tables: &'r [Table<'m, V>],
    pub tracks: &'r Tracks,
    pub ranges: &'r [Interval],
}

impl<'r, V> TableReader<'r, '_, V> {
    /// What a child of the instance at `places` holds.
    #[inline]
    pub fn child<G: Grammar>(&self, rule: &Rule, child: usize, places: &[usize]) -> Entry<&'r V> {
        let child = &rule.children[child];
        let table = &self.tables[child.nonterminal];
        let (row, at) = self.tracks.locate::<G>(&table.layout, &child.cuts, places);
        row.slot(at).map_or(Entry::Absent, |slot| table.entry(slot))
    }

    /// Calls `found` with the rule and the places of each admitted instance of an item, whose spans
    /// and indices are the first of `places`. It may leave out those with a child that is absent,
    /// unless `is_open` says that the child's nonterminal may still get values.
    pub fn each_instance<G: Grammar, A: Algebra<G>>(
        &self,
        job: &Job<'_, '_, G, A>,
        (nonterminal, places): (NonterminalId, &mut [usize]),
        is_open: impl Fn(NonterminalId) -> bool,
        found: &mut dyn FnMut(RuleId, &[usize]) -> ControlFlow<()>,
    ) {
        for &number in G::MODEL.nonterminals[nonterminal].rules.iter() {
            let rule = &G::MODEL.rules[number];
            let anywhere = |_: &_, _: &[usize]| [0, usize::MAX];
            let places = &mut places[..rule.places()];
            let flow = each_split(rule, self.ranges, places, anywhere, |places| {
                let is_missing = |at: usize| {
                    let child = rule.children[at].nonterminal;
                    G::MODEL.nonterminals[child].indices == 0
                        && !is_open(child)
                        && matches!(self.child::<G>(rule, at, places), Entry::Absent)
                };
                if (0..rule.children.len()).any(is_missing) {
                    return ControlFlow::Continue(());
                }
                let mut found = |places: &[usize]| found(number, places);
                each_pick::<G, ANY>(&job.scene, self.ranges, number, places, &mut found)
            });
            if flow.is_break() {
                return;
            }
        }
    }
}

/// Whether the band, if there is one, lets a nonterminal have items in a cell.
pub(super) fn is_in_band<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    tracks: &Tracks,
    nonterminal: NonterminalId,
    spans: &[[i64; 2]],
) -> bool {
    let Some(band) = job.settings.band.filter(|_| G::MODEL.tracks == 2) else { return true };
    let [first, second] = [0, 1].map(|track| tracks.mirror(track, spans[track]));
    let lengths = [0, 1].map(|track| tracks.tokens[track] as usize);
    G::MODEL.nonterminals[nonterminal].helper
        || (0..2).all(|side| band.allows([first[side] as usize, second[side] as usize], lengths))
}

impl<V: Clone + PartialEq> Chart<'_, V> {
    /// Finishes one column of the nonterminals' tables.
    pub(super) fn interpret<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        column: i64,
        solve: &mut Solve<'_, V>,
    ) -> Result<(), Error> {
        let count = G::MODEL.nonterminals.len();
        self.tables[..count].iter_mut().for_each(|table| table.begin_column(job, column));
        let mut cells = CellWalk::new(G::MODEL.tracks, column);
        while let Some(spans) = cells.next(&self.tables[..count]).filter(|_| !job.is_spent()) {
            for (place, &at) in G::MODEL.order.iter().enumerate() {
                let nonterminal = &G::MODEL.nonterminals[at];
                if const { G::MODEL.class.nonlooping } || nonterminal.loops == 0 {
                    self.sum_items(job, at, &spans);
                } else if place == nonterminal.group {
                    let room = (&self.tracks, self.ranges, &mut *self.places);
                    const_if!(!G::MODEL.class.nonlooping => {
                        OpenGroup::new(job, self.tables, room, at, &spans).solve(solve, self.accounts)
                    })
                    .transpose()?;
                }
            }
        }
        Ok(())
    }

    /// Finishes the items of a nonterminal in a cell, none of which needs another.
    fn sum_items<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        nonterminal: NonterminalId,
        spans: &CellSpans,
    ) {
        let (layout, spans) = (&self.tables[nonterminal].layout, &spans[..G::MODEL.tracks]);
        if !layout.holds(spans) || !is_in_band(job, &self.tracks, nonterminal, spans) {
            return;
        }
        for member in 0..layout.members() {
            let layout = &self.tables[nonterminal].layout;
            let indices = &layout.member(member)[..layout.rank];
            self.tracks.write::<G>(spans, self.places);
            self.places[2 * spans.len()..][..indices.len()].copy_from_slice(indices);
            let reader =
                TableReader { tables: self.tables, tracks: &self.tracks, ranges: self.ranges };
            let mut sum = Entry::<Value<G, A>>::Absent;
            reader.each_instance(
                job,
                (nonterminal, self.places),
                |_| false,
                &mut |number, places| {
                    let rule = &G::MODEL.rules[number];
                    let child = |at| reader.child::<G>(rule, at, places);
                    job.add_to(&mut sum, job.weigh(number, places, rule.children.len(), child));
                    if job.is_spent() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                },
            );
            let item = layout.locate(spans, indices);
            self.tables[nonterminal].exchange(job, item, sum);
        }
    }
}
