//! Damaged files: a grammar or a fault, never a panic.

use crate::{FRUIT, contents, nltk};
use fastrand::Rng;
use wrtg::LoadedGrammar;
use wrtg::prelude::*;

const RULES: &str = "ROOT\tVP_2\tN\t010\t1\nROOT\tN\t0\t1/2\nVP_2\tV\tPART\t0,1\t0x1p-1\n";
const LEXICON: &str = "pick\tV 1\nit\tN 3\tV 1e-3\nup\tPART 1\n";

fn damaged(random: &mut Rng, text: &str) -> Vec<u8> {
    const PIECES: [&[u8]; 20] = [
        b"'",
        b"\"",
        b"|",
        b"[",
        b"]",
        b"\\",
        b"#",
        b"%",
        b"->",
        b"\n",
        b"\r",
        b"\t",
        b",",
        b"0",
        b"1",
        b"e9",
        b"\xff\xfe",
        b"\xc3\xa9",
        b"\xe9",
        b"\0",
    ];
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + random.usize(..12));
        match random.u8(..8) {
            0 => bytes.truncate(start),
            1 | 2 => drop(bytes.drain(start..end)),
            3 => bytes.extend_from_within(start..end),
            _ => drop(
                bytes.splice(start..start, PIECES[random.usize(..PIECES.len())].iter().copied()),
            ),
        }
    }
    bytes
}

#[test]
fn a_damaged_nltk_file_reads_and_writes_back_or_has_a_fault() {
    let (mut random, mut read) = (Rng::with_seed(1), 0);
    for _ in 0..3000 {
        match LoadedGrammar::from_nltk(damaged(&mut random, FRUIT)) {
            Ok(grammar) => {
                read += 1;
                assert!(grammar.parse(Recognize, &["fruit", "flies", "like", "bananas"]).is_ok());
                grammar
                    .to_nltk()
                    .into_iter()
                    .for_each(|text| assert_eq!(contents(&nltk(text)), contents(&grammar)));
            }
            Err(fault) => {
                assert!(fault.line().is_some() || fault.to_string().contains("no rule"), "{fault}")
            }
        }
    }
    assert!((300..2700).contains(&read), "{read}");
}

#[test]
fn damaged_discodop_files_read_and_write_back_or_have_a_fault() {
    let (mut random, mut read) = (Rng::with_seed(2), 0);
    for round in 0..3000 {
        let (rules, lexicon) = match round % 2 {
            0 => (damaged(&mut random, RULES), LEXICON.into()),
            _ => (RULES.into(), damaged(&mut random, LEXICON)),
        };
        match LoadedGrammar::from_discodop(rules, lexicon, "ROOT") {
            Ok(grammar) => {
                read += 1;
                assert!(grammar.parse(Recognize, &["pick", "it", "up"]).is_ok());
                if let Ok(files) = grammar.to_discodop() {
                    let again = LoadedGrammar::from_discodop(&files.0, &files.1, "ROOT").unwrap();
                    assert_eq!(again.to_discodop().unwrap(), files);
                }
            }
            Err(fault) => {
                assert!(fault.line().is_some() || fault.to_string().contains("start"), "{fault}")
            }
        }
    }
    assert!((300..2700).contains(&read), "{read}");
}
