//! Real sums through cycles, against their closed forms.

use crate::common::*;
use wrtg::Divergence;
use wrtg::prelude::*;

wrtg! {
    grammar Branching for str {
        S -> S S @ 0.5 | () @ 0.5 | 'a' @ 0;
    }

    /// Each level takes the square root of the error of the one below.
    grammar Stacked for str {
        A -> A A @ 0.5 | B @ 0.5;
        B -> B B @ 0.5 | C @ 0.5;
        C -> C C @ 0.5 | D @ 0.5;
        D -> D D @ 0.5 | () @ 0.5;
    }

    /// Each token may be wrapped in any number of turns.
    grammar Wrapped for [u8] {
        Row   -> () | Row Token;
        Token -> Token @ 0.5 | _ @ 0.001;
    }
}

#[test]
fn a_linear_cycle_is_exact() {
    for turn in [0.0, 0.5, 0.999, 0.999_999] {
        let (weights, expected) = (turning(turn), 0.4 / (1.0 - turn));
        assert_close(Cycle.parse(Inside.with_weights(&weights), "a").unwrap(), expected);
        assert_close(Cycle.parse(LogInside.with_weights(&weights), "a").unwrap(), expected.ln());
    }
}

#[test]
fn a_quadratic_cycle_has_its_least_root() {
    for (fork, stop) in [(0.25, 0.75), (0.75, 0.25), (0.4999, 0.5), (0.5, 0.5), (1e-3, 250.0_f64)] {
        let root = (1.0 - (1.0 - 4.0 * fork * stop).max(0.0).sqrt()) / (2.0 * fork);
        let weights = [fork, stop, 0.0];
        assert_within(Branching.parse(Inside.with_weights(&weights), "").unwrap(), root, 1e-6);
        let log = Branching.parse(LogInside.with_weights(&weights), "").unwrap();
        assert_within(log.exp(), root, 1e-6);
    }
    for stop in [0.500_001, 0.6] {
        let result = Branching.parse(Inside.with_weights(&[0.5, stop, 0.0]), "");
        assert_eq!(divergence(result).0, Divergence::Unbounded);
    }
}

#[test]
fn a_token_among_empty_subtrees() {
    // With e the sum for the empty string, x = 0.25 + 2 · 0.25 · e · x.
    let empty = 2.0 - 2.0_f64.sqrt();
    let found = Branching.parse(Inside.with_weights(&[0.25, 0.5, 0.25]), "a").unwrap();
    assert_close(found, 0.25 / (1.0 - 0.5 * empty));
    // At the critical point that sum has no limit, however large rounding leaves it.
    assert_error!(Branching.parse(Inside.with_weights(&[0.5, 0.5, 0.1]), "a"), Diverged);
}

#[test]
fn stacked_critical_cycles_are_an_error_and_not_a_near_miss() {
    for result in [Stacked.parse(Inside, ""), Stacked.parse(LogInside, "")] {
        let (cause, message) = divergence(result);
        assert_eq!(cause, Divergence::Imprecise);
        assert!(message.contains("1e-6"), "{message}");
    }
    let safe = [0.25, 0.75].repeat(4);
    assert_close(Stacked.parse(Inside.with_weights(&safe), "").unwrap(), 1.0);
}

#[test]
fn cycles_are_summed_in_log_space_far_below_the_floats() {
    assert_close(Wrapped.parse(LogInside, &[0; 300]).unwrap(), 300.0 * 0.002_f64.ln());
    assert_error!(Wrapped.parse(Inside, &[0; 300]), Underflow);

    let chain = (0..400).map(|at| if at == 0 { vec![] } else { vec![(at - 1, 0.01), (at, 0.5)] });
    let roads = Roads { from: chain.collect() };
    assert_close(Route.parse(LogInside, (&roads, 399)).unwrap(), 399.0 * 0.02_f64.ln());
    assert_error!(Route.parse(Inside, (&roads, 399)), Underflow);
}

#[test]
fn sums_are_solved_inside_products() {
    let slow = turning(0.999_999);
    let both = Both(Inside.with_weights(&slow), Both(Viterbi, LogInside));
    let (inside, (viterbi, log)) = Cycle.parse(both, "a").unwrap();
    assert_close(inside, 0.4 / (1.0 - 0.999_999));
    assert_close(viterbi, 0.4);
    assert_close(log, 0.8_f64.ln());

    // Where a turn is free, all derivations tie; where it costs, only one is left.
    let (free, dear) = ([0.0, 0.0, 0.0, 3.0, 0.0], [0.0, 0.0, 1.0, 3.0, 0.0]);
    assert_eq!(Cycle.parse(Lex(Tropical.with_weights(&free), Inside), "a"), Ok((3.0, 0.8)));
    assert_eq!(Cycle.parse(Lex(Tropical.with_weights(&dear), Inside), "a"), Ok((3.0, 0.4)));
}

#[test]
fn a_random_walk_arrives_for_certain() {
    let size = sized(60, 300);
    let mut rng = fastrand::Rng::with_seed(1);
    let mut roads = |at: usize| vec![(at - 1, 0.25), (rng.usize(1..size), 0.25), (at, 0.5)];
    let roads =
        Roads { from: (0..size).map(|at| if at == 0 { vec![] } else { roads(at) }).collect() };
    assert_within(Route.parse(Inside, (&roads, 3)).unwrap(), 1.0, 1e-6);
}
