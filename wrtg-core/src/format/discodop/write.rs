//! Writing disco-dop's format.

use super::read::{NORMALISED, is_count};
use crate::format::fault::{FormatError, Location, quoted};
use crate::format::lines::MARK;
use crate::format::rules::production;
use crate::format::{Production, Symbol};
use crate::grammar::{Names, Outline, PackedRules};
use alloc::{format, string::String, vec, vec::Vec};
use core::fmt::Write;

/// Whether a text can stand between two tabs.
fn is_field(text: &str) -> bool {
    !text.is_empty() && !text.contains(['\t', '\n', '\r', '\0'])
}

/// Whether the reader takes nothing off the ends of a label.
fn is_label(text: &str) -> bool {
    !text.starts_with([' ', MARK]) && !text.ends_with(' ')
}

/// The two files of a grammar whose nonterminals have these numbers of `components`.
pub(in crate::format) fn write(
    rules: &PackedRules,
    components: impl Fn(usize) -> usize,
) -> Result<(String, String), FormatError> {
    let (mut text, mut words, mut entries) =
        (String::new(), Names::default(), Vec::<String>::new());
    let totals = rules.totals();
    let mut is_in_rules = vec![false; totals.len()];
    for rule in 0..rules.len() {
        for child in rules.children(rule) {
            (is_in_rules[rules.lhs(rule)], is_in_rules[child]) = (true, true);
        }
    }
    for number in 0..rules.len() {
        let refuse = |what: String| {
            Err(Location::Rule(number).error(format!("disco-dop's format cannot hold {what}")))
        };
        let Production { lhs, rhs, weight, layout } = production(rules, number);
        let (weight, total) = (weight.unwrap_or(1.0), totals[rules.lhs(number)]);
        let texts = rhs.iter().map(|(Symbol::Nonterminal(text) | Symbol::Word(text))| text);
        let labels = rhs.iter().filter_map(|symbol| match symbol {
            Symbol::Nonterminal(label) => Some(label),
            Symbol::Word(_) => None,
        });
        if let Some(unfit) = texts.clone().chain([&lhs]).find(|text| !is_field(text)) {
            return refuse(format!("{}, which is empty or has a tab or a line end", quoted(unfit)));
        } else if let Some(unfit) = labels.chain([&lhs]).find(|label| !is_label(label)) {
            return refuse(format!("the name {}, with a blank at one end", quoted(unfit)));
        } else if (total - 1.0).abs() > NORMALISED || weight < 0.0 {
            return refuse(format!(
                "the weights of {}, which are no probabilities that sum to 1",
                quoted(&lhs)
            ));
        }
        let layout =
            layout.unwrap_or_else(|| vec![(0..rhs.len()).collect(); components(rules.lhs(number))]);
        let _ = match &rhs[..] {
            _ if layout.iter().any(Vec::is_empty) => {
                return refuse("an empty rule or component".into());
            }
            [Symbol::Word(_)] if lhs.contains(' ') && !is_in_rules[rules.lhs(number)] => {
                return refuse(format!("the tag {}, which has a blank", quoted(&lhs)));
            }
            [Symbol::Word(word)] => {
                let at = words.number(word);
                entries.resize_with(words.len(), || word.clone());
                write!(entries[at], "\t{lhs} {}", weight.abs())
            }
            _ if text.is_empty() && is_count(&lhs) => {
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
    let mut lexicon: String = entries.into_iter().map(|entry| entry + "\n").collect();
    if lexicon.starts_with(MARK) {
        // The reader drops one mark at the start of a file, and that must not be the word's.
        lexicon.insert(0, MARK);
    }
    Ok((text, lexicon))
}
