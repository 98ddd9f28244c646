//! The grammars, oracles and assertions that several topics share.

use std::fmt::Debug;
use wrtg::prelude::*;
use wrtg::{Divergence, Error};

pub fn can_pair(a: u8, b: u8) -> bool {
    matches!(&[a, b], b"AU" | b"UA" | b"GC" | b"CG" | b"GU" | b"UG")
}

wrtg! {
    pub grammar Edit for ([u8], [u8]) {
        Script -> nil()
                | replace(Script, [_, _])
                | delete(Script, [_, -])
                | insert(Script, [-, _]);
    }

    pub algebra Levenshtein for Edit -> Min<u32> {
        nil() => 0,
        replace(d, a, b) => d + u32::from(a != b),
        delete(d, _) => d + 1,
        insert(d, _) => d + 1,
    }

    pub grammar Fold for [u8] {
        Structure -> empty() | unpaired(Structure, _) @ 0.5 | split(Structure, Stem);
        Stem      -> pair(a: _, Structure{3..}, b: _) if can_pair(a, b) @ pair_weight(a, b);
    }

    pub algebra MostPairs for Fold -> Max<i32> {
        empty() => 0,
        unpaired(n, _) => n,
        split(left, right) => left + right,
        pair(_, n, _) => n + 1,
    }

    pub algebra DotBracket for Fold -> All<String> {
        empty() => String::new(),
        unpaired(s, _) => s + ".",
        split(left, right) => left + &right,
        pair(_, s, _) => format!("({s})"),
    }

    pub grammar Fruit for [&str] {
        S   -> NP VP @ 1.0;
        NP  -> NN @ 0.2 | NN NNS @ 0.5 | NNS @ 0.3;
        VP  -> VBZ PP @ 0.4 | VBP NP @ 0.6;
        PP  -> IN NP;
        NN  -> "fruit";
        NNS -> "flies" @ 0.4 | "bananas" @ 0.6;
        VBZ -> "flies";
        VBP -> "like";
        IN  -> "like";
    }

    /// Every binary tree over the tokens.
    pub grammar Binary for [u8] {
        S -> fork(S, S) @ 0.3 | leaf(_) @ 0.7;
    }

    /// A cycle of two nonterminals, in which only an `a` takes part.
    pub grammar Cycle for str {
        Start -> Outer | 'b' @ 0.25;
        Outer -> Inner @ 0.5 | 'a' @ 0.4;
        Inner -> Outer;
    }

    /// A string followed by a noisy copy.
    pub grammar Repeat for [u8] {
        Whole  -> join((x, y): Halves) => [x y];
        Halves -> nil() => [(), ()]
                | step((x, y): Halves, a: _, b: _) => [x a, y b];
    }

    /// aⁿbⁿcⁿdⁿ as the yield of a TAG.
    pub grammar Four for str {
        Start   -> start(z: Wrapper) => z('S'(()));
        Wrapper -> stop() => *
                 | wrap(z: Wrapper) => 'S'('a', z('S'('b', *, 'c')), 'd');
    }

    pub grammar Route in Roads {
        Path -> arrive() | drive(length: _ as f64, Path) @ length;
    }
}

pub fn pair_weight(a: u8, b: u8) -> f64 {
    if matches!(&[a, b], b"GC" | b"CG") { 3.0 } else { 0.75 }
}

pub const SENTENCE: &[&str] = &["fruit", "flies", "like", "bananas"];

/// The weights of [`Cycle`], with `turn` for a turn of its cycle.
pub fn turning(turn: f64) -> [f64; 5] {
    [1.0, 0.25, turn, 0.4, 1.0]
}

/// A graph in which node 0 is the goal.
pub struct Roads {
    /// For each node, where its roads lead and their weights.
    pub from: Vec<Vec<(usize, f64)>>,
}

impl RouteLanguage for Roads {
    type Object = usize;

    fn arrive(&self, at: &usize, mut found: impl FnMut()) {
        if *at == 0 {
            found();
        }
    }

    fn drive(&self, at: &usize, mut found: impl FnMut(f64, usize)) {
        self.from[*at].iter().for_each(|&(to, length)| found(length, to));
    }
}

/// Random bases.
pub fn bases(seed: u64, length: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| b"ACGU"[rng.usize(..4)]).collect()
}

/// `full` in a release build, and `quick` in a debug build.
pub const fn sized(quick: usize, full: usize) -> usize {
    if cfg!(debug_assertions) { quick } else { full }
}

/// The textbook loop for the edit distance.
pub fn textbook_distance(a: &[u8], b: &[u8]) -> u32 {
    let mut row: Vec<u32> = (0..).take(b.len() + 1).collect();
    for x in a {
        let mut corner = row[0];
        row[0] += 1;
        for (j, y) in b.iter().enumerate() {
            let best = (corner + u32::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            corner = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}

/// A secondary structure, found without the library.
pub struct Structure {
    pub text: String,
    /// The positions of the two bases of each pair.
    pub pairs: Vec<(usize, usize)>,
    /// Its weight in [`Fold`].
    pub weight: f64,
}

/// All structures of `rna`, by a search from left to right.
pub fn structures(rna: &[u8]) -> Vec<Structure> {
    let mut partial = vec![(Structure { text: String::new(), pairs: vec![], weight: 1.0 }, vec![])];
    for at in 0..rna.len() {
        let mut next = Vec::new();
        for (old, open) in partial {
            let mut add = |symbol: &str, pair: Option<(usize, usize)>, factor, open: Vec<usize>| {
                let pairs = old.pairs.iter().copied().chain(pair).collect();
                let (text, weight) = (old.text.clone() + symbol, old.weight * factor);
                next.push((Structure { text, pairs, weight }, open));
            };
            add(".", None, 0.5, open.clone());
            add("(", None, 1.0, [&open[..], &[at]].concat());
            if let Some((&left, rest)) = open.split_last()
                && at - left > 3
                && can_pair(rna[left], rna[at])
            {
                add(")", Some((left, at)), pair_weight(rna[left], rna[at]), rest.to_vec());
            }
        }
        next.retain(|(_, open)| open.len() < rna.len() - at);
        partial = next;
    }
    partial.into_iter().map(|(structure, _)| structure).collect()
}

/// Runs `work` on a stack that no recursion over a large input survives.
pub fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[track_caller]
pub fn assert_within(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not {expected}");
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert_within(found, expected, 1e-9);
}

/// Asserts that a result is the error of this variant, and that its message holds some words.
macro_rules! assert_error {
    ($result:expr, $variant:ident $(, $words:expr)*) => {
        match $result {
            Err(error @ wrtg::Error::$variant { .. }) => {
                let message = error.to_string();
                assert!(!message.contains('\n'), "{message}");
                $(assert!(message.contains($words), "{message}");)*
            }
            other => panic!("{other:?} is not {}", stringify!($variant)),
        }
    };
}
pub(crate) use assert_error;

/// Why a parse diverged, and the message.
#[track_caller]
pub fn divergence<T: Debug>(result: Result<T, Error>) -> (Divergence, String) {
    match result {
        Err(error @ Error::Diverged { cause, .. }) => (cause, error.to_string()),
        other => panic!("{other:?} has not diverged"),
    }
}
