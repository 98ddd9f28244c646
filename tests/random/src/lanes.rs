//! Alignments in lanes against the dense engine, which the other tests hold to the oracle: with
//! bands, in batches and under `#[checked]`, at lengths on both sides of each number of lanes.

use fastrand::Rng;
use std::fmt::Debug;
use wrtg::prelude::*;
use wrtg::{Error, InstructionSet};

wrtg! {
    #[__every_engine]
    grammar Edit for ([u8], [u8]) {
        S -> nil() | pair(S, [_, _]) | gap(S, [_, -]) | gap(S, [-, _]);
    }
    #[checked]
    algebra Narrow for Edit -> Min<u8> {
        nil() => 0,
        pair(d, a, b) => d + 6 * u8::from(a != b),
        gap(d, _) => d + 4,
    }

    /// It gathers, and has terms of each track and of both.
    #[__every_engine]
    grammar Local for ([u8], [u8]) {
        Whole -> end(Best, [_{0..}, _{0..}]) | last(Gap, [-, _{1..}]);
        Best  -> begin([_{0..}, _{0..}]) | pair(Best, [_, _]) | Gap;
        Gap   -> down(Best, [_, -]) | down(Gap, [_, -]) | across(Best, [-, _]);
    }
    algebra Scores { rows: Vec<Vec<i16>> } for Local -> Max<i16> {
        end(s, _, _) => s,
        last(s, rest) => s + (rest.len() % 7) as i16,
        begin(a, b) => -((a.len() + b.len()) as i16 / 4),
        pair(s, a, b) => s + self.rows[usize::from(a)][usize::from(b)],
        down(s, a) => s - self.rows[usize::from(a)][0].abs(),
        across(s, b) => s - self.rows[0][usize::from(b)].abs(),
    }

    /// It is mirrored, has long steps, and only the input tells which items `Run` has. Its first
    /// guard keeps a weight from panicking.
    #[__every_engine]
    grammar Odd for ([u8], [u8]) {
        Whole -> skip([-, _], Whole) @ 0.5 | S;
        S   -> hit([a: _, b: _], S) if a < 3 && [1, 0, 1, 1][usize::from(b)] == 1 @ [0.9, 0.5, 0.7][usize::from(a)]
             | nil() | gap([_, -], S) @ 0.3 | gap([-, b: _], S) @ 0.2 + f64::from(b) / 9.0
             | codon([a: _, _], [_, -], [c: _, -], S) @ f64::from(a + c) / 7.0
             | jump([_{2}, _{13}], Run) @ 0.1;
        Run -> same([a: _, b: _], Run) if a == b | same([a: _, b: _], S) if a == b;
    }

    /// Its frame is two cells wide, reads tokens and positions, and can go in lanes.
    #[__every_engine]
    grammar Affine for ([u8], [u8]) {
        Best -> nil() | pair([_, _], Best) | Down | Over;
        Down -> open([_, -], [_{0}, _{0}], Best) | extend([_, -], Down);
        Over -> open([-, _], [_{0}, _{0}], Best) | extend([-, _], Over);
    }
    #[checked]
    algebra Gaps { rows: Vec<Vec<i16>> } for Affine -> Max<i32> {
        nil() => 0,
        pair(a, b, s) => s + i32::from(self.rows[usize::from(a)][usize::from(b)]),
        open(x, i, j, s) => s - i32::from(x) - ((i.start() + 2 * j.start()) % 3) as i32,
        extend(_, s) => s - 1,
    }

    #[__every_engine]
    grammar Words for (str, str) {
        S -> nil() | keep(S, [a: _, b: _]) if a == b | swap(S, [a: _, b: _], [c: _, d: _]) if a == d && b == c
           | skip(S, [_, -]) | skip(S, [-, _]);
    }
    algebra Common for Words -> Max<i32> {
        nil() => 0,
        keep(n, _, _) => n + 2,
        swap(n, _, _, _, _) => n + 3,
        skip(n, _) => n,
    }
    algebra Accents for Words -> Min<i32> {
        nil() => 0,
        keep(n, a, _) => n + a.len_utf8() as i32,
        swap(n, _, _, _, _) => n,
        skip(n, _) => n,
    }
}

/// Around the least rows for vectors, 16 and 32 lanes, and twice those, with up to three rows or
/// columns of frame.
const LENGTHS: [usize; 22] =
    [0, 1, 2, 15, 16, 17, 18, 23, 24, 25, 26, 31, 32, 33, 34, 35, 47, 49, 64, 65, 66, 81];

