//! Real sequences, whose right answers come from edlib, parasail, Biopython and ViennaRNA.
//!
//! Run with `WRTG_DATA=<folder> cargo test --release --test real_sequences -- --ignored`.

use seq_io::fasta::Reader;
use std::fmt::Debug;
use wrtg::prelude::*;
use wrtg::{Error, InstructionSet};

fn data(name: &str) -> String {
    let folder = std::env::var("WRTG_DATA").expect("WRTG_DATA names the folder of the real data");
    let path = format!("{folder}/sequences/{name}");
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn sequences(name: &str) -> Vec<Vec<u8>> {
    let text = data(name).to_uppercase();
    Reader::new(text.as_bytes()).records().map(|record| record.unwrap().seq).collect()
}

fn genomes() -> [Vec<u8>; 2] {
    ["MT-human.fa", "MT-orang.fa"].map(|name| sequences(name).remove(0))
}

#[track_caller]
fn assert_everywhere<T: PartialEq + Debug>(
    expected: T,
    job: impl Fn(InstructionSet) -> Result<T, Error>,
) {
    for set in InstructionSet::available() {
        assert_eq!(job(set).as_ref(), Ok(&expected), "{set}");
    }
}

wrtg! {
    grammar Edit for ([u8], [u8]) {
        Script -> nil() | pair(Script, [_, _]) | gap(Script, [_, -]) | gap(Script, [-, _]);
    }

    algebra Distance for Edit -> Min<u32> {
        nil() => 0,
        pair(d, a, b) => d + u32::from(a != b),
        gap(d, _) => d + 1,
    }

    grammar Global for ([u8], [u8]) {
        Best     -> nil() | pair(Best, [_, _]) | Deleted | Inserted;
        Deleted  -> open(Best, [_, -]) | extend(Deleted, [_, -]);
        Inserted -> open(Best, [-, _]) | extend(Inserted, [-, _]);
    }

    algebra Affine<F: Fn(u8, u8) -> i32> { score: F, open: i32, extend: i32 } for Global -> Max<i32> {
        nil() => 0,
        pair(s, a, b) => s + (self.score)(a, b),
        open(s, _) => s - self.open,
        extend(s, _) => s - self.extend,
    }

    grammar Local for ([u8], [u8]) {
        Whole    -> suffixes(Best, [_{0..}, _{0..}]);
        Best     -> prefixes([_{0..}, _{0..}]) | pair(Best, [_, _]) | Deleted | Inserted;
        Deleted  -> open(Best, [_, -]) | extend(Deleted, [_, -]);
        Inserted -> open(Best, [-, _]) | extend(Inserted, [-, _]);
    }

    algebra Similarity for Local -> Max<i32> {
        suffixes(s, _, _) => s,
        prefixes(_, _) => 0,
        pair(s, a, b) => s + nucleotides(a, b),
        open(s, _) => s - 5,
        extend(s, _) => s - 2,
    }

    /// T stands for U.
    grammar Fold for [u8] {
        Structure -> empty() | unpaired(Structure, _) | split(Structure, Stem);
        Stem      -> pair(a: _, Structure{3..}, b: _)
                     if matches!((a.min(b), a.max(b)), (b'A' | b'G', b'T' | b'U') | (b'C', b'G'));
    }

    algebra Pairs for Fold -> Max<u16> {
        empty() => 0,
        unpaired(n, _) => n,
        split(left, right) => left + right,
        pair(_, n, _) => n + 1,
    }
}

fn nucleotides(a: u8, b: u8) -> i32 {
    if a == b { 2 } else { -3 }
}

#[test]
#[ignore = "needs WRTG_DATA"]
fn the_genomes_have_their_distance_and_scores() {
    let [a, b] = &genomes();
    let affine = &Affine { score: nucleotides, open: 5, extend: 2 };
    assert_everywhere(3315, |set| {
        Edit.parser(Distance).instruction_set(set).memory_limit(8 << 20).parse((a, b))
    });
    assert_everywhere(18357, |set| {
        Global.parser(affine).instruction_set(set).memory_limit(8 << 20).parse((a, b))
    });
    assert_everywhere(20449, |set| {
        Local.parser(Similarity).instruction_set(set).memory_limit(8 << 20).parse((a, b))
    });
    assert_eq!(Global.parser(affine).parse_parallel((a, b)), Ok(18357));
}

#[test]
#[ignore = "needs WRTG_DATA"]
fn their_best_alignments_fit_in_128_mebibytes() {
    let [a, b] = &genomes();
    let affine = &Affine { score: nucleotides, open: 5, extend: 2 };
    let (score, best) = Global.parser(affine).memory_limit(128 << 20).best((a, b)).unwrap();
    assert_eq!((score, best.eval(affine)), (18357, 18357));
    assert!(Global.derivation(best.rules(), (a, b)).unwrap() == best);
    assert_everywhere(true, |set| {
        Ok(Global.parser(affine).instruction_set(set).best((a, b))?.1 == best)
    });

    let (score, best) = Local.parser(Similarity).memory_limit(128 << 20).best((a, b)).unwrap();
    assert_eq!((score, best.eval(Similarity)), (20449, 20449));
}

#[test]
#[ignore = "needs WRTG_DATA"]
fn the_globins_have_their_blosum_scores() {
    let (text, mut table) = (data("blosum62.txt"), vec![[0; 256]; 256]);
    let mut rows = text.lines().map(str::split_whitespace);
    let index = |letter: &str| usize::from(letter.as_bytes()[0]);
    let letters: Vec<usize> = rows.next().unwrap().map(index).collect();
    for mut row in rows {
        let from = &mut table[index(row.next().unwrap())];
        letters.iter().zip(row).for_each(|(&to, score)| from[to] = score.parse().unwrap());
    }
    let score = |a: u8, b: u8| table[usize::from(a)][usize::from(b)];
    let globins = sequences("globins45.fa");
    assert_everywhere(644_017, |set| {
        let mut parser = Global.parser(Affine { score, open: 11, extend: 1 }).instruction_set(set);
        let pairs = globins.iter().flat_map(|a| globins.iter().map(move |b| (a, b)));
        pairs.map(|(a, b)| parser.parse((a, b))).sum()
    });
}

#[test]
#[ignore = "needs WRTG_DATA"]
fn the_rnas_have_their_base_pairs() {
    let [human, _] = genomes();
    let prefixes = vec![human[..1000].to_vec(), human[..2000].to_vec()];
    let rnas = [sequences("mrum-tRNAs10.fa"), sequences("rnaseP-bsu.fa"), prefixes].concat();
    assert_everywhere(vec![26, 28, 28, 28, 29, 28, 29, 28, 42, 27, 153, 345, 705], |set| {
        let mut parser = Fold.parser(Pairs).instruction_set(set);
        rnas.iter().map(|rna| parser.parse(rna)).collect()
    });
}
