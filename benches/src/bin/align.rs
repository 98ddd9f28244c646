//! Alignment, against strsim, rapidfuzz, edlib, parasail, rust-bio, Opal and a banded loop.
//!
//! `WRTG_PYTHON` is the path of a Python with pyopal. Without it, Opal is left out.

use bio::alignment::distance::simd;
use bio::alignment::pairwise::Aligner;
use std::hint::black_box;
use std::process::{Command, Stdio};
use wrtg::Lex;
use wrtg_benches::grammars::*;
use wrtg_benches::native::{Parasail, edlib};
use wrtg_benches::timing::{Race, is_wanted};
use wrtg_benches::{data, each_set};

fn main() {
    let [human, orangutan] = data::genomes();
    edit_distance(&human, &orangutan);
    short_pairs(&human, &orangutan);
    global(&human, &orangutan);
    local(&human, &orangutan);
    band();
    read_in_genome(&human, &orangutan);
    two_scores(&human[..4000], &orangutan[..4000]);
    proteins();
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).expect("bases are ASCII")
}

fn edit_distance(a: &[u8], b: &[u8]) {
    let mut race = Race::new("edit distance, u32", a.len() * b.len(), "cells");
    race.add("strsim", || strsim::levenshtein(text(a), text(b)));
    each_set!(race, "wrtg", parser = Edit.parser(Levenshtein) => parser.parse((a, b)).unwrap() as usize);
    race.run();

    let mut race = Race::new("edit distance, u16", a.len() * b.len(), "cells");
    race.add("rapidfuzz", || {
        rapidfuzz::distance::levenshtein::distance(a.iter().copied(), b.iter().copied())
    });
    each_set!(race, "wrtg", parser = Edit.parser(ShortLevenshtein) => parser.parse((a, b)).unwrap().into());
    race.add("edlib", || edlib(a, b)).add("rust-bio", || simd::levenshtein(a, b) as usize).run();
}

fn short_pairs(a: &[u8], b: &[u8]) {
    let pairs: Vec<_> =
        a.chunks_exact(16).zip(b.chunks_exact(16)).map(|(a, b)| (text(a), text(b))).collect();
    let (mut parser, mut many) = (Edit.parser(Levenshtein), Edit.parser(Levenshtein));
    let bytes = || pairs.iter().map(|(a, b)| (a.as_bytes(), b.as_bytes()));
    let mut distance =
        |&(a, b): &(&str, &str)| parser.parse((a.as_bytes(), b.as_bytes())).unwrap() as usize;
    Race::new("edit distance, 16-token pairs", pairs.len() * 256, "cells")
        .add("strsim", || pairs.iter().map(|(a, b)| strsim::levenshtein(a, b)).sum::<usize>())
        .add("wrtg, one by one", || pairs.iter().map(&mut distance).sum())
        .add("wrtg parse_many", || {
            many.parse_many(bytes()).into_iter().map(|d| d.unwrap() as usize).sum()
        })
        .run();
}

/// A race whose first rival is parasail's fastest kernel that gets the genomes right.
fn against_parasail<'r>(
    job: &'r str,
    mode: &str,
    expected: i32,
    a: &'r [u8],
    b: &[u8],
) -> Race<'r, i32> {
    let mut race = Race::new(job, a.len() * b.len(), "cells");
    if is_wanted(job) {
        let others = [b.to_vec()];
        let kernel =
            Parasail::fastest(Parasail::for_dna(mode), expected, |kernel| kernel.score(a, &others));
        race.add(format!("parasail {}", kernel.name), move || kernel.score(a, &others));
    }
    race
}

fn global(a: &[u8], b: &[u8]) {
    let mut race = against_parasail("affine global score", "nw", 18357, a, b);
    each_set!(race, "wrtg", parser = Gotoh.parser(black_box(DNA)) => parser.parse((a, b)).unwrap());
    each_set!(race, "wrtg unambiguous", parser = Unambiguous.parser(black_box(UNAMBIGUOUS_DNA)) => parser.parse((a, b)).unwrap());
    race.run();

    let (mut score, mut best) =
        (Gotoh.parser(black_box(DNA)), Gotoh.parser(black_box(DNA)).memory_limit(128 << 20));
    let mut aligner = Aligner::new(-5, -2, |a: u8, b: u8| if a == b { 2 } else { -3 });
    Race::new("affine global alignment", a.len() * b.len(), "cells")
        .add("wrtg, the score alone", || score.parse((a, b)).unwrap())
        .add("wrtg best, within 128 MiB", || best.best((a, b)).unwrap().0)
        .add("rust-bio", || aligner.global(a, b).score)
        .run();
}

fn local(a: &[u8], b: &[u8]) {
    let mut race = against_parasail("affine local score", "sw", 20449, a, b);
    let short = ShortLocal { hit: 2, miss: -3, open: 5, extend: 2 };
    each_set!(race, "wrtg checked i16", parser = Local.parser(black_box(short)) => parser.parse((a, b)).unwrap().into());
    each_set!(race, "wrtg i32", parser = Local.parser(black_box(LOCAL_DNA)) => parser.parse((a, b)).unwrap());
    race.run();
}

