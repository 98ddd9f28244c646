//! The shapes of the chart's tables, its direction, and the rules that it pushes.

use super::equations::Equations;
use super::yields::Yields;
use super::*;
use alloc::vec::Vec;

/// Sets the shapes of `nonterminals` and the sweeps of `rules` for [`Engine::Chart`].
pub(super) fn plan(
    draft: &Draft,
    yields: &Yields,
    nonterminals: &mut [Nonterminal],
    rules: &mut [Rule],
) -> Schedule {
    let mut schedule = Schedule::of(Engine::Chart);
    let useful: Vec<usize> = nonterminals.iter().flat_map(|n| n.rules.iter().copied()).collect();
    let mut shapes: Vec<Vec<Shape>> = (0..draft.tracks.len())
        .map(|track| shapes_on(track, draft, yields, useful.iter().map(|&at| &rules[at])))
        .collect();
    for (track, shapes) in shapes.iter_mut().enumerate() {
        let pushed = || useful.iter().filter(|_| draft.tracks.len() == 1).map(|&at| &rules[at]);
        let sparse = |nonterminal: usize| {
            nonterminals[nonterminal].rules.iter().all(|&at| rules[at].conditional)
        };
        // A push skips a right child that is not derivable, so the sparse child belongs there.
        let gain = |mirrored: bool| -> usize {
            let gain = |rule: &Rule| {
                let push = push(rule, shapes, mirrored, 0)?;
                Some(1 + usize::from(sparse(rule.children[1 - push.left].nonterminal)))
            };
            pushed().filter_map(gain).sum()
        };
        let anchored = |side: fn(&Shape) -> Bounds| {
            shapes.iter().filter(|shape| side(shape) == Bounds::exactly(0)).count()
        };
        schedule.mirrored[track] =
            (gain(true), anchored(|shape| shape.after)) > (gain(false), anchored(|s| s.before));
        for shape in shapes.iter_mut().filter(|shape| !shape.before.is_empty()) {
            if schedule.mirrored[track] {
                core::mem::swap(&mut shape.before, &mut shape.after);
            }
            cover(&mut schedule.reach[track], shape);
        }
    }
    if let [shapes] = &shapes[..] {
        for &at in &useful {
            if let Some(push) = push(&rules[at], shapes, schedule.mirrored[0], schedule.streams) {
                rules[at].sweep = Sweep::Push(push);
                schedule.streams += 1;
            }
        }
    }
    for (at, nonterminal) in nonterminals.iter_mut().enumerate() {
        nonterminal.shapes = shapes.iter().map(|track| track[at]).collect();
    }
    schedule
}

/// What can stand before, in and after each nonterminal on a track, in a derivation of the start.
fn shapes_on<'r>(
    track: usize,
    draft: &Draft,
    yields: &Yields,
    rules: impl Iterator<Item = &'r Rule>,
) -> Vec<Shape> {
    let count = yields.least.len();
    let nothing = Bounds::exactly(0);
    let [mut before, mut within, mut after] = [(); 3].map(|()| Equations::new(count));
    before.add(draft.start, nothing, []);
    within.add(draft.start, Bounds::ANY, []);
    after.add(draft.start, nothing, []);
    for rule in rules {
        let pieces = || rule.pieces.iter().filter(|piece| piece.component == track);
        let child = |piece: &Piece| match piece.symbol {
            Symbol::Child(child, _) => Some(rule.children[child].nonterminal),
            _ => None,
        };
        let side = |equations: &mut Equations, pieces: &mut dyn Iterator<Item = &Piece>| {
            pieces.fold(nothing, |passed, piece| {
                if let Some(child) = child(piece) {
                    equations.add(child, passed, [(rule.lhs, Bounds::ANY)]);
                }
                passed.then(piece.length)
            });
        };
        side(&mut before, &mut pieces());
        side(&mut after, &mut pieces().rev());
        for (piece, child) in pieces().filter_map(|piece| Some((piece, child(piece)?))) {
            within.add(child, nothing, [(rule.lhs, Bounds { min: 0, max: piece.length.max })]);
        }
    }
    let (before, within, after) = (before.solve(), within.solve(), after.solve());
    let shape = |at: usize| Shape {
        before: before[at],
        length: yields.get(at, track).meet(within[at]),
        after: after[at],
    };
    (0..count).map(shape).collect()
}

/// Widens `reach` to hold `shape`, by the narrowest of its bounds.
fn cover(reach: &mut Reach, shape: &Shape) {
    let (before, length, after) = (shape.before.max, shape.length.max, shape.after.max);
    if shape.before.is_bounded() && before <= length.min(after) {
        reach.before = reach.before.max(before + 1);
    } else if shape.length.is_bounded() && length <= after {
        reach.length = reach.length.max(length + 1);
    } else {
        reach.after = reach.after.max(after.saturating_add(1));
    }
}

/// How to push a rule, if it splits a triangle between two nonterminals.
fn push(rule: &Rule, shapes: &[Shape], mirrored: bool, stream: usize) -> Option<Push> {
    let mut pieces: Vec<&Piece> = rule.pieces.iter().collect();
    if mirrored {
        pieces.reverse();
    }
    let mut gaps = [0; 3];
    let mut children = Vec::new();
    for piece in pieces {
        match (piece.symbol, piece.length.is_fixed()) {
            (Symbol::Child(child, _), false) => children.push((child, piece.length)),
            (Symbol::Child(..), true) | (_, false) => return None,
            (_, true) => *gaps.get_mut(children.len())? += piece.length.min,
        }
    }
    let &[(left, along), (_, right)] = &children[..] else { return None };
    let reach = (gaps[0] + along.min + gaps[1]).max(1);
    let push = Push { stream, left, gaps, least: along.min, right, early: false, reach };
    (shapes[rule.lhs].is_triangle() && !along.is_bounded()).then_some(push)
}
