//! What happens within one span of the sparse chart: unary rules, empty siblings and cycles.

use super::index::{NONE, Occurrence, RuleIndex, symbols};
use super::spans::{SpanChart, weigh};
use crate::Error;
use crate::fixpoint::{Entry, Job, Operand, Solver, may_gain};
use crate::grammar::{Model, NonterminalId};
use crate::language::Grammar;
use crate::weight::{Cycles, Monoid, Weighing};
use core::cmp::Reverse;

/// The place of a nonterminal in the model's order.
fn place(index: &RuleIndex, nonterminal: NonterminalId) -> usize {
    index.places[nonterminal]
}

/// For each way in which `symbol` covers the span of a rule alone, whether it is the first symbol.
fn sides(model: &Model, symbol: usize, occurrence: &Occurrence) -> impl Iterator<Item = bool> {
    let sides = match occurrence.other {
        NONE => [true, false],
        _ => symbols(model.nonterminals.len(), &model.rules[occurrence.rule()])
            .map(|side| side == Some(symbol)),
    };
    [true, false].into_iter().zip(sides).filter_map(|(is_first, holds)| holds.then_some(is_first))
}

impl<V: Clone + PartialEq> SpanChart<V> {
    /// Finds the items on the empty span at the end of the sentence.
    pub(super) fn fill_empty<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        index: &RuleIndex,
    ) -> Result<(), Error> {
        let (model, end) = (job.scene.grammar.model(), self.words.len());
        index.nullable.iter().for_each(|&nonterminal| _ = self.open(end, nonterminal));
        solver.start(index.nullable.len());
        for (head, &nonterminal) in index.nullable.iter().enumerate() {
            for number in index.phrasal(nonterminal, |first| self.lane(end, first).is_some()) {
                let rule = &model.rules[number];
                let children = rule
                    .children
                    .iter()
                    .filter_map(|child| self.item(child.nonterminal, [end, end]));
                if children.clone().count() == rule.pieces.len() {
                    solver.add(head, number, &[], children.map(Operand::Member));
                }
            }
        }
        solver.solve(job)?;
        for item in 0..index.nullable.len() {
            self.add(job, item, solver.take(item));
        }
        Ok(())
    }

    /// Finishes the items of a span, whose lanes are those from `first` on, and lists them.
    pub(super) fn close<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        index: &RuleIndex,
        first: usize,
        span @ [start, end]: [usize; 2],
    ) -> Result<(), Error> {
        let model = job.scene.grammar.model();
        self.closure.groups.clear();
        self.closure.present.clear();
        for lane in first..self.lanes.len() {
            let item = self.lanes[lane].first + end - start;
            if !self.entries[item].is_absent() {
                self.note(job, index, self.lanes[lane].nonterminal(), item);
            }
        }
        if end == start + 1 {
            self.hand_on(job, index, (self.words[start], None), span, |_| true);
        }
        while let Some(Reverse(group)) = self.closure.groups.pop() {
            while self.closure.groups.peek() == Some(&Reverse(group)) {
                self.closure.groups.pop();
            }
            let loops = model.nonterminals[model.order[group]].loops;
            let members = &model.order[group..][..loops.max(1)];
            if loops > 0 {
                solver.start(members.len());
                for (at, &member) in members.iter().enumerate() {
                    if let Some(item) = self.item(member, span) {
                        solver.set(at, self.entries[item].clone());
                    }
                }
                if !self.relax(job, index, members, span) {
                    self.solve(job, solver, index, members, span)?;
                }
            }
            for &member in members {
                if let Some(item) =
                    self.item(member, span).filter(|&item| !self.entries[item].is_absent())
                {
                    let is_outside =
                        |lhs: NonterminalId| place(index, lhs) >= group + members.len();
                    self.hand_on(job, index, (member.index(), Some(item)), span, is_outside);
                }
            }
            // A member that the cycle has just reached needs no second turn.
            while self.closure.groups.peek() == Some(&Reverse(group)) {
                self.closure.groups.pop();
            }
        }
        Ok(())
    }

    /// Notes that an item of the span at work is no longer absent.
    #[inline]
    fn note<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        index: &RuleIndex,
        nonterminal: NonterminalId,
        item: usize,
    ) {
        self.closure.present.push((nonterminal, item));
        if !index.alone.get(nonterminal.index()).is_empty() {
            self.closure
                .groups
                .push(Reverse(job.scene.grammar.model().nonterminals[nonterminal].group));
        }
    }

    /// The entry of a rule that a symbol covers alone, as its first symbol or its second.
    #[inline]
    fn term<G: Grammar, A: Weighing<G, V>>(
        &self,
        job: &Job<'_, '_, G, A>,
        occurrence: &Occurrence,
        own: Option<Entry<&V>>,
        is_first: bool,
    ) -> Entry<V> {
        match (own, self.sibling(occurrence)) {
            (Some(own), Some(other)) => {
                let other = self.entries[other].as_ref();
                weigh(job, occurrence, &if is_first { [own, other] } else { [other, own] })
            }
            (own, other) => weigh(
                job,
                occurrence,
                own.or(other.map(|other| self.entries[other].as_ref())).as_slice(),
            ),
        }
    }

    /// The empty item of the other symbol of a rule, if it has two.
    #[inline]
    fn sibling(&self, occurrence: &Occurrence) -> Option<usize> {
        let end = self.words.len();
        (occurrence.other != NONE).then(|| self.item(occurrence.sibling(), [end, end])).flatten()
    }

    /// Adds to an item of the span at work.
    #[inline]
    fn offer<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        index: &RuleIndex,
        nonterminal: NonterminalId,
        [start, end]: [usize; 2],
        term: Entry<V>,
    ) {
        if !term.is_absent() {
            let item = self.open(start, nonterminal) + end - start;
            if self.entries[item].is_absent() {
                self.note(job, index, nonterminal, item);
            }
            self.add(job, item, term);
        }
    }

    /// Applies the rules that a finished symbol covers alone, and whose left sides are `wanted`.
    fn hand_on<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        index: &RuleIndex,
        (symbol, item): (usize, Option<usize>),
        span: [usize; 2],
        wanted: impl Fn(NonterminalId) -> bool,
    ) {
        for occurrence in index.alone.get(symbol).iter().filter(|found| wanted(found.lhs())) {
            for is_first in sides(job.scene.grammar.model(), symbol, occurrence) {
                let term = self.term(
                    job,
                    occurrence,
                    item.map(|item| self.entries[item].as_ref()),
                    is_first,
                );
                self.offer(job, index, occurrence.lhs(), span, term);
            }
        }
    }

    /// Tries to solve a group under a selective algebra by a few improvements, which is all that a
    /// treebank's cycles need.
    fn relax<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        index: &RuleIndex,
        members: &[NonterminalId],
        span: [usize; 2],
    ) -> bool {
        if !matches!(A::Monoid::CYCLES, Cycles::Costs | Cycles::Superior) {
            return false;
        }
        let after = place(index, members[0]) + members.len();
        self.closure.changed.clear();
        self.closure.changed.extend(members);
        for turn in 0..4 * members.len() {
            let Some(&member) = self.closure.changed.get(turn) else { return true };
            let Some(item) =
                self.item(member, span).filter(|&item| !self.entries[item].is_absent())
            else {
                continue;
            };
            for occurrence in index
                .alone
                .get(member.index())
                .iter()
                .filter(|found| place(index, found.lhs()) < after)
            {
                for is_first in sides(job.scene.grammar.model(), member.index(), occurrence) {
                    let Entry::Value(own) = &self.entries[item] else { return false };
                    let step =
                        |own: &V| self.term(job, occurrence, Some(Entry::Value(own)), is_first);
                    let (lhs, term) = (occurrence.lhs(), step(own));
                    // Only the solver can tell a gain from rounding.
                    let is_no_worse =
                        matches!(&term, Entry::Value(term) if job.compare(term, own).is_le());
                    if is_no_worse && may_gain(job, own, step) {
                        return false;
                    }
                    let old = self
                        .item(lhs, span)
                        .map_or(Entry::Absent, |old| self.entries[old].as_ref());
                    match (&term, old) {
                        (Entry::Diverged(_), _) | (_, Entry::Diverged(_)) => return false,
                        (Entry::Absent, _) => continue,
                        (Entry::Value(new), Entry::Value(old)) if job.compare(new, old).is_ge() => {
                            continue;
                        }
                        _ => self.offer(job, index, lhs, span, term),
                    }
                    if !self.closure.changed[turn + 1..]
                        .iter()
                        .take(32)
                        .any(|&waiting| waiting == lhs)
                    {
                        self.closure.changed.push(lhs);
                    }
                }
            }
        }
        false
    }

    /// Solves a group, given a solver that holds what its members had before any cycle.
    fn solve<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solver: &mut Solver<V>,
        index: &RuleIndex,
        members: &[NonterminalId],
        span: [usize; 2],
    ) -> Result<(), Error> {
        let (model, group) = (job.scene.grammar.model(), place(index, members[0]));
        for (own, &member) in members.iter().enumerate() {
            for occurrence in index.alone.get(member.index()) {
                let (rule, head) = (occurrence.rule(), place(index, occurrence.lhs()) - group);
                for is_first in
                    sides(model, member.index(), occurrence).filter(|_| head < members.len())
                {
                    let own = Operand::Member(own);
                    let other = self.sibling(occurrence);
                    let other = other.map(|item| Operand::Known(self.entries[item].clone()));
                    let children = if is_first != model.rules[rule].is_swapped() {
                        [Some(own), other]
                    } else {
                        [other, Some(own)]
                    };
                    solver.add(head, rule, &[], children.into_iter().flatten());
                }
            }
        }
        solver.solve(job)?;
        for (at, &member) in members.iter().enumerate() {
            let solved = solver.take(at);
            match self.item(member, span).filter(|&item| !self.entries[item].is_absent()) {
                Some(item) => {
                    job.scene.meter.exchange(
                        Job::<G, A>::bytes(&self.entries[item]),
                        Job::<G, A>::bytes(&solved),
                    );
                    self.entries[item] = solved;
                }
                None => self.offer(job, index, member, span, solved),
            }
        }
        Ok(())
    }
}
