//! NLTK's format: `A -> B 'word' [0.5] | "other" [0.5]`.

use super::decode::TextDecoder;
use super::fault::{FormatError, Place, quoted};
use super::lines::{Line, Lines};
use super::rules::{Rules, Twice};
use super::weights::decimal;
use super::{Production, Symbol};
use crate::grammar::Argument;
use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;

/// What a word processor makes of quotes.
const CURLY_QUOTES: [char; 5] = ['‘', '’', '“', '”', '„'];

/// Whether a character ends a name.
fn ends_name(c: char) -> bool {
    matches!(c, '\'' | '"' | '|' | '[' | ']' | '#' | '\\')
        || c.is_whitespace()
        || c.is_control()
        || CURLY_QUOTES.contains(&c)
}

/// The name at the start of `text`, and what follows it without blanks.
fn split_name(text: &str) -> (&str, &str) {
    let (name, rest) = text.split_at(text.find(ends_name).unwrap_or(text.len()));
    (name, rest.trim_start())
}

fn is_end(text: &str) -> bool {
    text.is_empty() || text.starts_with('#')
}

/// The alternative that is being read.
struct Open {
    lhs: usize,
    rhs: Vec<Argument>,
    weight: Option<f64>,
    place: Place,
}

#[derive(Default)]
struct Reader {
    rules: Rules,
    open: Option<Open>,
    start: Option<(String, Place)>,
}

/// The rules of a file, its start, and where that is named.
pub(super) fn read(bytes: &[u8]) -> Result<(Rules, String, Place), FormatError> {
    let (text, mut reader, mut is_continued) =
        (TextDecoder::new().marked(bytes, None)?, Reader::default(), false);
    for line in Lines::new(&text, None).map(Line::unmarked) {
        let text = line.text.trim_start();
        if text.starts_with('#') {
            continue;
        }
        is_continued = match text.chars().next() {
            None => false,
            Some(first) if is_continued || first == '|' => reader.symbols(line, text)?,
            Some('%') => reader.directive(line, text).map(|()| false)?,
            Some(_) => reader.statement(line, text)?,
        };
    }
    reader.close()?;
    let first = reader
        .rules
        .list
        .first()
        .map(|rule| (reader.rules.nonterminals.name(rule.lhs).into(), Place::Nowhere));
    let first =
        first.ok_or_else(|| Place::Nowhere.error("the file has no rule, such as `S -> NP VP`"))?;
    let (start, place) = reader.start.unwrap_or(first);
    Ok((reader.rules, start, place))
}

impl Reader {
    fn close(&mut self) -> Result<(), FormatError> {
        let Some(Open { lhs, rhs, weight, place }) = self.open.take() else { return Ok(()) };
        self.rules.add(place, (lhs, rhs), None, weight, Twice::KeepFirst)
    }

    fn begin(&mut self, lhs: usize, line: Line<'_>) -> Result<(), FormatError> {
        self.close()?;
        self.open = Some(Open { lhs, rhs: Vec::new(), weight: None, place: line.place() });
        Ok(())
    }

    fn directive(&mut self, line: Line<'_>, text: &str) -> Result<(), FormatError> {
        let (directive, rest) = split_name(text[1..].trim_start());
        let (name, after) = split_name(rest);
        if directive != "start" {
            return Err(
                line.error(text, "the only directive is `%start`, and a comment starts with `#`")
            );
        } else if name.is_empty() || !is_end(after) {
            return Err(line.error(rest, "`%start` takes the name of one nonterminal"));
        }
        self.start = Some((name.into(), line.place()));
        Ok(())
    }

    /// Reads a line that starts a rule, and says whether the next line continues it.
    fn statement(&mut self, line: Line<'_>, text: &str) -> Result<bool, FormatError> {
        let (mut lhs, mut rest) = split_name(text);
        // A name may hold `->`, so an arrow that touches it counts only if no other follows.
        if let Some(arrow) = lhs.find("->").filter(|_| !rest.starts_with("->")) {
            (lhs, rest) = text.split_at(arrow);
        }
        if lhs.is_empty() {
            return Err(line.error(text, "expected the nonterminal that the rule defines"));
        }
        let Some(rest) = rest.strip_prefix("->") else {
            let advice =
                "to go on with the rule above, end its line with `\\` or start this one with `|`";
            let advice = if self.open.is_some() && !rest.contains(['>', '=', '→']) {
                advice
            } else {
                "a rule is `A -> B 'word'`"
            };
            return Err(line.error(rest, format!("expected `->` after {}; {advice}", quoted(lhs))));
        };
        let lhs = self.rules.nonterminals.number(lhs);
        self.begin(lhs, line)?;
        self.symbols(line, rest.trim_start())
    }

    /// Reads the right side up to the end of the line, and says whether the next line continues it.
    fn symbols(&mut self, line: Line<'_>, mut text: &str) -> Result<bool, FormatError> {
        while let Some(first) = text.chars().next().filter(|_| !is_end(text)) {
            let fault = |cause: &str| Err(line.error(text, cause));
            let Some(open) = &mut self.open else { return fault("this `|` has no rule before it") };
            let after = &text[first.len_utf8()..];
            let rest = match first {
                '|' => {
                    let lhs = open.lhs;
                    self.begin(lhs, line)?;
                    after
                }
                '\\' if is_end(after.trim_start()) => return Ok(true),
                '\\' => return fault("`\\` continues a line, and stands only at its end"),
                '\'' | '"' => {
                    let Some((word, rest)) = after.split_once(first) else {
                        return fault(&format!(
                            "this {first} is never closed; there are no escapes, and a name cannot hold a quote"
                        ));
                    };
                    open.rhs.push(self.rules.word(word));
                    rest
                }
                '[' => {
                    let Some((weight, rest)) = after.split_once(']') else {
                        return fault("this `[` is never closed");
                    };
                    let weight =
                        decimal(weight.trim()).map_err(|cause| line.error(after, cause))?;
                    if open.weight.replace(weight).is_some() {
                        return fault("this alternative has a second weight; is a `|` missing?");
                    }
                    rest
                }
                _ if CURLY_QUOTES.contains(&first) => {
                    return fault("this is a typographic quote; put a word between ' or \"");
                }
                _ if ends_name(first) => {
                    return fault(&format!(
                        "{} cannot stand here",
                        quoted(&text[..first.len_utf8()])
                    ));
                }
                _ if split_name(text).0 == "->" => {
                    return fault("this is a second `->`; start each rule on a line of its own");
                }
                _ => {
                    let (name, rest) = split_name(text);
                    open.rhs.push(self.rules.nonterminal(name));
                    rest
                }
            };
            text = rest.trim_start();
        }
        Ok(false)
    }
}

/// The text of a grammar, one rule per line.
pub(super) fn write(
    start: &str,
    rules: impl Iterator<Item = Production>,
) -> Result<String, FormatError> {
    let mut text = format!("%start {start}\n");
    for (number, rule) in rules.enumerate() {
        let refuse = |what: String| {
            Err(Place::Rule(number).error(format!("NLTK's format cannot hold {what}")))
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
        let _ = match rule.weight {
            Some(weight) if decimal(&format!("{weight}")).is_err() => {
                return refuse(format!("the weight {weight:e}"));
            }
            Some(weight) => writeln!(text, " [{}]", weight.abs()),
            None => writeln!(text),
        };
    }
    Ok(text)
}
