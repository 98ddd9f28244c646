//! Alignment, against strsim, rapidfuzz, edlib, parasail and rust-bio.

use bio::alignment::distance::simd;
use bio::alignment::pairwise::Aligner;
use std::hint::black_box;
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
    let mut parser = Edit.parser(Levenshtein);
    let mut distance =
        |&(a, b): &(&str, &str)| parser.parse((a.as_bytes(), b.as_bytes())).unwrap() as usize;
    Race::new("edit distance, 16-token pairs", pairs.len() * 256, "cells")
        .add("strsim", || pairs.iter().map(|(a, b)| strsim::levenshtein(a, b)).sum::<usize>())
        .add("wrtg", || pairs.iter().map(&mut distance).sum())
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
    each_set!(race, "wrtg", parser = Local.parser(black_box(LOCAL_DNA)) => parser.parse((a, b)).unwrap());
    race.run();
}

fn proteins() {
    const JOB: &str = "globins, BLOSUM62";
    if !is_wanted(JOB) {
        return;
    }
    let (globins, scores) = (&data::fasta("sequences/globins45.fa"), &*data::blosum62());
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
    let mut aligner = Aligner::new(-11, -1, bio::scores::blosum62);
    race.add("rust-bio", move || pairs().map(|(a, b)| aligner.global(a, b).score).sum()).run();
}
