//! What the dense engine's plans promise beyond right values on short inputs: long rows, little
//! memory, hoisted work, threads and the backward pass.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use wrtg::prelude::*;

fn bytes(seed: u64, count: usize, kinds: u8) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| random.u8(..kinds)).collect()
}

fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{found}, not {expected}");
}

wrtg! {
    #[__every_engine]
    grammar Fold for [u8] {
        Outer -> nil() | skip(Outer, _) @ 0.9 | join(Outer, Pair) @ 0.4;
        Pair  -> hairpin(a: _, _{1..}, b: _) if a + b == 3 @ 0.2
               | inner(a: _, l: _{0..=3}, Pair, _{0..=2}, b: _) if a + b == 3 @ 0.5 / (1.0 + l.len() as f64)
               | multi(a: _, Many, b: _) if a + b == 3 @ 0.1;
        Many  -> join(Pair, Pair) | join(Many, Pair) @ 0.3 | skip(Many, _) @ 0.7 | lead(_, Many) @ 0.6;
    }

    #[__every_engine]
    #[log_weights]
    grammar Hmm<'c> { states: usize, calls: &'c AtomicUsize } for [u8] {
        Whole -> State[_];
        State[s in 0..self.states] -> start()
            | step(State[r in ..], x: _) @ counted(self.calls, r * s) + counted(self.calls, s + usize::from(x));
    }

    /// Each has a scan of one rule: upwards, with absent items, and downwards.
    #[__every_engine]
    grammar Gaps for ([u8], [u8]) {
        S -> nil() | pair(S, [a: _, b: _]) if a == b | up(S, [_, -]) @ 0.2
           | left(S, [-, b: _]) if b != 0 @ 0.1 * f64::from(b - 1);
    }
    #[__every_engine]
    grammar Nested for [u8] {
        P -> nil() | pair(a: _, P, b: _) if a == b | left(_, P) @ 0.3 | right(P, _) @ 0.6;
    }

    grammar Pairs for [u8] {
        S -> nil() | skip(S, _) | join(S, P);
        P -> pair(a: _, S, b: _) if a + b == 3;
    }
    algebra Nesting for Pairs -> Sum<f64> {
        nil() => 1.0,
        skip(s, _) => 0.4 * s,
        join(s, p) => s * p,
        pair(a, s, _) => s / f64::from(2 + a),
    }

    grammar Segments for [u8] {
        S -> nil() | segment(S, _{1..});
    }
    algebra Squares for Segments -> Min<f64> {
        nil() => 0.0,
        segment(cost, part) => cost + (part.len() as f64 - 7.5).powi(2) + f64::from(part[0]),
    }

    grammar Spliced for [u8] {
        S -> nil() | keep(S, _) | cut(S, 0, _{3..}, 1);
    }
    algebra Kept for Spliced -> Min<u64> {
        nil() => 0,
        keep(n, x) => n + u64::from(x),
        cut(n, _, _, _) => n + 20,
    }
}

/// A log-weight that counts how often it is computed.
fn counted(calls: &AtomicUsize, key: usize) -> f64 {
    calls.fetch_add(1, Relaxed);
    -((key % 7) as f64) / 3.0
}

#[test]
fn the_backward_pass_agrees_with_a_walk_over_the_instances() {
    macro_rules! compare {
        ($grammar:expr, $ring:expr, $input:expr) => {
            let mut parsers =
                ["dense", "sparse"].map(|name| $grammar.parser($ring).__engine(Some(name)));
            let [fast, slow] = parsers.each_mut().map(|parser| {
                let posteriors = parser.posteriors($input).unwrap();
                let mut numbers = parser.expected_counts($input).unwrap();
                numbers.extend(posteriors.iter().map(|(_, posterior)| posterior));
                numbers
            });
            assert_eq!(fast.len(), slow.len());
            fast.into_iter().zip(slow).for_each(|(found, expected)| assert_close(found, expected));
        };
    }
    let (input, hmm) = (bytes(1, 45, 4), Hmm { states: 19, calls: &AtomicUsize::new(0) });
    compare!(Fold, Inside, &input);
    compare!(hmm, LogInside, &input);
    let other = bytes(2, 40, 12);
    compare!(Gaps, Inside, (&input, &other));
    compare!(Nested, LogInside, &input);
}

#[test]
fn each_part_of_a_weight_is_computed_once_for_each_of_its_values() {
    let calls = AtomicUsize::new(0);
    Hmm { states: 19, calls: &calls }.parse(LogInside, &bytes(2, 300, 4)).unwrap();
    assert_eq!(calls.into_inner(), 19 * 19 + 19 * 4);
}

