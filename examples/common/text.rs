//! The one way in which the examples read text: in any encoding that a grammar file may have,
//! gzipped or not.

#![allow(dead_code, reason = "each example uses a part")]

use crate::cli::Result;
use std::fmt::Display;
use std::io::Read;
use std::path::Path;
use wrtg::TextDecoder;

/// A corpus or a database may be far larger than a grammar, but a small gzip file should not be
/// able to fill the memory.
pub const DECODER: TextDecoder = TextDecoder::new().size_limit(2 << 30);

/// The spaces that hold a word together.
const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// Puts the name of a file before an error.
pub fn in_file<T>(path: &Path, result: std::result::Result<T, impl Display>) -> Result<T> {
    let name = path.to_string_lossy();
    result.map_err(|error| format!("{}: {error}", name.replace(char::is_control, "?")).into())
}

/// The bytes of a file.
pub fn bytes(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    in_file(path.as_ref(), std::fs::read(&path))
}

/// The text of a file, with `\n` at the ends of its lines.
pub fn read(path: impl AsRef<Path>) -> Result<String> {
    in_file(path.as_ref(), decode(DECODER, &bytes(&path)?))
}

/// The same for the standard input.
pub fn read_stdin() -> Result<String> {
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    decode(DECODER, &bytes)
}

/// The text of some bytes, with `\n` at the ends of its lines.
pub fn decode(decoder: TextDecoder, bytes: &[u8]) -> Result<String> {
    let text = decoder.decode(bytes)?;
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}

/// The words of a line. Spaces and tabs end a word, and a no-break space never does. Any other
/// white space does, unless the word `is_known` with it.
pub fn words(line: &str, is_known: impl Fn(&str) -> bool) -> Vec<&str> {
    let breaks = |c: char| c.is_whitespace() && !NO_BREAK_SPACES.contains(&c);
    let mut words = Vec::new();
    for word in line.split_ascii_whitespace() {
        if word.contains(breaks) && !is_known(word) {
            words.extend(word.split(breaks).filter(|part| !part.is_empty()));
        } else {
            words.push(word);
        }
    }
    words
}
