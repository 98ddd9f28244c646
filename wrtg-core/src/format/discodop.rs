//! disco-dop's format: a file of unary and binary rules with their yields, and a lexicon.

use super::decode::TextDecoder;
use super::fault::{FormatError, Place, quoted};
use super::lines::{Line, Lines};
use super::rules::{Rules, Twice, weight_of};
use super::weights::decimal;
use super::{Production, Symbol};
use crate::grammar::{Names, Weight};
use alloc::{format, string::String, vec, vec::Vec};
use core::fmt::Write;

const RULES: Option<&str> = Some("the rules");
const LEXICON: Option<&str> = Some("the lexicon");

/// Weights that sum to one this closely are left as they are, so that they read again unchanged.
const NORMALISED: f64 = 1e-12;

/// Reads a decimal, a hexadecimal float, or `a/b` as `a`.
fn weight(text: &str) -> Result<f64, String> {
    if let Some((count, total)) = text.split_once('/') {
        return decimal(total).and(decimal(count));
    }
    let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) else {
        return decimal(text);
    };
    let (digits, exponent) = digits.split_once(['p', 'P']).unwrap_or((digits, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = whole
        .chars()
        .chain(fraction.chars())
        .try_fold(0.0, |sum, c| Some(16.0 * sum + f64::from(c.to_digit(16)?)));
    let exponent = exponent.parse::<i16>().ok().zip(i16::try_from(fraction.len()).ok());
    let value = mantissa.zip(exponent).map(|(mantissa, (power, places))| {
        (mantissa, libm::scalbn(mantissa, i32::from(power) - 4 * i32::from(places)))
    });
    match value.filter(|_| whole.len() + fraction.len() > 0) {
        Some((mantissa, value)) if value.is_normal() || mantissa == 0.0 => Ok(value),
        _ => Err(format!(
            "the weight {} is no hexadecimal float within the normal range",
            quoted(text)
        )),
    }
}

fn read_weight(line: Line<'_>, text: &str) -> Result<Option<f64>, FormatError> {
    weight(text).map(Some).map_err(|cause| line.error(text, cause))
}

/// Whether a first field makes the rules BitPar's.
fn is_number(field: &str) -> bool {
    field.starts_with(|c: char| c.is_ascii_digit()) && weight(&field.replace(',', ".")).is_ok()
}

/// The rules of both files, with normalised weights.
pub(super) fn read(rules: &[u8], lexicon: &[u8]) -> Result<Rules, FormatError> {
    let (mut found, text) = (Rules::default(), TextDecoder::new().marked(rules, RULES)?);
    let mut is_bitpar = None;
    for line in Lines::new(&text, RULES) {
        let fields: Vec<&str> = line.text.split_whitespace().take(6).collect();
        let Some(&first) = fields.first() else { continue };
        let (weight, names, layout) = match (*is_bitpar.get_or_insert(is_number(first)), &fields[..]) {
            (true, [weight, names @ ..]) if (2..=3).contains(&names.len()) => (weight, names, None),
            (false, [names @ .., layout, weight]) if (2..=3).contains(&names.len()) => (weight, names, Some(read_yield(line, layout)?)),
            (true, _) => return Err(line.error(first, "expected a weight, a left side, and one or two nonterminals, as the first line has")),
            (false, _) => return Err(line.error(first, "expected a left side, one or two nonterminals, a yield and a weight, separated by tabs")),
        };
        let rule = (
            found.nonterminals.number(names[0]),
            names[1..].iter().map(|name| found.nonterminal(name)).collect(),
        );
        found.add(
            line.place(),
            rule,
            layout.as_deref(),
            read_weight(line, weight)?,
            Twice::AddUp,
        )?;
    }
    let text = TextDecoder::new().marked(lexicon, LEXICON)?;
    for line in Lines::new(&text, LEXICON).filter(|line| !line.text.trim().is_empty()) {
        let entry = line.text.trim_matches([' ', '\t']);
        let (word, tags) = entry
            .split_once([' ', '\t'])
            .ok_or_else(|| line.error(entry, "expected a word, then each tag with its weight"))?;
        let mut fields = tags.split_whitespace();
        while let Some(tag) = fields.next() {
            let weight = fields.next().ok_or_else(|| {
                line.error(
                    tag,
                    format!("the tag {} has no weight; a word holds no blank", quoted(tag)),
                )
            })?;
            let rule = (found.nonterminals.number(tag), vec![found.word(word)]);
            found.add(line.place(), rule, None, read_weight(line, weight)?, Twice::AddUp)?;
        }
    }
    let totals = found.totals();
    for at in 0..found.list.len() {
        let (lhs, weight) = (found.list[at].lhs, weight_of(&found.list[at]).unwrap_or(1.0));
        let total = totals[lhs].map_or(1.0, |total| total.0);
        if !(total.is_normal() && (weight == 0.0 || (weight / total).is_normal())) {
            let name = quoted(found.nonterminals.name(lhs));
            return Err(found.place(at).error(format!(
                "the weights of {name} sum to {total:e}, and cannot be normalised"
            )));
        } else if (total - 1.0).abs() > NORMALISED {
            found.list[at].weight = Weight::constant(weight / total);
        }
    }
    Ok(found)
}

fn read_yield(line: Line<'_>, text: &str) -> Result<Vec<Vec<usize>>, FormatError> {
    let digit = |c: char| c.to_digit(2).map(|digit| digit as usize);
    let component = |digits: &str| {
        digits.chars().map(digit).collect::<Option<Vec<_>>>().filter(|places| !places.is_empty())
    };
    let layout = text.split(',').map(component).collect::<Option<_>>();
    layout.ok_or_else(|| {
        line.error(
            text,
            format!(
                "{} is no yield; expected digits 0 and 1, with commas between components",
                quoted(text)
            ),
        )
    })
}

/// The two files of a grammar whose nonterminals have these numbers of `components`.
pub(super) fn write(
    rules: &Rules,
    components: impl Fn(usize) -> usize,
) -> Result<(String, String), FormatError> {
    let (mut text, mut words, mut entries) =
        (String::new(), Names::default(), Vec::<String>::new());
    let totals = rules.totals();
    for (number, written) in rules.list.iter().enumerate() {
        let refuse = |what: String| {
            Err(Place::Rule(number).error(format!("disco-dop's format cannot hold {what}")))
        };
        let Production { lhs, rhs, weight, layout } = rules.production(number);
        let (weight, total) =
            (weight.unwrap_or(1.0), totals[written.lhs].map_or(1.0, |total| total.0));
        let texts = rhs.iter().map(|(Symbol::Nonterminal(text) | Symbol::Word(text))| text);
        let is_unfit = |text: &&String| {
            text.is_empty()
                || text.contains(|c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}')
        };
        if let Some(unfit) = texts.clone().chain([&lhs]).find(is_unfit) {
            return refuse(format!("{}, which is empty or has a blank", quoted(unfit)));
        } else if (total - 1.0).abs() > NORMALISED || decimal(&format!("{weight}")).is_err() {
            return refuse(format!(
                "the weights of {}, which are no probabilities that sum to 1",
                quoted(&lhs)
            ));
        }
        let layout =
            layout.unwrap_or_else(|| vec![(0..rhs.len()).collect(); components(written.lhs)]);
        let _ = match &rhs[..] {
            _ if layout.iter().any(Vec::is_empty) => {
                return refuse("an empty rule or component".into());
            }
            [Symbol::Word(word)] => {
                let at = words.number(word);
                entries.resize(words.len(), word.clone());
                write!(entries[at], "\t{lhs} {}", weight.abs())
            }
            _ if text.is_empty() && is_number(&lhs) => {
                return refuse(format!("the number {} as its first name", quoted(&lhs)));
            }
            [Symbol::Nonterminal(_)] | [Symbol::Nonterminal(_), Symbol::Nonterminal(_)] => {
                let digits = layout.iter().map(|places| {
                    places.iter().map(|&place| if place == 0 { '0' } else { '1' }).collect()
                });
                let (names, digits) = (
                    texts.cloned().collect::<Vec<_>>().join("\t"),
                    digits.collect::<Vec<String>>().join(","),
                );
                writeln!(text, "{lhs}\t{names}\t{digits}\t{}", weight.abs())
            }
            _ => {
                return refuse(
                    "a rule that is neither one word nor one or two nonterminals".into(),
                );
            }
        };
    }
    Ok((text, entries.into_iter().map(|entry| entry + "\n").collect()))
}
