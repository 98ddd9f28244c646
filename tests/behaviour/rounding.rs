//! Rounding decides neither whether a cycle converges nor, given a tolerance, what ties.

use crate::common::*;
use std::mem::MaybeUninit;
use wrtg::prelude::*;
use wrtg::{Divergence, Error, LoadedGrammar};

wrtg! {
    /// The first weight is the way into a cycle of the other three.
    grammar Ring for [&str] {
        A -> leaf("a") | x(B);
        B -> y(C);
        C -> z(A);
    }

    grammar Steps for [u8] {
        S -> nil() | short(S, _) | long(S, _, _);
    }

    /// All derivations of an input tie, but for rounding.
    #[closed]
    algebra Tenths for Steps -> Max<f64> {
        nil() => 0.0,
        short(s, _) => s + 0.1,
        long(s, _, _) => s + 0.2,
    }

    #[closed]
    algebra Hops for Route -> Min<u32> {
        arrive() => 0,
        drive(_, n) => n + 1,
    }

    #[closed]
    algebra Length for Route -> Min<f64> {
        arrive() => 0.0,
        drive(length, rest) => length + rest,
    }
}

fn loaded_ring() -> LoadedGrammar {
    LoadedGrammar::from_nltk("A -> 'a' | B\nB -> C\nC -> A").unwrap()
}

/// What each engine finds for the ring, in owned and in lent memory.
macro_rules! everywhere {
    ($algebra:expr) => {
        [
            Ring.parser($algebra).round_limit(20).parse(&["a"]),
            Ring.parser($algebra)
                .round_limit(20)
                .parse_in(&["a"], &mut [MaybeUninit::uninit(); 1 << 12]),
            loaded_ring().parser($algebra).round_limit(20).parse(&["a"]),
        ]
    };
}

/// The ring as a graph, to be entered at node 1.
fn ring_roads([base, a, b, c]: [f64; 4]) -> Roads {
    Roads { from: vec![vec![], vec![(0, base), (2, a)], vec![(3, b)], vec![(1, c)]] }
}

#[test]
fn a_cycle_whose_weights_cancel_leaves_every_value_as_it_was() {
    let turns = [
        [0.1, 0.7, -0.8],
        [-0.3, 0.1, 0.2],
        [-0.13, 0.07, 0.06],
        [1e15, 0.0, -1e15],
        [0.3, -1e9 - 0.3, 1e9],
    ];
    for base in [0.0, 0.1, 2.9, -1e6 / 3.0, 1.7e15, 1e300] {
        for costs in turns.map(|[a, b, c]| [base, a, b, c]) {
            let cost = Tropical.with_weights(&costs);
            assert_eq!(everywhere!(cost), [Ok(base), Ok(base), Ok(base)], "{costs:?}");
            for both in everywhere!(Both(cost, Recognize)) {
                assert_eq!(both, Ok((base, true)), "{costs:?}");
            }
            assert_eq!(Ring.best(cost, &["a"]).unwrap().1.rules().count(), 1);
            let roads = ring_roads(costs);
            assert_eq!(Route.parse(Pareto(Tropical, Hops), (&roads, 1)), Ok(vec![(base, 1)]));
        }
    }
}

#[test]
fn so_does_one_whose_probabilities_cancel() {
    for base in [0.999, 1.0, 0.37, 1e-200] {
        for [a, b, c] in [
            [0.1, 10.0, 1.0],
            [3.0, 1.0 / 21.0, 7.0],
            [1.001, 1.0 / 1.001, 1.0],
            [1e-50, 1e49, 10.0],
        ] {
            let weights = [base, a, b, c];
            for found in everywhere!(LogViterbi.with_weights(&weights)) {
                assert_eq!(
                    found,
                    Ring.parse(LogViterbi.with_weights(&[base, 0.0, 0.0, 0.0]), &["a"])
                );
            }
            let roads = ring_roads(weights);
            assert_eq!(Route.parse(Viterbi, (&roads, 1)), Ok(base));
            assert_eq!(Route.parse(NBest::<3>, (&roads, 1)), Ok([base; 3]));
        }
    }
}

#[test]
fn a_cycle_that_gains_is_found_beside_any_value() {
    for base in [0.0, 1.7e15, -1e18, 1e300] {
        for [a, b, c] in [[-10.0, 0.0, 0.0], [0.1, 0.7, -0.800_001], [0.0, -1e-20, 0.0]] {
            let costs = [base, a, b, c];
            let cost = Tropical.with_weights(&costs);
            for found in everywhere!(cost) {
                assert_eq!(divergence(found).0, Divergence::Improving, "{costs:?}");
            }
            for found in everywhere!(Both(cost, Recognize)) {
                assert_eq!(divergence(found).0, Divergence::Improving, "{costs:?}");
            }
            let mut parser = Route.parser(Pareto(Tropical, Hops)).round_limit(20);
            assert_eq!(divergence(parser.parse((&ring_roads(costs), 1))).0, Divergence::Improving);
        }
    }
    for found in everywhere!(LogViterbi.with_weights(&[1e-300, 1.0 + 3e-14, 1.0, 1.0])) {
        assert_eq!(divergence(found).0, Divergence::Improving);
    }
}

