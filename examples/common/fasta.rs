//! Reading one sequence from a FASTA file, as people save it.

use crate::cli::Result;
use seq_io::fasta::{Reader, Record};

/// The only sequence in a file, in upper case.
pub fn read(path: &str) -> Result<Vec<u8>> {
    let sequence = std::fs::read(path).map_err(Into::into).and_then(|bytes| parse(&decode(&bytes)));
    sequence.map_err(|error| format!("{}: {error}", path.escape_debug()).into())
}

/// The text with `\n` between trimmed lines. Only a title can hold more than ASCII, and titles are
/// not used, so the code page does not matter.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(bytes.as_chunks().0.iter().map(|&two| unit(two))))
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    text.split(['\n', '\r']).flat_map(|line| [line.trim(), "\n"]).collect()
}

fn parse(text: &str) -> Result<Vec<u8>> {
    let (mut reader, mut sequence) = (Reader::new(text.as_bytes()), Vec::new());
    let record = reader.next().ok_or("the file is empty")??;
    let title = text.lines().take_while(|line| line.is_empty()).count() + 1;
    for (number, line) in (title + 1..).zip(record.seq_lines()) {
        for letter in String::from_utf8_lossy(line).chars().filter(|c| !c.is_whitespace()) {
            if !letter.is_ascii_alphabetic() {
                return Err(format!("line {number}: {letter:?} is no letter of a sequence").into());
            }
            sequence.push(letter.to_ascii_uppercase() as u8);
        }
    }
    if sequence.is_empty() {
        return Err(format!("line {title}: no sequence follows the title").into());
    }
    match reader.next().transpose()? {
        Some(next) => {
            let name = String::from_utf8_lossy(next.id_bytes());
            Err(format!("it holds a second sequence, {name:?}; give one in each file").into())
        }
        None => Ok(sequence),
    }
}
