//! The names, words and blanks of NLTK's format, across the lines that a final `\` joins.

use crate::format::fault::{FormatError, Location};
use crate::format::lines::{Line, Lines};
use alloc::{borrow::Cow, format, string::String};

/// What a word processor makes of quotes.
pub(super) const CURLY_QUOTES: [char; 5] = ['‘', '’', '“', '”', '„'];

/// Whether a character ends a name.
pub(super) fn ends_name(c: char) -> bool {
    matches!(c, '\'' | '"' | '|' | '[' | ']' | '#' | '\\')
        || c.is_whitespace()
        || c.is_control()
        || CURLY_QUOTES.contains(&c)
}

/// White space, as Python has it: with the four separators of ASCII.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || ('\x1c'..='\x1f').contains(&c)
}

/// Whether nothing but a comment is left of a line.
fn is_end(text: &str) -> bool {
    text.is_empty() || text.starts_with('#')
}

/// A position in a file, which is never at a blank.
#[derive(Clone)]
pub(super) struct Scanner<'t> {
    lines: Lines<'t>,
    line: Line<'t>,
    rest: &'t str,
}

impl<'t> Scanner<'t> {
    /// A scanner at the start of the first statement, if the file has one.
    pub fn new(text: &'t str) -> Option<Self> {
        let lines = Lines::new(text, None);
        let mut scanner = Self { line: lines.clone().next()?, rest: "", lines };
        scanner.next_statement().then_some(scanner)
    }

    /// What is left of the line.
    pub fn rest(&self) -> &'t str {
        self.rest
    }

    /// The next character of the statement.
    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next().filter(|_| !is_end(self.rest))
    }

    pub fn place(&self) -> Location {
        self.line.place()
    }

    pub fn error(&self, cause: impl Into<String>) -> FormatError {
        self.line.error(self.rest, cause)
    }

    /// An error so many bytes further on the line.
    pub fn error_ahead(&self, bytes: usize, cause: String) -> FormatError {
        self.line.error(&self.rest[bytes..], cause)
    }

    /// Goes to the start of the next line, if there is one.
    fn next_line(&mut self) -> bool {
        let Some(line) = self.lines.next() else {
            self.rest = &self.line.text[self.line.text.len()..];
            return false;
        };
        self.line = line.unmarked();
        self.rest = self.line.text.trim_start_matches(is_blank);
        true
    }

    /// Goes to the next line that holds more than a comment, if there is one.
    pub fn next_statement(&mut self) -> bool {
        while self.next_line() {
            self.skip(0);
            if self.peek().is_some() {
                return true;
            }
        }
        false
    }

    /// Passes so many bytes and the blanks after them. A final `\` is a blank.
    pub fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start_matches(is_blank);
        while let Some(after) = self.rest.strip_prefix('\\')
            && is_end(after.trim_start_matches(is_blank))
        {
            while self.next_line() && self.rest.starts_with('#') {}
        }
    }

    /// The name that stands here, which may be empty.
    pub fn peek_name(&self) -> &'t str {
        &self.rest[..self.rest.find(ends_name).unwrap_or(self.rest.len())]
    }

    /// Passes a name, which may be empty.
    pub fn name(&mut self) -> &'t str {
        let name = self.peek_name();
        self.skip(name.len());
        name
    }

    /// Passes the word that starts here with `quote`. In it, a final `\` and the blanks around it
    /// are one space.
    pub fn word(&mut self, quote: char) -> Result<Cow<'t, str>, FormatError> {
        let (opening, mut before) = (self.clone(), String::new());
        self.rest = &self.rest[1..];
        loop {
            if let Some((last, _)) = self.rest.split_once(quote) {
                self.skip(last.len() + 1);
                return Ok(if before.is_empty() { last.into() } else { (before + last).into() });
            }
            let part = self.rest.trim_end_matches(is_blank).strip_suffix('\\');
            let Some(part) = part.filter(|_| self.next_line()) else {
                return Err(opening.error(format!(
                    "this {quote} is never closed; there are no escapes, and a name cannot hold a quote"
                )));
            };
            before += part;
            before.truncate(before.trim_end_matches(is_blank).len());
            before.push(' ');
        }
    }
}
