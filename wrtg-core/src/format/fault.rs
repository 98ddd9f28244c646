//! What is wrong with a grammar file, and what is doubtful in one.

use alloc::{format, string::String, vec::Vec};
use core::fmt;

/// Where something stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Location {
    Nowhere,
    /// The number of a rule that was built in code.
    Rule(usize),
    /// Which file, where a format has two; a line and a column, from 1.
    Text(Option<&'static str>, usize, usize),
}

impl Location {
    pub fn error(self, cause: impl Into<String>) -> FormatError {
        FormatError { place: self, cause: cause.into() }
    }

    fn position(self) -> Option<(usize, usize)> {
        if let Self::Text(_, line, column) = self { Some((line, column)) } else { None }
    }
}

/// With `#`, it leaves out the column: a warning is about a whole rule.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nowhere => Ok(()),
            Self::Rule(rule) => write!(f, "rule {rule}: "),
            Self::Text(file, line, column) => {
                file.map_or(Ok(()), |file| write!(f, "{file}, "))?;
                match f.alternate() {
                    true => write!(f, "line {line}: "),
                    false => write!(f, "line {line}, column {column}: "),
                }
            }
        }
    }
}

/// Why a grammar cannot be read, built or written.
///
/// ```
/// # use wrtg::*;
/// let error = LoadedGrammar::from_nltk("S -> A\nA -> 'a' [x]").unwrap_err();
/// assert_eq!(error.line(), Some(2));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError {
    place: Location,
    cause: String,
}

impl FormatError {
    /// The line of the fault, from 1, if it is in a file.
    pub fn line(&self) -> Option<usize> {
        self.place.position().map(|position| position.0)
    }

    /// Its column, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.place.position().map(|position| position.1)
    }
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.place, self.cause)
    }
}

impl core::error::Error for FormatError {}

/// Something in a grammar that is allowed, but may be a mistake: a nonterminal that is undefined,
/// unreachable or derives nothing, a duplicate rule, a missing weight, or weights that do not sum
/// to one.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> 'a'\nUnused -> 'b'")?;
/// let [warning] = grammar.warnings() else { panic!() };
/// assert_eq!(warning.line(), Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    place: Location,
    cause: String,
}

impl Warning {
    /// Its line, from 1, if it is in a file.
    pub fn line(&self) -> Option<usize> {
        self.place.position().map(|position| position.0)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}{}", self.place, self.cause)
    }
}

/// The warnings of one grammar. A huge file may deserve millions, which would take more memory
/// than its rules, so after many they are only counted.
#[derive(Clone, Default)]
pub(super) struct Warnings {
    list: Vec<Warning>,
    left_out: usize,
}

impl Warnings {
    const MOST: usize = 100_000;

    pub fn add(&mut self, place: Location, cause: impl FnOnce() -> String) {
        if self.list.len() < Self::MOST {
            self.list.push(Warning { place, cause: cause() });
        } else {
            self.left_out += 1;
        }
    }

    pub fn finish(mut self) -> Vec<Warning> {
        if self.left_out > 0 {
            let cause = format!("{} more warnings are left out", self.left_out);
            self.list.push(Warning { place: Location::Nowhere, cause });
        }
        self.list
    }
}

/// A user's text in backticks, on one line and of a bounded length.
pub(super) fn quoted(text: &str) -> impl fmt::Display {
    const LONGEST: usize = 60;
    fmt::from_fn(move |f| {
        f.write_str("`")?;
        for c in text.chars().take(LONGEST) {
            if c.is_control() || c == '\u{feff}' {
                write!(f, "{}", c.escape_default())
            } else {
                write!(f, "{c}")
            }?;
        }
        f.write_str(if text.chars().nth(LONGEST).is_some() { "…`" } else { "`" })
    })
}
