//! Reading a file that is not UTF-8 as Latin-1, and telling that from UTF-8 with a stray byte.

use alloc::string::String;

/// What Windows puts where Latin-1 has control characters.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Of the characters whose bytes can continue one of UTF-8, those that people put after a letter.
const AFTER_A_LETTER: &str = "»«›‹’‘”“…–—•\u{a0}\u{ad}®©™°ºª¹²³´·§ŠšŽžŒœ";

/// Of those, the ones that close a word.
const CLOSING: &str = "»«›’”“…";

fn character(byte: u8) -> char {
    let windows = byte.checked_sub(0x80).and_then(|at| WINDOWS_1252.chars().nth(at.into()));
    windows.unwrap_or(char::from(byte))
}

/// The text, unless some of it is UTF-8. Such a file has no one right reading.
pub(super) fn read(bytes: &[u8]) -> Option<String> {
    let is_latin1 = bytes.utf8_chunks().all(|chunk| {
        let text = chunk.valid();
        text.char_indices()
            .all(|(at, c)| c.is_ascii() || is_accident(&text[..at], c, &text[at + c.len_utf8()..]))
    });
    is_latin1.then(|| bytes.iter().map(|&byte| character(byte)).collect())
}

/// Whether a character of UTF-8 is more likely a few characters of Latin-1. An accented letter
/// before a quote makes one: the two bytes of `É»` also spell `ɻ`.
fn is_accident(before: &str, c: char, after: &str) -> bool {
    let goes_on_with = |allowed: &str| {
        c.encode_utf8(&mut [0; 4]).bytes().skip(1).all(|byte| allowed.contains(character(byte)))
    };
    match c {
        // People do write these Latin, Greek and Cyrillic letters, so the accident must be the
        // end of a word in capitals.
        '\u{80}'..='\u{17f}' | '\u{391}'..='\u{3c9}' | '\u{400}'..='\u{45f}' => {
            goes_on_with(CLOSING)
                && before.ends_with(|c: char| c.is_ascii_uppercase())
                && !after.starts_with(char::is_alphabetic)
        }
        // The letters of any other script come in runs.
        _ => goes_on_with(AFTER_A_LETTER) && !after.starts_with(|c: char| !c.is_ascii()),
    }
}
