//! From a checked draft to a model.

use super::binarise::binarise;
use super::components::Adjacency;
use super::lay_out::{Facts, lay_out};
use super::yields::Yields;
use super::*;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// Analyses a draft whose problems are all harmless. `components` is what the check inferred.
pub fn compile(mut draft: Draft, mut components: Vec<usize>) -> Model {
    let (user_rules, user_nonterminals) = (draft.rules.len(), draft.nonterminals.len());
    let monadic = draft.rules.iter().all(|rule| rule.children().count() <= 1);
    binarise(&mut draft, &mut components);
    let yields = Yields::of(&draft, &components);
    // The ranges of nonterminal `n` are numbered from `first_ranges[n]` to `first_ranges[n + 1]`.
    let (indices, mut first_ranges) = (draft.indices(), vec![0]);
    for (at, count) in indices.iter().enumerate() {
        first_ranges.push(first_ranges[at] + count);
    }
    let lengths = draft.rules.iter().flat_map(|rule| &rule.arguments).filter_map(Argument::range);
    let ranges = lengths.max().map_or(first_ranges[indices.len()], |last| last + 1);
    let known = Known { components: &components, first_ranges: &first_ranges, yields: &yields };
    let rules: Vec<Rule> =
        draft.rules.iter().map(|rule| lay_out(draft.language, rule, &known)).collect();

    let (useful, reached) = yields.useful(&draft, &components);
    let by_lhs = rules.iter().enumerate().filter(|rule| useful[rule.0]);
    let by_lhs = Adjacency::of(components.len(), by_lhs.map(|(at, rule)| (rule.lhs.index(), at)));
    let names = draft.nonterminals.iter().cloned().enumerate();
    let mut nonterminals: Vec<Nonterminal> = names
        .map(|(at, (name, _))| Nonterminal {
            name: name.into(),
            helper: at >= user_nonterminals,
            components: components[at],
            indices: indices[at],
            first_range: first_ranges[at],
            rules: by_lhs.get(at).iter().copied().map(RuleId::new).collect(),
            nullable: yields.least[at] == 0,
            group: 0,
            loops: 0,
        })
        .collect();

    let cycles = cycles::find(&draft, &mut nonterminals, &useful, &reached);
    let nonlooping = cycles.acyclic || (draft.language != Language::Custom && !cycles.may_loop);
    Model {
        language: draft.language,
        tracks: draft.tracks.len(),
        fan_out: components.iter().copied().max().unwrap_or(1),
        ranges,
        start: NonterminalId::new(draft.start),
        nonterminals: nonterminals.into(),
        rules: rules.into(),
        user_rules,
        log_weights: false,
        order: cycles.order.into(),
        operators: draft.operators.into_iter().map(Into::into).collect(),
        class: Class { acyclic: cycles.acyclic, monadic, nonlooping, looping: cycles.looping },
        cycle: cycles.spelled.into(),
    }
}

/// What is known of the nonterminals of a draft.
struct Known<'k> {
    components: &'k [usize],
    first_ranges: &'k [usize],
    yields: &'k Yields,
}

impl Facts for Known<'_> {
    fn components(&self, nonterminal: NonterminalId) -> usize {
        self.components[nonterminal]
    }

    fn ranges(&self, nonterminal: NonterminalId) -> Range<usize> {
        self.first_ranges[nonterminal]..self.first_ranges[nonterminal.index() + 1]
    }

    fn length(&self, nonterminal: NonterminalId, component: usize) -> Bounds {
        self.yields.get(nonterminal.index(), component)
    }
}