type Pair = (Vec<u8>, Vec<u8>);

/// A second track, after the number of its first.
type Second = (usize, Vec<u8>);

fn tokens(rng: &mut Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| rng.u8(..4)).collect()
}

fn pair(rng: &mut Rng) -> Pair {
    let [rows, columns] = [(); 2].map(|()| LENGTHS[rng.usize(..22).max(rng.usize(..22))]);
    (tokens(rng, rows), tokens(rng, columns))
}

/// A narrow band or a wide one, which may miss the first cell or the last.
fn band(rng: &mut Rng) -> std::ops::RangeInclusive<isize> {
    let width = [0, 1, 5, 33, 36, 45, 70][rng.usize(..7)];
    let low = rng.isize(-width - 2..=2);
    low..=low + width
}

/// Inputs of like lengths, of which some share their first track.
fn batch(rng: &mut Rng, count: usize) -> (Vec<Vec<u8>>, Vec<Second>) {
    let (rows, spread) = (rng.usize(14..20), rng.usize(1..3));
    let firsts = Vec::from_iter((0..count).map(|at| tokens(rng, rows + at % spread)));
    let shared = rng.usize(..=count);
    let second = |at: usize| {
        let length = if at == 3 { 0 } else { rng.usize(14..22) };
        (at.saturating_sub(shared), tokens(rng, length))
    };
    (firsts, (0..count).map(second).collect())
}

fn scores() -> Scores {
    let mut rng = Rng::with_seed(7);
    Scores { rows: (0..4).map(|_| (0..4).map(|_| rng.i16(-5..5)).collect()).collect() }
}

fn text(tokens: &[u8]) -> String {
    tokens.iter().map(|&token| ['a', 'é', '€', 'z'][usize::from(token)]).collect()
}

#[track_caller]
fn assert_same<T: PartialEq + Debug>(found: T, expected: T, case: &dyn Debug) {
    assert_eq!(found, expected, "{case:?}");
}

#[track_caller]
fn assert_close(found: Result<f64, Error>, expected: Result<f64, Error>, case: &dyn Debug) {
    match (found, expected) {
        (Ok(a), Ok(b)) => assert!((a - b).abs() <= 1e-12 * b, "{a}, not {b}: {case:?}"),
        (a, b) => assert_same(a, b, case),
    }
}

/// Compares `$read` of both engines on random pairs, of which every other has a band.
macro_rules! compare {
    ($cases:expr, $new:expr, $assert:ident, |$parser:ident, $a:ident, $b:ident| $read:expr) => {
        for seed in 0..$cases {
            let rng = &mut Rng::with_seed(seed);
            let (($a, $b), band) = (pair(rng), (seed % 2 == 1).then(|| band(rng)));
            let run = |engine: &'static str, set: InstructionSet| {
                let parser = $new.__engine(Some(engine)).instruction_set(set);
                let mut $parser =
                    if let Some(band) = &band { parser.band(band.clone()) } else { parser };
                $read
            };
            let (found, case) =
                (run("lanes", InstructionSet::detect()), (seed, $a.len(), $b.len(), &band));
            assert_same(&run("lanes", InstructionSet::Baseline), &found, &case);
            $assert(found, run("dense", InstructionSet::Baseline), &case);
        }
    };
}

#[test]
fn values_agree() {
    compare!(40, Local.parser(scores()), assert_same, |parser, a, b| parser.parse((&a, &b)));
    compare!(40, Odd.parser(Inside), assert_close, |parser, a, b| parser.parse((&a, &b)));
    compare!(40, Words.parser(Lex(Common, Accents)), assert_same, |parser, a, b| parser
        .parse((&text(&a), &text(&b))));
}

#[test]
fn overflows_agree() {
    let (overflows, values) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    compare!(60, Edit.parser(Narrow), assert_same, |parser, a, b| {
        let result = parser.parse((&a, &b));
        overflows
            .update(|count| count + usize::from(matches!(result, Err(Error::Overflow { .. }))));
        values.update(|count| count + usize::from(result.is_ok()));
        result
    });
    assert!(overflows.get() > 5 && values.get() > 30, "{overflows:?} {values:?}");
}

