//! Users' own objectives, semirings and M-monoids, and the objectives that keep several answers.

use crate::common::*;
use std::collections::BTreeSet;
use wrtg::prelude::*;
use wrtg::{Addend, Children, Error, MMonoid, Objective, RuleInfo, Selective, Semiring};

/// Keeps the least and the greatest answer.
struct Extremes;

impl Objective for Extremes {
    type Answer = i64;
    type Value = [i64; 2];
    type Output = [i64; 2];

    fn unit(answer: i64) -> [i64; 2] {
        [answer; 2]
    }
    fn plus(a: [i64; 2], b: [i64; 2]) -> [i64; 2] {
        [a[0].min(b[0]), a[1].max(b[1])]
    }
    fn for_each(value: &[i64; 2], visit: impl FnMut(&i64)) {
        value.iter().for_each(visit);
    }
    fn finish(value: Option<[i64; 2]>) -> Result<[i64; 2], Error> {
        value.ok_or(Error::no_parse())
    }
}

#[derive(Clone, Debug, PartialEq)]
struct ModSeven(u8);

impl Addend for ModSeven {
    fn zero() -> Self {
        Self(0)
    }
    fn checked_add(self, other: Self) -> Option<Self> {
        Some(Self((self.0 + other.0) % 7))
    }
}

wrtg! {
    algebra Differences for Binary -> Extremes {
        fork(x, y) => x - y,
        leaf(x) => i64::from(x),
    }

    algebra Residue for Binary -> Sum<ModSeven> {
        fork(x, y) => ModSeven(x.0 * y.0 % 7),
        leaf(_) => ModSeven(1),
    }

    algebra Cheapest for Binary -> Least<(u64, u64), 4> {
        fork((x, left), (y, right)) => (x + y + left + right, left + right),
        leaf(x) => (0, u64::from(x)),
    }

    algebra Dearest for Binary -> Greatest<(u64, u64), 4> {
        fork((x, left), (y, right)) => (x + y + left + right, left + right),
        leaf(x) => (0, u64::from(x)),
    }

    /// Its first production is longer than the chart takes at once.
    grammar Long for str {
        S -> A A '-' A A @ 2;
        A -> 'a' @ 1 | A A @ 3;
    }
}

/// The value of every bracketing of `tokens`.
fn bracketings<T: Clone>(tokens: &[T], fork: &impl Fn(T, T) -> T) -> Vec<T> {
    let mut values = if tokens.len() == 1 { tokens.to_vec() } else { Vec::new() };
    for at in 1..tokens.len() {
        for left in bracketings(&tokens[..at], fork) {
            let rights = bracketings(&tokens[at..], fork);
            values.extend(rights.into_iter().map(|right| fork(left.clone(), right)));
        }
    }
    values
}

const NUMBERS: [u8; 7] = [9, 4, 7, 1, 8, 8, 3];

#[test]
fn an_objective_of_the_user() {
    let all = bracketings(&NUMBERS.map(i64::from), &|x, y| x - y);
    let expected = [*all.iter().min().unwrap(), *all.iter().max().unwrap()];
    assert_eq!(Binary.parse(Differences, &NUMBERS), Ok(expected));
    assert_error!(Binary.parse(Differences, &[]), NoParse);
    assert_eq!(Binary.parse(Residue, &NUMBERS), Ok(ModSeven(132 % 7)));
}

#[test]
fn the_least_and_the_greatest_distinct_answers() {
    let leaves = NUMBERS.map(|x| (0, u64::from(x)));
    let all = bracketings(&leaves, &|(x, a), (y, b)| (x + y + a + b, a + b));
    let all: BTreeSet<_> = all.into_iter().collect();
    assert_eq!(Binary.parse(Cheapest, &NUMBERS), Ok(all.iter().take(4).copied().collect()));
    assert_eq!(Binary.parse(Dearest, &NUMBERS), Ok(all.iter().rev().take(4).copied().collect()));
    assert_eq!(Binary.parse(Cheapest, &[1, 1, 1]), Ok(vec![(5, 3)]));
    assert_eq!(Binary.parse(Cheapest, &[]), Ok(vec![]));
}

/// A derivation is as good as its weakest rule.
struct Bottleneck;

impl Semiring for Bottleneck {
    type Value = f64;

