//! The right side of a rule instance as the user wrote it, for printing.

use crate::grammar::{Language, Model, PieceSymbol, RuleId, Term};
use crate::language::{Scene, Spelled};
use alloc::{string::String, vec::Vec};
use core::fmt::Write;

/// A child, or a token of a track at a position. A leaf counts as a token.
#[derive(Clone, Copy)]
pub(super) enum ChildOrToken<C> {
    Child(C),
    Token(usize, usize),
}

/// The parts of an instance from left to right. `child` names its children. A child with several
/// components stands where the first one does.
pub(super) fn parts<C>(
    model: &Model,
    rule: RuleId,
    places: &[usize],
    child: impl Fn(usize) -> C,
) -> Vec<ChildOrToken<C>> {
    let (rule, mut parts) = (&model.rules[rule], Vec::new());
    let mut seen = alloc::vec![false; rule.children.len()];
    let mut add = |term: Term| match term {
        Term::Child(at) if !core::mem::replace(&mut seen[at], true) => {
            parts.push(ChildOrToken::Child(child(at)))
        }
        Term::Piece(piece) => {
            let piece = &rule.pieces[piece];
            let tokens = piece.start.at(places)..piece.end.at(places);
            parts.extend(tokens.map(|at| ChildOrToken::Token(model.track(piece.component), at)));
        }
        Term::Leaf(place) => parts.push(ChildOrToken::Token(0, places[place])),
        _ => {}
    };
    if model.tracks > 1 || model.language == Language::Custom {
        rule.terms.iter().copied().for_each(add);
    } else {
        for (at, piece) in rule.pieces.iter().enumerate() {
            add(if let PieceSymbol::Child(child, _) = piece.symbol {
                Term::Child(child)
            } else {
                Term::Piece(at)
            });
        }
    }
    parts
}

/// The text of a token.
pub(super) fn spell<G: Spelled>(
    scene: &Scene<'_, '_, G>,
    track: usize,
    at: usize,
) -> Result<String, core::fmt::Error> {
    let mut text = String::new();
    G::spell(scene, track, at, &mut |token| write!(text, "{token}"))?;
    Ok(text)
}
