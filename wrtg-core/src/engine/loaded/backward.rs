//! Outside values on the chart of a big context-free grammar: its sweep, run backwards.
//!
//! An item's *outside* value is the derivative of the total by the item's own, *inside* value. An
//! instance is used outside(head) × weight × inside(children) times, over the total.
//!
//! ```text
//! for start in 0..n, for end in (start..=n).rev():
//!     for each symbol on start..end, and each rule that it begins:
//!         outside[second symbol's lane] += weight * inside[symbol] * outside[head's lane]
//!         outside[symbol] += weight * dot(outside[head's lane], inside[second symbol's lane])
//!     hand outside values down the unary rules, and solve their cycles
//! ```
//!
//! Both kinds of value are plain floats, numbered as the chart's entries. Each word weighs one
//! common factor, chosen to make the total one, so a sentence of any length stays in range.

use super::index::{Occurrence, RuleIndex};
use super::spans::{SpanChart, SpanRow};
use crate::Error;
use crate::fixpoint::{Expected, Job, Linear};
use crate::float::Wide;
use crate::grammar::{Model, NonterminalId, RuleId};
use crate::language::Grammar;
use crate::run::{Meter, Settings};
use crate::weight::{Algebra, Monoid, Real, Value};
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

/// Reports what is `wanted`, unless the grammar has empty rules or the floats do not suffice.
pub(super) fn backward<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    chart: &SpanChart<Value<G, A>>,
    index: &RuleIndex,
    wanted: Expected<'_>,
) -> Result<bool, Error> {
    let (model, length) = (job.scene.grammar.model(), chart.words.len());
    let total = chart.entries[chart.goal].as_ref().value();
    let Some(total) = total.filter(|_| index.nullable.is_empty()) else { return Ok(false) };
    if let Expected::Instances(_) = wanted {
        return Ok(false);
    }
    let floats = 2 * chart.entries.len() + 2 * model.rules.len();
    job.allow(size_of_val(&chart.entries[..]) + floats * size_of::<f64>())?;

    let real = |value: &Value<G, A>| A::Monoid::sum(value, 0).value;
    let word = Wide::from_ln(-real(total).ln() / length as f64);
    let mut inside = vec![0.0; chart.entries.len()];
    let scales: Vec<Wide> = core::iter::successors(Some(Wide::ONE), |&scale| Some(scale * word))
        .take(length + 1)
        .collect();
    for lane in &chart.lanes {
        for covered in lane.lengths() {
            let value = chart.entries[lane.first + covered].as_ref().value();
            inside[lane.first + covered] =
                value.map_or(0.0, |value| (real(value) * scales[covered]).get());
        }
    }
    let mut one = total.clone();
    A::Monoid::set_sum(&mut one, 0, Real::exact(Wide::ONE));
    let mut pass = BackwardPass {
        model,
        index,
        words: &chart.words,
        lanes: &chart.lanes,
        lane_of: &chart.numbers,
        word: word.get(),
        outside: vec![0.0; inside.len()],
        is_used: vec![false; chart.lanes.len()],
        inside,
        weigh: &|rule| real(&job.apply(rule, &[], &|_| &one)).get(),
        weights: vec![f64::NAN; model.rules.len()],
        counts: vec![0.0; model.rules.len()],
        words_used: 0.0,
        linear: Linear::default(),
    };
    let is_done = pass.run(job.settings, job.scene.meter)?;
    if is_done {
        pass.report(wanted);
    }
    Ok(is_done)
}

/// The backward pass, which is the same code for every algebra.
struct BackwardPass<'p> {
    model: &'p Model,
    index: &'p RuleIndex,
    words: &'p [usize],
    lanes: &'p [SpanRow],
    /// For each start and nonterminal, the number of its lane, if that lane says the same.
    lane_of: &'p [u32],
    /// The inside value of a word.
    word: f64,
    inside: Vec<f64>,
    outside: Vec<f64>,
    /// For each lane, whether any of its items has an outside value yet.
    is_used: Vec<bool>,
    /// Finds the weight of a rule. `weights` keeps it, and has NaN until then.
    weigh: &'p dyn Fn(RuleId) -> f64,
    weights: Vec<f64>,
    counts: Vec<f64>,
    /// The expected number of words in a derivation. It is their number unless weight was lost.
    words_used: f64,
    linear: Linear,
}

