//! Ordinary text: JSON to a tree beside pest, rust-peg and earlgrey, and arithmetic beside Lark.
//!
//! `WRTG_PYTHON` names a Python that has Lark. Without it, that rival is left out.

mod grammars;
mod peers;

use fastrand::Rng;
use grammars::{Build, Calc, Document, Doubtful, Json};
use std::process::Command;
use wrtg::prelude::*;
use wrtg_benches::timing::{Race, is_wanted, peak_memory, timed};

/// A list of records with strings, numbers and lists, of at least this many bytes.
fn document(bytes: usize) -> String {
    let (rng, mut text) = (&mut Rng::with_seed(1), String::from("[null"));
    while text.len() < bytes {
        let mut word = || (0..rng.usize(3..12)).map(|_| rng.lowercase()).collect::<String>();
        let (name, tags) = (format!("{} {}", word(), word()), [word(), word()]);
        let (id, sizes) = (rng.u32(..1_000_000), [rng.u8(..), rng.u8(..), rng.u8(..)]);
        text += &format!(
            ",\n  {{\"id\": {id}, \"name\": {name:?}, \"tags\": {tags:?}, \"more\": {{\"sizes\": {sizes:?}, \"next\": null}}}}"
        );
    }
    text + "]"
}

fn json() {
    let text = &document(1_000_000);
    let mut warm = Document.parser(Build);
    Race::<Json>::new("1 MB of JSON, to a tree", text.len(), "B")
        .add("pest", || peers::pest(text))
        .add("rust-peg", || peers::peg(text))
        .add("wrtg", || Document.parse(Build, text).unwrap())
        .add("wrtg, warm", || warm.parse(text).unwrap())
        .run();

    let (text, earley) = (&document(20_000), peers::Earlgrey::new());
    Race::<Json>::new("20 kB of JSON, to a tree", text.len(), "B")
        .add("earlgrey", || earley.parse(text))
        .add("wrtg", || Document.parse(Build, text).unwrap())
        .run();
}

/// It runs first, as the peak of memory is that of the whole process.
fn growth() {
    if is_wanted("10 MB of JSON") {
        let [small, large] = [1_000_000, 10_000_000].map(document);
        let [seconds, more_seconds] = [&small, &large].map(|text| {
            let runs = (0..3).map(|_| timed(|| Document.parse(Build, text).unwrap()).1);
            runs.fold(f64::INFINITY, f64::min)
        });
        let peak = peak_memory().map_or(f64::NAN, |mebibytes| (mebibytes << 20) as f64);
        println!(
            "10 MB of JSON: {:.0} ms, {:.1}× the time of 1 MB, {:.0} bytes of memory for each byte",
            more_seconds * 1e3,
            more_seconds / seconds,
            peak / large.len() as f64
        );
    }
}

/// The seconds that Lark's Earley parser takes on some arithmetic.
fn lark(text: &str) -> Option<f64> {
    let (python, file) =
        (std::env::var_os("WRTG_PYTHON")?, std::env::temp_dir().join("wrtg-sum.txt"));
    std::fs::write(&file, text).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/run_lark.py");
    let output = Command::new(python).arg(script).arg(&file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).ok()?.trim().parse().ok()
}

fn arithmetic() {
    let (job, text) =
        ("200,000 characters of arithmetic, counted", &["12/(3+1)-1"; 18_182].join("+"));
    let doubtful = &format!("?{text}");
    Race::new(job, text.len(), "characters")
        .add("wrtg", || Calc.parse(Count, text).unwrap())
        .add("wrtg, on Earley's algorithm", || Doubtful.parse(Count, doubtful).unwrap() / 2)
        .run();
    if let Some(seconds) = is_wanted(job).then(|| lark(text)).flatten() {
        println!("  {:<34}{:>11.2} ms", "Lark's Earley parser", seconds * 1e3);
    }

    let count = |_| Calc.parse(Count, std::hint::black_box("12/(3+1)-1")).unwrap();
    Race::new("10,000 short expressions", 10_000, "expressions")
        .add("wrtg, a new parser for each", || (0..10_000).map(count).sum::<u64>())
        .add("wrtg, one parser", || {
            let mut parser = Calc.parser(Count);
            (0..10_000).map(|_| parser.parse(std::hint::black_box("12/(3+1)-1")).unwrap()).sum()
        })
        .run();
}

fn main() {
    // earlgrey frees its chart by recursion.
    let all = || [growth, json, arithmetic].map(|job| job());
    std::thread::Builder::new().stack_size(1 << 30).spawn(all).unwrap().join().unwrap();
}
