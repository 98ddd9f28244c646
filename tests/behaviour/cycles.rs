//! Termination: the classes of grammars, and each way in which a cycle has no value.

use crate::common::*;
use wrtg::prelude::*;
use wrtg::{Divergence, Parser};

wrtg! {
    grammar Turns for str {
        T -> turn(T) | stop(_);
    }

    #[closed]
    algebra UpTo(u32) for Turns -> Max<u32> {
        turn(n) => self.0.min(n + 1),
        stop(_) => 0,
    }

    /// A false promise, whose set never stops growing.
    #[closed]
    algebra Numbers for Turns -> All<u64> {
        turn(n) => n + 1,
        stop(_) => 0,
    }

    /// Closed but not superior, against its promise.
    #[superior]
    algebra Halving for Turns -> Min<u32> {
        turn(n) => n / 2 + 1,
        stop(_) => 100,
    }
}

#[test]
fn grammars_know_their_class() {
    macro_rules! class {
        ($grammar:ident) => {
            [
                $grammar::IS_ACYCLIC,
                $grammar::IS_MONADIC,
                $grammar::IS_NONLOOPING,
                $grammar::IS_LOOPING,
            ]
        };
    }
    assert_eq!(class!(Fruit), [true, false, true, false]);
    assert_eq!(class!(Edit), [false, true, true, false]);
    assert_eq!(class!(Fold), [false, false, true, false]);
    assert_eq!(class!(Cycle), [false, true, false, true]);
    // Only the input can tell.
    assert_eq!(class!(Route), [false, true, false, false]);
}

#[test]
fn an_algebra_that_is_not_closed() {
    let (cause, message) = divergence(Parser::new(&Cycle, Count).parse("a"));
    assert_eq!(cause, Divergence::NotClosed);
    assert!(
        message.contains("Outer -> Inner -> Outer") && message.contains("#[closed]"),
        "{message}"
    );
    let forest = Cycle.parse(Intersection, "a").unwrap();
    assert_eq!(divergence(forest.value(Count)).0, Divergence::NotClosed);
}

#[test]
fn no_fixpoint_within_the_round_limit() {
    let (cause, message) = divergence(Turns.parse(UpTo(5000), "a"));
    assert!(matches!(cause, Divergence::RoundLimit { rounds: 4096, .. }));
    assert!(message.contains("T -> T") && message.contains("raise `round_limit`"), "{message}");
    assert_eq!(Turns.parser(UpTo(5000)).round_limit(6000).parse("a"), Ok(5000));

    let (cause, _) = divergence(Turns.parser(Numbers).round_limit(50).parse("a"));
    assert!(matches!(cause, Divergence::RoundLimit { rounds: 50, .. }));
}

#[test]
fn a_false_promise_of_superiority_still_gives_the_right_value() {
    assert_eq!(Turns.parse(Halving, "a"), Ok(2));
    let (value, best) = Turns.best(Halving, "a").unwrap();
    assert_eq!((value, best.eval(Halving)), (2, 2));
}

#[test]
fn a_cycle_that_improves_on_each_turn() {
    for (cause, message) in [
        divergence(Cycle.parse(Tropical.with_weights(&turning(-1.5)), "a")),
        divergence(Cycle.parse(Viterbi.with_weights(&turning(1.000_001)), "a")),
        divergence(Cycle.parse(LogViterbi.with_weights(&turning(2.0)), "a")),
    ] {
        assert_eq!(cause, Divergence::Improving);
        assert!(message.contains("Outer -> Inner -> Outer improves"), "{message}");
    }
    assert_error!(Cycle.parse(NBest::<2>.with_weights(&turning(2.0)), "a"), Diverged);
}

