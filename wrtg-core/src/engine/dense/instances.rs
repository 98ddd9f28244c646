//! The instances of an item, found from the model and the tables.

use super::chart::Tracks;
use super::table::Table;
use crate::fixpoint::{Entry, Job};
use crate::grammar::{ANY, NonterminalId, RuleId};
use crate::grammar::{Interval, Rule};
use crate::language::Grammar;
use crate::language::instances::{each_pick, each_split};
use crate::weight::Algebra;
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
