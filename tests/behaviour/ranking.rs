//! The best derivation, its tie-break, the views of a derivation, and the runners-up.

use crate::common::*;
use std::collections::BTreeSet;
use wrtg::Error;
use wrtg::prelude::*;

wrtg! {
    algebra Letters for Edit -> All<String> {
        nil() => String::new(),
        replace(s, _, _) => s + "R",
        delete(s, _) => s + "D",
        insert(s, _) => s + "I",
    }

    grammar Compare for str {
        Test: Truth  -> less(Term, '<', Term);
        Term: Number -> Word | minus(Term, '-', Term);
        Word: Number -> number(digits(text: _{1..})) if text.iter().all(char::is_ascii_digit);
    }
}

#[test]
fn ties_go_to_the_first_rule_from_the_root_down() {
    let script = |a: &[u8], b: &[u8]| Edit.best(Levenshtein, (a, b)).unwrap().1.eval(Letters);
    assert_eq!(script(b"aaa", b"a"), "DDR");
    assert_eq!(script(b"ab", b"ba"), "RR");
    assert_eq!(script(b"aba", b"bab"), "IRRD");
    // The same holds where the input spans many tiles.
    let (long, short) = (sized(700, 5000), sized(600, 3000));
    let expected = "D".repeat(long - short) + &"R".repeat(short);
    assert_eq!(script(&vec![0; long], &vec![0; short]), expected);
}

#[test]
fn ties_within_a_rule_go_to_the_leftmost_split() {
    let (_, best) = Binary.best(Recognize, b"abcd").unwrap();
    assert_eq!(best.rules().collect::<Vec<_>>(), [0, 1, 0, 1, 0, 1, 1]);
    let (_, ties) = Binary.parse(BestDerivations, b"abcd").unwrap();
    assert_eq!((ties.len(), &ties[0]), (5, &best));
}

#[test]
fn the_best_derivation_is_finite_on_a_free_cycle() {
    let (cost, best) = Cycle.best(Tropical.with_weights(&[0.0; 5]), "a").unwrap();
    assert_eq!((cost, best.bracketed().to_string()), (0.0, "(Start (Outer a))".into()));
    assert_error!(Cycle.best(Viterbi, "c"), NoParse);
}

#[test]
fn the_best_alignment_has_the_textbook_distance() {
    let (a, b) = (bases(1, sized(300, 3000)), bases(2, sized(550, 2500)));
    let (distance, best) = Edit.best(Levenshtein, (&a, &b)).unwrap();
    assert_eq!((distance, best.eval(Levenshtein)), (textbook_distance(&a, &b), distance));
    assert!(Edit.derivation(best.rules(), (&a, &b)).unwrap() == best);
}

#[test]
fn each_sort_has_a_typed_view_with_regions() {
    let (_, best) = Compare.best(Recognize, "12-3<45").unwrap();
    let CompareTruthNode::Less(left, '<', right) = best.root().node() else { panic!() };
    assert_eq!((left.region().as_str(), right.span()), ("12-3", 5..7));
    assert!(matches!(left.node(), CompareNumberNode::Minus(_, '-', _)));
    let CompareNumberNode::Number(inner) = right.node() else { panic!() };
    let CompareNumberNode::Digits(text) = inner.node() else { panic!() };
    assert_eq!((text.as_str(), text.start(), text.end(), text.track().len()), ("45", 5, 7, 7));
    let children = best.root().children().map(|child| child.item().to_string());
    assert_eq!(children.collect::<Vec<_>>(), ["Term[0..4]", "Term[5..7]"]);
}

#[test]
fn a_known_structure_is_checked_and_scored() {
    let known = Fold.derivation([2, 0, 3, 1, 1, 1, 0], b"GAAAC").unwrap();
    assert_eq!((known.eval(DotBracket), known.eval(Inside)), ("(...)".into(), Ok(0.375)));

    assert_error!(Fold.derivation(known.rules(), b"GAAAA"), NotADerivation, "guard");
    assert_error!(Fold.derivation(known.rules(), b"GAAAAC"), NotADerivation);
    assert_error!(Fold.derivation([1], b"G"), NotADerivation, "end before");
    for (rules, at) in [(&[9][..], 0), (&[3], 0), (&[0, 0], 1), (&[2, 0, 0], 2)] {
        let result = Fold.derivation(rules.iter().copied(), b"GAAAC");
        let Err(Error::NotADerivation { position, .. }) = result else { panic!("{result:?}") };
        assert_eq!(position, Some(at), "{rules:?}");
    }
}

#[test]
fn a_full_ranking_is_the_enumeration() {
    for seed in 0..6 {
        let rna = bases(seed, 12);
        let mut expected = structures(&rna);
        expected.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let mut parser = Fold.parser(Viterbi);
        let ranked: Vec<_> = parser.ranked(&rna).unwrap().collect();
        assert!(ranked.iter().map(|found| found.0).eq(expected.iter().map(|it| it.weight)));
        assert!(ranked.iter().all(|(weight, found)| found.eval(Viterbi) == Ok(*weight)));
        let texts: BTreeSet<_> = ranked.iter().map(|found| found.1.eval(DotBracket)).collect();
        assert_eq!(texts, expected.iter().map(|it| it.text.clone()).collect());
        assert_eq!(ranked[0], Fold.best(Viterbi, &rna).unwrap());

        let top = std::array::from_fn(|at| expected.get(at).map_or(0.0, |it| it.weight));
        assert_eq!(Fold.parse(NBest::<3>, &rna), Ok(top));
    }
}

#[test]
fn the_first_thousand_of_astronomically_many() {
    let (a, b) = (bases(1, 60), bases(2, 60));
    let mut parser = Edit.parser(Levenshtein);
    let first: Vec<_> = parser.ranked((&a, &b)).unwrap().take(1000).collect();
    assert!(first.is_sorted_by_key(|found| found.0));
    assert!(first.iter().all(|(distance, found)| found.eval(Levenshtein) == *distance));
    assert_eq!(
        first.iter().map(|found| found.1.eval(Letters)).collect::<BTreeSet<_>>().len(),
        1000
    );
}

#[test]
fn a_ranking_has_no_padding_and_goes_round_free_cycles() {
    assert_eq!(Fruit.parser(Viterbi).ranked(SENTENCE).unwrap().count(), 2);
    assert_eq!(Fruit.parser(Viterbi).ranked(&["like"]).unwrap().count(), 0);

    let mut parser = Cycle.parser(Tropical.with_weights(&[0.0; 5]));
    let sizes = parser.ranked("a").unwrap().take(50).map(|found| found.1.rules().count());
    assert_eq!(sizes.collect::<BTreeSet<_>>().len(), 50);
}

#[test]
fn a_ranking_ends_where_it_underflows() {
    let weights = turning(1e-100);
    let mut parser = Cycle.parser(Viterbi.with_weights(&weights));
    let mut ranked = parser.ranked("a").unwrap();
    assert_eq!(ranked.by_ref().take(10).count(), 4);
    assert!(matches!(ranked.error(), Some(Error::Underflow { .. })));
}
