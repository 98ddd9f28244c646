//! A big LCFRS, whose items are sets of positions.
//!
//! From the goal down, a fan-out of ten would have to guess twenty positions. So the derivable
//! items are first found from the words up, without weights. They then serve as the source of a
//! walk, which weighs only those under the goal.

use super::index::{Indexed, RuleIndex};
use crate::Error;
use crate::fixpoint::{Instances, Source};
use crate::grammar::{ItemId, Model, NonterminalId, PieceSymbol, Rule, RuleId};
use crate::language::Scene;
use crate::run::{Meter, Settings};
use alloc::vec::Vec;
use core::hash::BuildHasher;
use hashbrown::{DefaultHashBuilder, HashTable};

/// The positions that an item covers.
type Set = u64;

/// The items between two reports of progress.
const REPORTED: usize = 4096;

/// The derivable items of a sentence, in reusable memory.
#[derive(Default)]
pub(crate) struct Tuples {
    words: Vec<usize>,
    items: Vec<(Set, NonterminalId)>,
    table: HashTable<(Set, u32, u32)>,
    hasher: DefaultHashBuilder,
    /// The finished items of each nonterminal by each of their bounds, and by its position there.
    lists: Vec<Vec<Set>>,
    /// For each nonterminal, the number of its first bound: the start of its first component.
    bounds: Vec<usize>,
    /// The lists that are not empty, and how many sets they hold.
    used: Vec<usize>,
    listed: usize,
    places: Vec<usize>,
}

/// The start of each component of a set, then its end, from left to right.
#[inline]
fn bounds(set: Set) -> impl Iterator<Item = usize> {
    let mut edges = set ^ (set << 1);
    core::iter::from_fn(move || {
        (edges != 0).then(|| (edges.trailing_zeros() as usize, edges &= edges - 1).0)
    })
}

/// Whether the sets of two children lie as a rule lays them out.
#[inline]
fn lie_as(rule: &Rule, mut sets: [Set; 2]) -> bool {
    let (mut end, mut component) = (0, usize::MAX);
    rule.pieces.iter().all(|piece| {
        let PieceSymbol::Child(child, _) = piece.symbol else { return false };
        let set = sets[child];
        let start = set & set.wrapping_neg();
        let fits = if core::mem::replace(&mut component, piece.component) == piece.component {
            start == end
        } else {
            start > end
        };
        // Adding the lowest position carries through its run, to the position after it.
        end = set.wrapping_add(start) & !set;
        sets[child] &= set.wrapping_add(start);
        fits
    })
}

impl Tuples {
    /// The most words in a sentence.
    pub const LONGEST: usize = Set::BITS as usize - 1;

    fn list(&self, nonterminal: NonterminalId, bound: usize, position: usize) -> usize {
        (self.bounds[nonterminal] + bound) * (Self::LONGEST + 1) + position
    }

    fn find(&self, nonterminal: NonterminalId, set: Set) -> Option<ItemId> {
        let key = (set, nonterminal.index() as u32);
        self.table
            .find(self.hasher.hash_one(key), |entry| (entry.0, entry.1) == key)
            .map(|entry| ItemId::new(entry.2 as usize))
    }

    #[inline]
    fn add(&mut self, nonterminal: NonterminalId, set: Set) {
        if self.find(nonterminal, set).is_none() {
            let entry = (set, nonterminal.index() as u32, self.items.len() as u32);
            let hash = |entry: &(Set, u32, u32)| self.hasher.hash_one((entry.0, entry.1));
            self.table.insert_unique(hash(&entry), entry, hash);
            self.items.push((set, nonterminal));
        }
    }

    fn bytes(&self) -> usize {
        56 * self.items.len() + size_of::<Set>() * self.listed + size_of_val(&self.lists[..])
    }

