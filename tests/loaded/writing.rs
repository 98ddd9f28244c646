//! Building grammars in code, and writing them back.

use crate::{FRUIT, assert_close, contents, nltk};
use wrtg::prelude::*;
use wrtg::{LoadedGrammar, Production, Symbol};

fn built(rules: impl IntoIterator<Item = Production>) -> LoadedGrammar {
    LoadedGrammar::from_rules("S", rules).unwrap()
}

#[test]
fn a_trained_grammar_reads_again_unchanged() {
    let (words, fruit) = (["fruit", "flies", "like", "bananas"], nltk(FRUIT));
    let counts = fruit.parser(Inside).expected_counts(&words).unwrap();
    let total = |lhs: &str| {
        fruit
            .rules()
            .zip(&counts)
            .filter(|(rule, _)| rule.lhs == lhs)
            .map(|pair| pair.1)
            .sum::<f64>()
    };
    let weights: Vec<f64> =
        fruit.rules().zip(&counts).map(|(rule, count)| count / total(&rule.lhs)).collect();
    let expected = fruit.parse(Inside.with_weights(&weights), &words).unwrap();
    let trained = fruit.with_weights(&weights).unwrap();
    assert_eq!(trained.parse(Inside, &words), Ok(expected));
    assert_eq!(contents(&nltk(trained.to_nltk().unwrap())), contents(&trained));

    let (rules, lexicon) = trained.to_discodop().unwrap();
    let again = LoadedGrammar::from_discodop(&rules, &lexicon, "S").unwrap();
    assert!(trained.rules().all(|rule| again.rules().any(|other| other == rule)));
    assert_eq!(again.to_discodop().unwrap(), (rules, lexicon));
    assert_close(again.parse(Inside, &words).unwrap(), expected, 1e-15);
    assert!(trained.with_weights(&[1.0]).unwrap_err().to_string().contains("13, not 1"));
}

#[test]
fn odd_words_stay_words() {
    let words = ["it's", "\"", "#", "|", "", "a b", "\\", "[0.5]", "->", "%start"];
    let grammar = built([Production::new("S", words.map(Symbol::word)), Production::new("S", [])]);
    assert_eq!(contents(&nltk(grammar.to_nltk().unwrap())), contents(&grammar));
    assert_eq!((grammar.parse(Count, &words), grammar.parse(Count, &[])), (Ok(1), Ok(1)));
}

#[test]
fn what_a_format_cannot_hold_is_an_error() {
    let (word, a) =
        (|text: &str| Production::new("S", [Symbol::word(text)]), Symbol::nonterminal("A"));
    let swapped = Production::new("S", [a.clone(), Symbol::nonterminal("B")]).with_layout([[1, 0]]);
    for (rule, cause) in [
        (word("'\""), "both kinds of quote"),
        (word("a\nb"), "line end"),
        (word("a").with_weight(-1.0), "the weight -1"),
        (Production::new("S", [Symbol::nonterminal("A|B")]), "the name `A|B`"),
        (swapped, "discontinuous"),
    ] {
        let fault = built([rule]).to_nltk().unwrap_err().to_string();
        assert!(
            fault.starts_with("rule 0: NLTK's format cannot hold") && fault.contains(cause),
            "{fault}"
        );
    }
    for (rule, cause) in [
        (word("a\tb"), "a tab"),
        (Production::new("S", [Symbol::nonterminal("A ")]), "a blank at one end"),
        (word("a").with_weight(0.5), "sum to 1"),
        (Production::new("S", []), "empty rule"),
        (Production::new("S", [a.clone(), a.clone(), a.clone()]), "one or two nonterminals"),
        (Production::new("S", [a, Symbol::word("a")]), "one or two nonterminals"),
    ] {
        let fault = built([rule]).to_discodop().unwrap_err().to_string();
        assert!(fault.contains(cause), "{fault}");
    }
}

#[test]
fn a_rule_built_wrongly_is_an_error_with_its_number() {
    let word = Production::new("S", [Symbol::word("a")]);
    for (rule, cause) in [
        (word.clone().with_weight(f64::NAN), "NaN"),
        (word.clone().with_layout([[0, 0]]), "twice"),
        (word.clone().with_layout([[1]]), "only 1"),
        (word.clone().with_layout([vec![0], vec![]]), "fan-out 2 here"),
    ] {
        let fault = LoadedGrammar::from_rules("S", [word.clone(), rule]).unwrap_err().to_string();
        assert!(fault.starts_with("rule 1: ") && fault.contains(cause), "{fault}");
    }
}
