//! The worked examples of Mörbitz and Vogler's paper. Its rule rᵢ has the number i − 1 here.

use crate::common::*;
use wrtg::prelude::*;
use wrtg::{Derivation, Divergence, Grammar, Semiring};

fn paper_rules<G: Grammar>(derivation: &Derivation<'_, G>) -> Vec<usize> {
    derivation.rules().map(|rule| rule + 1).collect()
}

wrtg! {
    algebra Pairs for Binary -> Min<(u32, u32)> {
        fork(x, _) => (x.0 + 1, x.1),
        leaf(x) => (0, x.into()),
    }

    grammar Dutch for [&str] {
        Root -> saw(n: Nsub, (x, y): Dobj)  => [n x "zag" y]     @ 0;
        Nsub -> "Jan" @ 3;
        Dobj -> help(n: Nsub, (x, y): Dobj) => [n x, "helpen" y] @ 4;
        Nsub -> "Piet" @ 5;
        Dobj -> read(n: Nsub)               => [n, "lezen"]      @ 7;
        Nsub -> "Marie" @ 12;
    }

    grammar Saw for Tree<&str> {
        A0 -> saw(x: A1, y: A1, z: F) => z("S"(x, "VP"("V"("saw"), y)));
        A1 -> mary() => "NP"("N"("Mary")) | man(d: A2) => "NP"(d, "N"("man"));
        A2 -> a() => "D"("a");
        F  -> yesterday() => "S"("Adv"("yesterday"), *);
    }

    grammar Yield for [u8] {
        A -> nil(b'$')
           | delete(b'a'..=b'z', A)
           | insert(A, b'a'..=b'z')
           | replace(b'a'..=b'z', A, b'a'..=b'z');
    }

    algebra Med for Yield -> Min<u32> {
        nil(_) => 0,
        delete(_, n) => n + 1,
        insert(n, _) => n + 1,
        replace(a, n, b) => n + u32::from(a != b),
    }

    grammar Unit for str {
        A -> A @ 1 | () @ 0.5;
    }
}

#[test]
fn the_natural_order_on_pairs() {
    assert_eq!(Binary.parse(Pairs, &[7, 1, 1, 1]), Ok((1, 7)));
}

/// The Boolean semiring with ∞, as 0, 1 and 2.
struct Extended;

impl Semiring for Extended {
    type Value = u8;

    fn zero(&self) -> u8 {
        0
    }
    fn one(&self) -> u8 {
        1
    }
    fn plus(&self, a: u8, b: u8) -> u8 {
        a.max(b)
    }
    fn times(&self, a: &u8, b: &u8) -> u8 {
        (a * b).min(2)
    }
}

#[test]
fn the_boolean_semiring_and_its_extension() {
    assert_eq!((Unit.parse(Recognize, ""), Unit.parse(Recognize, "a")), (Ok(true), Ok(false)));
    // The extension is not d-complete: iteration finds true, where its infinite sum is ∞.
    assert_eq!(Unit.parse(Closed(BySemiring(Extended)), ""), Ok(1));
}

#[test]
fn the_best_derivation_m_monoid() {
    let (probability, best) = Fruit.parse(BestDerivations, SENTENCE).unwrap();
    assert_close(probability, 0.0216);
    assert_eq!(best.iter().map(paper_rules).collect::<Vec<_>>(), [[1, 3, 8, 9, 6, 12, 4, 10]]);
}

#[test]
fn the_context_free_grammar_is_ambiguous() {
    let mut parser = Fruit.parser(Viterbi);
    let all: Vec<_> = parser.ranked(SENTENCE).unwrap().collect();
    assert_eq!((all.len(), paper_rules(&all[1].1)), (2, vec![1, 2, 8, 5, 11, 7, 13, 4, 10]));
    assert_close(all[1].0, 0.0144);
}

#[test]
fn the_viterbi_and_n_best_m_monoids() {
    assert_close(Fruit.parse(Viterbi, SENTENCE).unwrap(), 0.0216);
    let found = Fruit.parse(NBest::<3>, SENTENCE).unwrap();
    found.into_iter().zip([0.0216, 0.0144, 0.0]).for_each(|pair| assert_close(pair.0, pair.1));
    assert_eq!(Unit.parse(NBest::<3>, ""), Ok([0.5; 3]));
}

const DUTCH: &[&str] = &["Jan", "Piet", "Marie", "zag", "helpen", "lezen"];

#[test]
fn the_rewriting_system_in_the_tropical_m_monoid() {
    let (cost, best) = Dutch.best(Tropical, DUTCH).unwrap();
    assert_eq!((cost, paper_rules(&best)), (31.0, vec![1, 2, 3, 4, 5, 6]));
    // As printed, r1(r4, r2(r5, r3(r6))) is no derivation.
    assert_error!(Dutch.derivation([0, 3, 1, 4, 2, 5], DUTCH), NotADerivation);
}

#[test]
fn its_canonical_deduction_system() {
    let forest = Dutch.parse(Intersection, DUTCH).unwrap();
    let mut items: Vec<String> = forest.items().map(|item| item.to_string()).collect();
    items.sort();
    let expected = "Dobj[1..3,4..6] Dobj[2..3,5..6] Nsub[0..1] Nsub[1..2] Nsub[2..3] Root[0..6]";
    assert_eq!(items.join(" "), expected);
    assert_eq!(forest.value(Tropical), Ok(31.0));
}

#[test]
fn the_tree_adjoining_grammar() {
    let text = "(S (Adv yesterday) (S (NP (N Mary)) (VP (V saw) (NP (D a) (N man)))))";
    let tree = Tree::from_brackets(text).unwrap();
    let (_, all) = Saw.parse(BestDerivations, &tree).unwrap();
    assert_eq!(all.iter().map(paper_rules).collect::<Vec<_>>(), [[1, 2, 3, 4, 5]]);
}

#[test]
fn edit_distance_as_an_adp_problem() {
    for seed in 0..20 {
        let word = |seed: u64| bases(seed, seed as usize % 9).to_ascii_lowercase();
        let (u, v) = (word(seed), word(3 * seed + 1));
        let input: Vec<u8> = u.iter().chain(b"$").chain(v.iter().rev()).copied().collect();
        assert_eq!(Yield.parse(Med, &input), Ok(textbook_distance(&u, &v)));
    }
    // As printed, with `v` not reversed, a word would differ from itself.
    assert_eq!(Yield.parse(Med, b"ab$ab"), Ok(2));
}

#[test]
fn best_derivations_are_not_closed_on_a_cycle_of_weight_one() {
    assert_eq!(divergence(Unit.parse(BestDerivations, "")).0, Divergence::EndlessTies);
    let (_, best) = Unit.parse(BestDerivations.with_weights(&[0.99, 0.5]), "").unwrap();
    assert_eq!(best.iter().map(paper_rules).collect::<Vec<_>>(), [[2]]);
    // A derivation of weight 0 is none.
    assert_eq!(Unit.parse(BestDerivations.with_weights(&[1.0, 0.0]), ""), Ok((0.0, vec![])));
}