/// An item on the span at work.
#[derive(Clone, Copy)]
struct Present {
    nonterminal: NonterminalId,
    lane: usize,
    item: usize,
}

impl BackwardPass<'_> {
    #[inline]
    fn lane(&self, start: usize, nonterminal: NonterminalId) -> Option<usize> {
        let number = self.lane_of[start * self.index.nonterminals + nonterminal.index()] as usize;
        let lane = self.lanes.get(number)?;
        ((lane.start as usize, lane.nonterminal()) == (start, nonterminal)).then_some(number)
    }

    /// The item that a rule builds on a span, unless no derivation uses its lane.
    #[inline]
    fn head(&self, rule: &Occurrence, [start, end]: [usize; 2]) -> Option<usize> {
        let lane = self.lane(start, rule.lhs()).filter(|&lane| self.is_used[lane])?;
        Some(self.lanes[lane].first + end - start)
    }

    #[inline]
    fn weight(&mut self, rule: &Occurrence) -> f64 {
        let weight = &mut self.weights[rule.rule()];
        if weight.is_nan() {
            *weight = (self.weigh)(rule.rule());
        }
        *weight
    }

    /// Counts a rule, given the outside value of one of its symbols without the rule's weight, and
    /// that symbol's inside value. Gives what the rule adds to the symbol's outside value.
    #[inline]
    fn count(&mut self, rule: &Occurrence, unweighted: f64, inside: f64) -> f64 {
        if unweighted == 0.0 {
            return 0.0;
        }
        let outside = self.weight(rule) * unweighted;
        self.counts[rule.rule()] += outside * inside;
        outside
    }

    /// Finds all outside values, and says whether they can be trusted.
    fn run(&mut self, settings: &Settings<'_>, meter: &Meter) -> Result<bool, Error> {
        let (length, mut rest) = (self.words.len(), self.lanes.len());
        let Some(goal) = self.lane(0, self.model.start) else { return Ok(false) };
        let item = self.lanes[goal].first + length;
        (self.outside[item], self.is_used[goal]) = (1.0 / self.inside[item], true);
        let (mut lanes, mut present) = (Vec::new(), Vec::new());
        for start in 0..length {
            // The chart made the lanes start by start from the right. Heads come before children.
            let first = self.lanes[..rest].partition_point(|lane| lane.start as usize > start);
            lanes.clear();
            lanes.extend(first..rest);
            lanes.sort_unstable_by_key(|&lane| {
                Reverse(self.index.places[self.lanes[lane].nonterminal()])
            });
            rest = first;
            for end in (start + 1..=length).rev() {
                present.clear();
                present.extend(lanes.iter().filter_map(|&lane| {
                    let row = &self.lanes[lane];
                    let item = row.first + end - start;
                    (self.inside[item] > 0.0).then_some(Present {
                        nonterminal: row.nonterminal(),
                        lane,
                        item,
                    })
                }));
                for &Present { nonterminal, lane, item } in &present {
                    self.outside[item] +=
                        self.begin_rules(nonterminal.index(), self.inside[item], [start, end]);
                    self.is_used[lane] |= self.outside[item] > 0.0;
                }
                if !self.close(&present, [start, end], meter) {
                    return Ok(false);
                }
            }
            let (word, span) = (self.words[start], [start, start + 1]);
            let outside = self.begin_rules(word, self.word, span)
                + self.cover(word, self.word, span, |_| true);
            self.words_used += outside * self.word;
            settings.report(start + 1, Some(length))?;
        }
        let is_finite = self.counts.iter().all(|count| count.is_finite());
        Ok(is_finite && (self.words_used / length as f64 - 1.0).abs() < 1e-11)
    }

    /// What the rules of two symbols add to the outside value of their first, which has this
    /// `inside` value on `start..end`. They also add to those of their second.
    fn begin_rules(&mut self, symbol: usize, inside: f64, [start, end]: [usize; 2]) -> f64 {
        let (index, mut outside) = (self.index, 0.0);
        let Some(&next) = self.words.get(end) else { return outside };
        for rule in index.before_word.with(symbol, next) {
            let Some(head) = self.head(rule, [start, end + 1]) else { continue };
            let added = self.count(rule, self.outside[head] * self.word, inside);
            self.words_used += added * inside;
            outside += added;
        }
        for rule in index.before_nonterminal.get(symbol) {
            let Some(second) = self.lane(end, rule.sibling()) else { continue };
            let (right, lengths) = (self.lanes[second].first, self.lanes[second].lengths());
            let Some(heads) = self.head(rule, [start, end]).filter(|_| !lengths.is_empty()) else {
                continue;
            };
            let factor = self.weight(rule) * inside;
            // The lanes of later starts lie before those of this one.
            let (earlier, own) = self.outside.split_at_mut(heads);
            let seconds = earlier[right..][lengths.clone()]
                .iter_mut()
                .zip(&self.inside[right..][lengths.clone()]);
            let mut dot = 0.0;
            for ((second_outside, second_inside), head) in seconds.zip(&own[lengths]) {
                *second_outside += factor * head;
                dot += head * second_inside;
            }
            self.is_used[second] |= dot > 0.0;
            outside += self.count(rule, dot, inside);
        }
        outside
    }

    /// What the unary rules whose left sides are `wanted` add to the outside value of their symbol.
    fn cover(
        &mut self,
        symbol: usize,
        inside: f64,
        span: [usize; 2],
        wanted: impl Fn(NonterminalId) -> bool,
    ) -> f64 {
        let mut outside = 0.0;
        for rule in self.index.alone.get(symbol).iter().filter(|rule| wanted(rule.lhs())) {
            if let Some(head) = self.head(rule, span) {
                outside += self.count(rule, self.outside[head], inside);
            }
        }
        outside
    }

    /// Hands outside values down the unary rules of a span, and says whether each cycle was solved.
    fn close(&mut self, present: &[Present], span: [usize; 2], meter: &Meter) -> bool {
        let nonterminals = &self.model.nonterminals;
        let group = |nonterminal: NonterminalId| nonterminals[nonterminal].group;
        for members in present.chunk_by(|a, b| group(a.nonterminal) == group(b.nonterminal)) {
            let own = group(members[0].nonterminal);
            for &Present { nonterminal, lane, item } in members {
                self.outside[item] +=
                    self.cover(nonterminal.index(), self.inside[item], span, |lhs| {
                        group(lhs) != own
                    });
                self.is_used[lane] |= self.outside[item] > 0.0;
            }
            let is_used = members.iter().any(|member| self.outside[member.item] > 0.0);
            if nonterminals[members[0].nonterminal].loops > 0 && is_used {
                if !self.solve(members, meter) {
                    return false;
                }
                for member in members {
                    self.cover(member.nonterminal.index(), self.inside[member.item], span, |lhs| {
                        group(lhs) == own
                    });
                }
            }
        }
        true
    }

    /// Adds what the cycles among `members` give to their outside values.
    fn solve(&mut self, members: &[Present], meter: &Meter) -> bool {
        let index = self.index;
        let place = |nonterminal: NonterminalId| Reverse(index.places[nonterminal]);
        self.linear.matrix.clear();
        self.linear.vector.clear();
        for (row, member) in members.iter().enumerate() {
            self.linear.vector.push(Wide::new(self.outside[member.item]));
            for rule in index.alone.get(member.nonterminal.index()) {
                let head = members
                    .binary_search_by_key(&place(rule.lhs()), |head| place(head.nonterminal));
                if let Ok(column) = head {
                    let weight = Wide::new(self.weight(rule));
                    self.linear.matrix.push((row, column, weight));
                }
            }
        }
        // A cycle that is nearly critical, or too dense to eliminate, is left to the general walk.
        if !self.linear.solve(0, meter).is_ok_and(|pivot| pivot >= 1e-6) {
            return false;
        }
        for (member, outside) in members.iter().zip(&self.linear.vector) {
            self.outside[member.item] = outside.get();
            self.is_used[member.lane] |= !outside.is_zero();
        }
        true
    }

    fn report(&self, wanted: Expected<'_>) {
        match wanted {
            Expected::Rules(counts) => {
                counts.copy_from_slice(&self.counts[..self.model.user_rules])
            }
            Expected::Items(sink) => {
                for lane in self
                    .lanes
                    .iter()
                    .filter(|lane| !self.model.nonterminals[lane.nonterminal()].helper)
                {
                    let start = lane.start as usize;
                    for covered in lane.lengths() {
                        let uses =
                            self.inside[lane.first + covered] * self.outside[lane.first + covered];
                        if uses > 0.0 {
                            sink.item(lane.nonterminal(), &[start, start + covered], uses);
                        }
                    }
                }
            }
            Expected::Instances(_) => {}
        }
    }
}
