//! Random loaded grammars against the generation of their languages.

use crate::assert_close;
use fastrand::Rng;
use std::collections::BTreeMap;
use wrtg::prelude::*;
use wrtg::{Children, Error, LoadedGrammar, MMonoid, Production, RuleInfo, Symbol};

const NAMES: [&str; 4] = ["S", "A", "B", "C"];
const LONGEST: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Family {
    /// Long and empty rules, and cycles.
    ContextFree,
    /// Words, and unary and binary rules whose components do not touch.
    Treebank,
    /// Any layout.
    General,
}

fn random_rule(random: &mut Rng, family: Family, lhs: usize) -> Option<Production> {
    let fan_out =
        |nonterminal: usize| if family == Family::ContextFree { 1 } else { 1 + nonterminal / 2 };
    let is_word = family == Family::Treebank && lhs < 2 && random.bool();
    let length = if family == Family::Treebank {
        1 + usize::from(!is_word && random.u8(..4) > 0)
    } else {
        random.usize(..4)
    };
    let (mut rhs, mut places) = (Vec::new(), Vec::new());
    for at in 0..length {
        let child = (!is_word && (family == Family::Treebank || random.bool()))
            .then(|| random.usize(..NAMES.len()));
        rhs.push(child.map_or_else(
            || Symbol::word(["a", "b"][random.usize(..2)]),
            |child| Symbol::nonterminal(NAMES[child]),
        ));
        places.extend(vec![at; child.map_or(1, fan_out)]);
    }
    let rule = Production::new(NAMES[lhs], rhs).with_weight(0.05 + 0.15 * random.f64());
    if family == Family::ContextFree {
        return Some(rule);
    }
    random.shuffle(&mut places);
    let (first, second) = places.split_at(if fan_out(lhs) == 1 {
        places.len()
    } else {
        random.usize(..=places.len())
    });
    let layout = &[first.to_vec(), second.to_vec()][..fan_out(lhs)];
    let is_plain = |places: &Vec<usize>| {
        !places.is_empty() && places.windows(2).all(|pair| pair[0] != pair[1])
    };
    (family == Family::General || layout.iter().all(is_plain))
        .then(|| rule.with_layout(layout.to_vec()))
}

/// The number of derivations, the greatest weight and the sum of the weights.
type Summary = [f64; 3];
type Language = BTreeMap<(String, Vec<String>), Summary>;

/// One round of the paper's fixpoint, on the tuples that each nonterminal derives.
fn round(rules: &[Production], known: &Language) -> Language {
    let mut next = Language::new();
    for rule in rules {
        let weight = rule.weight.unwrap();
        let mut rows = vec![(Vec::<Vec<String>>::new(), [1.0, weight, weight])];
        for symbol in &rule.rhs {
            let options: Vec<(Vec<String>, Summary)> = match symbol {
                Symbol::Word(word) => vec![(vec![word.clone()], [1.0; 3])],
                _ => (known.iter().filter(|entry| Symbol::nonterminal(&entry.0.0) == *symbol))
                    .map(|(key, value)| (key.1.clone(), *value))
                    .collect(),
            };
            let pairs = rows.iter().flat_map(|row| options.iter().map(move |option| (row, option)));
            let short = pairs.filter(|(row, option)| {
                row.0.iter().flatten().chain(&option.0).map(String::len).sum::<usize>() <= LONGEST
            });
            rows = short
                .map(|(row, option)| {
                    (
                        [&row.0[..], std::slice::from_ref(&option.0)].concat(),
                        [0, 1, 2].map(|at| row.1[at] * option.1[at]),
                    )
                })
                .collect();
        }
        for (mut parts, [count, best, sum]) in rows {
            let layout = rule.layout.clone().unwrap_or_else(|| vec![(0..parts.len()).collect()]);
            let tuple = layout
                .iter()
                .map(|places| places.iter().map(|&at| parts[at].remove(0)).collect())
                .collect();
            let old = next.entry((rule.lhs.clone(), tuple)).or_default();
            *old = [(old[0] + count).min(1e15), old[1].max(best), old[2] + sum];
        }
    }
    next
}