/// The edit distance within `width` of the main diagonal, as a textbook has it.
fn banded_loop(a: &[u8], b: &[u8], width: usize) -> u32 {
    const NONE: u32 = u32::MAX / 2;
    let mut above = Vec::from_iter((0..=b.len()).map(|j| if j <= width { j as u32 } else { NONE }));
    let mut row = vec![NONE; b.len() + 1];
    for (i, &x) in a.iter().enumerate() {
        let from = i.saturating_sub(width);
        row[from] = if i < width { i as u32 + 1 } else { NONE };
        for j in from..b.len().min(i + width + 1) {
            row[j + 1] = (above[j] + u32::from(x != b[j])).min(above[j + 1] + 1).min(row[j] + 1);
        }
        std::mem::swap(&mut above, &mut row);
    }
    above[b.len()]
}

fn band() {
    let a = &data::random(1, b"ACGT", 100_000)[..];
    let mut b = a.to_vec();
    b.iter_mut().step_by(19).for_each(|base| *base = b'A');
    b.rotate_left(20);
    let (b, mut race) =
        (&b[..], Race::new("edit distance in a band of 100", a.len() * 201, "cells"));
    race.add("a banded loop", || banded_loop(a, b, black_box(100)));
    each_set!(race, "wrtg", parser = Edit.parser(Levenshtein).band(-100..=100) => parser.parse((a, b)).unwrap());
    race.run();
}

fn read_in_genome(a: &[u8], b: &[u8]) {
    let pair = (&a[5000..5150], &b[..10_000]);
    let [mut score, mut best] = [(); 2].map(|()| Local.parser(black_box(LOCAL_DNA)));
    Race::new("a read of 150 in 10,000 bases", 150 * 10_000, "cells")
        .add("wrtg, the score alone", || score.parse(pair).unwrap())
        .add("wrtg best", || best.best(pair).unwrap().0)
        .run();
}

fn two_scores(a: &[u8], b: &[u8]) {
    let (mut one, mut two) =
        (Gotoh.parser(black_box(DNA)), Gotoh.parser(Lex(black_box(DNA), Gaps)));
    Race::new("the score, then the fewest gaps", a.len() * b.len(), "cells")
        .add("wrtg, the score alone", || one.parse((a, b)).unwrap())
        .add("wrtg Lex", || black_box(two.parse((a, b)).unwrap()).0)
        .run();
}

/// Prints Opal's time for the globins. It runs in Python, and times itself.
fn opal() {
    let Some(python) = std::env::var_os("WRTG_PYTHON") else { return };
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/run_opal.py");
    let mut command = Command::new(python);
    let output = command
        .arg(script)
        .arg(data::path("sequences/globins45.fa"))
        .stderr(Stdio::inherit())
        .output();
    let output = String::from_utf8(output.expect("Python runs").stdout).unwrap();
    let (total, seconds) =
        output.trim().split_once(' ').expect("the peer prints its answer and its seconds");
    assert_eq!(total, "644017", "Opal disagrees");
    println!("  {:<34}{:>11.2} ms", "Opal", seconds.parse::<f64>().unwrap() * 1e3);
}

fn proteins() {
    const JOB: &str = "globins, BLOSUM62";
    if !is_wanted(JOB) {
        return;
    }
    let globins = &data::fasta("sequences/globins45.fa");
    let scores = &Vec::from_iter(data::blosum62().iter().map(|row| row.to_vec()));
    let all = |kernel: &Parasail| {
        globins.iter().map(|query| kernel.score(query, globins)).fold(0, i32::wrapping_add)
    };
    let pairwise = Parasail::fastest(Parasail::for_proteins(), 644_017, all);
    let profiled = Parasail::fastest(
        Parasail::for_proteins().iter().filter_map(Parasail::profiled).collect(),
        644_017,
        all,
    );
    let mut race = Race::new(JOB, globins.iter().map(Vec::len).sum::<usize>().pow(2), "cells");
    for kernel in [pairwise, profiled] {
        race.add(format!("parasail {}", kernel.name), move || all(&kernel));
    }
    let pairs =
        move || globins.iter().flat_map(move |a| globins.iter().map(move |b| (&a[..], &b[..])));
    each_set!(race, "wrtg", parser = Gotoh.parser(Blosum { scores }) => pairs().map(|pair| i32::from(parser.parse(pair).unwrap())).sum());
    each_set!(race, "wrtg parse_many", parser = Gotoh.parser(Blosum { scores }) => parser.parse_many(pairs()).into_iter().map(|score| i32::from(score.unwrap())).sum());
    let mut aligner = Aligner::new(-11, -1, bio::scores::blosum62);
    race.add("rust-bio", move || pairs().map(|(a, b)| aligner.global(a, b).score).sum()).run();
    opal();
}