#[test]
fn the_second_algebra_of_lex_sees_a_cycle_only_if_it_ties_in_the_first() {
    let roads = ring_roads([0.0; 4]);
    // The rules are `arrive` and `drive`.
    let gain = Tropical.with_weights(&[1e18, -1.0]);
    let dear = ring_roads([2.9, 0.1, 0.7, -0.7]);
    assert_eq!(Route.parse(Lex(Tropical, gain), (&dear, 1)), Ok((2.9, 1e18)));
    for free in [roads, ring_roads([2.9, 0.1, 0.7, -0.8]), ring_roads([0.1, 0.1, 0.2, -0.3])] {
        assert_eq!(
            divergence(Route.parse(Lex(Tropical, gain), (&free, 1))).0,
            Divergence::Improving
        );
    }
}

#[test]
fn paths_in_tenths_and_beside_timestamps_are_those_in_integers() {
    const NODES: usize = 6;
    let (mut rng, mut diverged) = (fastrand::Rng::with_seed(2), 0);
    for _ in 0..300 {
        // Differences of heights make every cycle free, before a few roads are changed.
        let heights: Vec<i64> = (0..NODES).map(|_| rng.i64(-30..30)).collect();
        let mut edges = Vec::new();
        for from in (1..NODES).flat_map(|from| [from; 3]) {
            let to = rng.usize(..NODES);
            let change = [-1, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2, 5][rng.usize(..12)];
            edges.push((from, to, heights[from] - heights[to] + change));
        }
        // Bellman and Ford. A cost that still falls after `NODES` rounds falls for ever.
        let (mut far, mut is_endless) = ([None; NODES], [false; NODES]);
        far[0] = Some(0);
        for (round, &(from, to, length)) in
            (0..3 * NODES).flat_map(|round| edges.iter().map(move |edge| (round, edge)))
        {
            let offer = far[to].map(|rest: i64| rest + length);
            if offer.is_some() && (far[from].is_none() || offer < far[from]) {
                far[from] = offer;
                is_endless[from] |= round >= NODES;
            }
            is_endless[from] |= is_endless[to];
        }
        diverged += usize::from(is_endless[1]);
        for (unit, base, tolerance) in [(10.0, 0.0, 1e-12), (1.0, 1.7e15, 0.0)] {
            let mut roads = Roads { from: vec![vec![]; NODES] };
            for &(from, to, length) in &edges {
                roads.from[from]
                    .push((to, length as f64 / unit + if to == 0 { base } else { 0.0 }));
            }
            let both = Route.parser(Both(Tropical, Recognize)).round_limit(20).parse((&roads, 1));
            for found in [Route.parse(Tropical, (&roads, 1)), both.map(|pair| pair.0)] {
                match far[1] {
                    _ if is_endless[1] => assert_eq!(divergence(found).0, Divergence::Improving),
                    Some(far) => {
                        assert!((found.unwrap() - base - far as f64 / unit).abs() <= tolerance)
                    }
                    None => assert_eq!(found, Ok(f64::INFINITY)),
                }
            }
        }
    }
    assert!((30..270).contains(&diverged), "{diverged}");
}

#[test]
fn ties_within_a_tolerance_are_all_counted() {
    let (input, fibonacci) = (&[0; 20][..], 10_946);
    let (exact, fewer) = Steps.parse(Lex(Tenths, Count), input).unwrap();
    assert!(fewer < fibonacci);
    assert_eq!(Steps.parse(Lex(Tenths, Count).within(1e-9), input), Ok((exact, fibonacci)));
    assert_eq!(Steps.parser(Lex(Tenths, Count).within(1e-9)).check_laws(&input[..12]), Ok(()));

    // A probability's tolerance is relative, however small it is.
    let count = |weights| {
        Steps.parse(Lex(Viterbi.with_weights(weights), Count).within(1e-9), input).unwrap().1
    };
    assert_eq!(count(&[1.0, 0.1, 0.01]), fibonacci);
    assert_eq!(count(&[1.0, 0.1, 0.009]), 1);

    for tolerance in [-1.0, f64::NAN, f64::INFINITY] {
        let found = Steps.parse(Lex(Tenths, Count).within(tolerance), input);
        assert!(matches!(found, Err(Error::Unsupported { .. })));
    }
}

#[test]
fn a_tolerance_nests_and_ranks() {
    // Of the ties, those with one short step and four long ones are the cheapest.
    let (input, steps) = (&[0; 9][..], Tropical.with_weights(&[0.0, 0.7, 0.7]));
    let ((_, cost), count) =
        Steps.parse(Lex(Lex(Tenths, steps), Count).within(1e-9), input).unwrap();
    assert_close(cost, 3.5);
    assert_eq!(count, 5);

    let mut parser = Steps.parser(Lex(Tenths, steps).within(1e-9));
    let lengths = parser.ranked(input).unwrap().map(|(_, derivation)| derivation.rules().count());
    let lengths: Vec<usize> = lengths.collect();
    assert!(lengths.len() == 55 && lengths.is_sorted(), "{lengths:?}");
    assert_eq!(parser.best(input).unwrap().1.rules().count(), 6);
}

#[test]
fn a_tolerance_settles_the_rounding_of_operators_on_a_cycle() {
    for base in (0..30).map(|tenths| f64::from(tenths) / 10.0) {
        let roads = ring_roads([base, 0.1, 0.7, -0.8]);
        let (length, hops) = Route.parse(Lex(Length, Hops).within(1e-9), (&roads, 1)).unwrap();
        assert_eq!((length, hops), (base, 1));
    }
}
