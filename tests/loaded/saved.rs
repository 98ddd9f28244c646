//! Files that version 0.1.0 wrote. Users keep such files, so they load whole for ever.
//!
//! The fixtures are that version's `to_nltk` and `to_discodop` of the two grammars here. Never
//! write them again.

use crate::{contents, nltk};
use wrtg::{LoadedGrammar, Production, Symbol};

/// Names and words that NLTK's format can only just hold.
fn context_free() -> LoadedGrammar {
    let names = ["PRP$", "-LRB-", "A->B", "A->", ",", "É»", "1", "a\u{feff}b", "x%"];
    let words =
        ["it's", "\"", "#", "|", "", " a\tb ", "\\", "[1]", "->", "\u{feff}", "\u{a0}", "‘"];
    let weights = [Some(0.1 + 0.2), None, Some(0.0), Some(f64::MIN_POSITIVE), Some(1e300)];
    let mut rules =
        vec![Production::new("Other", []), Production::new("S", words.map(Symbol::word))];
    for (name, weight) in names.into_iter().zip(weights.into_iter().cycle()) {
        rules.push(Production::new("S", [Symbol::nonterminal(name)]));
        let mut rule = Production::new(name, [Symbol::word(name), Symbol::nonterminal("Other")]);
        rule.weight = weight;
        rules.push(rule);
    }
    LoadedGrammar::from_rules("S", rules).unwrap()
}

/// Labels that look like weights and yields, in the order that disco-dop's format keeps.
fn discontinuous() -> LoadedGrammar {
    let phrase = |lhs, rhs: &[&str], weight| {
        Production::new(lhs, rhs.iter().copied().map(Symbol::nonterminal)).with_weight(weight)
    };
    let word = |tag, word, weight| Production::new(tag, [Symbol::word(word)]).with_weight(weight);
    let rules = [
        phrase(".5", &["0"], 1.0),
        phrase("S", &["VP|<#>_2", ".5"], 1.0 / 3.0).with_layout([[0, 1, 0]]),
        phrase("S", &["0", "01"], 2.0 / 3.0).with_layout([[1, 0]]),
        phrase("S", &["01"], 0.0),
        phrase("VP|<#>_2", &["Pair"], 1.0).with_layout([[0], [0]]),
        phrase("Pair", &["0", "01"], 1.0).with_layout([[0], [1]]),
        word("0", "1/2", 1.0),
        word("01", "1/2", 0.25),
        word("0", "#", f64::MIN_POSITIVE),
        word("01", "É»\\", 0.75),
    ];
    LoadedGrammar::from_rules("S", rules).unwrap()
}

#[test]
fn an_old_nltk_file_loads_whole() {
    let loaded = nltk(include_bytes!("../fixtures/saved/0.1.0.pcfg"));
    assert_eq!(contents(&loaded), contents(&context_free()));
}

#[test]
fn old_discodop_files_load_whole() {
    let rules = include_bytes!("../fixtures/saved/0.1.0.rules");
    let lexicon = include_bytes!("../fixtures/saved/0.1.0.lex");
    let loaded = LoadedGrammar::from_discodop(rules, lexicon, "S").unwrap();
    assert_eq!(contents(&loaded), contents(&discontinuous()));
}
