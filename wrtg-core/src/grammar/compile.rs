//! From a checked draft to a model.

use super::binarise::{Binarise, binarise};
use super::components::Adjacency;
use super::yields::{Yields, reachable};
use super::*;
use crate::list::List;
use alloc::{vec, vec::Vec};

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
    let mut rules: Vec<Rule> = (draft.rules.iter())
        .map(|rule| lay_out(&draft, rule, &components, &first_ranges, &yields))
        .collect();

    let mut useful: Vec<bool> = (rules.iter().zip(&yields.productive))
        .map(|(rule, &productive)| productive && !rule.lengths.iter().any(|l| l.is_empty()))
        .collect();
    let reached = reachable(&draft, |rule| useful[rule]);
    useful.iter_mut().zip(&rules).for_each(|(useful, rule)| *useful &= reached[rule.lhs]);
    let by_lhs = rules.iter().enumerate().filter(|rule| useful[rule.0]);
    let by_lhs = Adjacency::of(components.len(), by_lhs.map(|(at, rule)| (rule.lhs, at)));
    let names = core::mem::take(&mut draft.nonterminals).into_iter().enumerate();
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

    let mut cycles = cycles::find(&draft, &mut nonterminals, &reached);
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

/// Finds where each piece of a rule starts and ends.
fn lay_out(
    draft: &Draft,
    rule: &Production,
    components: &[usize],
    first_ranges: &[usize],
    yields: &Yields,
) -> Rule {
    let spans = draft.language != Language::Custom;
    let layout = if spans { rule.laid_out(components[rule.lhs]) } else { Vec::new() };
    let first_split = 2 * layout.len().max(1) + rule.indices;
    let (mut children, mut leaves) = (0.., first_split..);
    let mut terms: Vec<Term> = (rule.arguments.iter())
        .map(|argument| match argument {
            Argument::Child { .. } => Term::Child(children.next().unwrap_or(0)),
            Argument::Terminal(_) => Term::Piece(0),
            Argument::Leaf(_) => Term::Leaf(leaves.next().unwrap_or(0)),
        })
        .collect();
    let width = |child: usize| if spans { 2 * components[child] } else { 0 };
    let mut cuts: Vec<Vec<Cut>> = rule.children().map(|c| vec![Cut(0, 0); width(c)]).collect();
    let (mut pieces, mut splits, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    for (component, parts) in layout.iter().enumerate() {
        let sizes: Vec<Bounds> =
            parts.iter().map(|&(at, part)| yields.piece(&rule.arguments[at], part)).collect();
        let mut rests = vec![Bounds::exactly(0); sizes.len() + 1];
        for at in (0..sizes.len()).rev() {
            rests[at] = sizes[at].then(rests[at + 1]);
        }
        lengths.push(rests[0]);
        let last_variable = sizes.iter().rposition(|size| !size.is_fixed());
        // The offsets of a rule too long for any track are never read.
        let offset = |length: usize| length.min(LONGEST) as isize;
        let mut start = Cut(2 * component, 0);
        for (at, (&(argument, part), &length)) in parts.iter().zip(&sizes).enumerate() {
            let end = if length.is_fixed() {
                Cut(start.0, (start.1 + offset(length.min)).min(offset(LONGEST)))
            } else if Some(at) == last_variable {
                Cut(2 * component + 1, -offset(rests[at + 1].min))
            } else {
                splits.push(Split {
                    piece: pieces.len(),
                    from: start.0,
                    after: Bounds::exactly(start.1.unsigned_abs()).then(length),
                    to: 2 * component + 1,
                    before: rests[at + 1],
                });
                Cut(first_split + splits.len() - 1, 0)
            };
            let symbol = match (rule.arguments[argument], terms[argument]) {
                (_, Term::Child(child)) => {
                    cuts[child][2 * part..][..2].copy_from_slice(&[start, end]);
                    Symbol::Child(child, part)
                }
                (Argument::Terminal(terminal), _) => {
                    terms[argument] = Term::Piece(pieces.len());
                    match terminal.region {
                        Some(_) => Symbol::Region(terminal.id),
                        None => Symbol::Token(terminal.id, terminal.arity),
                    }
                }
                _ => unreachable!("a layout holds no leaf"),
            };
            let range = rule.arguments[argument].range();
            pieces.push(Piece { component, symbol, length, range, start, end });
            start = end;
        }
    }
    let (leaves, mut picks) = (leaves.start - first_split, Vec::new());
    let first_pick = first_split + splits.len() + leaves;
    for (child, cuts) in rule.children().zip(&mut cuts) {
        for range in first_ranges[child]..first_ranges[child + 1] {
            cuts.push(Cut(first_pick + picks.len(), 0));
            let choice = match rule.choices[picks.len()] {
                Choice::Named(pick) => Choice::Named(first_pick + pick),
                choice => choice,
            };
            picks.push(Pick { range, choice });
        }
    }
    if !rule.terms.is_empty() {
        let mut arguments = terms.into_iter();
        let term = |term: &DraftTerm| match *term {
            DraftTerm::Operator(operator, arity) => Some(Term::Operator(operator, arity)),
            DraftTerm::Argument => arguments.next(),
            DraftTerm::Index(IndexName::Head(index)) => {
                Some(Term::Index(first_split - rule.indices + index))
            }
            DraftTerm::Index(IndexName::Pick(pick)) => Some(Term::Index(first_pick + pick)),
        };
        terms = rule.terms.iter().filter_map(term).collect();
    }
    let tested = |argument: &Argument| matches!(argument, Argument::Terminal(t) if t.tested);
    let child = |(nonterminal, cuts): (usize, Vec<Cut>)| Child { nonterminal, cuts: cuts.into() };
    Rule {
        lhs: rule.lhs,
        kind: rule.kind,
        weight: rule.weight,
        conditional: rule.guarded || rule.arguments.iter().any(tested),
        children: rule.children().zip(cuts).map(child).collect(),
        pieces: pieces.into(),
        lengths: lengths.into(),
        splits: splits.into(),
        indices: rule.indices,
        leaves,
        picks: picks.into(),
        terms: terms.into(),
        sweep: Sweep::Pull,
    }
}
