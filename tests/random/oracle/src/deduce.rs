//! Deduction from the goal down, by trying every way to cut every item. It analyses nothing.

use crate::expression::{HEAD, Names, PICKS, Pick, Values, salt};
use crate::forest::{Forest, Instance, Item};
use crate::grammar::*;
use crate::operators::{self, ways};
use crate::sample::Sample;
use std::collections::HashMap;
use std::ops::Range;

/// For each argument the bounds of its components or, among numbers, the number.
type Cuts = [[usize; 6]; 8];

impl Forest {
    /// The derivations of an input, unless finding them takes more than `budget` steps.
    pub fn of(grammar: &Grammar, sample: &Sample, budget: usize) -> Option<Self> {
        let mut goal = Item { nonterminal: 0, bounds: [0; 6], indices: [0; 2] };
        goal.bounds[0] = sample.number.1 as u16;
        for (track, tokens) in sample.tracks.iter().enumerate() {
            goal.bounds[2 * track + 1] = tokens.len() as u16;
        }
        let mut forest = Self { items: vec![goal], instances: Vec::new() };
        let (mut numbers, mut steps) = (HashMap::from([(goal, 0)]), 0);
        let pieces: Vec<_> = grammar.rules.iter().map(|rule| grammar.pieces(rule)).collect();
        let watched: Vec<_> = grammar.rules.iter().map(Rule::watched).collect();
        let values = &mut Values { arguments: Default::default(), indices: [0; 32] };
        while let Some(&item) = forest.items.get(forest.instances.len()) {
            let mut instances = Vec::new();
            values.indices[HEAD..PICKS].copy_from_slice(&item.indices.map(usize::from));
            let rules = grammar.rules.iter().enumerate();
            for (number, rule) in rules.filter(|rule| rule.1.lhs == item.nonterminal) {
                let bounds = item.bounds.map(usize::from);
                let cutter =
                    Cutter { grammar, sample, rule, number, pieces: &pieces[number], bounds };
                cutter.each(&mut |cuts| {
                    steps += 1;
                    if let Some(codes) = cutter.read(cuts, watched[number], values) {
                        cutter.pick(0, values, &mut |values| {
                            steps += usize::from(!rule.picks.is_empty());
                            instances.extend(cutter.instance(cuts, codes, values, |child| {
                                *numbers.entry(child).or_insert_with(|| {
                                    forest.items.push(child);
                                    forest.items.len() as u32 - 1
                                })
                            }));
                        });
                    }
                    (steps <= budget).then_some(())
                })?;
            }
            forest.instances.push(instances);
        }
        Some(forest.trimmed(|_| true))
    }
}

/// Takes a way to cut an item, and gives `None` to stop.
type Found<'f> = &'f mut dyn FnMut(&mut Cuts) -> Option<()>;

/// A rule at an item.
struct Cutter<'c> {
    grammar: &'c Grammar,
    sample: &'c Sample,
    rule: &'c Rule,
    number: usize,
    pieces: &'c [Vec<Piece>],
    bounds: [usize; 6],
}

