//! The items of one cell that may need each other, through chain rules and empty siblings.
//!
//! They are the *members* of a group, numbered nonterminal by nonterminal and then by their indices.

use super::chart::Tracks;
use super::instances::{TableReader, is_in_band};
use super::layout::Row;
use super::table::Table;
use crate::Error;
use crate::fixpoint::{Account, Entry, Group, Job, MemberInstance, solve_in_rounds};
use crate::grammar::{Interval, NonterminalId, Rule, RuleId};
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Value, same};
use core::cell::RefCell;
use core::marker::PhantomData;
use core::ops::ControlFlow;
#[cfg(feature = "alloc")]
use {crate::fixpoint::Solver, crate::grammar::ANY, crate::grammar::PieceSymbol};

/// What solves the cycles: a parser's solver or, in lent memory, plain rounds.
pub(super) enum Solve<'s, V> {
    #[cfg(feature = "alloc")]
    With(&'s mut Solver<V>),
    InRounds(PhantomData<&'s V>),
}

/// A group in one cell.
pub(super) struct OpenGroup<'g, 'm, 'a, G: Grammar, A: Algebra<G>> {
    job: &'g Job<'g, 'a, G, A>,
    tables: &'g mut [Table<'m, Value<G, A>>],
    tracks: &'g Tracks,
    ranges: &'g [Interval],
    nonterminals: &'static [NonterminalId],
    spans: &'g [[i64; 2]],
    /// Room for the places of any rule.
    places: RefCell<&'g mut [usize]>,
}

impl<'g, 'm, 'a, G: Grammar, A: Algebra<G>> OpenGroup<'g, 'm, 'a, G, A> {
    /// The group of `nonterminal`.
    pub fn new(
        job: &'g Job<'g, 'a, G, A>,
        tables: &'g mut [Table<'m, Value<G, A>>],
        (tracks, ranges, places): (&'g Tracks, &'g [Interval], &'g mut [usize]),
        nonterminal: NonterminalId,
        spans: &'g [[i64; 2]],
    ) -> Self {
        let member = &G::MODEL.nonterminals[nonterminal];
        let nonterminals = &G::MODEL.order[member.group..][..member.loops];
        let (spans, places) = (&spans[..G::MODEL.tracks], RefCell::new(places));
        Self { job, tables, tracks, ranges, nonterminals, spans, places }
    }

    fn reader(&self) -> TableReader<'_, 'm, Value<G, A>> {
        TableReader { tables: self.tables, tracks: self.tracks, ranges: self.ranges }
    }

    /// Each nonterminal with its number of members.
    fn counts(&self) -> impl Iterator<Item = (NonterminalId, usize)> {
        self.nonterminals.iter().map(|&at| {
            let layout = &self.tables[at].layout;
            let is_held =
                layout.holds(self.spans) && is_in_band(self.job, self.tracks, at, self.spans);
            (at, if is_held { layout.members() } else { 0 })
        })
    }

    /// The nonterminal of a member, and its number among that one's.
    fn find(&self, mut member: usize) -> (NonterminalId, usize) {
        for (nonterminal, count) in self.counts() {
            match member.checked_sub(count) {
                Some(later) => member = later,
                None => return (nonterminal, member),
            }
        }
        unreachable!("members are numbered from 0")
    }

    /// The nonterminal of a member, and where its table has it.
    fn locate(&self, member: usize) -> (NonterminalId, (Row, i64)) {
        let (nonterminal, number) = self.find(member);
        let layout = &self.tables[nonterminal].layout;
        (nonterminal, layout.locate(self.spans, &layout.member(number)[..layout.rank]))
    }

    /// The number of a child of the instance at `places`, if it is a member.
    fn number(&self, rule: &Rule, child: usize, places: &[usize]) -> Option<usize> {
        let child = &rule.children[child];
        let (ends, picks) = child.cuts.split_at(2 * G::MODEL.tracks);
        if ends.iter().zip(places).any(|(cut, &own)| cut.at(places) != own) {
            return None;
        }
        let mut before = 0;
        for (nonterminal, count) in self.counts() {
            if nonterminal == child.nonterminal && count > 0 {
                let windows = self.tables[nonterminal].layout.indices;
                let offset = picks.iter().zip(windows).fold(0, |offset, (cut, window)| {
                    offset * window.len() + cut.at(places).wrapping_sub(window.first as usize)
                });
                return Some(before + offset);
            }
            before += count;
        }
        None
    }

