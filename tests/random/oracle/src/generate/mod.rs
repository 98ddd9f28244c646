//! Drawing the rules of a grammar.

mod extras;
mod layout;

use crate::expression::Test;
use crate::family::{Extras, Family, Shape};
use crate::grammar::*;
use fastrand::Rng;

pub struct Generator<'r> {
    family: Family,
    rng: &'r mut Rng,
    grammar: Grammar,
    /// The share of the tokens that have a pattern, and of the rules that have a guard.
    pickiness: f64,
    order: extras::Order,
}

impl<'r> Generator<'r> {
    pub fn new(family: Family, rng: &'r mut Rng) -> Self {
        let tracks = match family.shape {
            Shape::Grid { .. } => 2,
            Shape::Cube => 3,
            Shape::Free(tracks) | Shape::Plain(tracks) | Shape::Gaps(tracks) => tracks,
            Shape::Large => 1 + usize::from(rng.u8(..4) == 0),
            _ => 1,
        };
        let input = match family.shape {
            Shape::TagOnTrees => Input::Tree,
            Shape::Numbers => Input::Numbers,
            _ => Input::Tracks((0..tracks).map(|_| rng.u8(..3) == 0).collect()),
        };
        let (count, fan_out) = match family.shape {
            Shape::Large => (rng.usize(7..=9), 1),
            Shape::Lcfrs => (rng.usize(2..=4), 3),
            Shape::TagOnStrings | Shape::TagOnTrees => (rng.usize(2..=4), 2),
            Shape::Grid { gathers: true, .. } | Shape::Splits { .. } => (rng.usize(2..=3), 1),
            _ if family.extras == Extras::Indices => (rng.usize(2..=4), 1),
            _ => (rng.usize(1..=4), 1),
        };
        let has_sorts = rng.u8(..3) == 0 && !matches!(family.shape, Shape::Plain(_));
        let nonterminal = |at: usize| Nonterminal {
            is_aside: at > 0 && has_sorts && rng.bool(),
            is_solid: rng.u8(..3) == 0,
            components: match at {
                0 => tracks,
                1 => tracks * fan_out.min(2),
                _ => tracks * rng.usize(1..=fan_out),
            },
            ranges: Vec::new(),
        };
        let nonterminals = (0..count).map(nonterminal).collect();
        let pickiness = [0.0, 0.15, 0.3, 0.4][rng.usize(..4)];
        let grammar = Grammar { input, nonterminals, rules: vec![] };
        Self { family, rng, grammar, pickiness, order: extras::Order::Down }
    }