impl Cutter<'_> {
    fn each(&self, found: Found<'_>) -> Option<()> {
        let cuts = &mut [[0; 6]; 8];
        match (&self.grammar.input, &self.rule.layout) {
            (Input::Numbers, _) if self.rule.form == Form::Chain => found(&mut [self.bounds; 8]),
            (Input::Numbers, _) => {
                self.numbers(&self.rule.operators(self.number), self.bounds[0] as u32, cuts, found)
            }
            (Input::Tree, Layout::Tree(pattern)) => {
                self.tree(&[(pattern, self.bounds[0])], cuts, found)
            }
            _ => self.string(0, 0, self.bounds[0], cuts, found),
        }
    }

    fn lengths(&self, argument: usize) -> Lengths {
        match &self.rule.arguments[argument] {
            Argument::Child(_, lengths) | Argument::Region(_, lengths) => lengths.clone(),
            _ => 1..=1,
        }
    }

    /// Places the pieces from this one on, which starts at `start`.
    fn string(
        &self,
        component: usize,
        piece: usize,
        start: usize,
        cuts: &mut Cuts,
        found: Found<'_>,
    ) -> Option<()> {
        let left = self.bounds[2 * component + 1] - start;
        let Some((&(argument, part), rest)) = self.pieces[component][piece..].split_first() else {
            return match component + 1 {
                _ if left > 0 => Some(()),
                next if next == self.pieces.len() => found(cuts),
                next => self.string(next, 0, self.bounds[2 * next], cuts, found),
            };
        };
        let longest_rest: usize = rest.iter().map(|piece| *self.lengths(piece.0).end()).sum();
        let (least, most) = self.lengths(argument).into_inner();
        for length in least.max(left.saturating_sub(longest_rest))..=most.min(left) {
            cuts[argument][2 * part..][..2].copy_from_slice(&[start, start + length]);
            self.string(component, piece + 1, start + length, cuts, found)?;
        }
        Some(())
    }

    /// Matches each pattern at its node. A context ends its first component at its foot.
    fn tree(&self, open: &[(&Pattern, usize)], cuts: &mut Cuts, found: Found<'_>) -> Option<()> {
        let Some((&(pattern, node), rest)) = open.split_first() else { return found(cuts) };
        let end = self.sample.end(node);
        match pattern {
            Pattern::Foot if node == self.bounds[1] => self.tree(rest, cuts, found),
            Pattern::Substitute(site) if self.lengths(*site).contains(&(end - node)) => {
                cuts[*site] = [node, end, 0, 0, 0, 0];
                self.tree(rest, cuts, found)
            }
            Pattern::Adjoin(site, below) => (node..end).try_for_each(|foot| {
                cuts[*site] = [node, foot, self.sample.end(foot), end, 0, 0];
                self.tree(&[&[(&**below, foot)], rest].concat(), cuts, found)
            }),
            Pattern::Label(Some(label), children)
                if children.len() == self.sample.arities[node] =>
            {
                cuts[*label] = [node, node + 1, 0, 0, 0, 0];
                let (mut open, mut next) = (rest.to_vec(), node + 1);
                for child in children {
                    open.push((child, next));
                    next = self.sample.end(next);
                }
                self.tree(&open, cuts, found)
            }
            _ => Some(()),
        }
    }

    /// Decomposes `object` by the last of `operators`, and what that leaves by the one before.
    fn numbers(
        &self,
        operators: &[(u32, Vec<Option<usize>>)],
        object: u32,
        cuts: &mut Cuts,
        found: Found<'_>,
    ) -> Option<()> {
        let Some(((salt, parameters), inner)) = operators.split_last() else { return found(cuts) };
        let parameters = Vec::from_iter(parameters.iter().filter(|&&at| self.rule.is_supplied(at)));
        for way in ways(self.sample.number.0, *salt, object, parameters.len()) {
            let mut nested = 0;
            for (parameter, part) in parameters.iter().zip(way) {
                match parameter {
                    Some(argument) => cuts[*argument][0] = part as usize,
                    None => nested = part,
                }
            }
            self.numbers(inner, nested, cuts, found)?;
        }
        Some(())
    }

    fn region(&self, track: usize, bounds: &[usize]) -> u32 {
        let tokens = &self.sample.tracks[track][bounds[0]..bounds[1]];
        let [first, last] =
            [tokens.first(), tokens.last()].map(|token| token.map_or(0, |&t| t.into()));
        operators::region(bounds[0], bounds[1], first, last)
    }

    /// The code of each terminal, if the patterns accept them. What is `watched` goes into `values`.
    fn read(&self, cuts: &Cuts, watched: Names, values: &mut Values) -> Option<[u32; 8]> {
        let mut codes = [0; 8];
        for (at, (argument, cuts)) in self.rule.arguments.iter().zip(cuts).enumerate() {
            let (token, is_watched) =
                (|track: usize| self.sample.tracks[track][cuts[0]], watched >> at & 1 == 1);
            values.arguments[at].clear();
            codes[at] = match argument {
                Argument::Token(track, tokens) => {
                    Some(token(*track)).filter(|t| tokens.contains(t))?.into()
                }
                Argument::Literal(literal) => (token(0) == *literal).then_some(0)?,
                Argument::Region(track, _) => self.region(*track, cuts),
                Argument::Leaf => cuts[0] as u32,
                Argument::Index(_) => continue,
                Argument::Child(child, _) => {
                    let parts = self.grammar.nonterminals[*child].components;
                    let region =
                        |part| self.region(part % self.grammar.tracks(), &cuts[2 * part..]);
                    values.arguments[at].extend((0..parts).filter(|_| is_watched).map(region));
                    continue;
                }
            };
            values.arguments[at].extend(is_watched.then_some(codes[at]));
        }
        Some(codes)
    }

    /// The declared range of a pick.
    fn range(&self, pick: usize) -> Range<usize> {
        let mut all = self.rule.children().flat_map(|at| &self.grammar.nonterminals[at].ranges);
        all.nth(pick).unwrap().clone()
    }

    /// Tries every index for the picks from this one on that are not computed.
    fn pick(&self, at: usize, values: &mut Values, found: &mut dyn FnMut(&mut Values)) {
        let wanted = match self.rule.picks.get(at) {
            None => return found(values),
            Some(Pick::Value(_)) => return self.pick(at + 1, values, found),
            Some(Pick::Every) => 0..usize::MAX,
            Some(Pick::Within(first, end)) => first.value(values)..end.value(values),
        };
        for index in self.range(at).filter(|index| wanted.contains(index)) {
            values.indices[PICKS + at] = index;
            self.pick(at + 1, values, found);
        }
    }

    /// The instance with these cuts, codes and picks, if its guard accepts it and its children exist.
    fn instance(
        &self,
        cuts: &Cuts,
        mut arguments: [u32; 8],
        values: &mut Values,
        mut number: impl FnMut(Item) -> u32,
    ) -> Option<Instance> {
        let rule = self.rule;
        let mut tests = rule.guard.iter().enumerate();
        tests.all(|(at, test)| test.holds(salt(self.number, at), values)).then_some(())?;
        for (at, pick) in rule.picks.iter().enumerate() {
            if let Pick::Value(value) = pick {
                values.indices[PICKS + at] =
                    Some(value.value(values)).filter(|index| self.range(at).contains(index))?;
            }
        }
        let (mut children, mut picks) = (0, values.indices[PICKS..].iter());
        for (at, argument) in rule.arguments.iter().enumerate() {
            match *argument {
                Argument::Child(nonterminal, _) => {
                    let mut indices = [0; 2];
                    for index in &mut indices[..self.grammar.nonterminals[nonterminal].ranges.len()]
                    {
                        *index = *picks.next()? as u16;
                    }
                    let bounds = cuts[at].map(|cut| cut as u16);
                    arguments[at] = number(Item { nonterminal, bounds, indices });
                    children |= 1 << at;
                }
                Argument::Index(name) => arguments[at] = values.indices[name] as u32,
                _ if rule.ignored >> at & 1 == 1 => arguments[at] = 0,
                _ => {}
            }
        }
        let weight = match rule.weight {
            Weight::One => None,
            Weight::Constant(weight) => Some(weight),
            Weight::Computed(greatest) => {
                let parts = rule.greatest_parts(greatest).enumerate().map(|(at, (names, most))| {
                    operators::weight(salt(self.number, at), &values.codes(names), most)
                });
                Some(if rule.is_sum { parts.sum() } else { parts.product() })
            }
        };
        Some(Instance { rule: self.number, arguments, children, weight })
    }
}
