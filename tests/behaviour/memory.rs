//! Warm parsers, linear memory, and memory that the caller lends.

use crate::allocator::measure;
use crate::common::*;
use std::fmt::Debug;
use std::mem::MaybeUninit;
use wrtg::prelude::*;
use wrtg::{Grammar, Parsed, Parser, Parses};

wrtg! {
    grammar Loose for str {
        S -> S S @ 0.25 | 'a' @ 0.25 | () @ 0.5;
    }

    grammar Local for ([u8], [u8]) {
        Whole -> [_{0..}, _{0..}] Core;
        Core  -> [_{0..}, _{0..}] | [_, _] Core | [_, -] Core | [-, _] Core;
    }

    grammar Leaves for Tree<&str> {
        T -> fork(x: T, y: T) => "f"(x, y) | leaf() => "a";
    }
}

/// Asserts that a parser that has seen `large` allocates for neither it nor `small`.
#[track_caller]
fn assert_warm<'a, G: Grammar, A: Parses<G>>(
    mut parser: Parser<'a, G, A>,
    large: G::Input<'a>,
    small: G::Input<'a>,
) where
    Parsed<'a, G, A>: PartialEq + Debug,
{
    let (cold, usage) = measure(|| parser.parse(large.clone()).unwrap());
    assert!(usage.calls > 0);
    let (warm, usage) = measure(|| (parser.parse(small).unwrap(), parser.parse(large).unwrap()));
    assert_eq!((usage.calls, warm.1), (0, cold));
}

#[test]
fn a_warm_parser_makes_no_allocation_on_sequences() {
    let (a, b) = (bases(1, 300), bases(2, 200));
    assert_warm(Edit.parser(Levenshtein), (&a, &b), (b"kitten", b"sitting"));
    assert_warm(Fold.parser(MostPairs), &a[..80], &b[..30]);
    assert_warm(Fruit.parser(NBest::<3>), SENTENCE, &SENTENCE[1..]);
}

#[test]
fn a_warm_parser_makes_no_allocation_on_cycles() {
    assert_warm(Loose.parser(Viterbi), "aaaaaa", "a");
    assert_warm(Loose.parser(Inside), "aaaaaa", "");
    assert_warm(Loose.parser(NBest::<3>), "aaaaaa", "aé");
}

#[test]
fn a_warm_parser_makes_no_allocation_on_other_languages() {
    assert_warm(Repeat.parser(Count), b"GATTACAGATCACA", b"AA");
    assert_warm(Four.parser(Count), "aaabbbcccddd", "abcd");
    let trees = ["(f (f a a) (f a a))", "(f a a)"].map(|text| Tree::from_brackets(text).unwrap());
    assert_warm(Leaves.parser(Count), &trees[0], &trees[1]);
    let from = (0..50).map(|at| vec![((at + 1) % 50, 0.25), (at * 7 % 50, 0.5)]).collect();
    let roads = Roads { from };
    assert_warm(Route.parser(Tropical), (&roads, 3), (&roads, 9));
    assert_warm(Route.parser(Inside), (&roads, 3), (&roads, 9));
}

#[test]
fn two_genomes_need_under_eight_mebibytes() {
    let (a, b) = (bases(1, 16_569), bases(2, 16_499));
    assert!(Edit.parser(Levenshtein).memory_needed((&a, &b)).unwrap() < 8 << 20);
    assert!(Local.parser(Tropical).memory_needed((&a, &b)).unwrap() < 8 << 20);

    let (a, b) = (&a[..sized(600, a.len())], &b[..sized(500, b.len())]);
    let (distance, usage) = measure(|| Edit.parse(Levenshtein, (a, b)));
    assert_eq!(distance, Ok(textbook_distance(a, b)));
    assert!(usage.peak < (256 * (a.len() + b.len())).cast_signed(), "{usage:?}");
}

#[test]
fn lent_memory_is_enough_at_any_alignment() {
    let (a, b) = (bases(1, 90), bases(2, 70));
    let parser = Edit.parser(Levenshtein);
    let needed = parser.memory_needed((&a, &b)).unwrap();
    let mut memory = vec![MaybeUninit::new(0xff); needed + 64];
    for offset in [0, 1, 7, 33, 63] {
        let (found, usage) = measure(|| parser.parse_in((&a, &b), &mut memory[offset..][..needed]));
        assert_eq!((found, usage.calls), (Ok(textbook_distance(&a, &b)), 0));
    }
    assert_error!(parser.parse_in((&a, &b), &mut memory[..needed - 1]), TooLarge);
}

#[test]
fn lent_memory_covers_closed_cycles_and_refuses_the_rest() {
    let memory = &mut [MaybeUninit::uninit(); 1 << 14];
    let (found, usage) = measure(|| Loose.parser(Viterbi).parse_in("aa", memory));
    assert_eq!((found, usage.calls), (Ok(0.25 * 0.25 * 0.25), 0));
    let improving = turning(2.0);
    assert_error!(
        Cycle.parser(Viterbi.with_weights(&improving)).parse_in("a", memory),
        Diverged,
        "improves"
    );
    assert_error!(Loose.parser(Inside).parse_in("aa", memory), Unsupported, "use `parse`");
    assert_error!(Repeat.parser(Count).parse_in(b"aa", memory), Unsupported, "use `parse`");
}

#[test]
fn in_lent_memory_too_a_cycle_harms_only_its_users() {
    wrtg! {
        /// Both are on one cycle of rules, but `Start` uses `Loop` only on two tokens.
        grammar Guarded for str {
            Start -> _{1..=2} @ 0.5 | enter(rest: Loop) if rest.len() == 2;
            Loop  -> Start | Loop @ 2;
        }
    }
    let memory = &mut [MaybeUninit::uninit(); 1 << 12];
    assert_eq!(Guarded.parse(Viterbi, "a"), Ok(0.5));
    assert_eq!(Guarded.parser(Viterbi).parse_in("a", memory), Ok(0.5));
    assert_error!(Guarded.parser(Viterbi).parse_in("aa", memory), Diverged);
}

#[test]
fn answers_in_lent_memory_are_dropped() {
    let memory = &mut [MaybeUninit::uninit(); 1 << 16];
    let (count, usage) =
        measure(|| Fold.parser(DotBracket).parse_in(b"GGGAAAUCC", memory).unwrap().len());
    assert_eq!((count, usage.held), (20, 0));
}
