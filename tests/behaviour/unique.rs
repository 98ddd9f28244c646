//! `Unique`: each operator once, by moves, on every kind of grammar.

use crate::allocator::measure;
use crate::common::assert_error;
use std::cell::RefCell;
use wrtg::prelude::*;

/// An answer that must not be cloned.
#[derive(Debug, PartialEq)]
struct Once(String);

impl Clone for Once {
    fn clone(&self) -> Self {
        panic!("{self:?} was cloned")
    }
}

struct Halving;

wrtg! {
    grammar Terms for str {
        List -> last(Term) | then(List, ';', Term);
        Term -> minus(Term, '-', Term) | digit('0'..='9') | group('(', List, ')') | zero('0');
    }
    algebra Logged { log: RefCell<String> } for Terms -> Unique<Once> {
        last(term) => term,
        then(list, _, term) => self.note(';', list.0 + &term.0),
        minus(x, _, y) => self.note('-', x.0 + &y.0),
        digit(digit) => self.note(digit, digit.into()),
        group(_, list, _) => list,
        zero(_) => self.note('z', "z".into()),
    }
    #[checked]
    algebra Bytes for Terms -> Unique<u8> {
        last(term) => term,
        then(list, _, term) => list + term,
        minus(x, _, y) => x - y,
        digit(digit) => digit as u8 - b'0',
        group(_, list, _) => list,
        zero(_) => 0,
    }

    grammar Zip for (str, str) {
        Pairs -> nil() | both(Pairs, [_, _]);
    }
    algebra Zipped for Zip -> Unique<Once> {
        nil() => Once(String::new()),
        both(mut text, a, b) => { text.0.extend([a, b]); text },
    }

    grammar Swap for str {
        Whole -> join(x: Run, y: Tail) => [y x];
        Run   -> nil() | more(Run, 'a');
        Tail  -> tail('b');
    }
    algebra Swapped for Swap -> Unique<Once> {
        join(x, y) => Once(x.0 + &y.0),
        nil() => Once(String::new()),
        more(run, a) => Once(run.0 + &a.to_string()),
        tail(b) => Once(b.into()),
    }

    grammar Modulo for str {
        Whole -> whole(Rest[0]);
        Rest[r in 0..3] -> start(r) if r == 0 | step(Rest[(r + 2) % 3], _, r);
    }
    algebra Rests for Modulo -> Unique<Once> {
        whole(rests) => rests,
        start(r) => Once(r.to_string()),
        step(rests, _, r) => Once(rests.0 + &r.to_string()),
    }

    grammar Binary in Halving {
        Number -> zero() | bit(Number, _ as u32);
    }
    algebra Bits for Binary -> Unique<Once> {
        zero() => Once(String::new()),
        bit(high, bit) => Once(high.0 + &bit.to_string()),
    }

    grammar Loop for str {
        Whole -> plain('a') | looped(Inner);
        Inner -> again(Inner) | inner('b');
    }
    algebra Depth for Loop -> Unique<u32> {
        plain(_) => 0,
        looped(depth) => depth,
        again(depth) => depth + 1,
        inner(_) => 1,
    }
}

impl Logged {
    fn note(&self, operator: char, answer: String) -> Once {
        self.log.borrow_mut().push(operator);
        Once(answer)
    }
}

impl BinaryLanguage for Halving {
    type Object = u32;

    fn zero(&self, number: &u32, mut found: impl FnMut()) {
        if *number == 0 {
            found();
        }
    }

    fn bit(&self, number: &u32, mut found: impl FnMut(u32, u32)) {
        if *number > 0 {
            found(number / 2, number % 2);
        }
    }
}

#[test]
fn each_operator_runs_once_after_its_children_and_only_on_success() {
    let logged = &Logged { log: RefCell::default() };
    assert_eq!(Terms.parse(logged, "1-(2;3);4"), Ok(Once("1234".into())));
    assert_eq!(logged.log.take(), "123;-4;");
    assert_error!(Terms.parse(logged, "1-2;"), NoParse);
    assert_error!(Terms.parse(logged, "1;2-3-4"), Ambiguous);
    assert_eq!(logged.log.take(), "");
    assert_eq!(Terms.best(Recognize, "1-2-3").unwrap().1.eval(logged), Once("123".into()));
    assert_eq!(logged.log.take(), "123--");
}

#[test]
fn the_smallest_ambiguous_item_is_named_with_its_rules() {
    let message = "Term[7..12] is built by rule 2 (`minus`) in 2 ways";
    assert_error!(Terms.parse(Bytes, "1-(1);(1-1-1)-1-1"), Ambiguous, message);
    let error = Terms.parse(Bytes, "1-1-1;1-0").unwrap_err();
    assert_eq!(error.position(), Some(8));
    assert!(
        error.to_string().contains("Term[8..9] is built by rule 3 (`digit`) and rule 5 (`zero`)")
    );
    // An item that is in no derivation of the whole input does not count.
    assert_error!(Terms.parse(Bytes, "0;"), NoParse);
}

#[test]
fn a_cycle_is_an_ambiguity_only_where_it_is_used() {
    assert_eq!(Loop.parse(Depth, "a"), Ok(0));
    assert_error!(Loop.parse(Depth, "b"), Ambiguous, "Inner[0..1]");
}

#[test]
fn it_works_on_every_kind_of_grammar() {
    assert_eq!(Zip.parse(Zipped, ("ac", "bd")), Ok(Once("abcd".into())));
    assert_error!(Zip.parse(Zipped, ("ac", "b")), NoParse);
    assert_eq!(Swap.parse(Swapped, "baa"), Ok(Once("aab".into())));
    assert_eq!(Modulo.parse(Rests, "xyz"), Ok(Once("0120".into())));
    assert_eq!(Binary.parse(Bits, (&Halving, 13)), Ok(Once("1101".into())));
}

#[test]
fn it_goes_with_the_other_features() {
    let mut parser = Terms.parser(Bytes);
    assert_error!(parser.parse("1-2"), Overflow);
    assert_eq!(parser.parse_many(["3-2", "4;5"]), [Ok(1), Ok(9)]);
    assert_eq!(measure(|| parser.parse("4;5")).1.calls, 0);
    assert_error!(parser.parse_in("1", &mut []), Unsupported);
}