#[test]
fn rounding_does_not_make_a_neutral_cycle_improve() {
    // In floats, 0.4 + 1 - 1 is less than 0.4.
    let weights = turning(-1.0);
    let mut parser = Cycle.parser(Tropical.with_weights(&weights));
    assert_eq!(parser.parse("a"), Ok(1.4));
    assert_eq!(parser.best("a").unwrap().1.rules().collect::<Vec<_>>(), [0, 3]);
    parser.ranked("a").unwrap().take(5).for_each(|(cost, _)| assert_close(cost, 1.4));
    let memory = &mut [std::mem::MaybeUninit::uninit(); 1 << 12];
    assert_eq!(parser.parse_in("a", memory), Ok(1.4));

    let tenfold = LogViterbi.with_weights(&[1.0, 1.0, 10.0, 0.4, 0.1]);
    assert_close(Cycle.parse(tenfold, "a").unwrap(), 0.4_f64.ln());
}

#[test]
fn a_sum_without_a_limit() {
    for turn in [1.0, 1.5] {
        let (cause, message) = divergence(Cycle.parse(Inside.with_weights(&turning(turn)), "a"));
        assert_eq!(cause, Divergence::Unbounded);
        assert!(message.contains("Outer -> Inner -> Outer has a sum without"), "{message}");
    }
}

#[test]
fn endless_ties() {
    let weights = turning(1.0);
    let (cause, message) = divergence(Cycle.parse(BestDerivations.with_weights(&weights), "a"));
    assert_eq!(cause, Divergence::EndlessTies);
    assert!(
        message.contains("Outer -> Inner -> Outer") && message.contains("`ranked`"),
        "{message}"
    );
    assert_eq!(Cycle.parse(BestDerivations, "a").unwrap().1.len(), 1);
}

#[test]
fn a_cycle_in_no_derivation_does_no_harm() {
    wrtg! {
        grammar Aside for str {
            Start -> Loop '!' | 'a' '.' @ 0.5;
            Loop  -> Loop @ 2 | 'a';
        }
    }
    assert_eq!(Parser::new(&Aside, Count).parse("a."), Ok(1));
    assert_eq!(Aside.parse(Inside, "a."), Ok(0.5));
    assert_eq!(Aside.parse(Viterbi, "a."), Ok(0.5));
    assert_eq!(Aside.parse(BestDerivations, "a.").unwrap().1.len(), 1);
    assert_eq!(Aside.parser(Inside).expected_counts("a.").unwrap(), [0.0, 1.0, 0.0, 0.0]);
    assert_error!(Aside.parse(Inside, "a!"), Diverged, "Loop -> Loop");
    // Nor does one that is reached only by a rule of weight zero.
    assert_eq!(Aside.parse(Inside.with_weights(&[0.0, 1.0, 2.0, 1.0]), "a!"), Ok(0.0));

    let trap = Roads { from: vec![vec![], vec![(0, 1.0), (2, 1.0)], vec![(2, -1.0)]] };
    assert_eq!(Route.parse(Count, (&trap, 1)), Ok(1));
    assert_eq!(Route.parse(Tropical, (&trap, 1)), Ok(1.0));
}

#[test]
fn shortest_paths_with_negative_roads_are_those_of_floyd_and_warshall() {
    const NODES: usize = 7;
    let (mut rng, mut diverged) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..200 {
        let mut road = || (rng.usize(..NODES), f64::from(rng.i8(-3..10)));
        let roads = Roads { from: (0..NODES).map(|_| vec![road(), road()]).collect() };
        let mut far = [[f64::INFINITY; NODES]; NODES];
        for (at, from) in roads.from.iter().enumerate() {
            far[at][at] = 0.0;
            from.iter().for_each(|&(to, length)| far[at][to] = far[at][to].min(length));
        }
        for step in 0..NODES.pow(3) {
            let (via, from, to) = (step / NODES / NODES, step / NODES % NODES, step % NODES);
            far[from][to] = far[from][to].min(far[from][via] + far[via][to]);
        }
        let found = Route.parse(Tropical, (&roads, 1));
        if (0..NODES).any(|at| far[at][at] < 0.0 && (far[1][at] + far[at][0]).is_finite()) {
            assert_eq!(divergence(found).0, Divergence::Improving);
            diverged += 1;
        } else {
            assert_eq!(found, Ok(far[1][0]));
        }
    }
    assert!((20..180).contains(&diverged));
}
