//! Drawing indices, lengths that are expressions, and guards and weights of several parts.

use super::Generator;
use crate::expression::Expression::{self, Below, Index, Number, Rank};
use crate::expression::{HEAD, Names, PICKS, Pick, Test, members};
use crate::family::Shape;
use crate::grammar::*;

/// How the first index of a child on the same span relates to its head's, where no item may
/// derive itself.
#[derive(Clone, Copy)]
pub(super) enum Order {
    Down,
    Up,
    /// Down in [`crate::operators::rank`], and so both down and up.
    Ranked,
}

impl Generator<'_> {
    /// Turns most nonterminals into families.
    pub(super) fn declare_families(&mut self) {
        let is_linear = matches!(self.family.shape, Shape::Linear { .. } | Shape::Grid { .. });
        // A wide range fills several vectors, and leaves a rest.
        let is_wide = is_linear && self.chance(0.3);
        let first = [0, 0, 1, 5][self.rng.usize(..4)];
        self.order = [Order::Down, Order::Up, Order::Ranked][self.rng.usize(..3)];
        for at in 1..self.grammar.nonterminals.len() {
            let count = if at > 1 && self.chance(0.25) { 0 } else { 1 + self.rng.usize(..3) / 2 };
            for index in 0..count {
                let first = first + usize::from(self.chance(0.15));
                let size = match is_wide && index == 0 {
                    true => self.rng.usize(17..40),
                    false if at == 2 && self.chance(0.1) => 0,
                    false => self.rng.usize(1..=if count == 1 { 5 } else { 3 }),
                };
                self.grammar.nonterminals[at].ranges.push(first..first + size);
            }
        }
    }

    /// Some of `names`, and mostly few.
    fn few(&mut self, names: Names) -> Names {
        let all: Vec<usize> = members(names).collect();
        let count = self.rng.usize(1..=2);
        (0..count).filter_map(|_| self.rng.choice(&all)).fold(0, |few, name| few | 1 << name)
    }

    /// Hands an index to the operator, some of the time. [`Self::add_extras`] says which.
    pub(super) fn hand_index(&mut self, rule: &mut Rule) {
        let has_literals = rule.arguments.iter().any(|a| matches!(a, Argument::Literal(_)));
        if !self.grammar.nonterminals[rule.lhs].ranges.is_empty() && !has_literals {
            let at = match (&rule.form, &rule.layout) {
                (Form::Operator(None), Layout::Concatenation) => {
                    self.rng.usize(..=rule.arguments.len())
                }
                (Form::Operator(_), _) => rule.arguments.len(),
                _ => return,
            };
            if self.chance(0.4) {
                rule.arguments.insert(at, Argument::Index(HEAD));
            }
        }
    }

    /// Adds the extras to a rule whose guard can see the arguments `visible`.
    pub(super) fn add_extras(&mut self, rule: &mut Rule, visible: Names) {
        self.hide_lengths(rule);
        let is_terminal = |at: &usize| match rule.arguments[*at] {
            Argument::Region(..) => self.rng.u8(..3) > 0,
            Argument::Token(..) => self.rng.u8(..3) == 0,
            _ => false,
        };
        rule.ignored =
            (0..rule.arguments.len()).filter(is_terminal).fold(0, |all, at| all | 1 << at);
        // Most regions that the operator ignores are read by nothing at all.
        let is_unread = |at: &usize| matches!(rule.arguments[*at], Argument::Region(..));
        let unread = members(rule.ignored).filter(is_unread).fold(0, |all, at| all | 1 << at);
        let mut seen = if self.chance(0.8) { visible & !unread } else { visible };
        seen |= ((1 << self.grammar.nonterminals[rule.lhs].ranges.len()) - 1) << HEAD;

        rule.guard.clear();
        let mut conditions = Vec::new();
        for at in 0..rule.arguments.len() {
            let Argument::Child(child, _) = rule.arguments[at] else { continue };
            for index in 0..self.grammar.nonterminals[child].ranges.len() {
                let is_ordered = index == 0
                    && !self.family.loops
                    && seen >> HEAD & 1 == 1
                    && self.shares_span(rule, at);
                let pick = match is_ordered {
                    true => self.ordered_pick(rule, child, seen, &mut conditions),
                    false => self.pick(child, index, seen, &mut conditions),
                };
                if !matches!(pick, Pick::Value(_)) {
                    seen |= 1 << (PICKS + rule.picks.len());
                }
                rule.picks.push(pick);
            }
        }
        let indices: Vec<usize> = members(seen).filter(|&name| name >= HEAD).collect();
        for argument in &mut rule.arguments {
            if let Argument::Index(name) = argument {
                *name = *self.rng.choice(&indices).unwrap();
            }
        }
        while seen != 0 && rule.guard.len() < 3 && self.chance(0.1 + self.pickiness) {
            rule.guard.push(Test::Random(self.few(seen)));
        }
        rule.guard.extend(conditions);
        rule.guard.extend(self.comparison(rule.lhs));
        self.rng.shuffle(&mut rule.guard);
        rule.parts = (0..self.rng.usize(1..=3)).map(|_| self.few(seen)).collect();
        rule.is_sum = self.rng.bool();
    }

    /// Some of the time, a comparison of a family's last index with a literal.
    fn comparison(&mut self, lhs: usize) -> Option<Test> {
        let ranges = &self.grammar.nonterminals[lhs].ranges;
        let (index, first) = (Index(HEAD + ranges.len().checked_sub(1)?), ranges.last()?.start);
        let number = Number(first + self.rng.usize(..2));
        match self.rng.u8(..12) {
            0 => Some(Test::Equal(index, number)),
            1 => Some(Test::Less(number, index)),
            2 => Some(Test::AtMost(index, number)),
            _ => None,
        }
    }

    /// Makes expressions of some ends of lengths. Then a range may also be empty.
    fn hide_lengths(&mut self, rule: &mut Rule) {
        for (at, argument) in rule.arguments.iter_mut().enumerate() {
            let (Argument::Child(_, lengths) | Argument::Region(_, lengths)) = argument else {
                continue;
            };
            if *lengths != ANY && self.chance(0.25) {
                rule.hidden[0] |= 1 << at;
            }
            if *lengths.end() != ENDLESS && self.chance(0.6) {
                rule.hidden[1] |= 1 << at;
                if *lengths.start() > 0 && self.chance(0.05) {
                    *lengths = *lengths.start()..=*lengths.start() - 1;
                }
            }
        }
    }

    /// `head` less a little. What keeps that from overflowing goes into `conditions`.
    fn less(&mut self, head: usize, step: Expression, conditions: &mut Vec<Test>) -> Pick {
        if self.rng.bool() {
            return Pick::Value(Expression::WrappingMinus([Index(head), step].into()));
        }
        conditions.push(Test::AtMost(step.clone(), Index(head)));
        Pick::Value(Expression::Minus([Index(head), step].into()))
    }

    /// Any way to choose an index of a child.
    fn pick(
        &mut self,
        child: usize,
        index: usize,
        seen: Names,
        conditions: &mut Vec<Test>,
    ) -> Pick {
        let range = self.grammar.nonterminals[child].ranges[index].clone();
        let others = self.few(seen);
        let anywhere = Number(range.start).plus(Below(others, range.len() as u32 + 1));
        // Mostly an index comes from the left side's of the same number.
        let head = HEAD + (index ^ usize::from(self.chance(0.2)));
        let head = if seen >> head & 1 == 1 { head } else { HEAD };
        let step = match self.few(seen & !(1 << head)) {
            names @ 1.. if self.rng.bool() => Below(names, 3),
            _ => Number(self.rng.usize(1..=2)),
        };
        let earlier = members(seen).filter(|&name| name >= PICKS).last();
        match (self.rng.u8(..16), earlier) {
            (0..3, _) => Pick::Every,
            (3, _) => Pick::Value(Number(range.start + self.rng.usize(..=range.len()))),
            (4, _) => Pick::Value(anywhere),
            (5, _) => Pick::Within(anywhere.clone(), anywhere.plus(Number(2))),
            (6, Some(earlier)) => Pick::Value(Index(earlier)),
            (7, Some(earlier)) => Pick::Value(Index(earlier).plus(Number(1))),
            _ if seen >> head & 1 == 0 => Pick::Every,
            (8 | 9, Some(earlier)) => {
                Pick::Value(Expression::WrappingMinus([Index(head), Index(earlier)].into()))
            }
            (6..10, _) => Pick::Value(Index(head)),
            (10, _) => Pick::Within(Index(head), Index(head).plus(step).plus(Number(1))),
            (11, _) => Pick::Value(Index(head).plus(step)),
            (12, _) => Pick::Value(step.plus(Index(head))),
            _ => self.less(head, step, conditions),
        }
    }

    /// The first index of a child that may have its head's span, such that no cycle arises.
    fn ordered_pick(
        &mut self,
        rule: &Rule,
        child: usize,
        seen: Names,
        conditions: &mut Vec<Test>,
    ) -> Pick {
        let (own, step) = (PICKS + rule.picks.len(), Number(self.rng.usize(1..=2)));
        let others = self.few(seen & !(1 << HEAD));
        let condition = match (self.order, self.rng.u8(..4)) {
            _ if child > rule.lhs && self.rng.bool() => return Pick::Value(Index(HEAD)),
            (Order::Down, 0) => return Pick::Within(Number(0), Index(HEAD)),
            (Order::Down, 1 | 2) => return self.less(HEAD, step, conditions),
            (Order::Down, _) => Test::Less(Index(own), Index(HEAD)),
            (Order::Up, 0) => return Pick::Within(Index(HEAD).plus(step), Number(50)),
            (Order::Up, 1) => return Pick::Value(Index(HEAD).plus(step)),
            (Order::Up, 2) => return Pick::Value(Index(HEAD).plus(step).plus(Below(others, 2))),
            (Order::Up, _) => Test::Less(Index(HEAD), Index(own)),
            (Order::Ranked, _) => Test::Less(Rank(own), Rank(HEAD)),
        };
        conditions.push(condition);
        Pick::Every
    }

    /// Whether the indices keep a child that has its head's span from closing a cycle. The edges
    /// between families follow the [`Order`], and only the start leads from elsewhere into those.
    pub(super) fn is_acyclic(&self, lhs: usize, child: usize) -> bool {
        let is_family = |at: usize| !self.grammar.nonterminals[at].ranges.is_empty();
        match (is_family(lhs), is_family(child)) {
            (true, true) => true,
            (false, true) => lhs == 0,
            (_, false) => child > lhs,
        }
    }

    /// A row with regions in the places where a planner treats them specially.
    pub(super) fn gaps(&mut self, index: usize) -> Vec<Argument> {
        let track = self.rng.usize(..self.grammar.tracks());
        let short = |this: &mut Self| {
            let least = this.rng.usize(..2);
            Argument::Region(track, least..=least + this.rng.usize(1..6))
        };
        let mut row = match self.rng.u8(..6) {
            _ if index == 0 => self.row(0, 0.5),
            0 | 1 => {
                let gap = Argument::Region(track, self.rng.usize(..3)..=ENDLESS);
                vec![self.child(0), self.token(track), gap, self.token(track)]
            }
            2 => vec![short(self), self.child(0), short(self)],
            3 => {
                vec![self.token(track), short(self), self.child(0), short(self), self.token(track)]
            }
            4 => self.row(3, 0.1),
            _ => self.linear(&vec![false; self.grammar.tracks()], Some(0), false),
        };
        if self.chance(0.2) {
            row.reverse();
        }
        row
    }
}
