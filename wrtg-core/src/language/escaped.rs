//! Labels and tokens as bracket notation spells them.

use alloc::string::ToString;
use core::fmt::{self, Write};

pub(super) fn is_special(c: char) -> bool {
    matches!(c, '(' | ')' | '\\') || c.is_whitespace()
}

/// Prints as one label: a backslash before each bracket, blank and backslash, and `\e` for nothing.
pub(crate) struct Escaped<T>(pub T);

impl<T: fmt::Display> fmt::Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.0.to_string();
        if text.is_empty() {
            return f.write_str("\\e");
        }
        text.chars().try_for_each(|c| match c {
            '\n' => f.write_str("\\n"),
            '\r' => f.write_str("\\r"),
            _ if is_special(c) => write!(f, "\\{c}"),
            _ => f.write_char(c),
        })
    }
}
