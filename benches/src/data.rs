//! The real inputs, in the folder that `WRTG_DATA` names.

use std::path::PathBuf;

/// The path of a data file. Ends the program if it is not there.
pub fn path(name: &str) -> PathBuf {
    let path = PathBuf::from(std::env::var_os("WRTG_DATA").unwrap_or_default()).join(name);
    if !path.is_file() {
        eprintln!("there is no {}; set WRTG_DATA to the data folder", path.display());
        std::process::exit(2);
    }
    path
}

/// The bytes of a data file.
pub fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(path(name)).expect("the file is readable")
}

/// The text of a data file.
pub fn text(name: &str) -> String {
    String::from_utf8_lossy(&bytes(name)).into_owned()
}

/// The sequences of a FASTA file, in upper case.
pub fn fasta(name: &str) -> Vec<Vec<u8>> {
    let records =
        bio::io::fasta::Reader::from_file(path(name)).expect("the file is readable").records();
    records.map(|record| record.expect("the file is FASTA").seq().to_ascii_uppercase()).collect()
}

/// The two mitochondrial genomes.
pub fn genomes() -> [Vec<u8>; 2] {
    ["sequences/MT-human.fa", "sequences/MT-orang.fa"].map(|name| fasta(name).remove(0))
}

/// The first bases of the human genome, as RNA.
pub fn rna(bases: usize) -> Vec<u8> {
    genomes()[0][..bases].iter().map(|&base| if base == b'T' { b'U' } else { base }).collect()
}

/// BLOSUM62, by the bytes of two letters.
pub fn blosum62() -> Box<[[i16; 256]; 256]> {
    let (text, mut table) = (text("sequences/blosum62.txt"), Box::new([[0; 256]; 256]));
    let index = |letter: &str| usize::from(letter.as_bytes()[0]);
    let mut lines = text.lines().map(str::split_whitespace);
    let columns: Vec<usize> = lines.next().into_iter().flatten().map(index).collect();
    for mut line in lines {
        let row = line.next().map_or(0, index);
        for (&column, score) in columns.iter().zip(line) {
            table[row][column] = score.parse().expect("a score is a number");
        }
    }
    table
}

/// Seeded random letters.
pub fn random(seed: u64, alphabet: &[u8], length: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| alphabet[random.usize(..alphabet.len())]).collect()
}
