//! Deduction from the goal down, by trying every way to cut every item. It analyses nothing.

use crate::forest::{Forest, Instance, Item};
use crate::grammar::*;
use crate::operators::{self, ways};
use crate::sample::Sample;
use std::collections::HashMap;

/// For each argument the bounds of its components or, among numbers, the number.
type Cuts = [[usize; 6]; 8];

impl Forest {
    /// The derivations of an input, unless finding them takes more than `budget` steps.
    pub fn of(grammar: &Grammar, sample: &Sample, budget: usize) -> Option<Self> {
        let mut goal = Item { nonterminal: 0, bounds: [0; 6] };
        goal.bounds[0] = sample.number.1 as u16;
        for (track, tokens) in sample.tracks.iter().enumerate() {
            goal.bounds[2 * track + 1] = tokens.len() as u16;
        }
        let mut forest = Self { items: vec![goal], instances: Vec::new() };
        let (mut numbers, mut steps) = (HashMap::from([(goal, 0)]), 0);
        let pieces: Vec<_> = grammar.rules.iter().map(|rule| grammar.pieces(rule)).collect();
        while let Some(&item) = forest.items.get(forest.instances.len()) {
            let mut instances = Vec::new();
            let rules = grammar.rules.iter().enumerate();
            for (number, rule) in rules.filter(|rule| rule.1.lhs == item.nonterminal) {
                let bounds = item.bounds.map(usize::from);
                let cutter =
                    Cutter { grammar, sample, rule, number, pieces: &pieces[number], bounds };
                cutter.each(&mut |cuts| {
                    steps += 1;
                    instances.extend(cutter.instance(cuts, |child| {
                        *numbers.entry(child).or_insert_with(|| {
                            forest.items.push(child);
                            forest.items.len() as u32 - 1
                        })
                    }));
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

    /// The instance with these cuts, if its patterns and its guard accept it.
    fn instance(&self, cuts: &Cuts, mut number: impl FnMut(Item) -> u32) -> Option<Instance> {
        let (mut arguments, mut children, mut watched) = ([0; 8], 0, Vec::new());
        for (at, (argument, cuts)) in self.rule.arguments.iter().zip(cuts).enumerate() {
            let token = |track: usize| self.sample.tracks[track][cuts[0]];
            arguments[at] = match argument {
                Argument::Token(track, tokens) => {
                    Some(token(*track)).filter(|t| tokens.contains(t))?.into()
                }
                Argument::Literal(literal) => (token(0) == *literal).then_some(0)?,
                Argument::Region(track, _) => self.region(*track, cuts),
                Argument::Leaf => cuts[0] as u32,
                Argument::Child(child, _) => {
                    children |= 1 << at;
                    let parts = self.grammar.nonterminals[*child].components;
                    let region =
                        |part| self.region(part % self.grammar.tracks(), &cuts[2 * part..]);
                    watched.extend((0..parts).filter(|_| self.rule.watches(at)).map(region));
                    continue;
                }
            };
            watched.extend(self.rule.watches(at).then_some(arguments[at]));
        }
        let salt = self.number as u32;
        (!self.rule.is_guarded || operators::guard(salt, &watched)).then_some(())?;
        for (at, argument) in self.rule.arguments.iter().enumerate() {
            if let Argument::Child(nonterminal, _) = *argument {
                arguments[at] =
                    number(Item { nonterminal, bounds: cuts[at].map(|cut| cut as u16) });
            }
        }
        let weight = match self.rule.weight {
            Weight::One => None,
            Weight::Constant(weight) => Some(weight),
            Weight::Computed(greatest) => Some(operators::weight(salt, &watched, greatest)),
        };
        Some(Instance { rule: self.number, arguments, children, weight })
    }
}
