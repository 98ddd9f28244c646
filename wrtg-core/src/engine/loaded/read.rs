//! Reading derivations off a finished sparse chart.

use super::backward::backward;
use super::index::Indexed;
use super::spans::SpanChart;
use crate::Error;
use crate::fixpoint::{Deduction, Expected, Instances, Job};
use crate::grammar::{ItemId, NonterminalId, PieceSymbol, RuleId};
use crate::language::splits::{Odometer, fits, range};
use crate::weight::{Algebra, Monoid, Value};
use alloc::vec::Vec;

impl<V: Clone + PartialEq> SpanChart<V> {
    /// The nonterminal and the span of an item.
    fn key(&self, item: ItemId) -> (NonterminalId, [usize; 2]) {
        let item = item.index();
        let lane = &self.lanes[self.lanes.partition_point(|lane| lane.first <= item) - 1];
        (lane.nonterminal(), [lane.start as usize, lane.start as usize + item - lane.first])
    }
}

impl<G: Indexed, A: Algebra<G>> Deduction<G, A> for &SpanChart<Value<G, A>> {
    fn goal(&self) -> ItemId {
        ItemId::new(self.goal)
    }

    fn value(&mut self, _: &Job<'_, '_, G, A>, item: ItemId) -> Value<G, A> {
        self.entries[item].clone().value().expect("the item has a value")
    }

    fn instances(&mut self, job: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances) {
        let (model, (nonterminal, [start, end])) = (job.scene.grammar.model(), self.key(item));
        let index = job.scene.grammar.rule_index();
        // The rules that start with a word are found from the word, however many others there are.
        let mut merged: Vec<RuleId> = Vec::new();
        if let Some(&word) = self.words[start..end].first() {
            let pair = self.words[start + 1..end]
                .first()
                .map_or(&[][..], |&next| index.before_word.with(word, next));
            let found = [index.alone.get(word), index.before_nonterminal.get(word), pair]
                .into_iter()
                .flatten();
            merged
                .extend(found.filter(|found| found.lhs() == nonterminal).map(|found| found.rule()));
        }
        let mut phrasal = index.phrasal(nonterminal, |first| self.lane(start, first).is_some());
        if !merged.is_empty() {
            merged.extend(&mut phrasal);
            merged.sort_unstable();
            merged.dedup();
        }
        for number in merged.into_iter().chain(phrasal) {
            let rule = &model.rules[number];
            let (places, mut odometer) = (&mut [start, end, 0][..rule.places()], Odometer::new());
            if !fits(rule, places) {
                continue;
            }
            while odometer.advance(rule, places, range) {
                let children = rule.children.iter().map(|child| {
                    let found = self.item(
                        child.nonterminal,
                        [child.cuts[0].at(places), child.cuts[1].at(places)],
                    );
                    found.filter(|&child| self.entries[child].as_ref().value().is_some())
                });
                let words_match = rule.pieces.iter().all(|piece| match piece.symbol {
                    PieceSymbol::Token(id, _) => {
                        self.words[piece.start.at(places)] == self.nonterminals + id
                    }
                    _ => true,
                });
                if words_match && children.clone().all(|child| child.is_some()) {
                    out.push(item, number, children.flatten().map(ItemId::new), places);
                }
            }
        }
    }

    fn backward(&mut self, job: &Job<'_, '_, G, A>, wanted: Expected<'_>) -> Result<bool, Error> {
        if const { A::Monoid::SUMS == 0 } {
            return Ok(false);
        }
        backward(job, self, job.scene.grammar.rule_index(), wanted)
    }

    fn may_cycle(&self, job: &Job<'_, '_, G, A>, item: ItemId, child: ItemId) -> bool {
        let (nonterminals, [item, child]) =
            (&job.scene.grammar.model().nonterminals, [item, child].map(|item| self.key(item)));
        item.1 == child.1 && nonterminals[item.0].group == nonterminals[child.0].group
    }
}
