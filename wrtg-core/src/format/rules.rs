//! Collecting rules from any source into a draft, and checking it.

use super::fault::{FormatError, Place, Warning, quoted};
use super::{Production, Symbol};
use crate::grammar::{self, Argument, Draft, Language, Names, Problem, Weight, check};
use alloc::{format, string::String, vec, vec::Vec};
use core::hash::BuildHasher;
use hashbrown::{DefaultHashBuilder, HashTable};

/// How far from one the weights of a nonterminal may sum without a warning.
const TOLERANCE: f64 = 1e-6;

/// The rules of a grammar, with where each came from.
#[derive(Clone, Default)]
pub(super) struct Rules {
    pub nonterminals: Names,
    pub words: Names,
    pub list: Vec<grammar::Production>,
    places: Vec<Place>,
    warnings: Vec<Warning>,
    table: HashTable<(usize, u64)>,
    hasher: DefaultHashBuilder,
}

pub(super) fn weight_of(rule: &grammar::Production) -> Option<f64> {
    if let Weight::Constant(weight, _) = rule.weight { Some(weight) } else { None }
}

impl Rules {
    pub fn nonterminal(&mut self, name: &str) -> Argument {
        Argument::child(self.nonterminals.number(name))
    }

    pub fn word(&mut self, word: &str) -> Argument {
        Argument::word(self.words.number(word))
    }

    /// Adds a rule. Its layout is as in [`Production`].
    pub fn add(
        &mut self,
        place: Place,
        (lhs, rhs): (usize, Vec<Argument>),
        layout: Option<&[Vec<usize>]>,
        weight: Option<f64>,
    ) -> Result<(), FormatError> {
        if weight.is_some_and(|weight| !weight.is_finite()) {
            return Err(place.error("the weight is NaN or infinite"));
        }
        let mut rule =
            grammar::Production::plain(lhs, rhs, weight.map_or(Weight::One, Weight::constant));
        let is_concatenation = |layout: &&[Vec<usize>]| matches!(layout, [only] if only.iter().copied().eq(0..rule.arguments.len()));
        if let Some(layout) = layout.filter(|layout| !is_concatenation(layout)) {
            rule.layout =
                Some(pieces(layout, &rule.arguments).map_err(|cause| place.error(cause))?);
        }
        let hash = self.hasher.hash_one((lhs, &rule.arguments, &rule.layout));
        let is_same = |other: &grammar::Production| {
            (other.lhs, &other.arguments, &other.layout) == (lhs, &rule.arguments, &rule.layout)
        };
        let Some(&(first, _)) =
            self.table.find(hash, |entry| entry.1 == hash && is_same(&self.list[entry.0]))
        else {
            self.table.insert_unique(hash, (self.list.len(), hash), |entry| entry.1);
            self.list.push(rule);
            self.places.push(place);
            return Ok(());
        };
        let (earlier, name) =
            (format!("{:#}", self.places[first]), quoted(self.nonterminals.name(lhs)));
        let earlier = earlier.trim_end_matches(": ");
        let (sum, outcome) = match (weight_of(&self.list[first]), weight) {
            (None, None) => (None, "the two are one rule"),
            (Some(a), Some(b)) => (Some(a + b), "their weights add up"),
            (Some(only), None) | (None, Some(only)) => {
                (Some(only + 1.0), "their weights add up, and the one without a weight weighs 1")
            }
        };
        if sum.is_some_and(|sum| !sum.is_finite()) {
            return Err(
                place.error(format!("the weights of this rule and {earlier} add up to infinity"))
            );
        }
        let cause = format!("this rule of {name} is a duplicate (see {earlier}); {outcome}");
        self.list[first].weight = sum.map_or(Weight::One, Weight::constant);
        self.warnings.push(place.warning(cause));
        Ok(())
    }

    /// Notes something doubtful that shows while the rules are read.
    pub fn warn(&mut self, place: Place, cause: String) {
        self.warnings.push(place.warning(cause));
    }

    pub fn add_production(&mut self, place: Place, rule: &Production) -> Result<(), FormatError> {
        let lhs = self.nonterminals.number(&rule.lhs);
        let rhs = rule.rhs.iter().map(|symbol| match symbol {
            Symbol::Nonterminal(name) => self.nonterminal(name),
            Symbol::Word(word) => self.word(word),
        });
        let rhs = rhs.collect();
        self.add(place, (lhs, rhs), rule.layout.as_deref(), rule.weight)
    }

    pub fn production(&self, number: usize) -> Production {
        let rule = &self.list[number];
        let rhs = rule.arguments.iter().filter_map(|argument| match argument {
            Argument::Child { nonterminal, .. } => {
                Some(Symbol::nonterminal(self.nonterminals.name(*nonterminal)))
            }
            Argument::Terminal(word) => Some(Symbol::word(self.words.name(word.id))),
            Argument::Leaf(_) => None,
        });
        let component = |pieces: &Vec<(usize, usize)>| pieces.iter().map(|piece| piece.0).collect();
        let layout = rule.layout.as_ref().map(|layout| layout.iter().map(component).collect());
        Production {
            lhs: self.nonterminals.name(rule.lhs).into(),
            rhs: rhs.collect(),
            weight: weight_of(rule),
            layout,
        }
    }

    /// For each nonterminal, the sum of its weights and its first rule, if it has one.
    pub fn totals(&self) -> Vec<Option<(f64, usize)>> {
        let mut totals = vec![None; self.nonterminals.len()];
        for (at, rule) in self.list.iter().enumerate() {
            totals[rule.lhs].get_or_insert((0.0, at)).0 += weight_of(rule).unwrap_or(1.0);
        }
        totals
    }

