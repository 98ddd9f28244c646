//! Substitution matrices such as BLOSUM62, in NCBI's format: a line of letters, then a row of
//! scores for each letter. `#` starts a comment.

#![allow(dead_code, reason = "each example uses a part")]

use crate::cli::Result;
use crate::text;
use std::path::Path;

/// A score for each pair of letters.
#[derive(Hash)]
pub struct Matrix {
    /// The letters that it has scores for, in upper case.
    letters: Vec<u8>,
    /// A row for each byte.
    rows: Vec<[i16; 256]>,
}

impl Matrix {
    /// The matrix with one score for equal letters, and one for all others.
    pub fn uniform(hit: i16, miss: i16) -> Self {
        let row = |a| std::array::from_fn(|b| if a == b { hit } else { miss });
        Self { letters: (b'A'..=b'Z').collect(), rows: (0..256).map(row).collect() }
    }

    /// The matrix in a file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        text::in_file(path.as_ref(), Self::parse(&text::read(&path)?))
    }

    /// The score in row `a` and column `b`.
    #[inline]
    pub fn score(&self, a: u8, b: u8) -> i16 {
        self.rows[usize::from(a)][usize::from(b)]
    }

    /// Fails if a sequence has a letter without scores.
    pub fn check(&self, sequence: &[u8]) -> Result {
        let Some(at) = sequence.iter().position(|letter| !self.letters.contains(letter)) else {
            return Ok(());
        };
        let letter = char::from(sequence[at]);
        Err(format!("letter {} is {letter:?}, which the matrix lacks", at + 1).into())
    }

    fn parse(text: &str) -> Result<Self> {
        let lines = text.lines().map(|line| line.split('#').next().unwrap_or("").trim());
        let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty());
        let (number, head) = lines.next().ok_or("the file is empty")?;
        let letters = head.split_whitespace().map(|field| letter(number, field));
        let letters: Vec<u8> = letters.collect::<Result<_>>()?;
        let (mut rows, mut missing) = (vec![[0; 256]; 256], letters.clone());
        for (number, line) in lines {
            let fields: Vec<&str> = line.split_whitespace().collect();
            let row = letter(number, fields[0])?;
            let Some(at) = missing.iter().position(|&letter| letter == row) else {
                return Err(format!("line {number}: {} is a row too many", fields[0]).into());
            };
            missing.remove(at);
            if fields.len() != letters.len() + 1 {
                return Err(format!("line {number}: expected {} scores", letters.len()).into());
            }
            for (&column, field) in letters.iter().zip(&fields[1..]) {
                let fault = |_| format!("line {number}: {field:?} is no whole number of 16 bits");
                rows[usize::from(row)][usize::from(column)] = field.parse().map_err(fault)?;
            }
        }
        match missing.first() {
            Some(&letter) => Err(format!("the row of {:?} is missing", char::from(letter)).into()),
            None => Ok(Self { letters, rows }),
        }
    }
}

/// The letter that heads a row or a column.
fn letter(line: usize, field: &str) -> Result<u8> {
    match field.as_bytes() {
        [letter] if !letter.is_ascii_digit() => Ok(letter.to_ascii_uppercase()),
        _ => Err(format!("line {line}: expected a letter, not {field:?}").into()),
    }
}
