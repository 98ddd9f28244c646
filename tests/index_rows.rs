//! The dense engine's loops along an index, against the sparse engine, which shares none of them.

use wrtg::prelude::*;

/// A weight that differs with each of its arguments.
fn mix(a: usize, b: usize, c: u8) -> f64 {
    0.1 + ((7 * a + 13 * b + 29 * usize::from(c)) % 11) as f64 / 12.0
}

wrtg! {
    /// Rows that become steady with an item absent, and two tables in one scan.
    #[__every_engine]
    grammar Trades { k: usize } for [u8] {
        Whole -> Free[_] | Mixed;
        Held[k in 0..=self.k] -> buy(Free[k - 1], x: _) if k > 0 @ mix(k, 0, x) | wait(Held[k], _, _) @ 0.5
            | swap(Free[k + 1]) if k >= 2 @ 0.25;
        Free[k in 0..=self.k] -> sell(Held[k], x: _) @ mix(1, k, x) | rest(Free[k], _{1..=3}) @ 0.3
            | start() if k == 0 | drop(Held[k + 2]) if k < 3 @ 0.125;
        Mixed -> Held[_] | more(Mixed, _) @ 0.5;
    }

    /// A guard that reads the input empties an item now and then.
    #[__every_engine]
    grammar Hmm { k: usize } for [u8] {
        Whole -> State[_];
        State[s in 0..self.k] -> step(x: _, State[r in ..]) if x < 40 || s > 0 @ mix(r, s, x)
            | jump(x: _, State[(s + usize::from(x)) % (self.k + 1)]) if x < 40 @ 0.1
            | stop();
    }

    /// Steady rows along a second track.
    #[__every_engine]
    grammar Gaps { k: usize } for ([u8], [u8]) {
        Whole -> S[_];
        S[g in 0..=self.k] -> down(S[g - 1], [_, -]) if g > 0 @ 0.5 | across(S[g - 1], [-, _]) if 0 != g @ 0.4
            | pair(S[g], [a: _, b: _]) @ mix(g, a.into(), b) | start([_{0..}, -]) if g == 0
            | far(T[r in ..], [_, -]) @ mix(g, r, 0);
        T[g in 1..3] -> open(S[g], [-, _{2}]) | go_on(T[g], [-, b: _]) if b < 40 @ 0.7;
    }

    /// A split, whose child's rows are alike from some end on.
    #[__every_engine]
    grammar Shares { k: usize } for [u8] {
        Whole -> Done[_];
        Done[k in 0..=self.k] -> nil() if k == 0
            | part(Done[k - 1], p: _{0..}) if k > 0 @ mix(k, p.len(), 0)
            | marked(Done[k], p: _{3..}, x: _) if x < 40 && p.len() != 5 @ 0.01;
    }

    /// Sums over a pick, with children that move with it, against it, and out of their ranges.
    #[__every_engine]
    grammar Eggs { k: usize } for [u8] {
        Whole -> T[_, _] | Last[_];
        T[e in 0..4, f in 0..self.k] -> done() if f == 0
            | drop(T[e - 1, x in 0..f], T[e, f - 1 - x]) if e > 0 @ mix(e, x, 0)
            | lift(T[e - 1, x in 1..f], T[e - 1, x + 3]) if e > 1 @ 0.01
            | back(T[e, x in 0..f]) if e == 3 && x % 3 != 1 @ 0.1;
        Last[i in 0..self.k] -> alone() if i % 50 != 7 @ 0.5 | after(Last[j in i + 1..]) if i % 50 != 7 @ mix(i, j, 0) / 9.0;
    }

    /// A grid with walls, a diagonal read, and a jump that the data names.
    #[__every_engine]
    grammar Maze { k: usize } for [u8] {
        Whole -> At[_, _];
        At[i in 0..9, j in 0..self.k] -> start() if i == 0 && j == 0
            | down(At[i - 1, j]) if i > 0 && mix(i, j, 1) > 0.15 @ mix(i, j, 2)
            | right(At[i, j - 1]) if j > 0 && mix(i, j, 1) > 0.15 @ mix(i, j, 3)
            | mirror(At[j, j]) if j < i @ 0.1
            | jump(At[i, j / 2]) if j > 4 @ 0.01;
    }

    /// Children that go down or up a column or a diagonal, with gaps, and out of their ranges.
    #[__every_engine]
    grammar Piles { k: usize } for [u8] {
        Whole -> M[_, _] | Rest[_];
        M[i in 0..self.k, j in 0..self.k] -> pile() if i == j && i % 11 != 9
            | merge(M[i, k in i..j], M[k + 1, j]) @ mix(i, k, 0) / 4.0
            | inner(M[k in i + 1..j, j - 1]) if k % 4 != 2 @ 0.1;
        Rest[n in 0..self.k] -> across(M[x in 0..n, x + 2], M[n - x, n]) @ mix(n, x, 1);
    }

    grammar Floors { eggs: usize, floors: usize } for [()] {
        Whole -> T[self.eggs, self.floors];
        T[e in 0..=self.eggs, f in 0..=self.floors] -> done() if f == 0
            | drop(T[e - 1, x in 0..f], T[e, f - 1 - x]) if e > 0;
    }
    algebra Drops for Floors -> Min<u32> {
        done() => 0,
        drop(breaks, holds) => 1 + breaks.max(holds),
    }
}

