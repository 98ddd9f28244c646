//! What is known of an input without derivations.

#[cfg(feature = "alloc")]
use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;

/// The most words that a message lists.
#[cfg(feature = "alloc")]
const MOST_LISTED: usize = 24;

/// The place at which an input goes wrong.
#[cfg(feature = "alloc")]
#[derive(Clone, Debug, Default)]
pub struct SyntaxError {
    /// The number of tokens before it.
    pub(crate) position: usize,
    /// On a `str`, its line and its column, from 1.
    pub(crate) line_column: Option<(usize, usize)>,
    /// The token there, unless the input has ended or the token cannot be shown.
    pub(crate) found: Option<String>,
    pub(crate) is_at_end: bool,
    /// What could stand there, and whether the input could end there.
    pub(crate) expected: Vec<String>,
    pub(crate) may_end: bool,
    /// The words that a loaded grammar does not know, each once.
    pub(crate) unknown_words: Vec<String>,
}

/// The details of [`Error::NoParse`](crate::Error::NoParse). All compare equal, so that an error
/// equals `Error::no_parse()` wherever the input went wrong.
#[derive(Clone, Debug)]
pub struct Diagnosis(#[cfg(feature = "alloc")] pub(crate) Option<Box<SyntaxError>>);

impl Diagnosis {
    #[cfg(feature = "alloc")]
    pub(crate) const NONE: Self = Self(None);
    #[cfg(not(feature = "alloc"))]
    pub(crate) const NONE: Self = Self();
}

impl PartialEq for Diagnosis {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Diagnosis {}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "alloc")]
        if let Some(error) = &self.0 {
            return error.fmt(f);
        }
        f.write_str("the grammar does not derive this input")
    }
}

/// The line and the column, from 1, of the character at a position. `\n` ends a line.
#[cfg(feature = "alloc")]
pub(crate) fn line_column(text: &str, position: usize) -> (usize, usize) {
    let step =
        |(line, column), found| if found == '\n' { (line + 1, 1) } else { (line, column + 1) };
    text.chars().take(position).fold((1, 1), step)
}

/// Writes `a, b or c`, with this word before the last.
#[cfg(feature = "alloc")]
fn list(f: &mut fmt::Formatter<'_>, all: &[impl fmt::Display], word: &str) -> fmt::Result {
    for (at, entry) in all.iter().enumerate() {
        match all.len() - at {
            _ if at == 0 => {}
            1 => write!(f, " {word} ")?,
            left if at == MOST_LISTED => return write!(f, " {word} {left} others"),
            _ => f.write_str(", ")?,
        }
        write!(f, "{entry}")?;
    }
    Ok(())
}

#[cfg(feature = "alloc")]
impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const END: &str = "the end of the input";
        if !self.unknown_words.is_empty() {
            let (ending, them) =
                if self.unknown_words.len() > 1 { ("s", "them") } else { ("", "it") };
            let quoted: Vec<_> =
                self.unknown_words.iter().map(|it| alloc::format!("{it:?}")).collect();
            write!(f, "the grammar does not know the word{ending} ")?;
            list(f, &quoted, "and")?;
            return write!(f, "; add {them}, or name a fallback token");
        }
        f.write_str("the grammar does not derive this input: at ")?;
        match self.line_column {
            Some((line, column)) => write!(f, "line {line}, column {column}")?,
            None => write!(f, "position {}", self.position)?,
        }
        let expected = self.expected.iter().map(String::as_str);
        let expected: Vec<&str> = expected.chain(self.may_end.then_some(END)).collect();
        if expected.is_empty() {
            return f.write_str(" nothing can stand");
        }
        f.write_str(" it expects ")?;
        list(f, &expected, "or")?;
        match self.found.as_deref().or(self.is_at_end.then_some(END)) {
            Some(found) if !self.is_at_end && expected.iter().any(|it| it.starts_with("any ")) => {
                write!(f, ", but a guard refuses {found}")
            }
            Some(found) => write!(f, ", but finds {found}"),
            None => Ok(()),
        }
    }
}
