//! Grammars that are read from files or built at run time.

mod engines;
mod fuzz;
mod huge;
mod reading;
mod saved;
mod spelling;
mod treebanks;
mod writing;

use wrtg::{LoadedGrammar, Production};

const FRUIT: &str = include_str!("../fixtures/fruit.pcfg");

#[track_caller]
fn nltk(text: impl AsRef<[u8]>) -> LoadedGrammar {
    LoadedGrammar::from_nltk(text).unwrap()
}

/// All that a grammar says: its start and its rules.
fn contents(grammar: &LoadedGrammar) -> (String, Vec<Production>) {
    (grammar.start().into(), grammar.rules().collect())
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        found == expected || (found - expected).abs() <= tolerance,
        "{found} is not {expected}"
    );
}
