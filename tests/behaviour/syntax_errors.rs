//! What `NoParse` tells, whichever engine has found that there is no derivation.

use wrtg::prelude::*;
use wrtg::{Error, LoadedGrammar};

#[derive(Clone, Copy)]
enum Opaque {
    Open,
    Close,
}

wrtg! {
    /// Left-linear, so it runs on tables.
    grammar Settings for str {
        Lines -> none() | line(Lines, c: _, '=', "on" | "off", '\n') if c.is_alphabetic();
    }
    algebra Longest for Settings -> Max<usize> {
        none() => 0,
        line(most, _, _, value, _) => most.max(value.len()),
    }

    grammar Ambiguous for [u8] {
        Term -> Term b'-' Term | number(digits: _{1..=3}) if digits.iter().all(u8::is_ascii_digit);
    }

    grammar Brackets for [Opaque] {
        Nest -> () | Opaque::Open Nest Opaque::Close;
    }

    grammar Pairs for (str, str) {
        Both -> () | Both ['a', 'a'];
    }
}

#[test]
fn it_tells_the_place_what_was_found_and_what_could_stand_there() {
    let error = Settings.parse(Longest, "é=on\nb=?").unwrap_err();
    assert_eq!((error.position(), error.line_column()), (Some(7), Some((2, 3))));
    assert_eq!(
        (error.found(), Vec::from_iter(error.expected())),
        (Some("'?'"), vec!["\"on\"", "\"off\""])
    );
    assert_eq!(error, Error::no_parse());

    let message = |text| Settings.parse(Longest, text).unwrap_err().to_string();
    let start = "the grammar does not derive this input: at line";
    assert_eq!(
        message("a=of"),
        format!("{start} 1, column 5 it expects 'f', but finds the end of the input")
    );
    assert_eq!(
        message("a=on\n1"),
        format!(
            "{start} 2, column 1 it expects a character with `c.is_alphabetic()` or the end of the input, but finds '1'"
        )
    );
}

#[test]
fn a_region_that_its_guard_refuses_does_not_move_the_place() {
    let error = Ambiguous.best(Recognize, b"1-22-3x-4").unwrap_err();
    assert_eq!(
        (error.position(), error.found(), error.line_column()),
        (Some(6), Some("b'x'"), None)
    );
    assert!(
        error
            .to_string()
            .ends_with("at position 6 it expects b'-' or the end of the input, but finds b'x'"),
        "{error}"
    );
}

#[test]
fn tokens_need_not_be_printable() {
    let error = Brackets.best(Recognize, &[Opaque::Open, Opaque::Close, Opaque::Open]).unwrap_err();
    assert_eq!((error.position(), error.found()), (Some(2), None));
    let error = Brackets.best(Recognize, &[Opaque::Close]).unwrap_err();
    assert_eq!(Vec::from_iter(error.expected()), ["Opaque::Open"]);
}

#[test]
fn there_is_no_place_on_two_tracks() {
    let error = Pairs.best(Recognize, ("a", "b")).unwrap_err();
    assert_eq!((error.position(), error.to_string()), (None, Error::no_parse().to_string()));
}

#[test]
fn a_loaded_grammar_names_all_unknown_words() {
    let grammar = LoadedGrammar::from_nltk("S -> N 'like' N\nN -> 'flies' | 'fruit'").unwrap();
    let error = grammar.best(Recognize, &["fruit", "fruit"]).unwrap_err();
    assert_eq!((error.position(), Vec::from_iter(error.expected())), (Some(1), vec!["\"like\""]));
    assert_eq!(error, Error::no_parse());

    let error = grammar.best(Recognize, &["flies", "eat", "figs", "eat"]).unwrap_err();
    assert_eq!(
        (error.position(), Vec::from_iter(error.unknown_words())),
        (Some(1), vec!["eat", "figs"])
    );
    assert!(error.to_string().contains(r#"the words "eat" and "figs""#), "{error}");
    assert!(matches!(error, Error::NoParse { unknown_word: Some(word), .. } if &*word == "eat"));
}

#[test]
fn a_grammar_that_is_ambiguous_throughout_tells_the_place_too() {
    wrtg! {
        grammar Minus for str {
            S -> minus(S, '-', S) | one('1');
        }
    }
    let text = "1-".repeat(150) + "-1";
    assert_eq!(Minus.best(Recognize, &text).unwrap_err().position(), Some(300));
}

#[test]
fn a_token_that_only_a_guard_rules_out_is_blamed_on_that() {
    wrtg! {
        grammar Mirror for str {
            S -> middle('c') | pair(a: _, S, b: _) if a == b && a != 'c';
        }
    }
    let message = Mirror.best(Recognize, "abcab").unwrap_err().to_string();
    assert!(message.ends_with("expects any character, but a guard refuses 'a'"), "{message}");
}