/// The inside weight by way of whole rules, so that it sees the order of their children.
struct WholeRules<'r>(&'r [Production]);

impl MMonoid for WholeRules<'_> {
    /// The nonterminal and the weight.
    type Value = (String, f64);

    fn zero(&self) -> (String, f64) {
        ("S".into(), 0.0)
    }

    fn plus(&self, a: (String, f64), b: (String, f64)) -> (String, f64) {
        (a.0, a.1 + b.1)
    }

    fn apply(
        &self,
        rule: RuleInfo<'_>,
        weight: Option<f64>,
        children: Children<'_, (String, f64)>,
    ) -> (String, f64) {
        let written = self.0[rule.number()]
            .rhs
            .iter()
            .filter(|symbol| matches!(symbol, Symbol::Nonterminal(_)));
        assert!(written.cloned().eq(children.iter().map(|child| Symbol::nonterminal(&child.0))));
        (
            rule.nonterminal().into(),
            children.iter().fold(weight.unwrap(), |product, child| product * child.1),
        )
    }
}

/// Checks one sentence. `count` is `None` if its derivations never end.
fn check(
    grammar: &LoadedGrammar,
    rules: &[Production],
    words: &[&str],
    count: Option<f64>,
    [_, best, sum]: Summary,
) {
    assert_close(grammar.parse(Viterbi, words).unwrap(), best, 1e-12 * best);
    assert_close(grammar.parse(LogInside, words).unwrap(), sum.ln(), 1e-6);
    let mut parser = grammar.parser(Viterbi);
    let ranked: Vec<_> = parser.ranked(words).unwrap().take(40).collect();
    assert_eq!(ranked.len() as f64, count.unwrap_or(40.0).min(40.0));
    for (at, (weight, tree)) in ranked.iter().enumerate() {
        let product: f64 = tree.rules().map(|rule| rules[rule].weight.unwrap()).product();
        assert_close(product, *weight, 1e-12 * weight);
        assert_eq!(grammar.derivation(tree.rules(), words).as_ref(), Ok(tree));
        assert!(
            ranked[..at]
                .iter()
                .all(|(better, other)| other != tree && *better >= weight * (1.0 - 1e-12))
        );
    }
    let Some(count) = count else {
        return assert!(matches!(grammar.parse(Count, words), Err(Error::Diverged { .. })));
    };
    assert_eq!(grammar.parse(Count, words), Ok(count as u64));
    assert_close(grammar.parse(ByRule(WholeRules(rules)), words).unwrap().1, sum, 1e-12 * sum);
    if count > 0.0 && count <= 40.0 {
        for (rule, found) in
            grammar.parser(Inside).expected_counts(words).unwrap().into_iter().enumerate()
        {
            let uses = ranked.iter().map(|(weight, tree)| {
                weight * tree.rules().filter(|&used| used == rule).count() as f64
            });
            assert_close(found, uses.sum::<f64>() / sum, 1e-9);
        }
    }
}

fn check_family(family: Family, grammars: u64) {
    let (mut derived, mut endless) = (0, 0);
    for seed in 0..grammars {
        let random = &mut Rng::with_seed(seed);
        let rules = (0..10).map(|at| {
            std::iter::repeat_with(|| random_rule(random, family, at % NAMES.len()))
                .flatten()
                .next()
        });
        let grammar = LoadedGrammar::from_rules("S", rules.flatten()).unwrap();
        let rules: Vec<Production> = grammar.rules().collect();
        let early = (0..24).fold(Language::new(), |known, _| round(&rules, &known));
        let late = (0..12).fold(early.clone(), |known, _| round(&rules, &known));
        for (length, bits) in
            (0..=LONGEST).flat_map(|length| (0..1 << length).map(move |bits| (length, bits)))
        {
            let words: Vec<&str> = (0..length).map(|at| ["a", "b"][bits >> at & 1]).collect();
            let [early, late] = [&early, &late].map(|known| {
                known.get(&("S".into(), vec![words.concat()])).copied().unwrap_or_default()
            });
            let count = Some(late[0]).filter(|&count| count == early[0] && count < 1e15);
            (derived, endless) =
                (derived + usize::from(late[0] > 0.0), endless + usize::from(count.is_none()));
            check(&grammar, &rules, &words, count, late);
        }
    }
    assert!(
        derived > 2 * grammars as usize && endless > 0,
        "{derived} sentences, {endless} endless"
    );
}