    /// The place of a rule.
    pub fn place(&self, rule: usize) -> Place {
        self.places[rule]
    }

    /// The draft with this start, the components of its nonterminals, and the warnings.
    pub fn check(
        &self,
        start: &str,
        named_at: Place,
    ) -> Result<(Draft, Vec<usize>, Vec<Warning>), FormatError> {
        let totals = self.totals();
        let Some(start) = self.nonterminals.find(start).filter(|&start| totals[start].is_some())
        else {
            return Err(named_at.error(format!("the start {} has no rule", quoted(start))));
        };
        let nonterminals =
            (0..totals.len()).map(|at| (String::from(self.nonterminals.name(at)), 0)).collect();
        let rules = self.list.clone();
        let draft = Draft {
            language: Language::Strings,
            tracks: vec![0],
            nonterminals,
            operators: Vec::new(),
            start,
            rules,
        };
        let checked = check(&draft);
        let name = |nonterminal: usize| quoted(self.nonterminals.name(nonterminal));
        let defined_at = |nonterminal: usize| totals[nonterminal].map(|total| self.places[total.1]);

        let mut warnings = self.warnings.clone();
        let (mut is_reported, mut is_weighted) =
            (vec![false; totals.len()], vec![false; totals.len()]);
        for (rule, place) in self.list.iter().zip(&self.places) {
            is_weighted[rule.lhs] |= weight_of(rule).is_some();
            for child in rule.children().filter(|&child| totals[child].is_none()) {
                if !core::mem::replace(&mut is_reported[child], true) {
                    let advice = match self.nonterminals.name(child) {
                        _ if !matches!(place, Place::Text(None, ..)) => "",
                        ";" => "; a rule ends with its line",
                        name if name.starts_with(|c: char| c == '@' || c.is_ascii_digit()) => {
                            "; a weight stands in brackets, as in `[0.5]`"
                        }
                        _ => "; a word stands in quotes",
                    };
                    warnings.push(place.warning(format!(
                        "the nonterminal {} is undefined, and derives nothing{advice}",
                        name(child)
                    )));
                }
            }
        }
        for problem in &checked.problems {
            let (rule, nonterminal, found) = match *problem {
                Problem::Unproductive(at, true) => {
                    warnings.extend(defined_at(at).map(|place| {
                        place.warning(format!("{} derives nothing: it has no base case", name(at)))
                    }));
                    continue;
                }
                Problem::Unreachable(at) => {
                    warnings.extend(defined_at(at).map(|place| {
                        place.warning(format!("{} is unreachable from the start", name(at)))
                    }));
                    continue;
                }
                Problem::FanOut { rule, found } => (rule, self.list[rule].lhs, found),
                Problem::ChildFanOut { rule, argument, found } => {
                    match self.list[rule].arguments[argument] {
                        Argument::Child { nonterminal, .. } => (rule, nonterminal, found),
                        _ => continue,
                    }
                }
                Problem::StartFanOut => {
                    let (name, found) = (name(start), checked.components[start]);
                    return Err(named_at.error(format!(
                        "the start {name} has fan-out {found}, but a sentence is one string"
                    )));
                }
                _ => continue,
            };
            let (name, elsewhere) = (name(nonterminal), checked.components[nonterminal]);
            return Err(self.places[rule]
                .error(format!("{name} has fan-out {found} here, but {elsewhere} elsewhere")));
        }
        let is_weighted_file = is_weighted.contains(&true);
        for (rule, place) in self.list.iter().zip(&self.places) {
            if is_weighted_file && weight_of(rule).is_none() && matches!(place, Place::Text(..)) {
                // That its sum is off would only say the same again.
                is_weighted[rule.lhs] = false;
                warnings.push(place.warning(format!(
                    "this rule of {} has no weight, so it weighs 1, where NLTK reads 0",
                    name(rule.lhs)
                )));
            }
        }
        for (at, &(total, first)) in
            totals.iter().enumerate().filter_map(|(at, total)| Some((at, total.as_ref()?)))
        {
            if is_weighted[at] && (total - 1.0).abs() > TOLERANCE {
                warnings.push(self.places[first].warning(format!(
                    "the weights of {} sum to {}, not to 1",
                    name(at),
                    total as f32
                )));
            }
        }
        Ok((draft, checked.components, warnings))
    }
}

/// Gives each place in a layout the next component of its symbol.
fn pieces(layout: &[Vec<usize>], symbols: &[Argument]) -> Result<Vec<Vec<(usize, usize)>>, String> {
    let (mut used, mut components) = (vec![0; symbols.len()], Vec::new());
    for places in layout {
        let piece = |&at: &usize| match symbols.get(at) {
            None => Err(format!(
                "the layout names symbol {at}, but the rule has only {}",
                symbols.len()
            )),
            Some(Argument::Terminal(_)) if used[at] > 0 => {
                Err(format!("the layout uses the word at {at} twice"))
            }
            Some(_) => {
                used[at] += 1;
                Ok((at, used[at] - 1))
            }
        };
        components.push(places.iter().map(piece).collect::<Result<_, _>>()?);
    }
    match used.iter().position(|&count| count == 0) {
        Some(at) => Err(format!("the layout does not use symbol {at}")),
        None if layout.is_empty() => Err("the layout has no component".into()),
        None => Ok(components),
    }
}
