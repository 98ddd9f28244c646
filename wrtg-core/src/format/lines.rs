//! The lines of a text, and errors that point into one.

use super::fault::{FormatError, Location};
use alloc::string::String;

/// The byte-order mark. After the start of a file it is a character like any other.
pub(super) const MARK: char = '\u{feff}';

/// A line of a file, without its end.
#[derive(Clone, Copy)]
pub(super) struct Line<'t> {
    pub text: &'t str,
    file: Option<&'static str>,
    pub number: usize,
}

impl Line<'_> {
    /// The place of the whole line.
    pub fn place(self) -> Location {
        Location::Text(self.file, self.number, 1)
    }

    /// An error at `part`, which is a slice of the line.
    pub fn error(self, part: &str, cause: impl Into<String>) -> FormatError {
        let before = &self.text[..part.as_ptr().addr() - self.text.as_ptr().addr()];
        Location::Text(self.file, self.number, before.chars().count() + 1).error(cause)
    }

    /// The line without the marks that joining two files with `cat` leaves at its start.
    pub fn unmarked(self) -> Self {
        Self { text: self.text.trim_start_matches(MARK), ..self }
    }
}

/// The lines of a text, which end in LF, CRLF or CR.
#[derive(Clone)]
pub(super) struct Lines<'t> {
    rest: Option<&'t str>,
    file: Option<&'static str>,
    number: usize,
}

impl<'t> Lines<'t> {
    /// `file` says which file the text is, where a format has two.
    pub fn new(text: &'t str, file: Option<&'static str>) -> Self {
        Self { rest: Some(text.strip_prefix(MARK).unwrap_or(text)), file, number: 0 }
    }
}

impl<'t> Iterator for Lines<'t> {
    type Item = Line<'t>;

    fn next(&mut self) -> Option<Line<'t>> {
        let rest = self.rest?;
        let length = rest.bytes().position(|byte| byte == b'\n' || byte == b'\r');
        let (text, end) = rest.split_at(length.unwrap_or(rest.len()));
        self.rest = end.strip_prefix("\r\n").or(end.get(1..));
        self.number += 1;
        Some(Line { text, file: self.file, number: self.number })
    }
}

/// An error just after `text`.
pub(super) fn error_after(text: &str, file: Option<&'static str>, cause: &str) -> FormatError {
    let last = Lines::new(text, file).last();
    last.map_or(Location::Nowhere.error(cause), |line| {
        line.error(&line.text[line.text.len()..], cause)
    })
}