    pub fn grammar(mut self) -> Grammar {
        if self.family.extras == Extras::Indices {
            self.declare_families();
        }
        let is_light = self.family.loops && self.chance(0.75);
        for lhs in 0..self.grammar.nonterminals.len() {
            let count = self.rng.usize(if self.family.shape == Shape::Large { 6..8 } else { 2..5 });
            for at in 0..count {
                let drawn = (0..50).find_map(|_| Some(self.rule(lhs, at)).filter(|r| self.fits(r)));
                // Weights that add up to less than one keep the sums over cycles finite.
                let greatest = if is_light { 0.9 / count as f64 } else { 1.0 };
                let number = (greatest * self.rng.f64() * 97.0).ceil() / 100.0;
                let weight = match self.rng.u8(..16) {
                    0 => Weight::Constant(0.0),
                    1..5 if !is_light => Weight::One,
                    5..10 => Weight::Computed(number),
                    _ => Weight::Constant(number),
                };
                self.grammar.rules.extend(drawn.map(|rule| Rule { weight, ..rule }));
            }
        }
        // The first rule names the start.
        self.rng.shuffle(self.grammar.rules.get_mut(1..).unwrap_or_default());
        self.grammar
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    /// Whether the macro can see that an argument reads a token.
    fn is_solid(&self, rule: &Rule, at: usize) -> bool {
        let is_long = |lengths: &Lengths| *lengths.start() > 0 && rule.hidden[0] >> at & 1 == 0;
        match &rule.arguments[at] {
            Argument::Child(child, lengths) => {
                self.grammar.nonterminals[*child].is_solid || is_long(lengths)
            }
            Argument::Region(_, lengths) => is_long(lengths),
            Argument::Index(_) => false,
            _ => true,
        }
    }

    /// Whether an argument may cover all that its rule does.
    fn shares_span(&self, rule: &Rule, at: usize) -> bool {
        (0..rule.arguments.len()).all(|other| other == at || !self.is_solid(rule, other))
    }

    /// Whether a rule keeps its left side solid and, unless loops are wanted, closes none.
    fn fits(&self, rule: &Rule) -> bool {
        let all = || 0..rule.arguments.len();
        let may_loop = |at: usize| {
            matches!(rule.arguments[at], Argument::Child(child, _) if !self.is_acyclic(rule.lhs, child))
                && self.shares_span(rule, at)
        };
        (all().any(|at| self.is_solid(rule, at)) || !self.grammar.nonterminals[rule.lhs].is_solid)
            && (self.family.loops || !all().any(may_loop))
            && rule.arguments.len() <= 8
    }

    /// The rule of a nonterminal that has this index among its rules.
    fn rule(&mut self, lhs: usize, index: usize) -> Rule {
        let (shape, own) = (self.family.shape, self.grammar.nonterminals[lhs].clone());
        let mut arguments = Vec::new();
        let layout = self.body(lhs, index, &mut arguments);
        let count = arguments.iter().filter(|a| !matches!(a, Argument::Literal(_))).count();
        let form = match (&layout, &arguments[..]) {
            (Layout::Concatenation, [Argument::Child(child, _)])
                if self.grammar.nonterminals[*child].is_aside == own.is_aside
                    && (own.components > self.grammar.tracks() || self.chance(0.7)) =>
            {
                Form::Chain
            }
            (_, [] | [_, _, ..]) if matches!(shape, Shape::Plain(_)) && self.chance(0.8) => {
                Form::Plain
            }
            _ if self.chance(0.2) => {
                let start = self.rng.usize(..=count);
                Form::Operator(Some(start..self.rng.usize(start..=count)))
            }
            _ => Form::Operator(None),
        };
        let (picks, guard, parts, is_sum, ignored, hidden) = Default::default();
        let weight = Weight::One;
        let mut rule = Rule {
            lhs,
            form,
            arguments,
            layout,
            picks,
            guard,
            weight,
            parts,
            is_sum,
            ignored,
            hidden,
        };
        self.hand_index(&mut rule);
        let is_visible = |at: &usize| match (&rule.arguments[*at], shape) {
            _ if !matches!(rule.form, Form::Operator(_)) => false,
            (Argument::Literal(_) | Argument::Index(_), _) => false,
            (Argument::Child(..), Shape::TagOnTrees | Shape::Numbers) => false,
            (Argument::Child(child, _), Shape::TagOnStrings) => {
                self.grammar.nonterminals[*child].components == 1
            }
            _ => true,
        };
        let visible =
            (0..rule.arguments.len()).filter(is_visible).fold(0, |bits, at| bits | 1 << at);
        let watched = visible & (self.rng.u32(..) | self.rng.u32(..));
        let is_sparse = matches!(shape, Shape::Splits { .. }) && lhs == 1;
        let is_guarded =
            is_sparse || self.chance(self.pickiness / if watched == 0 { 4.0 } else { 1.0 });
        rule.guard.extend(is_guarded.then_some(Test::Random(watched)));
        rule.parts.push(watched);
        if self.family.extras != Extras::None && rule.arguments.len() <= 8 {
            self.add_extras(&mut rule, visible);
        }
        rule
    }

    fn body(&mut self, lhs: usize, index: usize, arguments: &mut Vec<Argument>) -> Layout {
        let (shape, own) = (self.family.shape, self.grammar.nonterminals[lhs].clone());
        let children = if index == 0 { 0 } else { [0, 1, 1, 1, 1, 2, 2, 3][self.rng.usize(..8)] };
        *arguments = match shape {
            Shape::Grid { mirrored, gathers } => {
                let is_goal = gathers && lhs == 0;
                let has_child = index > 0 || (is_goal && self.chance(0.8));
                self.linear(&mirrored, has_child.then_some(usize::from(gathers)), is_goal)
            }
            Shape::Linear { mirrored } => {
                let has_region = self.chance(0.1);
                self.linear(&[mirrored], (index > 0).then_some(0), has_region)
            }
            Shape::Cube => self.linear(&[false; 3], (index > 0).then_some(0), false),
            Shape::Gaps(_) => self.gaps(index),
            Shape::Splits { mirrored } if (lhs, index) == (0, 1) => {
                let mut row = vec![self.bounded(0), self.bounded(1)];
                while self.chance(0.3) {
                    let token = self.token(0);
                    row.insert(self.rng.usize(..=row.len()), token);
                }
                if mirrored {
                    row.reverse();
                }
                row
            }
            Shape::Splits { .. } => self.row(children.min(2), 0.1),
            Shape::Plain(_) if children > 1 => {
                let children = self.rng.usize(2..=5);
                self.row(children, 0.2)
            }
            Shape::Free(_) | Shape::Plain(_) | Shape::Large => self.row(children, 0.3),
            Shape::Numbers => {
                let mut row: Vec<_> = (0..children.min(2)).map(|_| self.child(0)).collect();
                row.extend(self.rng.bool().then_some(Argument::Leaf));
                self.rng.shuffle(&mut row);
                row
            }
            _ if index > 0 && self.chance(0.15) => {
                let is_alike =
                    |n: &Nonterminal| (n.components, n.is_aside) == (own.components, own.is_aside);
                vec![Argument::Child(self.nonterminal(is_alike), ANY)]
            }
            Shape::Lcfrs => {
                *arguments = self.row(children, 0.15);
                return self.tuple(own.components, arguments);
            }
            Shape::TagOnStrings | Shape::TagOnTrees => {
                let pattern = self.pattern(own.components == 2, index > 0, 0, arguments);
                self.hide_literals(arguments);
                return Layout::Tree(pattern);
            }
        };
        Layout::Concatenation
    }

    fn nonterminal(&mut self, is_wanted: impl Fn(&Nonterminal) -> bool) -> usize {
        let all = &self.grammar.nonterminals;
        let wanted: Vec<usize> = (0..all.len()).filter(|&at| is_wanted(&all[at])).collect();
        wanted[self.rng.usize(..wanted.len())]
    }

    /// Any nonterminal from `first` on.
    fn child(&mut self, first: usize) -> Argument {
        let child = self.rng.usize(first..self.grammar.nonterminals.len());
        self.bounded(child)
    }

    fn bounded(&mut self, child: usize) -> Argument {
        let has_length = self.grammar.nonterminals[child].components == 1
            && self.grammar.input != Input::Numbers
            && self.chance(0.25);
        Argument::Child(child, if has_length { self.lengths() } else { ANY })
    }

    fn lengths(&mut self) -> Lengths {
        let least = self.rng.usize(..3);
        match self.rng.u8(..8) {
            0 => least + 1..=least + 1,
            1..4 => least..=least + self.rng.usize(1..4),
            4 => least..=self.rng.usize(4..80),
            _ => least..=ENDLESS,
        }
    }

    fn token(&mut self, track: usize) -> Argument {
        let first = self.rng.u8(..4);
        let pattern = first..=self.rng.u8(first..4);
        Argument::Token(track, if self.chance(self.pickiness) { pattern } else { 0..=3 })
    }

    /// Children and terminals in any order.
    fn row(&mut self, children: usize, regions: f64) -> Vec<Argument> {
        let mut row: Vec<Argument> = (0..children).map(|_| self.child(0)).collect();
        for _ in 0..[0, 0, 1, 1, 2, 3][self.rng.usize(..6)] {
            let track = self.rng.usize(..self.grammar.tracks());
            let is_region = self.chance(regions);
            row.push(if is_region {
                Argument::Region(track, self.lengths())
            } else {
                self.token(track)
            });
        }
        self.rng.shuffle(&mut row);
        row
    }

    /// At most one child, which is a nonterminal from `first` on, at one end of each track.
    fn linear(&mut self, mirrored: &[bool], first: Option<usize>, is_open: bool) -> Vec<Argument> {
        let mut row: Vec<Argument> = first.map(|first| self.child(first)).into_iter().collect();
        for (track, &mirrored) in mirrored.iter().enumerate() {
            let count = [0, 0, 0, 1, 1, 1, 1, 2][self.rng.usize(..8)];
            let mut terminals: Vec<Argument> = (0..count).map(|_| self.token(track)).collect();
            if self.chance(if is_open {
                0.8
            } else if first.is_none() {
                0.4
            } else {
                0.0
            }) {
                let lengths = if self.rng.bool() { ANY } else { self.lengths() };
                terminals.push(Argument::Region(track, lengths));
            } else if self.chance(0.1) {
                let length = self.rng.usize(1..4);
                terminals.push(Argument::Region(track, length..=length));
            }
            self.rng.shuffle(&mut terminals);
            let at = if mirrored { 0 } else { row.len() };
            row.splice(at..at, terminals);
        }
        row
    }
}
