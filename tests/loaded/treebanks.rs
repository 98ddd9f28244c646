//! Real grammars and their right answers, in the folder that `WRTG_DATA` names.

use crate::{assert_close, contents, nltk};
use wrtg::LoadedGrammar;
use wrtg::prelude::*;

fn data(name: &str) -> Vec<u8> {
    let folder = std::env::var_os("WRTG_DATA").expect("WRTG_DATA names the data folder");
    std::fs::read(std::path::Path::new(&folder).join(name)).unwrap()
}

/// Checks each row of an `expected.tsv`, and gives the number of rows and of ranked lists.
fn check(grammar: &LoadedGrammar, table: &str, has_inside: bool) -> (usize, usize) {
    let table = String::from_utf8(data(table)).unwrap();
    let (mut best, mut inside, mut lists) =
        (grammar.parser(LogViterbi).memory_limit(1 << 30), grammar.parser(LogInside), 0);
    for row in table.lines().skip(1) {
        let fields: Vec<&str> = row.split('\t').collect();
        let words: Vec<&str> = fields[0].split(' ').collect();
        let (score, tree) = best.best(&words).unwrap();
        assert_close(score, fields[1].parse().unwrap(), 1e-6);
        assert_close(tree.eval(LogViterbi).unwrap(), score, 1e-9);
        assert_eq!(grammar.derivation(tree.rules(), &words).unwrap(), tree);
        if has_inside {
            assert_close(inside.parse(&words).unwrap(), fields[2].parse().unwrap(), 1e-6);
        }
        let expected: Vec<f64> =
            fields.get(3).unwrap_or(&"").split(' ').flat_map(str::parse).collect();
        if !expected.is_empty() {
            let found: Vec<f64> =
                best.ranked(&words).unwrap().take(10).map(|found| found.0).collect();
            assert_eq!(found.len(), expected.len());
            found
                .iter()
                .zip(expected)
                .for_each(|(&found, expected)| assert_close(found, expected, 1e-6));
            lists += 1;
        }
    }
    (table.lines().count() - 1, lists)
}

#[test]
#[ignore = "reads WRTG_DATA"]
fn command_talk_counts() {
    let grammar = nltk(data("commandtalk/commandtalk.cfg"));
    assert_eq!(grammar.rules().len(), 28_851);
    assert_eq!(
        grammar
            .warnings()
            .iter()
            .filter(|warning| warning.to_string().contains("undefined"))
            .count(),
        24
    );
    let text = data("commandtalk/commandtalk_sentences.txt");
    let (text, mut parser) = (String::from_utf8_lossy(&text), grammar.parser(Count));
    let rows: Vec<_> = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(':'))
        .collect();
    assert_eq!(rows.len(), 162);
    for (count, sentence) in rows {
        let words: Vec<&str> = sentence.split_whitespace().collect();
        assert_eq!(parser.parse(&words), Ok(count.trim().parse().unwrap()), "{sentence}");
    }
}

#[test]
#[ignore = "reads WRTG_DATA"]
fn gum_in_nltk_format() {
    let grammar = nltk(data("gum/gum.pcfg"));
    assert_eq!((grammar.rules().len(), grammar.warnings()), (13_760, &[][..]));
    assert_eq!(check(&grammar, "gum/expected.tsv", true), (40, 40));
    assert_eq!(contents(&nltk(grammar.to_nltk().unwrap())), contents(&grammar));
}

#[test]
#[ignore = "reads WRTG_DATA"]
fn gum_in_discodop_format() {
    let grammar =
        LoadedGrammar::from_discodop(data("gum/gum.rules"), data("gum/gum.lex"), "ROOT").unwrap();
    assert_eq!(check(&grammar, "gum/expected.tsv", true), (40, 40));
}

#[test]
#[ignore = "reads WRTG_DATA"]
fn alpino() {
    let grammar = LoadedGrammar::from_discodop(
        data("alpino/alpino.rules"),
        data("alpino/alpino.lex"),
        "ROOT",
    )
    .unwrap();
    assert_eq!(check(&grammar, "alpino/expected.tsv", false), (38, 12));
    let (rules, lexicon) = grammar.to_discodop().unwrap();
    assert_eq!(
        contents(&LoadedGrammar::from_discodop(rules, lexicon, "ROOT").unwrap()),
        contents(&grammar)
    );
}
