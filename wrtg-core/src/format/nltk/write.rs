//! Writing NLTK's format.

use super::scanner::ends_name;
use crate::format::fault::{FormatError, Location, quoted};
use crate::format::{Production, Symbol};
use alloc::{format, string::String};
use core::fmt::Write;

/// The text of a grammar, one rule per line.
pub(in crate::format) fn write(
    start: &str,
    rules: impl Iterator<Item = Production>,
) -> Result<String, FormatError> {
    let mut text = format!("%start {start}\n");
    for (number, rule) in rules.enumerate() {
        let refuse = |what: String| {
            Err(Location::Rule(number).error(format!("NLTK's format cannot hold {what}")))
        };
        let names = rule.rhs.iter().filter_map(|symbol| {
            if let Symbol::Nonterminal(name) = symbol { Some(name) } else { None }
        });
        let is_unfit = |name: &&String| {
            name.is_empty()
                || name.starts_with(['%', '\u{feff}'])
                || name.starts_with("->")
                || name.contains(ends_name)
        };
        if let Some(name) = names.chain([&rule.lhs]).find(is_unfit) {
            return refuse(format!("the name {}", quoted(name)));
        } else if rule.layout.is_some() {
            return refuse("a discontinuous rule; write disco-dop's".into());
        }
        let _ = write!(text, "{} ->", rule.lhs);
        for symbol in &rule.rhs {
            let _ = match symbol {
                Symbol::Nonterminal(name) => write!(text, " {name}"),
                Symbol::Word(word) => match ['\'', '"']
                    .into_iter()
                    .find(|&quote| !word.contains([quote, '\n', '\r', '\0']))
                {
                    Some(quote) => write!(text, " {quote}{word}{quote}"),
                    None => {
                        return refuse(format!(
                            "the word {}, which has both kinds of quote or a line end",
                            quoted(word)
                        ));
                    }
                },
            };
        }
        // NLTK reads no exponent, so a weight is written in full however small it is.
        let _ = match rule.weight {
            Some(weight) if weight < 0.0 => {
                return refuse(format!("the weight {weight:e}"));
            }
            Some(weight) => writeln!(text, " [{}]", weight.abs()),
            None => writeln!(text),
        };
    }
    Ok(text)
}
