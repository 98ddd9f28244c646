//! The law checker.

use crate::common::*;
use wrtg::prelude::*;
use wrtg::{Error, Violation};

wrtg! {
    grammar Minus for str {
        S -> minus(S, S) | one(_);
    }

    algebra Largest for Minus -> Max<i32> {
        minus(x, y) => x - y,
        one(_) => 1,
    }

    /// Monotone, but not strictly.
    algebra Lowest for Minus -> Min<u32> {
        minus(x, y) => 1 + x.max(y),
        one(_) => 0,
    }

    grammar Twice for str {
        S -> wrap(A) | wrap(B);
        A -> one(_);
        B -> one('b');
    }
}

#[test]
fn a_breach_of_bellmans_principle_comes_with_a_counterexample() {
    let violation = Minus.parser(Largest).check_laws("1111").unwrap_err();
    let Violation::Bellman { found, expected, tree, rules, .. } = &violation else {
        panic!("{violation}")
    };
    assert_eq!([found, expected], ["0", "2"]);
    assert_eq!(tree.matches("minus(").count(), 3);
    assert_eq!(Minus.derivation(rules.clone(), "1111").unwrap().eval(Largest), 2);
    assert!(violation.to_string().contains("gives 0, but the derivations give 2"), "{violation}");
    assert_eq!(Minus.parser(Largest).check_laws("111"), Ok(()));
}

#[test]
fn lex_needs_a_strictly_monotone_first_algebra() {
    assert_eq!(Minus.parser(Lowest).check_laws("111111111"), Ok(()));
    let result = Minus.parser(Lex(Lowest, Count)).check_laws("111111111");
    assert!(matches!(result, Err(Violation::Bellman { .. })), "{result:?}");
    assert_eq!(Fold.parser(Lex(MostPairs, Count)).check_laws(&bases(1, 12)), Ok(()));
}

#[test]
fn a_tree_that_is_derived_twice() {
    let violation = Twice.parser(Count).check_laws("b").unwrap_err();
    assert_eq!(
        violation.to_string(),
        "the grammar derives wrap(one(0..1)) twice: by the rules [0, 2] and [1, 3]"
    );
    assert_eq!(Twice.parser(Count).check_laws("a"), Ok(()));

    // A cycle of chain rules adds no operator. The counterexample is the smallest.
    let violation = Cycle.parser(Viterbi).check_laws("a").unwrap_err();
    assert!(violation.to_string().ends_with("[0, 2, 4, 3] and [0, 3]"), "{violation}");
}

#[test]
fn lawful_algebras_pass_despite_rounding_and_cycles() {
    assert_eq!(Binary.parser(Both(Inside, LogInside)).check_laws(&[0; 7]), Ok(()));
    assert_eq!(Edit.parser(Levenshtein).check_laws((b"flaw", b"lawn")), Ok(()));
    let ring = Roads { from: vec![vec![(1, 0.5)], vec![(0, 0.5)]] };
    assert_eq!(Route.parser(Viterbi).check_laws((&ring, 1)), Ok(()));
    assert_eq!(Route.parser(Inside).check_laws((&ring, 1)), Ok(()));
}

#[test]
fn an_input_that_proves_nothing_does_not_pass() {
    let result = Minus.parser(Largest).check_laws("");
    assert!(matches!(result, Err(Violation::Failed { error: Error::NoParse { .. }, .. })));
    let result = Minus.parser(Largest).check_laws(&"1".repeat(60));
    assert!(matches!(result, Err(Violation::TooMany { .. })), "{result:?}");
}
