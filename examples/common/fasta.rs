//! Reading FASTA files, as people save them.

#![allow(dead_code, reason = "each example uses a part")]

use crate::cli::Result;
use crate::text;
use seq_io::fasta::{Reader, Record as _};
use std::path::Path;

/// One sequence of a file.
pub struct Record {
    /// The line that starts with `>`, without that.
    pub title: String,
    /// The first word of its title.
    pub name: String,
    /// Its letters, in upper case.
    pub sequence: Vec<u8>,
}

/// The only sequence in a file, in upper case.
pub fn read(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    let mut records = read_all(&path)?;
    if let Some(Record { name, .. }) = records.get(1) {
        let fault = format!("it holds a second sequence, {name:?}; give one in each file");
        return text::in_file(path.as_ref(), Err(fault));
    }
    Ok(records.swap_remove(0).sequence)
}

/// The sequences in a file, of which there is at least one.
pub fn read_all(path: impl AsRef<Path>) -> Result<Vec<Record>> {
    // Only a title can hold more than ASCII, so a stray byte in one is no reason to stop.
    let decoded = text::decode(text::DECODER.lossy(), &text::bytes(&path)?);
    text::in_file(path.as_ref(), decoded.and_then(parse))
}

/// The same for the standard input.
pub fn read_stdin() -> Result<Vec<Record>> {
    parse(text::read_stdin()?)
}

fn parse(text: String) -> Result<Vec<Record>> {
    // Files that were joined with `cat` have a byte-order mark before a title.
    let trimmed = text.lines().map(|line| line.trim_start_matches('\u{feff}').trim());
    let lines: String = trimmed.flat_map(|line| [line, "\n"]).collect();
    drop(text);
    let (mut reader, mut records) = (Reader::new(lines.as_bytes()), Vec::new());
    let mut number = lines.lines().take_while(|line| line.is_empty()).count();
    while let Some(record) = reader.next().transpose()? {
        number += 1;
        let (title, mut sequence) = (number, Vec::new());
        for line in record.seq_lines() {
            number += 1;
            for letter in String::from_utf8_lossy(line).chars().filter(|c| !c.is_whitespace()) {
                if !letter.is_ascii_alphabetic() {
                    let fault = format!("line {number}: {letter:?} is no letter of a sequence");
                    return Err(fault.into());
                }
                sequence.push(letter.to_ascii_uppercase() as u8);
            }
        }
        if sequence.is_empty() {
            return Err(format!("line {title}: no sequence follows the title").into());
        }
        let head = String::from_utf8_lossy(record.head());
        let name = head.split_ascii_whitespace().next().unwrap_or_default().into();
        records.push(Record { title: head.into(), name, sequence });
    }
    if records.is_empty() { Err("the file is empty".into()) } else { Ok(records) }
}
