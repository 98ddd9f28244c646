//! A sparse chart for a big context-free grammar.
//!
//! A nonterminal that starts at a position has a *lane* there: an entry for each end. The starts
//! go from right to left, so all lanes to the right are finished. For one start the ends go from
//! left to right; a finished item finds the rules that it begins, and adds the whole lane of the
//! second symbol to the lane of the left side. No pair of items is tried that no rule joins.

use super::index::{Occurrence, RuleIndex};
use crate::Error;
use crate::fixpoint::{Entry, Job, Solver};
use crate::grammar::{NonterminalId, template};
use crate::language::{Grammar, Site};
use crate::weight::{Algebra, Value, Weighing, lookup};
use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;
use core::mem::needs_drop;
use core::ops::Range;

/// The entries of one nonterminal at one start.
#[derive(Clone)]
pub(super) struct SpanRow {
    nonterminal: u32,
    pub start: u32,
    /// Where the entry of the empty span is. That of a span of `k` words is `k` further.
    pub first: usize,
    /// Once finished: the lengths, none of them 0, outside which all entries are absent.
    lengths: Range<u32>,
}

impl SpanRow {
    /// Whose entries they are.
    #[inline(always)]
    pub fn nonterminal(&self) -> NonterminalId {
        NonterminalId::new(self.nonterminal as usize)
    }

    /// Once it is finished, the lengths outside which it has no item.
    #[inline]
    pub fn lengths(&self) -> Range<usize> {
        self.lengths.start as usize..self.lengths.end as usize
    }
}

/// The chart, in reusable memory.
pub(crate) struct SpanChart<V> {
    /// The symbols of the sentence.
    pub(super) words: Vec<usize>,
    pub(super) entries: Vec<Entry<V>>,
    pub(super) lanes: Vec<SpanRow>,
    /// For each start and nonterminal, its lane. It is never cleared: a number counts only if
    /// that lane says the same.
    pub(super) numbers: Vec<u32>,
    pub(super) nonterminals: usize,
    pub(super) goal: usize,
    pub(super) closure: Closure,
}

impl<V> Default for SpanChart<V> {
    fn default() -> Self {
        let (words, entries, lanes, numbers, closure) = Default::default();
        Self { words, entries, lanes, numbers, nonterminals: 0, goal: 0, closure }
    }
}

impl<V: Clone + PartialEq> SpanChart<V> {
    #[inline]
    pub(super) fn lane(&self, start: usize, nonterminal: NonterminalId) -> Option<&SpanRow> {
        let lane =
            self.lanes.get(self.numbers[start * self.nonterminals + nonterminal.index()] as usize);
        lane.filter(|lane| (lane.start as usize, lane.nonterminal()) == (start, nonterminal))
    }

    /// The number of an item, if it has a lane.
    #[inline]
    pub(super) fn item(
        &self,
        nonterminal: NonterminalId,
        [start, end]: [usize; 2],
    ) -> Option<usize> {
        self.lane(start, nonterminal).map(|lane| lane.first + end - start)
    }

    /// The first entry of a lane at the start at work, which is made if need be.
    #[inline]
    pub(super) fn open(&mut self, start: usize, nonterminal: NonterminalId) -> usize {
        self.lane(start, nonterminal).map(|lane| lane.first).unwrap_or_else(|| {
            let first = self.entries.len();
            self.numbers[start * self.nonterminals + nonterminal.index()] = self.lanes.len() as u32;
            self.lanes.push(SpanRow {
                nonterminal: nonterminal.index() as u32,
                start: start as u32,
                first,
                lengths: 0..0,
            });
            self.entries.resize_with(first + self.words.len() - start + 1, Entry::default);
            first
        })
    }

