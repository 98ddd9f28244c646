//! Reading disco-dop's format, and BitPar's.
//!
//! Only a tab ends a word or a label, so `New York` is one word. People also type these files with
//! spaces, so a line that makes no sense by its tabs is split at its spaces too.

use crate::format::decode::TextDecoder;
use crate::format::fault::{FormatError, quoted};
use crate::format::lines::{Line, Lines, MARK};
use crate::format::rules::RuleCollector;
use crate::format::weights::count;
use crate::grammar::Outline;
use alloc::{format, vec::Vec};

const RULES: Option<&str> = Some("the rules");
const LEXICON: Option<&str> = Some("the lexicon");

const BLANKS: [char; 2] = [' ', '\t'];

/// Weights that sum to one this closely are left as they are, so that they read again unchanged.
pub(super) const NORMALISED: f64 = 1e-12;

/// The rules of both files, with normalised weights.
pub(in crate::format) fn read(
    rules: &[u8],
    lexicon: &[u8],
    start: &str,
) -> Result<RuleCollector, FormatError> {
    let mut found = RuleCollector::default();
    read_rules(&mut found, &TextDecoder::new().marked(rules, RULES)?, start)?;
    read_lexicon(&mut found, &TextDecoder::new().marked(lexicon, LEXICON)?)?;
    normalise(&mut found)?;
    Ok(found)
}

fn read_weight(line: Line<'_>, text: &str) -> Result<Option<f64>, FormatError> {
    count(text).map(Some).map_err(|cause| line.error(text, cause))
}

/// The first few fields of a line, without the spaces that pad them.
fn fields<'t>(line: Line<'t>, separators: &[char]) -> Vec<&'t str> {
    let fields = line.text.split(separators).map(|field| field.trim_matches(' '));
    fields.filter(|field| !field.is_empty()).take(6).collect()
}

/// Whether a field is meant as a number, even one that is then refused.
fn is_number(field: &str) -> bool {
    count(&field.trim_start_matches('-').replace(',', ".")).is_ok()
}

/// Whether a field is a number that starts with a digit. As the first, it makes a file BitPar's.
pub(super) fn is_count(field: &str) -> bool {
    field.starts_with(|c: char| c.is_ascii_digit()) && is_number(field)
}

/// Whether fields are a left side, its children, a yield for so many children, and a weight.
fn has_yield(fields: &[&str]) -> bool {
    match fields {
        [_, _, unary, weight] => unary.chars().all(|c| "0,".contains(c)) && is_number(weight),
        [_, _, _, binary, weight] => binary.chars().all(|c| "01,".contains(c)) && is_number(weight),
        _ => false,
    }
}

/// Whether the first line is a rule of BitPar's. A field such as `.5` may also be a label.
fn starts_bitpar(line: Line<'_>) -> bool {
    let (by_tabs, by_blanks) = (fields(line, &['\t']), fields(line, &BLANKS));
    if has_yield(&by_tabs) {
        is_count(by_tabs[0])
    } else {
        is_count(by_blanks[0]) || (is_number(by_blanks[0]) && !has_yield(&by_blanks))
    }
}

