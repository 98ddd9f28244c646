//! Showing the place of a syntax error.

use std::error::Error;

/// The characters that are shown on each side of the place.
const CONTEXT: usize = 60;

/// A message, then the line of `text` that holds the character at `position`, then a caret under it.
pub fn under(text: &str, position: usize, message: impl std::fmt::Display) -> Box<dyn Error> {
    let (before, after) =
        text.split_at(text.char_indices().nth(position).map_or(text.len(), |c| c.0));
    let is_in_line = |c: &char| *c != '\n';
    let mut before: Vec<char> = before.chars().rev().take_while(is_in_line).take(CONTEXT).collect();
    before.reverse();
    let after = after.chars().take_while(is_in_line).take(CONTEXT);
    // A control character would move the terminal's cursor.
    let shown = |c: char| if c.is_control() { ' ' } else { c };
    let line: String = before.iter().copied().chain(after).map(shown).collect();
    format!("{message}\n  {line}\n  {}^", " ".repeat(before.len())).into()
}

/// The error of a parse of `text`, with a caret if it has a place.
#[allow(dead_code, reason = "an example with a lexer finds the place itself")]
pub fn locate(text: &str, error: wrtg::Error) -> Box<dyn Error> {
    match error.position() {
        Some(position) => under(text, position, error),
        None => error.into(),
    }
}
