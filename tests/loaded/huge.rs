//! Grammars so large that their rules stay packed, and are unpacked as sentences need them.

use crate::{FRUIT, nltk};
use std::fmt::Write;
use wrtg::prelude::*;
use wrtg::{Error, LoadedGrammar};

/// One rule of `lhs` with so many symbols that any grammar with it is huge.
fn ballast(lhs: &str, symbol: &str) -> String {
    format!("\n{lhs} ->{}", format!(" {symbol}").repeat(140_000))
}

/// All that can be asked of a sentence.
fn answers(grammar: &LoadedGrammar, sentence: &str, rules: usize) -> String {
    let words: Vec<&str> = sentence.split_whitespace().collect();
    let (mut best, mut sum) = (grammar.parser(LogViterbi), grammar.parser(Inside));
    let mut text = format!("{:?} {:?}", grammar.parse(Count, &words), sum.parse(&words));
    for (score, tree) in best.ranked(&words).unwrap().take(3) {
        assert_eq!(grammar.derivation(tree.rules(), &words).unwrap(), tree);
        write!(text, "\n{score} {}", tree.bracketed()).unwrap();
    }
    let counts = sum.expected_counts(&words).ok().map(|counts| counts[..rules].to_vec());
    let sample = sum
        .samples(&words, 1)
        .ok()
        .map(|mut all| all.next().map(|tree| Vec::from_iter(tree.rules())));
    let size = grammar.parse(Intersection, &words).map(|forest| forest.rules().count());
    text + &format!("\n{counts:.12?} {sample:?} {size:?}")
}

#[test]
fn a_huge_grammar_answers_as_a_small_one() {
    let more = "\nVP -> Adverb 'like' NP Adverb 'now' [0.1]\nAdverb -> [0.5] | 'just' [0.25] | Adverb [0.25]";
    let text = format!("{FRUIT}{more}");
    let (small, huge) = (nltk(&text), nltk(text + &ballast("S", "PP")));
    for sentence in ["fruit flies like bananas", "fruit just like flies now", "like like", ""] {
        let rules = small.rules().len();
        assert_eq!(answers(&huge, sentence, rules), answers(&small, sentence, rules));
    }
    let cyclic = huge.parse(Count, &["fruit", "like", "flies", "now"]);
    assert!(matches!(cyclic, Err(Error::Diverged { .. })), "{cyclic:?}");
}

#[test]
fn a_huge_discontinuous_grammar_answers_as_a_small_one() {
    let rules = "S\tVP_2\tN\t010\t1\nS\tV\tN\t01\t1\nVP_2\tV\tPART\t0,1\t1";
    let lexicon = "pick\tV 1\nit\tN 3\tV 1\nup\tPART 1\n";
    let idle: String = (0..140_000).map(|word| format!("{word}\tIdle 1\n")).collect();
    let small = LoadedGrammar::from_discodop(rules, lexicon, "S").unwrap();
    let huge = LoadedGrammar::from_discodop(rules, format!("{lexicon}{idle}"), "S").unwrap();
    for sentence in ["pick it up", "it it", "pick up it"] {
        assert_eq!(answers(&huge, sentence, 7), answers(&small, sentence, 7));
    }
}

#[test]
fn warnings_have_an_end() {
    let grammar = nltk(format!("S -> 'a'{}", " | 'a'".repeat(100_002)));
    assert_eq!(grammar.warnings().len(), 100_001);
    assert_eq!(grammar.warnings()[100_000].to_string(), "2 more warnings are left out");
}