#[test]
fn a_long_sum_over_splits_is_the_textbooks() {
    let (input, mut best) = (bytes(3, 400, 9), vec![0.0]);
    for end in 1..=input.len() {
        let cost = |at: usize| best[at] + ((end - at) as f64 - 7.5).powi(2) + f64::from(input[at]);
        best.push((0..end).map(cost).fold(f64::INFINITY, f64::min));
    }
    assert_eq!(Segments.parse(Squares, &input), Ok(best[input.len()]));
}

#[test]
fn splits_that_are_skipped_or_share_a_pass_give_the_textbooks_sum() {
    for length in [15, 24, 63, 64, 65, 131, 200] {
        let input = bytes(6, length, 4);
        let mut sums = vec![vec![1.0; length + 1]; length + 1];
        for (i, j) in (0..length).rev().flat_map(|i| (i + 1..=length).map(move |j| (i, j))) {
            let partners = (i..j - 1).filter(|&k| input[k] + input[j - 1] == 3);
            let joined =
                partners.map(|k| sums[i][k] * sums[k + 1][j - 1] / f64::from(2 + input[k]));
            sums[i][j] = 0.4 * sums[i][j - 1] + joined.sum::<f64>();
        }
        assert_close(Pairs.parse(Nesting, &input).unwrap() / sums[0][length], 1.0);
    }
}

#[test]
fn a_region_that_nothing_reads_takes_linear_time_and_constant_memory() {
    let input = bytes(4, 200_000, 50);
    let (mut best, mut opened) = (vec![0], u64::MAX / 2);
    for (at, &x) in input.iter().enumerate() {
        if at >= 4 && input[at - 4] == 0 {
            opened = opened.min(best[at - 4]);
        }
        best.push((best[at] + u64::from(x)).min(if x == 1 { opened + 20 } else { u64::MAX }));
    }
    assert_eq!(Spliced.parser(Kept).memory_limit(1 << 16).parse(&input), Ok(best[input.len()]));
}

#[test]
fn threads_give_the_same_bits_even_if_the_callback_runs_other_tiles() {
    let (input, reports) = (bytes(5, 270, 4), AtomicUsize::new(0));
    let alone = Fold.parser(Inside).__engine(Some("dense")).parse(&input).unwrap();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let together = pool.install(|| {
        let callback = |_: wrtg::Progress| {
            reports.fetch_add(1, Relaxed);
            rayon::yield_now();
            std::ops::ControlFlow::Continue(())
        };
        Fold.parser(Inside).__engine(Some("dense")).on_progress(&callback).parse_parallel(&input)
    });
    assert_eq!(together, Ok(alone));
    assert!(reports.into_inner() > 1);
}

wrtg! {
    grammar Palindrome for [u8] {
        P -> nil() | one(_) | pair(a: _, P, b: _) if a == b | left(_, P) | right(P, _);
    }
    algebra Longest for Palindrome -> Max<u32> {
        nil() => 0,
        one(_) => 1,
        pair(_, n, _) => n + 2,
        left(_, n) => n,
        right(n, _) => n,
    }

    grammar Three for ([u8], [u8], [u8]) {
        S -> nil() | skip(S, [_, -, -]) | skip(S, [-, _, -]) | skip(S, [-, -, _]);
    }
    algebra Orders for Three -> Sum<u64> {
        nil() => 1,
        skip(n, _) => n,
    }
}

#[test]
fn a_scan_that_hands_its_item_on_gives_the_running_sums() {
    for length in (0..30).chain([97]) {
        let text = bytes(length as u64, length, 5);
        let mut longest = vec![vec![0; length + 1]; length + 1];
        for (i, j) in (0..length).rev().flat_map(|i| (i + 1..=length).map(move |j| (i, j))) {
            longest[i][j] = match j - i {
                1 => 1,
                _ if text[i] == text[j - 1] => longest[i + 1][j - 1] + 2,
                _ => longest[i + 1][j].max(longest[i][j - 1]),
            };
        }
        assert_eq!(Palindrome.parse(Longest, &text), Ok(longest[0][length]));

        // The places of two tokens and one more among all.
        let all = length as u64 + 3;
        let orders = all * (all - 1) / 2 * (all - 2);
        assert_eq!(Three.parse(Orders, (&[0; 2], &[0], &text)), Ok(orders));
    }
}
