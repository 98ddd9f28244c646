//! Products of algebras, nested, against the enumeration of RNA structures.

use crate::common::*;
use std::collections::{BTreeMap, BTreeSet};
use wrtg::prelude::*;

wrtg! {
    algebra PairCounts for Fold -> All<i32> {
        empty() => 0,
        unpaired(n, _) => n,
        split(left, right) => left + right,
        pair(_, n, _) => n + 1,
    }

    algebra TopCounts for Fold -> Greatest<i32, 2> {
        empty() => 0,
        unpaired(n, _) => n,
        split(left, right) => left + right,
        pair(_, n, _) => n + 1,
    }

    /// The fewest pairs that hold this base.
    algebra Sparing(u8) for Fold -> Min<i32> {
        empty() => 0,
        unpaired(n, _) => n,
        split(left, right) => left + right,
        pair(a, n, b) => n + i32::from(a == self.0 || b == self.0),
    }
}

/// Runs `check` on some RNAs, each with its structures.
fn each_rna(check: impl Fn(&[u8], &[Structure])) {
    (0..8).map(|seed| bases(seed, 13)).for_each(|rna| check(&rna, &structures(&rna)));
}

fn pairs(structure: &Structure) -> i32 {
    structure.pairs.len() as i32
}

fn holding(rna: &[u8], structure: &Structure, base: u8) -> i32 {
    structure.pairs.iter().filter(|&&(i, j)| rna[i] == base || rna[j] == base).count() as i32
}

#[test]
fn lex_nests_on_either_side() {
    each_rna(|rna, all| {
        let key = |it: &Structure| (pairs(it), -holding(rna, it, b'U'));
        let best = all.iter().map(key).max().unwrap();
        let ties = all.iter().filter(|it| key(it) == best);
        let texts: BTreeSet<String> = ties.map(|it| it.text.clone()).collect();
        let (count, (most, fewest)) = (texts.len() as u64, (best.0, -best.1));

        let left = Lex(Lex(MostPairs, Sparing(b'U')), Count);
        assert_eq!(Fold.parse(left, rna), Ok(((most, fewest), count)));
        let (value, found) = Fold.best(Lex(MostPairs, Sparing(b'U')), rna).unwrap();
        assert!(value == (most, fewest) && texts.contains(&found.eval(DotBracket)));
        let right = Lex(&MostPairs, Lex(Sparing(b'U'), Both(Count, DotBracket)));
        assert_eq!(Fold.parse(&right, rna), Ok((most, (fewest, (count, texts)))));
    });
}

#[test]
fn group_by_nests_and_keeps_what_its_objective_keeps() {
    each_rna(|rna, all| {
        let mut expected = BTreeMap::new();
        for it in all {
            let group = expected.entry(pairs(it)).or_insert((0.0, i32::MAX));
            *group = (group.0 + it.weight, group.1.min(holding(rna, it, b'U')));
        }
        let grouped = GroupBy(PairCounts, Both(Inside, Sparing(b'U')));
        assert_eq!(Fold.parse(grouped, rna).unwrap(), expected);

        let top = expected.iter().rev().take(2).map(|(&pairs, group)| (pairs, group.0));
        let found = Fold.parse(Both(GroupBy(TopCounts, Inside), Count), rna);
        assert_eq!(found, Ok((top.collect(), all.len() as u64)));
    });
}

#[test]
fn pareto_nests_for_three_criteria() {
    each_rna(|rna, all| {
        let point = |it| [-pairs(it), holding(rna, it, b'U'), holding(rna, it, b'G')];
        let points: BTreeSet<[i32; 3]> = all.iter().map(point).collect();
        let beats = |a: &[i32; 3], b: &[i32; 3]| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        let front = points.iter().filter(|point| !points.iter().any(|other| beats(other, point)));
        let expected = front.map(|&[pairs, u, g]| (-pairs, (u, g))).collect();
        let criteria = Pareto(MostPairs, Pareto(Sparing(b'U'), Sparing(b'G')));
        assert_eq!(Fold.parse(criteria, rna), Ok(expected));
    });
}

#[test]
fn products_work_through_cycles() {
    // Every road but the last has the length of a toll, so short and direct are at odds.
    let from =
        vec![vec![], vec![(0, 9.0), (2, 1.0)], vec![(1, 1.0), (0, 5.0), (3, 1.0)], vec![(0, 1.0)]];
    let (roads, steps) = (Roads { from }, Tropical.with_weights(&[0.0, 1.0]));
    let front = Route.parse(Pareto(Tropical, steps), (&roads, 1));
    assert_eq!(front, Ok(vec![(3.0, 3.0), (6.0, 2.0), (9.0, 1.0)]));
    assert_eq!(Route.parse(Lex(steps, Tropical), (&roads, 1)), Ok((1.0, 9.0)));
    assert_eq!(Route.parse(Closed(Lex(Tropical, Count)), (&roads, 1)), Ok((3.0, 1)));
}

#[test]
fn a_product_fails_or_is_zero_as_its_parts_are() {
    assert_eq!(Binary.parse(Both(Count, Viterbi), b""), Ok((0, 0.0)));
    assert_error!(Binary.parse(Both(Count, Viterbi), &[0; 40]), Overflow);
    // The count of all alignments overflows, but that of the best ones does not.
    assert_eq!(Edit.parse(Lex(Levenshtein, Count), (&[0; 40], &[0; 39])), Ok((1, 40)));
}