    /// Finds all derivable items of a sentence, and gives the goal if it is one of them.
    pub fn recognise(
        &mut self,
        model: &Model,
        index: &RuleIndex,
        words: impl Iterator<Item = usize>,
        settings: &Settings<'_>,
        meter: &Meter,
    ) -> Result<Option<ItemId>, Error> {
        self.items.clear();
        self.table.clear();
        self.used.drain(..).for_each(|list| self.lists[list].clear());
        self.listed = 0;
        self.bounds.clear();
        self.bounds.extend(
            model.nonterminals.iter().scan(0, |sum, n| Some((*sum, *sum += 2 * n.components).0)),
        );
        let lists = 2
            * model.nonterminals.iter().map(|n| n.components).sum::<usize>()
            * (Self::LONGEST + 1);
        meter.allow(lists * size_of::<Vec<Set>>())?;
        self.lists.resize_with(lists, Vec::new);
        self.words.clear();
        self.words.extend(words);
        for at in 0..self.words.len() {
            index.alone.get(self.words[at]).iter().for_each(|found| self.add(found.lhs(), 1 << at));
        }
        let mut next = 0;
        while let Some(&(set, nonterminal)) = self.items.get(next) {
            if next % REPORTED == 0 {
                settings.report(next, None)?;
            }
            meter.allow(self.bytes())?;
            next += 1;
            for (bound, position) in bounds(set).enumerate() {
                let list = self.list(nonterminal, bound, position);
                self.used.extend(self.lists[list].is_empty().then_some(list));
                self.lists[list].push(set);
                self.listed += 1;
            }
            index
                .alone
                .get(nonterminal.index())
                .iter()
                .for_each(|found| self.add(found.lhs(), set));
            self.places.clear();
            self.places.extend(bounds(set));
            for link in index.links.get(nonterminal.index()) {
                let positions = match link.touch {
                    Some((own, _)) => self.places[own]..self.places[own] + 1,
                    None => 0..self.words.len(),
                };
                let rule = &model.rules[link.rule];
                for position in positions {
                    let list =
                        self.list(link.other, link.touch.map_or(0, |touch| touch.1), position);
                    for at in 0..self.lists[list].len() {
                        let other = self.lists[list][at];
                        if set & other == 0
                            && lie_as(
                                rule,
                                if link.child == 0 { [set, other] } else { [other, set] },
                            )
                        {
                            self.add(rule.lhs, set | other);
                        }
                    }
                }
            }
        }
        meter.reserve(self.bytes())?;
        Ok(self.find(model.start, (1 << self.words.len()) - 1))
    }

    /// The first derivable item of a nonterminal from the one numbered `from`. `key` gets its spans.
    pub fn next_of(
        &self,
        nonterminal: NonterminalId,
        from: usize,
        key: &mut Vec<usize>,
    ) -> Option<ItemId> {
        let item = (from..self.items.len()).find(|&item| self.items[item].1 == nonterminal)?;
        key.clear();
        key.extend(bounds(self.items[item].0));
        Some(ItemId::new(item))
    }

    /// Adds the instance of a rule whose children cover these sets, if they are derivable.
    fn offer(
        &mut self,
        item: ItemId,
        number: RuleId,
        rule: &Rule,
        sets: [Set; 2],
        out: &mut Instances,
    ) {
        let children = [0, 1]
            .map(|at| rule.children.get(at).map(|child| self.find(child.nonterminal, sets[at])));
        if children.contains(&Some(None)) {
            return;
        }
        self.places.clear();
        self.places.extend(bounds(self.items[item].0));
        for split in rule.splits.iter() {
            if let PieceSymbol::Child(child, part) = rule.pieces[split.piece].symbol {
                self.places.extend(bounds(sets[child]).nth(2 * part + 1));
            }
        }
        out.push(item, number, children.into_iter().flatten().flatten(), &self.places);
    }
}

impl<G: Indexed> Source<G> for &mut Tuples {
    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: ItemId,
        out: &mut Instances,
        held: usize,
    ) -> Result<(), Error> {
        let (model, (set, nonterminal)) = (scene.grammar.model(), self.items[item]);
        let index = scene.grammar.rule_index();
        let (first, start) = (out.len(), set.trailing_zeros() as usize);
        for found in
            index.alone.get(self.words[start]).iter().filter(|found| found.lhs() == nonterminal)
        {
            if set.is_power_of_two() {
                out.push(item, found.rule(), [], &[start, start + 1]);
            }
        }
        for number in index.phrasal(nonterminal, |_| true) {
            let rule = &model.rules[number];
            if rule.children.len() == 1 {
                self.offer(item, number, rule, [set, 0], out);
                continue;
            }
            let leftmost = usize::from(rule.is_swapped());
            let list = self.list(rule.children[leftmost].nonterminal, 0, start);
            for at in 0..self.lists[list].len() {
                let part = self.lists[list][at];
                let sets = if leftmost == 0 { [part, set ^ part] } else { [set ^ part, part] };
                if part & !set == 0 && lie_as(rule, sets) {
                    self.offer(item, number, rule, sets, out);
                }
            }
        }
        out.sort_from(first);
        scene.meter.allow(held + out.bytes())
    }
}
