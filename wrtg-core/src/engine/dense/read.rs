//! Reading items and derivations off finished tables.

use super::cells::CellWalk;
use super::chart::{CellSpans, Chart};
use super::expect::expect;
use super::instances::TableReader;
use super::layout::SlotId;
use super::plan::MOST_INDICES;
use super::sweep::Planned;
use crate::Error;
use crate::const_if::const_if;
use crate::fixpoint::{Deduction, Entry, Expected, Instances, Job};
use crate::grammar::{ItemId, MOST_TRACKS, NonterminalId};
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Value};
use alloc::vec::Vec;
use core::ops::ControlFlow;

/// Takes the spans and indices of an item, and its entry.
type VisitEntry<'v, V> = &'v mut dyn FnMut(&[usize], Entry<&V>) -> Result<(), Error>;

impl<V> Chart<'_, V> {
    /// Hands the key and the entry of each item of a nonterminal in a finished column to `visit`,
    /// unless it is absent.
    pub(super) fn each_item<G: Grammar>(
        &self,
        nonterminal: NonterminalId,
        column: i64,
        visit: VisitEntry<'_, V>,
    ) -> Result<(), Error> {
        let (table, tracks) = (&self.tables[nonterminal], G::MODEL.tracks);
        let (mut cells, layout) = (CellWalk::new(tracks, column), &table.layout);
        let mut key = [0; 2 * MOST_TRACKS + MOST_INDICES];
        while let Some(spans) = cells.next(core::slice::from_ref(table)) {
            self.tracks.write::<G>(&spans, &mut key);
            for member in 0..layout.members() {
                let indices = &layout.member(member)[..layout.rank];
                let (row, at) = layout.locate(&spans[..tracks], indices);
                let entry = row.slot(at).map_or(Entry::Absent, |slot| table.entry(slot));
                if !entry.is_absent() {
                    key[2 * tracks..][..indices.len()].copy_from_slice(indices);
                    visit(&key[..2 * tracks + indices.len()], entry)?;
                }
            }
        }
        Ok(())
    }
}

/// A chart that holds all columns. An item's number is its slot, counted through all tables.
pub(super) struct Finished<'m, V, const VARIANT: usize> {
    /// If the sweep has filled the tables, the indices that went downwards.
    descending: Option<u8>,
    pub chart: Chart<'m, V>,
    /// The number of each nonterminal's first item.
    firsts: Vec<usize>,
    goal: ItemId,
}

impl<'m, V: Clone + PartialEq, const VARIANT: usize> Finished<'m, V, VARIANT> {
    /// The goal must have a value.
    pub fn new<G: Grammar>(descending: Option<u8>, chart: Chart<'m, V>) -> Self {
        let (mut firsts, mut next) = (Vec::new(), 0);
        for table in &chart.tables[..G::MODEL.nonterminals.len()] {
            firsts.push(next);
            next += table.len();
        }
        let (row, at) = chart.goal_row::<G>();
        let goal = ItemId::new(firsts[G::MODEL.start] + row.slot(at).map_or(0, SlotId::index));
        Self { descending, chart, firsts, goal }
    }

    /// The nonterminal and the slot of an item.
    fn slot(&self, item: ItemId) -> (NonterminalId, SlotId) {
        let nonterminal =
            NonterminalId::new(self.firsts.partition_point(|&first| first <= item.index()) - 1);
        (nonterminal, SlotId::new(item.index() - self.firsts[nonterminal]))
    }

    /// The nonterminal, the spans and the indices of an item.
    fn key<G: Grammar>(&self, item: ItemId) -> (NonterminalId, CellSpans, [usize; MOST_INDICES]) {
        let (nonterminal, slot) = self.slot(item);
        let (mut spans, mut indices) = (CellSpans::default(), [0; MOST_INDICES]);
        let layout = &self.chart.tables[nonterminal].layout;
        layout.item(slot, &mut spans[..G::MODEL.tracks], &mut indices[..layout.rank]);
        (nonterminal, spans, indices)
    }
}

impl<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize> Deduction<G, A>
    for Finished<'_, Value<G, A>, VARIANT>
{
    fn backward<'s>(
        &mut self,
        job: &Job<'s, '_, G, A>,
        wanted: Expected<'s>,
    ) -> Result<bool, Error> {
        let Some(descending) = self.descending else { return Ok(false) };
        const_if!(A::Monoid::SUMS > 0 && size_of::<Value<G, A>>() == 8 => {
            expect::<G, A, VARIANT>(job, &self.chart, descending, wanted)
        })
        .unwrap_or(Ok(false))
    }

    fn goal(&self) -> ItemId {
        self.goal
    }

    fn value(&mut self, _: &Job<'_, '_, G, A>, item: ItemId) -> Value<G, A> {
        let (nonterminal, slot) = self.slot(item);
        self.chart.tables[nonterminal].entry(slot).cloned().value().expect("the item has a value")
    }

    fn instances(&mut self, job: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances) {
        let (nonterminal, spans, indices) = self.key::<G>(item);
        let Chart { tables, tracks, ranges, places, .. } = &mut self.chart;
        let rank = tables[nonterminal].layout.rank;
        tracks.write::<G>(&spans, places);
        places[2 * G::MODEL.tracks..][..rank].copy_from_slice(&indices[..rank]);
        let reader = TableReader { tables, tracks, ranges };
        reader.each_instance(job, (nonterminal, places), |_| false, &mut |number, places| {
            let children = G::MODEL.rules[number].children.iter().map(|child| {
                let table = &tables[child.nonterminal];
                let (row, at) = tracks.locate::<G>(&table.layout, &child.cuts, places);
                let slot = row.slot(at).filter(|&slot| table.entry(slot).value().is_some())?;
                Some(ItemId::new(self.firsts[child.nonterminal] + slot.index()))
            });
            if children.clone().all(|child| child.is_some()) {
                out.push(item, number, children.flatten(), places);
            }
            match job.scene.meter.fits(out.bytes()) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        });
    }

    fn may_cycle(&self, _: &Job<'_, '_, G, A>, item: ItemId, child: ItemId) -> bool {
        let cell = |item: ItemId| {
            let (nonterminal, spans, _) = self.key::<G>(item);
            let nonterminal = &G::MODEL.nonterminals[nonterminal];
            (nonterminal.loops > 0).then_some((nonterminal.group, spans))
        };
        !G::MODEL.class.nonlooping && cell(item).is_some_and(|own| cell(child) == Some(own))
    }
}