#[test]
fn best_derivations_and_inner_values_agree() {
    compare!(24, Local.parser(scores()), assert_same, |parser, a, b| {
        let best = parser.best((&a, &b)).map(|(score, best)| (score, format!("{best:?}")));
        let mut items = Vec::new();
        let mut note = |item: wrtg::Item<'_, Local>, score| {
            items.push((Vec::from_iter(item.spans().map(|span| span.end)), score));
        };
        parser.for_each_value((&a, &b), "Gap", &mut note).unwrap();
        parser.for_each_value((&a, &b), "Whole", &mut note).unwrap();
        items.sort();
        (best, items)
    });
}

/// Several tiles each way, so that they hand on their edges, and a band slides along them.
#[test]
fn tiles_agree() {
    for (seed, band) in [-2000..=2000, -40..=30, 3..=120].into_iter().enumerate() {
        let rng = &mut Rng::with_seed(seed as u64);
        let lengths = [[262, 270], [540, 550], [262, 330]][seed];
        let (a, b) = (tokens(rng, lengths[0]), tokens(rng, lengths[1]));
        let run = |engine| {
            let mut parser = Local.parser(scores()).band(band.clone()).__engine(Some(engine));
            let (score, best) = parser.best((&a, &b)).unwrap();
            (score, format!("{best:?}"), parser.parse((&a, &b)))
        };
        assert_same(run("lanes"), run("dense"), &band);
    }
}

#[test]
fn a_batch_gives_the_bits_that_its_inputs_give_alone() {
    for (seed, count) in [3, 15, 16, 17, 31, 32, 33, 70].into_iter().enumerate() {
        let (firsts, seconds) = batch(&mut Rng::with_seed(seed as u64), count);
        let pairs = || seconds.iter().map(|(first, second)| (&firsts[*first][..], &second[..]));
        macro_rules! check {
            ($parser:expr, $pairs:expr) => {
                let mut parser = $parser.__engine(Some("lanes"));
                let alone: Vec<_> = $pairs.map(|pair| parser.parse(pair)).collect();
                assert_same(parser.parse_many($pairs), alone, &count);
            };
        }
        check!(Edit.parser(Narrow), pairs());
        check!(Local.parser(scores()), pairs());
        check!(Odd.parser(Inside), pairs());
        let texts = Vec::from_iter(pairs().map(|(a, b)| (text(a), text(b))));
        check!(Words.parser(Lex(Common, Accents)), texts.iter().map(|(a, b)| (&a[..], &b[..])));
    }
}

#[test]
fn an_overflow_in_a_batch_harms_no_other_input() {
    let (same, other) = (&[0; 44][..], &[1; 90][..]);
    let pairs = (0..40).map(|at| (same, if at == 20 { other } else { same }));
    for (at, result) in Edit.parser(Narrow).parse_many(pairs).into_iter().enumerate() {
        assert!(if at == 20 {
            matches!(result, Err(Error::Overflow { .. }))
        } else {
            result == Ok(0)
        });
    }
}

#[test]
fn a_frame_in_lanes_is_that_of_each_input() {
    let rng = &mut Rng::with_seed(1);
    for (rows, count) in [(1, 9), (2, 20), (3, 16), (20, 45)] {
        let firsts = [(); 3].map(|()| tokens(rng, rows));
        let seconds = Vec::from_iter((0..count).map(|at| tokens(rng, 1 + at * 7 % 30)));
        let pairs = || seconds.iter().enumerate().map(|(at, b)| (&firsts[at % 3][..], &b[..]));
        let mut parser = Affine.parser(Gaps { rows: scores().rows });
        let found = parser.parse_many(pairs());
        let mut parser = parser.__engine(Some("dense"));
        assert_eq!(found, Vec::from_iter(pairs().map(|pair| parser.parse(pair))), "{rows} rows");
    }
}

/// Under AVX-512 such tiles have twice the lanes.
#[test]
#[cfg(not(debug_assertions))]
fn large_tiles_agree() {
    let rng = &mut Rng::with_seed(2);
    for lengths in [[390, 400], [771, 769], [833, 900], [1700, 790]] {
        let [a, b] = lengths.map(|length| tokens(rng, length));
        let [found, expected] = ["lanes", "dense"].map(|engine| {
            let local = Local.parser(scores()).__engine(Some(engine)).parse((&a, &b));
            let mut affine = Affine.parser(Gaps { rows: scores().rows }).__engine(Some(engine));
            (local, affine.parse((&a, &b)))
        });
        assert_eq!(found, expected, "{lengths:?}");
    }
}