    /// Calls `found` with the rule and the places of each admitted instance of a member.
    fn each_instance(&self, member: usize, found: &mut dyn FnMut(RuleId, &[usize])) {
        let ((nonterminal, number), places) = (self.find(member), &mut **self.places.borrow_mut());
        let layout = &self.tables[nonterminal].layout;
        self.tracks.write::<G>(self.spans, places);
        places[2 * self.spans.len()..][..layout.rank]
            .copy_from_slice(&layout.member(number)[..layout.rank]);
        let is_open = |child: NonterminalId| self.nonterminals.contains(&child);
        self.reader().each_instance(
            self.job,
            (nonterminal, places),
            is_open,
            &mut |rule, places| {
                found(rule, places);
                if self.job.scene.meter.is_spent() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            },
        );
    }

    /// Gives each member its value, or marks it diverged.
    pub fn solve(
        &mut self,
        solve: &mut Solve<'_, Value<G, A>>,
        accounts: &mut [Account],
    ) -> Result<(), Error> {
        match solve {
            #[cfg(feature = "alloc")]
            Solve::With(solver) => self.solve_with(solver, Self::each_instance).map(drop),
            Solve::InRounds(_) if A::Monoid::SUMS > 0 => self.solve_without_cycles(),
            Solve::InRounds(_) => {
                let wanted = crate::fixpoint::accounts::<A, A::Monoid>(self.members());
                solve_in_rounds(self.job, self, &mut accounts[..wanted]);
                Ok(())
            }
        }
    }

    /// Real sums in lent memory. Rounds only approach those on a cycle, but without one each round
    /// finishes a member.
    fn solve_without_cycles(&mut self) -> Result<(), Error> {
        for _ in 0..=self.members() {
            let mut is_settled = true;
            for member in 0..self.members() {
                let mut sum = Entry::Absent;
                self.each_step(member, &mut |step| {
                    let child = |at| (step.child)(at).0;
                    self.job.add_to(
                        &mut sum,
                        self.job.weigh(step.rule, step.places, step.arity, child),
                    );
                });
                is_settled &= match (self.entry(member), &sum) {
                    (Entry::Value(old), Entry::Value(new)) => same(old, new),
                    (old, new) => old.value().is_none() && new.as_ref().value().is_none(),
                };
                self.store(member, sum);
            }
            if is_settled {
                return Ok(());
            }
        }
        let reason = "on lent memory a sum of probabilities cannot go round a cycle; use `parse`";
        Err(Error::Unsupported { reason })
    }
}

