//! Posteriors, expected counts and samples, against enumeration and closed forms.

use crate::common::*;
use std::collections::BTreeMap;
use wrtg::prelude::*;

const RNA: &[u8] = b"GGCAUAGCUUCC";

/// The mean of `measure` over the structures of [`RNA`], by weight.
fn mean(all: &[Structure], measure: impl Fn(&Structure) -> f64) -> f64 {
    let total: f64 = all.iter().map(|it| it.weight).sum();
    all.iter().map(|it| it.weight * measure(it)).sum::<f64>() / total
}

#[test]
fn base_pair_probabilities() {
    let all = structures(RNA);
    let plain = Fold.parser(Inside).posteriors(RNA).unwrap();
    let log = Fold.parser(LogInside).posteriors(RNA).unwrap();
    for (i, j) in (0..RNA.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
        let expected = mean(&all, |it| it.pairs.contains(&(i, j)).into());
        assert_close(plain.get("Stem", i..j + 1).unwrap(), expected);
        assert_close(log.get("Stem", i..j + 1).unwrap(), expected);
    }
    assert_eq!(plain.get("Stem", 5..99), Some(0.0));
    assert_eq!(plain.get("Missing", 0..1), None);
    let stems = plain.iter().filter(|(item, _)| item.nonterminal() == "Stem");
    assert_close(stems.map(|(_, share)| share).sum(), mean(&all, |it| it.pairs.len() as f64));
}

#[test]
fn expected_counts_with_weights_that_depend_on_tokens() {
    let pairs = mean(&structures(RNA), |it| it.pairs.len() as f64);
    let expected = [pairs + 1.0, RNA.len() as f64 - 2.0 * pairs, pairs, pairs];
    let found = Fold.parser(Inside).expected_counts(RNA).unwrap();
    found.into_iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected));
}

#[test]
fn expected_counts_on_two_tracks_and_on_tuples() {
    // Of the five alignments of two tokens with one, two have a replacement.
    let found = Edit.parser(Inside).expected_counts((b"ab", b"c")).unwrap();
    found.into_iter().zip([1.0, 0.4, 1.6, 0.6]).for_each(|pair| assert_close(pair.0, pair.1));
    let posteriors = Edit.parser(Inside).posteriors((b"ab", b"c")).unwrap();
    assert_close(posteriors.get_spans("Script", &[0..1, 0..1]).unwrap(), 0.6);

    assert_eq!(Repeat.parser(Inside).expected_counts(b"abcabc").unwrap(), [1.0, 1.0, 3.0]);
    assert_error!(Repeat.parser(Inside).expected_counts(b"abc"), NoParse);
}

#[test]
fn outside_values_through_a_cycle() {
    // The number of turns is geometric, with the mean 0.9 / (1 - 0.9).
    let weights = turning(0.9);
    let mut parser = Cycle.parser(LogInside.with_weights(&weights));
    let found = parser.expected_counts("a").unwrap();
    found.into_iter().zip([1.0, 0.0, 9.0, 1.0, 9.0]).for_each(|pair| assert_close(pair.0, pair.1));
    assert_close(parser.posteriors("a").unwrap().get("Outer", 0..1).unwrap(), 10.0);
    let samples = parser.samples("a", 1).unwrap().take(2000);
    let turns = samples.map(|sample| sample.rules().filter(|&rule| rule == 2).count());
    assert_within(turns.sum::<usize>() as f64 / 2000.0, 9.0, 0.1);
}

#[test]
fn expected_counts_are_the_gradient_of_the_log_likelihood() {
    wrtg! {
        grammar Tangle for str {
            S -> S S | A | 'a' A 'b' S A;
            A -> S | () | 'a' | 'b';
        }
    }
    let (weights, input) = ([0.2, 0.3, 0.1, 0.25, 0.4, 0.15, 0.2], "aabab");
    let counts = Tangle.parser(LogInside.with_weights(&weights)).expected_counts(input).unwrap();
    for (rule, count) in counts.into_iter().enumerate() {
        let [low, high] = [-1e-5_f64, 1e-5].map(|step| {
            let mut weights = weights;
            weights[rule] *= step.exp();
            Tangle.parse(LogInside.with_weights(&weights), input).unwrap()
        });
        assert_within(count, (high - low) / 2e-5, 1e-6);
    }
}

#[test]
fn samples_come_in_proportion_to_their_weights() {
    const SAMPLES: usize = sized(3000, 100_000);
    let (all, mut parser) = (structures(RNA), Fold.parser(Inside));
    let mut seen = BTreeMap::new();
    for sample in parser.samples(RNA, 7).unwrap().take(SAMPLES) {
        *seen.entry(sample.eval(DotBracket)).or_insert(0.0) += 1.0;
    }
    for structure in &all {
        let expected = SAMPLES as f64 * mean(&all, |it| (it.text == structure.text).into());
        let found: f64 = seen.remove(&structure.text).unwrap_or(0.0);
        let allowed = 4.0 * expected.sqrt() + 2.0;
        assert!((found - expected).abs() < allowed, "{}: {found} for {expected}", structure.text);
    }
    assert!(seen.is_empty());
}

#[test]
fn a_seed_fixes_the_samples() {
    let draw = |seed| Fold.parser(Inside).samples(RNA, seed).unwrap().take(20).collect::<Vec<_>>();
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
    assert_error!(Fruit.parser(Inside).samples(&["like"], 1), NoParse);
}

#[test]
fn expected_instances_name_their_children() {
    // Of the two trees of the sentence, the one with a verb phrase of two words has 0.0216 / 0.036.
    let mut found = Vec::new();
    let total = Fruit.parser(Inside).expected_instances(SENTENCE, |instance, uses| {
        found.extend((instance.rule() == 0).then(|| (format!("{instance:?}"), uses)));
    });
    assert_close(total.unwrap(), 0.036);
    found.sort_by(|a, b| a.0.cmp(&b.0));
    assert_eq!(found[0].0, "S[0..4] -> NP[0..1] VP[1..4] by rule 0");
    assert_eq!(found[1].0, "S[0..4] -> NP[0..2] VP[2..4] by rule 0");
    assert_close(found[1].1, 0.6);
}

#[test]
fn a_derivation_prints_its_operator_tree() {
    let known = Edit.derivation([3, 1, 0], (b"a", b"(b")).unwrap();
    assert_eq!(known.to_string(), r"insert(replace(nil(), a, \(), b)");
    let tree = "S(NP(NN(fruit), NNS(flies)), VP(VBP(like), NP(NNS(bananas))))";
    assert_eq!(Fruit.best(Viterbi, SENTENCE).unwrap().1.to_string(), tree);

    wrtg! {
        grammar Mixed for str {
            Start -> Outer;
            Outer -> wrap(inner(Rest, _{2}), '!');
            Rest  -> Word Word Word;
            Word  -> word(_);
        }
    }
    let tree = r"wrap(inner(Rest(word(a), word(b), word(c)), [\  d]), !)";
    assert_eq!(Mixed.best(Recognize, "abc d!").unwrap().1.to_string(), tree);

    on_small_stack(|| {
        let long = vec![b'a'; 20_000];
        let text = Edit.best(Levenshtein, (&long, &[])).unwrap().1.to_string();
        assert_eq!(text.len(), "nil()".len() + "delete(, a)".len() * long.len());
    });
}
