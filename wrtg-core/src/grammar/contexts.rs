//! Where each nonterminal of a sequence grammar can stand in a derivation of the start.

use super::equations::Equations;
use super::{Bounds, Model, Piece, PieceSymbol, Shape};
use alloc::vec::Vec;

/// For each nonterminal and track, the numbers of tokens that can lie before, in and after its
/// items. Those of a nonterminal that takes part in no derivation are empty.
pub fn shapes(model: &Model) -> Vec<Vec<Shape>> {
    let tracks: Vec<Vec<Shape>> = (0..model.tracks).map(|track| on_track(model, track)).collect();
    let of = |nonterminal: usize| tracks.iter().map(|track| track[nonterminal]).collect();
    (0..model.nonterminals.len()).map(of).collect()
}

fn on_track(model: &Model, track: usize) -> Vec<Shape> {
    let count = model.nonterminals.len();
    let nothing = Bounds::exactly(0);
    let [mut before, mut within, mut after] = [(); 3].map(|()| Equations::new(count));
    let mut yields = alloc::vec![Bounds::NONE; count];
    before.add(model.start.index(), nothing, []);
    within.add(model.start.index(), Bounds::ANY, []);
    after.add(model.start.index(), nothing, []);
    for rule in model.nonterminals.iter().flat_map(|n| n.rules.iter()).map(|&at| &model.rules[at]) {
        let (own, all) = (rule.lengths[track], &mut yields[rule.lhs]);
        *all = Bounds { min: all.min.min(own.min), max: all.max.max(own.max) };

        let pieces = || rule.pieces.iter().filter(|piece| piece.component == track);
        let child = |piece: &Piece| match piece.symbol {
            PieceSymbol::Child(child, _) => Some(rule.children[child].nonterminal),
            _ => None,
        };
        // A child has on one side what its parent has there, and the pieces that come before it.
        let side = |equations: &mut Equations, pieces: &mut dyn Iterator<Item = &Piece>| {
            let mut passed = nothing;
            for piece in pieces {
                if let Some(child) = child(piece) {
                    equations.add(child.index(), passed, [(rule.lhs.index(), Bounds::ANY)]);
                }
                passed = passed.then(piece.length);
            }
        };
        side(&mut before, &mut pieces());
        side(&mut after, &mut pieces().rev());
        for (piece, child) in pieces().filter_map(|piece| Some((piece, child(piece)?))) {
            within.add(
                child.index(),
                nothing,
                [(rule.lhs.index(), Bounds { min: 0, max: piece.length.max })],
            );
        }
    }
    let (before, within, after) = (before.solve(), within.solve(), after.solve());
    let shape = |at: usize| Shape {
        before: before[at],
        length: yields[at].meet(within[at]),
        after: after[at],
    };
    (0..count).map(shape).collect()
}
