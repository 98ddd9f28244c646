//! Expected counts and posteriors, each as a multiple of the time of `parse`.

use std::hint::black_box;
use std::time::Instant;
use wrtg::prelude::*;
use wrtg_benches::data;
use wrtg_benches::timing::is_wanted;

wrtg! {
    grammar Pairs for ([u8], [u8]) {
        Whole -> M | X | Y;
        M -> start() | pair(M, [a: _, b: _]) @ 0.8 * like(a, b)
           | pair(X, [a: _, b: _]) @ 0.5 * like(a, b) | pair(Y, [a: _, b: _]) @ 0.5 * like(a, b);
        X -> gap(M, [_, -]) @ 0.1 | gap(X, [_, -]) @ 0.5;
        Y -> gap(M, [-, _]) @ 0.1 | gap(Y, [-, _]) @ 0.5;
    }

    grammar Fold for [u8] {
        S -> nil() | skip(S, _) @ 0.5 | join(S, P) @ 0.25;
        P -> pair(a: _, S{3..}, b: _) if a + b == 3;
    }

    grammar Hmm<'m> { moves: &'m [Vec<f64>], emits: &'m [Vec<f64>] } for [u8] {
        Whole -> State[_];
        State[s in 0..self.moves.len()] -> start()
            | step(State[r in ..], x: _) @ self.moves[r][s] * self.emits[s][usize::from(x)];
    }
}

fn like(a: u8, b: u8) -> f64 {
    if a == b { 2.5 } else { 0.5 }
}

/// The least time of a few runs.
fn seconds<T>(mut job: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        black_box(job());
        start.elapsed().as_secs_f64()
    };
    (0..15).map(once).fold(f64::MAX, f64::min)
}

macro_rules! compare {
    ($name:literal, $grammar:expr, $input:expr) => {
        if is_wanted($name) {
            compare!($name, $grammar, $input, Inside);
            compare!($name, $grammar, $input, LogInside);
        }
    };
    ($name:literal, $grammar:expr, $input:expr, $ring:ident) => {
        let mut parser = $grammar.parser($ring);
        let parse = seconds(|| parser.parse($input).unwrap());
        let counts = seconds(|| parser.expected_counts($input).unwrap()) / parse;
        let posteriors = seconds(|| parser.posteriors($input).unwrap()) / parse;
        let (name, ring, parse) = ($name, stringify!($ring), 1e3 * parse);
        println!("{name}, {ring}: parse {parse:.2} ms, counts {counts:.1}×, posteriors {posteriors:.1}×");
    };
}

fn main() {
    let mut random = fastrand::Rng::with_seed(1);
    let [a, b, rna, seen] =
        [300, 300, 400, 2000].map(|n| Vec::from_iter((0..n).map(|_| random.u8(..4))));
    let mut table = |columns: usize, mean: f64| {
        let mut row = || Vec::from_iter((0..columns).map(|_| mean * (0.5 + random.f64())));
        Vec::from_iter((0..32).map(|_| row()))
    };
    let hmm = Hmm { moves: &table(32, 1.0 / 32.0), emits: &table(4, 1.0) };
    compare!("alignment of 300 × 300", Pairs, (&a, &b));
    compare!("folding 400 bases", Fold, &rna);
    compare!("HMM of 32 states", hmm, &seen);
    if is_wanted("GUM") {
        gum();
    }
}

fn gum() {
    let grammar = wrtg::LoadedGrammar::from_nltk(data::bytes("gum/gum.pcfg")).unwrap();
    let text = data::text("gum/sentences.txt");
    let words: Vec<&str> = text
        .lines()
        .map(|line| Vec::from_iter(line.split_whitespace()))
        .max_by_key(Vec::len)
        .unwrap();
    compare!("GUM, the longest sentence", grammar, &words[..]);
}
