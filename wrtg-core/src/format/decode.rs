//! From the bytes of a file to its lines.

use super::fault::{FormatError, Place};
use alloc::{borrow::Cow, format, string::String};

/// The most bytes that a file may have.
pub(super) const LARGEST: usize = 64 << 20;

/// What Windows puts where Latin-1 has control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// A line of a file, without its end.
#[derive(Clone, Copy)]
pub(super) struct Line<'t> {
    pub text: &'t str,
    file: Option<&'static str>,
    number: usize,
}

impl Line<'_> {
    /// The place of the whole line.
    pub fn place(self) -> Place {
        Place::Text(self.file, self.number, 1)
    }

    /// An error at `part`, which is a slice of the line.
    pub fn error(self, part: &str, cause: impl Into<String>) -> FormatError {
        let before = &self.text[..part.as_ptr().addr() - self.text.as_ptr().addr()];
        Place::Text(self.file, self.number, before.chars().count() + 1).error(cause)
    }
}

/// The lines of a text, which end in LF, CRLF or CR.
pub(super) fn lines<'t>(
    text: &'t str,
    file: Option<&'static str>,
) -> impl Iterator<Item = Line<'t>> {
    let texts =
        text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    // Joining two files with `cat` leaves a byte-order mark at the start of a line.
    texts.zip(1..).map(move |(text, number)| Line {
        text: text.trim_start_matches('\u{feff}'),
        file,
        number,
    })
}

/// An error just after `text`.
fn error_after(text: &str, file: Option<&'static str>, cause: &str) -> FormatError {
    let last = lines(text, file).last();
    last.map_or(Place::Nowhere.error(cause), |line| {
        line.error(&line.text[line.text.len()..], cause)
    })
}

/// The text of a file, decoded as a grammar file is: for sentences that were saved like one.
///
/// It may be UTF-8, UTF-16 or Latin-1, of at most 64 MiB. A byte-order mark is left out.
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, FormatError> {
    let text = decode(bytes, None)?;
    Ok(text.strip_prefix('\u{feff}').map(String::from).map_or(text, Cow::from))
}

/// The text of a file in UTF-8, UTF-16 or Latin-1.
pub(super) fn decode<'b>(
    bytes: &'b [u8],
    file: Option<&'static str>,
) -> Result<Cow<'b, str>, FormatError> {
    if bytes.len() > LARGEST {
        let (name, size) = (file.unwrap_or("the file"), bytes.len());
        return Err(
            Place::Nowhere.error(format!("{name} has {size} bytes, and may have {LARGEST}"))
        );
    }
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    let zeros = |first: usize| {
        bytes.iter().take(4096).skip(first).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let most = bytes.len().min(4096) / 8;
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(error_after("", file, "this is UTF-32; save the file as UTF-8"));
        }
        [0xff, 0xfe, ..] => utf16(bytes, file, u16::from_le_bytes)?.into(),
        [0xfe, 0xff, ..] => utf16(bytes, file, u16::from_be_bytes)?.into(),
        _ if zeros(1) > most.max(4 * zeros(0)) => utf16(bytes, file, u16::from_le_bytes)?.into(),
        _ if zeros(0) > most.max(4 * zeros(1)) => utf16(bytes, file, u16::from_be_bytes)?.into(),
        _ => core::str::from_utf8(bytes)
            .map(Cow::from)
            .or_else(|_| latin1(bytes, file).map(Cow::from))?,
    };
    match text.find('\0') {
        Some(at) => {
            Err(error_after(&text[..at], file, "this is a zero byte, so the file is no text"))
        }
        None => Ok(text),
    }
}

fn utf16(
    bytes: &[u8],
    file: Option<&'static str>,
    unit: fn([u8; 2]) -> u16,
) -> Result<String, FormatError> {
    let ((pairs, rest), mut text) = (bytes.as_chunks(), String::new());
    let broken = |text: &str| error_after(text, file, "the UTF-16 is broken here");
    for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(c.map_err(|_| broken(&text))?);
    }
    if rest.is_empty() { Ok(text) } else { Err(broken(&text)) }
}

/// Reads what is not UTF-8. A file that is UTF-8 in part has no one right reading.
fn latin1(bytes: &[u8], file: Option<&'static str>) -> Result<String, FormatError> {
    if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let cause = "this byte is not UTF-8, but others in the file are; save all of it as UTF-8";
        return Err(error_after(valid, file, cause));
    }
    let windows = |byte: u8| WINDOWS_1252.chars().nth(usize::from(byte.checked_sub(0x80)?));
    Ok(bytes.iter().map(|&byte| windows(byte).unwrap_or(char::from(byte))).collect())
}

/// Reads a decimal number that is not negative, or says what is wrong with it.
pub(super) fn decimal(text: &str) -> Result<f64, String> {
    let (shown, parsed) = (super::fault::quoted(text), text.parse::<f64>());
    let is_zero =
        || !text.split(['e', 'E']).next().unwrap_or("").contains(|c| matches!(c, '1'..='9'));
    match parsed {
        Ok(weight) if weight < 0.0 => {
            Err(format!("the weight {shown} is negative; write a probability, not its logarithm"))
        }
        Ok(weight) if weight.is_normal() || (weight == 0.0 && is_zero()) => Ok(weight.abs()),
        Ok(_) if text.contains(|c: char| c.is_ascii_digit()) => {
            Err(format!("the weight {shown} is beyond the normal floats"))
        }
        _ if text.replace([',', '.', ' '], "").parse::<f64>().is_ok() && text.contains(',') => {
            Err(format!(
                "the comma in the weight {shown} is ambiguous; write one number with a decimal point, as in 0.5"
            ))
        }
        _ => Err(format!("the weight {shown} is no number; write it as in 0.25 or 1e-05")),
    }
}