    /// Adds to an item.
    #[inline]
    pub(super) fn add<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        item: usize,
        term: Entry<V>,
    ) {
        add(job, &mut self.entries[item], term);
    }

    /// Deduces and weighs all items of a sentence, and gives the value of the goal.
    pub fn fill<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        index: &RuleIndex,
        words: impl Iterator<Item = usize>,
    ) -> Result<Option<V>, Error> {
        self.words.clear();
        self.words.extend(words);
        self.entries.clear();
        self.lanes.clear();
        self.nonterminals = index.nonterminals;
        let length = self.words.len();
        let numbers = (length + 1).saturating_mul(index.nonterminals);
        job.scene.meter.reserve(numbers.saturating_mul(size_of::<u32>()))?;
        self.numbers.resize(self.numbers.len().max(numbers), 0);
        self.fill_empty(job, solver, index)?;
        for start in (0..length).rev() {
            let first = self.lanes.len();
            // The empty items of all starts are equal, and those of the last have the first lanes.
            for (place, &nonterminal) in index.nullable.iter().enumerate() {
                let item = self.open(start, nonterminal);
                self.add(job, item, self.entries[place].clone());
            }
            let finished = self.lanes.get(first).map_or(self.entries.len(), |lane| lane.first);
            for end in start + 1..=length {
                self.close(job, solver, index, first, [start, end])?;
                if end == length {
                    break;
                }
                if end == start + 1 {
                    self.extend(job, index, finished, (self.words[start], None), [start, end]);
                }
                for at in 0..self.closure.present.len() {
                    let (left, item) = self.closure.present[at];
                    self.extend(job, index, finished, (left.index(), Some(item)), [start, end]);
                }
                job.allow(size_of_val(&self.entries[..]) + size_of_val(&self.lanes[..]))?;
            }
            for lane in &mut self.lanes[first..] {
                let entries = &self.entries[lane.first + 1..=lane.first + length - start];
                let is_present = |entry: &Entry<V>| !entry.is_absent();
                let found =
                    entries.iter().position(is_present).zip(entries.iter().rposition(is_present));
                lane.lengths =
                    found.map_or(0..0, |(first, last)| first as u32 + 1..last as u32 + 2);
            }
            job.settings.report(length - start, Some(length))?;
        }
        job.scene.meter.check()?;
        let model = job.scene.grammar.model();
        let Some(goal) = self.item(model.start, [0, length]) else { return Ok(None) };
        self.goal = goal;
        match self.entries[goal].as_ref() {
            Entry::Diverged(fault) => Err(solver.faults.error(model, fault)),
            entry => Ok(entry.cloned().value()),
        }
    }

    /// Joins a finished symbol on `start..end`, a word or an item, with all that starts at `end`.
    /// The entries before `finished` are those of later starts.
    #[inline]
    fn extend<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        index: &RuleIndex,
        finished: usize,
        (symbol, item): (usize, Option<usize>),
        [start, end]: [usize; 2],
    ) {
        let left = item.map(|item| self.entries[item].clone());
        for occurrence in index.before_word.with(symbol, self.words[end]) {
            let children = left.as_ref().map(Entry::as_ref);
            let term = weigh(job, occurrence, children.as_slice());
            let target = self.open(start, occurrence.lhs()) + end + 1 - start;
            self.add(job, target, term);
        }
        let model = job.scene.grammar.model();
        for occurrence in index.before_nonterminal.get(symbol) {
            let Some(right) = self.lane(end, occurrence.sibling()) else { continue };
            let (lengths, first) = (right.lengths(), right.first);
            if lengths.is_empty() {
                continue;
            }
            let target = self.open(start, occurrence.lhs()) + end - start - finished;
            let (earlier, own) = self.entries.split_at_mut(finished);
            let pairs = own[target..][lengths.clone()].iter_mut().zip(&earlier[first..][lengths]);
            match &left {
                Some(Entry::Value(left)) if !model.is_user_rule(occurrence.rule()) => {
                    join::<G, A, { template(true, 2) }>(job, occurrence, left, pairs);
                }
                // A layout may put the second child first, which the templates do not know.
                Some(Entry::Value(left)) if !index.has_layouts => {
                    join::<G, A, { template(false, 2) }>(job, occurrence, left, pairs);
                }
                _ => pairs.for_each(|(sum, right)| {
                    let children =
                        [left.as_ref().map_or(Entry::Absent, Entry::as_ref), right.as_ref()];
                    add(job, sum, weigh(job, occurrence, &children[usize::from(left.is_none())..]));
                }),
            }
        }
    }
}

#[inline(always)]
fn add<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    sum: &mut Entry<Value<G, A>>,
    term: Entry<Value<G, A>>,
) {
    let before = Job::<G, A>::bytes(sum);
    job.add_to(sum, term);
    if needs_drop::<Value<G, A>>() {
        job.scene.meter.exchange(before, Job::<G, A>::bytes(sum));
    }
}

/// The site of any instance of a rule. An algebra on rules reads only its weight.
#[inline(always)]
fn site<'s, 'a, G: Grammar, A: Algebra<G>>(
    job: &'s Job<'_, 'a, G, A>,
    occurrence: &Occurrence,
) -> Site<'s, 'a, G> {
    Site { given: Some(occurrence.weight), ..job.scene.site(&[]) }
}

/// Adds the instances of a rule with one left child and a lane of right ones.
#[cfg_attr(not(debug_assertions), inline(always))]
fn join<'e, G: Grammar, A: Algebra<G>, const R: usize>(
    job: &Job<'_, '_, G, A>,
    occurrence: &Occurrence,
    left: &Value<G, A>,
    pairs: impl Iterator<Item = (&'e mut Entry<Value<G, A>>, &'e Entry<Value<G, A>>)>,
) where
    Value<G, A>: 'e,
{
    let site = site(job, occurrence);
    for (sum, right) in pairs {
        match right {
            Entry::Absent => {}
            Entry::Value(right) if !job.is_spent() => {
                let children = lookup(
                    #[inline(always)]
                    |child| if child == 0 { left } else { right },
                );
                add(
                    job,
                    sum,
                    Entry::Value(A::apply::<R>(job.algebra, occurrence.rule(), site, &children)),
                );
            }
            _ => add(job, sum, weigh(job, occurrence, &[Entry::Value(left), right.as_ref()])),
        }
    }
}

/// The entry of an instance, from those of its nonterminals from left to right.
#[inline]
pub(super) fn weigh<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    occurrence: &Occurrence,
    children: &[Entry<&Value<G, A>>],
) -> Entry<Value<G, A>> {
    let (model, rule) = (job.scene.grammar.model(), occurrence.rule());
    match *children {
        _ if job.is_spent() => Entry::Absent,
        [Entry::Value(child)] => Entry::Value(match model.is_user_rule(rule) {
            true => A::apply::<{ template(false, 1) }>(
                job.algebra,
                rule,
                site(job, occurrence),
                &lookup(|_| child),
            ),
            false => A::apply::<{ template(true, 1) }>(
                job.algebra,
                rule,
                site(job, occurrence),
                &lookup(|_| child),
            ),
        }),
        _ => {
            let first = usize::from(children.len() == 2 && model.rules[rule].is_swapped());
            job.weigh(rule, &[], children.len(), |child| children[child ^ first])
        }
    }
}

/// Reusable memory for finishing one span.
#[derive(Default)]
pub(super) struct Closure {
    /// The groups that have something to hand on, by where they start in the model's order.
    pub(super) groups: BinaryHeap<Reverse<usize>>,
    /// The members of a group that have improved.
    pub(super) changed: Vec<NonterminalId>,
    /// The nonterminals that have an item on the span, and those items.
    pub present: Vec<(NonterminalId, usize)>,
}
