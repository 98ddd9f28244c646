//! Grammars of text take linear time and memory, and ambiguous ones lose nothing.
//!
//! Memory stands in for time here: the engine keeps something for each step that it takes.

use crate::allocator::measure;
use crate::common::assert_error;
use std::ops::ControlFlow;
use wrtg::LoadedGrammar;
use wrtg::prelude::*;

wrtg! {
    /// Right-recursive, with a filler after the recursion, and in need of a second token of
    /// lookahead. The two ways to read the `x` keep it from the shift-reduce parser.
    grammar Right for str {
        Whole  -> Doubt '(' List 'a' 'b' ')' | '(' Whole ')';
        Doubt  -> 'x' | _;
        List   -> 'a' List Filler | 'a';
        Filler -> ();
    }

    /// Which nonterminal a name is shows only two tokens later.
    grammar Labels for str {
        Lines -> () | Lines Line | Lines '{' Lines '}';
        Line  -> Label "::" | Name ":=" Name ';';
        Label -> 'a';
        Name  -> 'a';
    }

    grammar Loose for str {
        Terms -> Term | Terms ';' Term;
        Term  -> minus(Term, '-', Term) @ 0.5 | one('1');
    }

    /// Its one long rule splits n tokens in n⁷ ways.
    grammar Long for str {
        Run -> many(Run, Run, Run, Run, Run, Run, Run, Run) | one('a') | two('a', 'a');
    }

    grammar Guarded { plus: u8, most: usize } for [u8] {
        Sum  -> add(Sum, sign: _, Atom) if sign == self.plus | Atom;
        Atom -> group(open: _, Sum, close: _) if open == b'(' && close == b')'
              | word(text: _{1..=self.most}) if text.iter().all(u8::is_ascii_alphabetic);
    }
}

/// Parses within so many bytes for each token.
macro_rules! within {
    ($bytes:expr, $grammar:expr, $algebra:expr, $input:expr) => {
        $grammar.parser($algebra).memory_limit($bytes * $input.len()).parse($input)
    };
}

#[test]
fn right_recursion_is_linear() {
    let text = format!("x({}b)", "a".repeat(20_000));
    assert_eq!(within!(1000, Right, Count, &text), Ok(2));
    assert_eq!(Right.best(Recognize, &text).unwrap().1.rules().count(), 2 * 19_999 + 1);
}

#[test]
fn more_lookahead_stays_on_the_fast_path() {
    let text = "a::{a:=a;}".repeat(5_000);
    assert_eq!(within!(40, Labels, Count, &text), Ok(1));
}

#[test]
fn local_ambiguity_is_linear() {
    let text = ["1-1-1"; 4_000].join(";");
    let found = within!(1000, Loose, LogInside, &text).unwrap();
    assert!((found - 4_000.0 * 0.5_f64.ln()).abs() < 1e-6, "{found}");
    // Among ties, the leftmost split comes first.
    let best = Loose.best(LogViterbi, &text).unwrap().1;
    assert_eq!(Vec::from_iter(best.rules().skip(4_000).take(5)), [2, 3, 2, 3, 3]);
}

#[test]
fn an_input_that_is_ambiguous_throughout_goes_to_the_tables() {
    // The forest of 150 terms would take 7 MB.
    let text = ["1"; 150].join("-");
    let (found, usage) = measure(|| Loose.parse(LogInside, &text).unwrap());
    let catalan: f64 = (2..=149).map(|k| (f64::from(149 + k) / f64::from(k)).ln()).sum();
    assert!((found - catalan - 149.0 * 0.5_f64.ln()).abs() < 1e-9, "{found}");
    assert!(usage.peak < 3 << 20, "{usage:?}");
    assert!(Loose.explain().contains("from left to right"));
}

#[test]
fn recognition_is_cubic_whatever_the_length_of_a_rule() {
    assert_eq!(Long.parse(Recognize, &"a".repeat(70)), Ok(true));
    assert_eq!(Long.parse(Recognize, &format!("{}b", "a".repeat(70))), Ok(false));
}

#[test]
fn guards_and_regions_prune() {
    let text = ["(ab&c)"; 3_000].join("&").into_bytes();
    assert_eq!(within!(1000, Guarded { plus: b'&', most: 2 }, Count, &text), Ok(1));
    assert_eq!(Guarded { plus: b'&', most: 1 }.parse(Count, &text), Ok(0));
    assert_eq!(Guarded { plus: b'+', most: 2 }.parse(Count, &text), Ok(0));
}

#[test]
fn loaded_grammars_are_linear_too() {
    let sums = LoadedGrammar::from_nltk("S -> S '+' P | P\nP -> P '*' A | A\nA -> '(' S ')' | 'n'")
        .unwrap();
    let words = [&["(", "n", "+", "n", ")", "*"].repeat(2_000)[..], &["n"]].concat();
    assert_eq!(within!(100, sums, Count, &words), Ok(1));

    let chain = "A -> 'x' A [0.5] | 'x' B [0.25] | 'x' [0.25]\nB -> 'x' B [0.5] | 'x' A [0.25] | 'x' [0.25]";
    let (chain, words) = (LoadedGrammar::from_nltk(chain).unwrap(), vec!["x"; 5_000]);
    let found = within!(2000, chain, LogInside, &words).unwrap();
    assert!((found - 4_999.0 * 0.75_f64.ln() - 0.25_f64.ln()).abs() < 1e-6, "{found}");
}

#[test]
fn a_warm_parser_allocates_nothing() {
    let (decided, doubtful) = ("a::{a:=a;}".repeat(300), format!("x({}b)", "a".repeat(3_000)));
    let (mut labels, mut right) = (Labels.parser(Count), Right.parser(Count));
    let mut both = || (labels.parse(&decided), right.parse(&doubtful));
    assert_eq!(both(), (Ok(1), Ok(2)));
    assert_eq!(measure(both).1.calls, 0);
}

#[test]
fn limits_end_a_parse_and_the_parser_stays_usable() {
    let text = "a::".repeat(20_000);
    let mut parser = Labels.parser(Count).memory_limit(800_000);
    assert_error!(parser.parse(&text), TooLarge);
    assert_eq!(parser.parse(&text[..3_000]), Ok(1));
    let late = |progress: wrtg::Progress| match progress.done {
        ..30_000 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    assert_error!(Labels.parser(Count).on_progress(&late).parse(&text), Cancelled);
}
