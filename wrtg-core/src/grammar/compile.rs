//! From a checked draft to a model.

use super::binarise::{Binarise, binarise};
use super::components::Adjacency;
use super::lay_out::{Facts, lay_out};
use super::yields::Yields;
use super::*;
use crate::list::List;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// Analyses a draft whose problems are all harmless. `components` is what the check inferred.
/// [`Binarise::Symbols`] compiles for [`Engine::Tables`].
pub fn compile(mut draft: Draft, mut components: Vec<usize>, how: Binarise) -> Model {
    let (user_rules, user_nonterminals) = (draft.rules.len(), draft.nonterminals.len());
    let monadic = draft.rules.iter().all(|rule| rule.children().count() <= 1);
    let laid_out = draft.rules.iter().any(|rule| rule.layout.is_some());
    binarise(&mut draft, &mut components, how);
    let yields = Yields::of(&draft, &components);
    // The ranges of nonterminal `n` are numbered from `first_ranges[n]` to `first_ranges[n + 1]`.
    let (indices, mut first_ranges) = (draft.indices(), vec![0]);
    for (at, count) in indices.iter().enumerate() {
        first_ranges.push(first_ranges[at] + count);
    }
    let lengths = draft.rules.iter().flat_map(|rule| &rule.arguments).filter_map(Argument::range);
    let ranges = lengths.max().map_or(first_ranges[indices.len()], |last| last + 1);
    let known = Known { components: &components, first_ranges: &first_ranges, yields: &yields };
    let mut rules: Vec<Rule> =
        draft.rules.iter().map(|rule| lay_out(draft.language, rule, &known)).collect();

    let (useful, reached) = yields.useful(&draft, &components);
    let by_lhs = rules.iter().enumerate().filter(|rule| useful[rule.0]);
    let by_lhs = Adjacency::of(components.len(), by_lhs.map(|(at, rule)| (rule.lhs, at)));
    let names = draft.nonterminals.iter().cloned().enumerate();
    let mut nonterminals: Vec<Nonterminal> = names
        .map(|(at, (name, _))| Nonterminal {
            name: name.into(),
            helper: at >= user_nonterminals,
            components: components[at],
            indices: indices[at],
            first_range: first_ranges[at],
            rules: by_lhs.get(at).to_vec().into(),
            nullable: yields.least[at] == 0,
            group: 0,
            loops: 0,
            shapes: List::EMPTY,
            early: false,
            fill: Fill::Open,
        })
        .collect();

    let mut cycles = cycles::find(&draft, &mut nonterminals, &useful, &reached);
    let dense = draft.language == Language::Strings && !laid_out && ranges == 0;
    let schedule = match how {
        Binarise::Symbols => Schedule::of(Engine::Tables),
        Binarise::Splits if dense => {
            let mut schedule = shapes::plan(&draft, &yields, &mut nonterminals, &mut rules);
            early::plan(&mut cycles.order, &mut nonterminals, &mut rules, &schedule);
            if !cycles.looping && rules.len() <= program::MOST_UNROLLED {
                grid::plan(
                    draft.start,
                    &cycles.order,
                    &mut nonterminals,
                    &mut rules,
                    &mut schedule,
                );
            }
            schedule
        }
        Binarise::Splits => Schedule::of(Engine::Forest),
    };
    let nonlooping = cycles.acyclic || (draft.language != Language::Custom && !cycles.may_loop);
    Model {
        language: draft.language,
        tracks: draft.tracks.len(),
        fan_out: components.iter().copied().max().unwrap_or(1),
        ranges,
        start: draft.start,
        nonterminals: nonterminals.into(),
        rules: rules.into(),
        user_rules,
        log_weights: false,
        order: cycles.order.into(),
        operators: draft.operators.into_iter().map(Into::into).collect(),
        class: Class { acyclic: cycles.acyclic, monadic, nonlooping, looping: cycles.looping },
        cycle: cycles.spelled.into(),
        schedule,
    }
}

/// What is known of the nonterminals of a draft.
struct Known<'k> {
    components: &'k [usize],
    first_ranges: &'k [usize],
    yields: &'k Yields,
}

impl Facts for Known<'_> {
    fn components(&self, nonterminal: usize) -> usize {
        self.components[nonterminal]
    }

    fn ranges(&self, nonterminal: usize) -> Range<usize> {
        self.first_ranges[nonterminal]..self.first_ranges[nonterminal + 1]
    }

    fn length(&self, nonterminal: usize, component: usize) -> Bounds {
        self.yields.get(nonterminal, component)
    }
}