    fn zero(&self) -> f64 {
        0.0
    }
    fn one(&self) -> f64 {
        f64::INFINITY
    }
    fn plus(&self, a: f64, b: f64) -> f64 {
        a.max(b)
    }
    fn times(&self, a: &f64, b: &f64) -> f64 {
        a.min(*b)
    }
    fn weigh(&self, weight: f64) -> f64 {
        weight
    }
}

impl Selective for Bottleneck {}

#[test]
fn a_semiring_of_the_user() {
    assert_eq!(Fruit.parse(BySemiring(Bottleneck), SENTENCE), Ok(0.3));
    assert_eq!(Fruit.parse(BySemiring(Bottleneck), &["like"]), Ok(0.0));
    let (_, best) = Fruit.best(BySemiring(Bottleneck), SENTENCE).unwrap();
    assert_eq!(best.rules().collect::<Vec<_>>(), [0, 2, 7, 8, 5, 11, 3, 9]);
    assert_eq!(Binary.parse(BySemiring(Bottleneck).with_weights(&[2.0, 5.0]), b"ab"), Ok(2.0));

    let from = vec![vec![], vec![(0, 1.0), (2, 5.0)], vec![(1, 9.0), (0, 4.0)]];
    let roads = Roads { from };
    assert_eq!(Route.parse(Superior(BySemiring(Bottleneck)), (&roads, 1)), Ok(4.0));
    assert_eq!(Route.parse(Closed(BySemiring(Bottleneck)), (&roads, 1)), Ok(4.0));
    assert_error!(Route.parse(BySemiring(Bottleneck), (&roads, 1)), Diverged);
}

/// The least height of a tree, where a rule is as high as its weight. No semiring can say that.
struct Height;

impl MMonoid for Height {
    type Value = f64;

    fn zero(&self) -> f64 {
        f64::INFINITY
    }
    fn plus(&self, a: f64, b: f64) -> f64 {
        a.min(b)
    }
    fn apply(&self, _: RuleInfo<'_>, weight: Option<f64>, children: Children<'_, f64>) -> f64 {
        weight.unwrap_or(0.0) + children.iter().copied().fold(0.0, f64::max)
    }
}

impl Selective for Height {}

/// All trees, as text.
struct Trees;

impl MMonoid for Trees {
    type Value = BTreeSet<String>;

    fn zero(&self) -> Self::Value {
        BTreeSet::new()
    }
    fn plus(&self, a: Self::Value, b: Self::Value) -> Self::Value {
        &a | &b
    }
    fn apply(
        &self,
        rule: RuleInfo<'_>,
        _: Option<f64>,
        children: Children<'_, Self::Value>,
    ) -> Self::Value {
        let start = vec![format!("{}{}(", rule.nonterminal(), rule.number())];
        let rows = children.iter().fold(start, |rows, child| {
            rows.iter().flat_map(|row| child.iter().map(move |tree| row.clone() + tree)).collect()
        });
        rows.into_iter().map(|row| row + ")").collect()
    }
}

#[test]
fn an_m_monoid_gets_each_rule_whole() {
    let trees = Long.parse(ByRule(Trees), "aaa-aa").unwrap();
    let expected = ["S0(A1()A2(A1()A1())A1()A1())", "S0(A2(A1()A1())A1()A1()A1())"];
    assert_eq!(Vec::from_iter(trees), expected);
    assert_eq!(Long.parse(ByRule(Trees), "aaaaa-aaaa").unwrap().len(), 14 * 5);
    assert_eq!(Long.parse(ByRule(Trees), "a-a"), Ok(BTreeSet::new()));
}

#[test]
fn an_m_monoid_selects_on_long_productions() {
    let input = "aaaa-aaaaa";
    let (height, best) = Long.best(ByRule(Height), input).unwrap();
    assert_eq!(height, 2.0 + 3.0 + 3.0 + 1.0);
    assert_eq!(best.eval(ByRule(Height)), Ok(height));
    assert_eq!(Long.parse(ByRule(Height).with_weights(&[0.0, 0.0, 1.0]), input), Ok(2.0));

    let mut parser = Long.parser(ByRule(Height));
    let ranked: Vec<_> = parser.ranked(input).unwrap().collect();
    assert_eq!(ranked.len(), 5 * 14);
    assert!(ranked.is_sorted_by(|a, b| a.0 <= b.0));
    assert!(ranked.iter().all(|(height, tree)| tree.eval(ByRule(Height)) == Ok(*height)));
    assert_eq!(Long.parse(Intersection, input).unwrap().value(ByRule(Height)), Ok(height));
}
