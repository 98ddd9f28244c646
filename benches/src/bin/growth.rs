//! How time and memory grow at ten times the size.

use std::hint::black_box;
use wrtg::prelude::*;
use wrtg_benches::data::random;
use wrtg_benches::grammars::*;
use wrtg_benches::timing::{is_wanted, timed};

/// `measure` gives the bytes and the least seconds for an input of some size.
fn grow(job: &str, size: usize, mut measure: impl FnMut(usize) -> (usize, f64)) {
    if is_wanted(job) {
        let [(bytes, seconds), (more_bytes, more_seconds)] = [size, 10 * size].map(&mut measure);
        let (time, memory) = (more_seconds / seconds, more_bytes as f64 / bytes as f64);
        println!(
            "{job:<22}{size:>8} tokens {:>8.2} ms {:>7} KiB; at ten times: {time:>5.0}× the time, {memory:>5.1}× the memory",
            seconds * 1e3,
            bytes >> 10,
        );
    }
}

/// Measures a parser on the inputs that `$input` makes of two random sequences.
macro_rules! grow {
    ($job:expr, $size:expr, $alphabet:expr, $parser:expr, |$a:pat_param, $b:pat_param| $input:expr) => {
        grow($job, $size, |size| {
            let (mut parser, [a, b]) = ($parser, [1, 2].map(|seed| random(seed, $alphabet, size)));
            let ($a, $b) = (&a[..], &b[..]);
            let runs = (0..3).map(|_| timed(|| parser.parse($input).unwrap()).1);
            let seconds = runs.fold(f64::INFINITY, f64::min);
            (parser.memory_needed($input).unwrap(), seconds)
        })
    };
}

fn main() {
    grow!("edit distance", 10_000, b"ACGT", Edit.parser(Levenshtein), |a, b| (a, b));
    grow!("affine local score", 5_000, b"ACGT", Local.parser(black_box(LOCAL_DNA)), |a, b| (a, b));
    grow!("most base pairs", 500, b"ACGU", Fold.parser(MostPairs), |a, _| a);
    grow!(
        "hidden Markov model",
        1_000_000,
        &[1, 2, 3, 4, 5, 6],
        Casino.parser(LogViterbi),
        |a, _| a
    );
}
