//! From a rule as it was written to a rule of the model.

use super::*;
use alloc::{vec, vec::Vec};
use core::ops::Range;

/// What must be known of the nonterminals.
pub(super) trait Facts {
    /// The number of components of one.
    fn components(&self, nonterminal: NonterminalId) -> usize;
    /// The numbers of the ranges of its indices.
    fn ranges(&self, nonterminal: NonterminalId) -> Range<usize>;
    /// The lengths of one of its components.
    fn length(&self, nonterminal: NonterminalId, component: usize) -> Bounds;
}

/// Finds where each piece of a rule starts and ends.
pub(super) fn lay_out(language: Language, rule: &DraftRule, facts: &impl Facts) -> Rule {
    let (lhs, called) = (NonterminalId::new(rule.lhs), || rule.children().map(NonterminalId::new));
    let spans = language != Language::Custom;
    let layout = if spans { rule.laid_out(facts.components(lhs)) } else { Vec::new() };
    let first_split = 2 * layout.len().max(1) + rule.indices;
    let (mut children, mut leaves) = (0.., first_split..);
    let mut terms: Vec<Term> = (rule.arguments.iter())
        .map(|argument| match argument {
            Argument::Child { .. } => Term::Child(children.next().unwrap_or(0)),
            Argument::Terminal(_) => Term::Piece(0),
            Argument::Leaf(_) => Term::Leaf(leaves.next().unwrap_or(0)),
        })
        .collect();
    let width = |child: NonterminalId| if spans { 2 * facts.components(child) } else { 0 };
    let mut cuts: Vec<Vec<Cut>> = called().map(|c| vec![Cut(0, 0); width(c)]).collect();
    let (mut pieces, mut splits, mut lengths) = (Vec::new(), Vec::new(), Vec::new());
    for (component, parts) in layout.iter().enumerate() {
        let sizes: Vec<Bounds> = parts
            .iter()
            .map(|&(at, part)| {
                rule.arguments[at].length(|child| facts.length(NonterminalId::new(child), part))
            })
            .collect();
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
                    PieceSymbol::Child(child, part)
                }
                (Argument::Terminal(terminal), _) => {
                    terms[argument] = Term::Piece(pieces.len());
                    match terminal.region {
                        Some(_) => PieceSymbol::Region(terminal.id),
                        None => PieceSymbol::Token(terminal.id, terminal.arity),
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
    for (child, cuts) in called().zip(&mut cuts) {
        for range in facts.ranges(child) {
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
    let child =
        |(nonterminal, cuts): (NonterminalId, Vec<Cut>)| Child { nonterminal, cuts: cuts.into() };
    Rule {
        lhs,
        kind: rule.kind,
        weight: rule.weight,
        conditional: rule.guarded || rule.arguments.iter().any(tested),
        children: called().zip(cuts).map(child).collect(),
        pieces: pieces.into(),
        lengths: lengths.into(),
        splits: splits.into(),
        indices: rule.indices,
        leaves,
        picks: picks.into(),
        terms: terms.into(),
    }
}
