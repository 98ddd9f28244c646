//! Two threads against one.

use std::hint::black_box;
use wrtg_benches::data;
use wrtg_benches::grammars::*;
use wrtg_benches::timing::Race;

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().expect("the pool is new");
    let [human, orangutan] = data::genomes();
    let (genomes, scores) = ((&human[..], &orangutan[..]), black_box(DNA));

    let pairs: Vec<_> = human.windows(500).zip(orangutan.windows(500)).step_by(8).collect();
    let (mut one, two) = (Gotoh.parser(scores), Gotoh.parser(scores));
    Race::new("a batch of 500-base alignments", pairs.len(), "pairs")
        .add("parse", || pairs.iter().map(|&pair| one.parse(pair)).collect::<Vec<_>>())
        .add("parse_batch", || two.parse_batch(pairs.iter().copied()))
        .add("two plain threads", || {
            let half = |pairs: &[_]| {
                let mut parser = Gotoh.parser(scores);
                pairs.iter().map(|&pair| parser.parse(pair)).collect::<Vec<_>>()
            };
            let (front, back) = pairs.split_at(pairs.len() / 2);
            std::thread::scope(|scope| {
                let other = scope.spawn(|| half(back));
                [half(front), other.join().unwrap()].concat()
            })
        })
        .run();

    let (mut one, mut two) = (Gotoh.parser(scores), Gotoh.parser(scores));
    Race::new("affine global score", human.len() * orangutan.len(), "cells")
        .add("parse", || one.parse(genomes))
        .add("parse_parallel", || two.parse_parallel(genomes))
        .run();

    let (rna, mut one, mut two) = (data::rna(3000), Fold.parser(MostPairs), Fold.parser(MostPairs));
    Race::new("most base pairs of 3,000 bases", rna.len().pow(3) / 6, "splits")
        .add("parse", || one.parse(&rna))
        .add("parse_parallel", || two.parse_parallel(&rna))
        .run();
}
