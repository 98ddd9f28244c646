//! Reading NLTK's format.

use super::scanner::{CURLY_QUOTES, Scanner, ends_name};
use crate::format::decode::TextDecoder;
use crate::format::fault::{FormatError, Location, quoted};
use crate::format::rules::RuleCollector;
use crate::format::weights::decimal;
use crate::grammar::{Outline, PackedSymbol};
use alloc::{format, string::String, vec::Vec};

/// The alternative that is being read.
struct Open {
    lhs: usize,
    rhs: Vec<PackedSymbol>,
    weight: Option<f64>,
    place: Location,
}

struct NltkReader<'t> {
    scanner: Scanner<'t>,
    found: RuleCollector,
    open: Option<Open>,
    start: Option<(&'t str, Location)>,
}

/// The rules of a file, its start, and where that is named.
pub(in crate::format) fn read(
    bytes: &[u8],
) -> Result<(RuleCollector, String, Location), FormatError> {
    let text = TextDecoder::new().marked(bytes, None)?;
    let no_rule = || Location::Nowhere.error("the file has no rule, such as `S -> NP VP`");
    let scanner = Scanner::new(&text).ok_or_else(no_rule)?;
    let mut reader =
        NltkReader { scanner, found: RuleCollector::default(), open: None, start: None };
    loop {
        match reader.scanner.peek() {
            Some('%') => reader.directive()?,
            Some('|') => reader.right_side()?,
            _ => reader.rule()?,
        }
        if !reader.scanner.next_statement() {
            break;
        }
    }
    reader.close()?;
    let rules = &reader.found.rules;
    let first = (rules.len() > 0).then(|| rules.lhs(0)).ok_or_else(no_rule)?;
    let first = (rules.nonterminals.name(first), Location::Nowhere);
    let (start, place) = reader.start.unwrap_or(first);
    let start = start.into();
    Ok((reader.found, start, place))
}

impl NltkReader<'_> {
    fn close(&mut self) -> Result<(), FormatError> {
        let Some(Open { lhs, rhs, weight, place }) = self.open.take() else { return Ok(()) };
        self.found.add(place, (lhs, &rhs), None, weight)
    }

    fn begin(&mut self, lhs: usize, place: Location) -> Result<(), FormatError> {
        self.close()?;
        self.open = Some(Open { lhs, rhs: Vec::new(), weight: None, place });
        Ok(())
    }

    fn directive(&mut self) -> Result<(), FormatError> {
        let at_percent = self.scanner.clone();
        self.scanner.skip(1);
        if self.scanner.name() != "start" {
            let cause = "the only directive is `%start`, and a comment starts with `#`";
            return Err(at_percent.error(cause));
        }
        let at_name = self.scanner.clone();
        let name = self.scanner.name();
        if name.is_empty() || self.scanner.peek().is_some() {
            return Err(at_name.error("`%start` takes the name of one nonterminal"));
        }
        self.start = Some((name, at_percent.place()));
        Ok(())
    }

    fn rule(&mut self) -> Result<(), FormatError> {
        let at_name = self.scanner.clone();
        let mut lhs = self.scanner.name();
        // A name may hold `->`, so an arrow that touches it counts only if no other follows.
        if let Some(arrow) = lhs.find("->").filter(|_| !self.scanner.rest().starts_with("->")) {
            lhs = &lhs[..arrow];
            self.scanner = at_name.clone();
            self.scanner.skip(arrow);
        }
        if lhs.is_empty() {
            let found = quoted(at_name.rest());
            return Err(at_name
                .error(format!("expected the nonterminal that the rule defines, not {found}")));
        }
        let rest = self.scanner.rest();
        if !rest.starts_with("->") {
            let advice = if self.open.is_some() && !rest.contains(['>', '=', '→']) {
                "to go on with the rule above, end its line with `\\` or start this one with `|`"
            } else {
                "a rule is `A -> B 'word'`"
            };
            let cause = format!("expected `->` after {}; {advice}", quoted(lhs));
            return Err(self.scanner.error(cause));
        }
        self.scanner.skip("->".len());
        let lhs = self.found.rules.nonterminals.number(lhs);
        self.begin(lhs, at_name.place())?;
        self.right_side()
    }

    /// Reads alternatives up to the end of the statement.
    fn right_side(&mut self) -> Result<(), FormatError> {
        while let Some(first) = self.scanner.peek() {
            let scanner = &mut self.scanner;
            let Some(open) = &mut self.open else {
                return Err(scanner.error("this `|` has no rule before it"));
            };
            match first {
                '|' => {
                    let (lhs, place) = (open.lhs, scanner.place());
                    scanner.skip(1);
                    self.begin(lhs, place)?;
                }
                '\'' | '"' => open.rhs.push(self.found.word(&scanner.word(first)?)),
                '[' => {
                    let Some((text, _)) = scanner.rest()[1..].split_once(']') else {
                        return Err(scanner.error("this `[` is never closed"));
                    };
                    let weight =
                        decimal(text.trim()).map_err(|cause| scanner.error_ahead(1, cause))?;
                    if open.weight.replace(weight).is_some() {
                        let cause = "this alternative has a second weight; is a `|` missing?";
                        return Err(scanner.error(cause));
                    }
                    scanner.skip(text.len() + "[]".len());
                }
                _ if ends_name(first) => return Err(scanner.error(misplaced(first))),
                '-' if scanner.peek_name() == "->" => {
                    let cause = "this is a second `->`; start each rule on a line of its own";
                    return Err(scanner.error(cause));
                }
                _ => open.rhs.push(self.found.nonterminal(scanner.name())),
            }
        }
        Ok(())
    }
}

/// What is wrong with a character that starts no symbol.
fn misplaced(c: char) -> String {
    match c {
        '\\' => "`\\` continues a line, and stands only at its end".into(),
        _ if CURLY_QUOTES.contains(&c) => {
            "this is a typographic quote; put a word between ' or \"".into()
        }
        _ => format!("{} cannot stand here", quoted(c.encode_utf8(&mut [0; 4]))),
    }
}