#[test]
fn context_free_grammars() {
    check_family(Family::ContextFree, 25);
}

#[test]
fn treebank_lcfrss() {
    check_family(Family::Treebank, 25);
}

#[test]
fn lcfrss_with_any_layout() {
    check_family(Family::General, 15);
}

#[test]
fn an_lcfrs_takes_sentences_of_any_length() {
    let rules = "S\tP\tA\t010\t1\nP\tA\tA\t0,1\t1\nP\tQ\tA\t0,01\t1\nQ\tP\tA\t01,0\t1\n";
    let grammar = LoadedGrammar::from_discodop(rules, "a\tA 1", "S").unwrap();
    for length in [3, 4, 61, 62, 63, 64, 65] {
        assert_eq!(grammar.parse(Count, &vec!["a"; length]), Ok(length as u64 % 2), "{length}");
    }
}

#[test]
fn a_parser_stays_usable_after_its_limit() {
    let grammar = crate::nltk("S -> S S | 'a'");
    let mut parser = grammar.parser(Count).memory_limit(1 << 16);
    assert!(matches!(parser.parse(&["a"; 1000]), Err(Error::TooLarge { .. })));
    assert!(matches!(parser.parse(&["a"; 50]), Err(Error::Overflow { .. })));
    assert_eq!(parser.parse(&["a"; 6]), Ok(42));
}

/// Grammars with long rules, words in any place and cycles of chain rules, but nothing empty.
#[test]
fn the_backward_pass_agrees_with_the_walk_over_instances() {
    let mut parsed = 0;
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let rules =
            (0..).filter_map(|at| random_rule(random, Family::ContextFree, at % NAMES.len()));
        let rules: Vec<Production> = rules.filter(|rule| !rule.rhs.is_empty()).take(16).collect();
        let Ok(grammar) = LoadedGrammar::from_rules("S", rules) else { continue };
        // Such small weights put the total of a sentence far below the floats.
        let tiny = Vec::from_iter(grammar.weights().map(|weight| weight.unwrap() * 1e-150));
        for (length, weights) in
            (1..7).zip([tiny, grammar.weights().flatten().collect()].iter().cycle())
        {
            let words: Vec<&str> = (0..length).map(|_| ["a", "b"][random.usize(..2)]).collect();
            let mut parser = grammar.parser(LogInside.with_weights(weights));
            let Ok(counts) = parser.expected_counts(&words) else { continue };
            let (mut by_rule, mut by_item) = (vec![0.0; counts.len()], BTreeMap::new());
            let visit = |instance: wrtg::RuleInstance<'_, _>, uses| {
                by_rule[instance.rule()] += uses;
                *by_item.entry(instance.item().to_string()).or_insert(0.0) += uses;
            };
            parser.expected_instances(&words, visit).unwrap();
            counts
                .iter()
                .zip(by_rule)
                .for_each(|(&found, right)| assert_close(found, right, 1e-10));
            for (item, share) in parser.posteriors(&words).unwrap().iter() {
                assert_close(share, by_item.remove(&item.to_string()).unwrap_or(0.0), 1e-10);
            }
            assert!(by_item.values().all(|&share| share < 1e-100), "{by_item:?}");
            parsed += 1;
        }
    }
    assert!(parsed > 50, "{parsed}");
}