/// Bytes of which about one in twenty is 40 or more.
fn bytes(seed: usize, count: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    (0..count).map(|_| random.u8(..42)).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    let is_close = (found - expected).abs() <= 1e-9 * expected.abs().max(1.0);
    assert!(found == expected || is_close, "{found}, not {expected}");
}

/// Compares the total, in owned and in lent memory, and the expected counts, which need every row.
macro_rules! compare {
    ($grammar:expr, $input:expr $(, $band:expr)?) => {{
        let (grammar, input) = (&$grammar, $input);
        let parser = |engine| grammar.parser(LogInside).__engine(Some(engine))$(.band($band))?;
        let (mut dense, mut sparse) = (parser("dense"), parser("sparse"));
        let total = sparse.parse(input).unwrap();
        assert_close(dense.parse(input).unwrap(), total);
        let mut memory = vec![std::mem::MaybeUninit::uninit(); dense.memory_needed(input).unwrap()];
        assert_close(dense.parse_in(input, &mut memory).unwrap(), total);
        if total.is_finite() {
            let counts = [dense.expected_counts(input), sparse.expected_counts(input)];
            let [found, expected] = counts.map(Result::unwrap);
            found.into_iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected));
        }
    }};
}

#[test]
fn steady_rows_on_one_track() {
    for (k, length) in [(0, 40), (1, 3), (3, 300), (6, 140), (20, 150), (70, 20)] {
        compare!(Trades { k }, &bytes(k, length)[..]);
        compare!(Hmm { k: k.min(9) }, &bytes(k, length)[..]);
    }
}

#[test]
fn steady_rows_on_two_tracks() {
    for (k, lengths) in [(0, [5, 30]), (2, [30, 25]), (4, [12, 60]), (9, [25, 20])] {
        let [a, b] = lengths.map(|length| bytes(length, length));
        compare!(Gaps { k }, (&a[..], &b[..]));
        compare!(Gaps { k }, (&a[..], &b[..]), -26..=50);
    }
    let [a, b] = [bytes(1, 40), bytes(2, 40)];
    compare!(Gaps { k: 3 }, (&a[..], &b[..]), -9..=7);
}

#[test]
fn splits_over_rows_that_are_alike() {
    for (k, length) in [(0, 20), (1, 60), (5, 50), (17, 30)] {
        compare!(Shares { k }, &bytes(k, length)[..]);
    }
}

#[test]
fn children_at_a_stride() {
    for k in [1, 5, 9, 24] {
        compare!(Piles { k }, &[][..]);
    }
}

#[test]
fn sums_and_scans_without_an_input() {
    for k in [0, 1, 2, 7, 49, 140] {
        compare!(Eggs { k }, &[][..]);
        compare!(Maze { k }, &[][..]);
    }
}

#[test]
fn a_sum_of_integers_over_a_pick() {
    // With d drops, two eggs cover d(d + 1)/2 floors, and three (d³ + 5d)/6.
    for (eggs, floors, drops) in
        [(1, 60, 60), (2, 105, 14), (2, 106, 15), (3, 175, 10), (3, 176, 11)]
    {
        assert_eq!(Floors { eggs, floors }.parse(Drops, &[]), Ok(drops));
    }
}
