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
use super::chart::{CellSpans, Chart};
use super::group::{OpenGroup, Solve};
use super::instances::{TableReader, is_in_band};
use crate::Error;
use crate::const_if::const_if;
use crate::fixpoint::{Entry, Job};
use crate::grammar::NonterminalId;
use crate::language::Grammar;
use crate::weight::{Value, Weighing};
use core::ops::ControlFlow;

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