fn read_rules(found: &mut RuleCollector, text: &str, start: &str) -> Result<(), FormatError> {
    // A mark before a left side comes from joining two files, unless such a label is in use.
    let labels_have_marks = start.starts_with(MARK) || text.contains("\t\u{feff}");
    let lines = Lines::new(text, RULES);
    let lines = lines.map(|line| if labels_have_marks { line } else { line.unmarked() });
    let mut lines = lines.filter(|line| !line.text.trim().is_empty()).peekable();
    let is_bitpar = lines.peek().is_some_and(|&first| starts_bitpar(first));
    let makes_sense = |fields: &[&str]| match fields {
        [weight, _, _] | [weight, _, _, _] if is_bitpar => is_number(weight),
        _ => !is_bitpar && has_yield(fields),
    };
    for line in lines {
        let mut fields = fields(line, &['\t']);
        if line.text.contains(' ') && !makes_sense(&fields) {
            // If neither way makes sense, the tabs point to the fault, provided there are enough.
            let by_blanks = self::fields(line, &BLANKS);
            if makes_sense(&by_blanks) || fields.len() < 4 {
                fields = by_blanks;
            }
        }
        let (weight, names, layout) = match (is_bitpar, &fields[..]) {
            (true, [weight, names @ ..]) if (2..=3).contains(&names.len()) => (weight, names, None),
            (false, [names @ .., layout, weight]) if (2..=3).contains(&names.len()) => {
                (weight, names, Some(read_yield(line, layout)?))
            }
            (true, _) => {
                let cause = "expected a weight, a left side, and one or two nonterminals, as the first line has";
                return Err(line.error(fields[0], cause));
            }
            (false, _) => {
                let cause = "expected a left side, one or two nonterminals, a yield and a weight, separated by tabs";
                return Err(line.error(fields[0], cause));
            }
        };
        let lhs = found.rules.nonterminals.number(names[0]);
        let rhs: Vec<_> = names[1..].iter().map(|name| found.nonterminal(name)).collect();
        found.add(line.place(), (lhs, &rhs), layout.as_deref(), read_weight(line, weight)?)?;
    }
    Ok(())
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

fn read_lexicon(found: &mut RuleCollector, text: &str) -> Result<(), FormatError> {
    let is_blank = |c: char| c.is_whitespace() || c == MARK;
    for line in Lines::new(text, LEXICON).filter(|line| !line.text.chars().all(is_blank)) {
        let entry = line.text.trim_start_matches('\t').trim_end_matches(BLANKS);
        let (word, tags) = (entry.split_once('\t'))
            .or_else(|| entry.trim_start_matches(' ').split_once(' '))
            .ok_or_else(|| line.error(entry, "expected a word, then each tag with its weight"))?;
        if word.starts_with(' ') != word.ends_with(' ') {
            let cause = "includes a blank at one end, since only a tab ends a word";
            found.warnings.add(line.place(), || format!("the word {} {cause}", quoted(word)));
        } else if word.starts_with(MARK) && text.starts_with(MARK) && line.number > 1 {
            let cause = "includes a byte-order mark; if two files were joined here, remove it";
            found.warnings.add(line.place(), || format!("the word {} {cause}", quoted(word)));
        }
        read_tags(found, line, word, tags)?;
    }
    Ok(())
}

/// Reads the tags of a word, each with its weight.
fn read_tags(
    found: &mut RuleCollector,
    line: Line<'_>,
    word: &str,
    tags: &str,
) -> Result<(), FormatError> {
    let (word, mut tag) = (found.word(word), None);
    for field in tags.split('\t').map(|field| field.trim_matches(' ')) {
        // BitPar allows several tags between two tabs, so a tag has a space only if a rule says so.
        let is_one_tag = field.rsplit_once(' ').is_some_and(|(tag, _)| {
            tag.contains(' ') && found.rules.nonterminals.find(tag).is_some()
        });
        let (first, rest) = match field.rsplit_once(' ') {
            Some((tag, weight)) if is_one_tag => (Some(tag), weight),
            _ => (None, field),
        };
        for part in first.into_iter().chain(rest.split(' ')).filter(|part| !part.is_empty()) {
            match tag.take() {
                None => tag = Some(part),
                Some(tag) => {
                    let lhs = found.rules.nonterminals.number(tag);
                    found.add(line.place(), (lhs, &[word]), None, read_weight(line, part)?)?;
                }
            }
        }
    }
    let Some(tag) = tag else { return Ok(()) };
    Err(line.error(tag, format!("the tag {} has no weight; a tab ends the word", quoted(tag))))
}

/// Divides each weight by the sum over its left side.
fn normalise(found: &mut RuleCollector) -> Result<(), FormatError> {
    let totals = found.rules.totals();
    for rule in 0..found.rules.len() {
        let (lhs, weight) = (found.rules.lhs(rule), found.rules.weight(rule).unwrap_or(1.0));
        let total = totals[lhs];
        let has_sum = total.is_finite() && total > 0.0;
        if !(has_sum && (weight == 0.0 || weight / total > 0.0)) {
            let name = quoted(found.rules.nonterminals.name(lhs));
            let cause = if has_sum { ": this rule's share is too small for an f64" } else { "" };
            return Err(found.origins.of(rule).error(format!(
                "the weights of {name} sum to {total:e}, and cannot be normalised{cause}"
            )));
        } else if (total - 1.0).abs() > NORMALISED {
            found.rules.set_weight(rule, weight / total);
        }
    }
    Ok(())
}