#[cfg(feature = "alloc")]
impl<G: Grammar, A: Algebra<G>> OpenGroup<'_, '_, '_, G, A> {
    /// Adds the instances that go round the cycle to members that hold the sum of all others. The
    /// group has no family. It says whether all members have a value or none.
    pub fn close(&mut self, solver: &mut Solver<Value<G, A>>) -> Result<bool, Error> {
        if (0..self.members()).all(|member| self.entry(member).is_absent()) {
            return Ok(true);
        }
        self.solve_with(solver, Self::each_cyclic_instance)
    }

    /// [`Self::each_instance`], for those only in which a child in the group covers the whole cell.
    fn each_cyclic_instance(&self, member: usize, found: &mut dyn FnMut(RuleId, &[usize])) {
        let (nonterminal, places) = (self.find(member).0, &mut **self.places.borrow_mut());
        self.tracks.write::<G>(self.spans, places);
        let is_empty = self.spans.iter().all(|span| span[0] == span[1]);
        for &number in G::MODEL.nonterminals[nonterminal].rules.iter() {
            let rule = &G::MODEL.rules[number];
            let inner = (0..rule.children.len())
                .filter(|&at| self.nonterminals.contains(&rule.children[at].nonterminal));
            // In an empty cell all children cover it in one and the same instance.
            for child in inner.take(if is_empty { 1 } else { usize::MAX }) {
                let is_it = |piece: usize| matches!(rule.pieces[piece].symbol, PieceSymbol::Child(at, _) if at == child);
                for (at, split) in rule.splits.iter().enumerate() {
                    let track = rule.pieces[split.piece].component;
                    let has_passed = (0..=split.piece)
                        .any(|piece| rule.pieces[piece].component == track && is_it(piece));
                    places[rule.first_split() + at] = places[2 * track + usize::from(has_passed)];
                }
                let fits = rule.pieces.iter().enumerate().all(|(at, piece)| {
                    let [start, end] = self.spans[piece.component];
                    let length = if is_it(at) { (end - start) as usize } else { 0 };
                    piece.length.contains(length)
                        && piece.range.is_none_or(|range| self.ranges[range].contains(length))
                });
                if fits {
                    let places = &mut places[..rule.places()];
                    let _ = crate::language::instances::each_pick::<G, ANY>(
                        &self.job.scene,
                        self.ranges,
                        number,
                        places,
                        &mut |places| {
                            found(number, places);
                            ControlFlow::Continue(())
                        },
                    );
                }
            }
        }
    }

    /// Solves the group with the instances that `each` gives, on top of what the members hold. It
    /// says whether none has diverged.
    fn solve_with(
        &mut self,
        solver: &mut Solver<Value<G, A>>,
        each: impl Fn(&Self, usize, &mut dyn FnMut(RuleId, &[usize])),
    ) -> Result<bool, Error> {
        let (job, members) = (self.job, self.members());
        job.allow(members.saturating_mul(size_of::<Entry<Value<G, A>>>()))?;
        solver.start(members);
        for member in 0..members {
            let (nonterminal, item) = self.locate(member);
            solver.set(member, self.tables[nonterminal].exchange(job, item, Entry::Absent));
        }
        for head in 0..members {
            each(self, head, &mut |number, places| {
                let (rule, reader) = (&G::MODEL.rules[number], self.reader());
                let (arity, outer) =
                    (rule.children.len(), |at| reader.child::<G>(rule, at, places));
                if (0..arity).all(|at| self.number(rule, at, places).is_none()) {
                    let sum = job.add(solver.take(head), job.weigh(number, places, arity, outer));
                    return solver.set(head, sum);
                }
                let children = (0..arity).map(|at| match self.number(rule, at, places) {
                    Some(member) => crate::fixpoint::Operand::Member(member),
                    None => crate::fixpoint::Operand::Known(outer(at).cloned()),
                });
                solver.add(head, number, places, children);
                job.scene.meter.fits(solver.instances.bytes());
            });
        }
        job.scene.meter.check()?;
        if solver.instances.len() > 0 {
            solver.solve(job)?;
        }
        let mut has_values = true;
        for member in 0..members {
            let entry = solver.take(member);
            has_values &= !matches!(entry, Entry::Diverged(_));
            self.store(member, entry);
        }
        Ok(has_values)
    }
}

impl<G: Grammar, A: Algebra<G>> Group<Value<G, A>> for OpenGroup<'_, '_, '_, G, A> {
    fn members(&self) -> usize {
        self.counts().map(|count| count.1).sum()
    }

    fn entry(&self, member: usize) -> Entry<&Value<G, A>> {
        let (nonterminal, (row, at)) = self.locate(member);
        row.slot(at).map_or(Entry::Absent, |slot| self.tables[nonterminal].entry(slot))
    }

    fn store(&mut self, member: usize, entry: Entry<Value<G, A>>) {
        let (nonterminal, item) = self.locate(member);
        self.tables[nonterminal].exchange(self.job, item, entry);
    }

    fn each_step(&self, head: usize, visit: &mut dyn FnMut(&MemberInstance<'_, Value<G, A>>)) {
        self.each_instance(head, &mut |number, places| {
            let (rule, reader) = (&G::MODEL.rules[number], self.reader());
            let child = &|at| (reader.child::<G>(rule, at, places), self.number(rule, at, places));
            visit(&MemberInstance {
                head,
                rule: number,
                places,
                arity: rule.children.len(),
                child,
            });
        });
    }
}
