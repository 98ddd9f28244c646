//! All the items that a nonterminal may have on strings or on a tree, derivable or not.

use crate::Error;
use crate::grammar::{Bounds, Interval, Model, NonterminalId, Shape, shapes};
use crate::language::{Extent, Grammar, Scene, Skeleton};
use alloc::vec::Vec;

/// Takes the spans and the indices of an item.
type OnCandidate<'f> = &'f mut dyn FnMut(&[usize]) -> Result<(), Error>;

/// The possible values of each place of an item.
struct Candidates<'c> {
    /// For each component, the length of its track and what may lie before, in and after it.
    components: Vec<(usize, Shape)>,
    /// Whether all components lie on one track.
    is_one_track: bool,
    tree: Option<&'c Skeleton>,
    indices: &'c [Interval],
}

/// Calls `found` for each item of a nonterminal that the lengths of the rules allow.
pub(super) fn each_candidate<G: Grammar>(
    scene: &Scene<'_, '_, G>,
    ranges: &[Interval],
    nonterminal: NonterminalId,
    found: OnCandidate<'_>,
) -> Result<(), Error> {
    let (model, lengths) = (scene.grammar.model(), scene.lengths());
    let own = &model.nonterminals[nonterminal];
    let shapes = shapes_of(model, nonterminal).into_iter().enumerate();
    let candidates = Candidates {
        components: shapes.map(|(at, shape)| (lengths[model.track(at)], shape)).collect(),
        is_one_track: model.tracks == 1,
        tree: if let Extent::Tree(tree) = G::extent(scene.input, 0) { Some(tree) } else { None },
        indices: &ranges[own.first_range..][..own.indices],
    };
    candidates.extend(&mut Vec::new(), found)
}

/// The shape of each component. Where components can change places, only their lengths are known.
fn shapes_of(model: &Model, nonterminal: NonterminalId) -> Vec<Shape> {
    if model.fan_out == model.tracks {
        return shapes(model).swap_remove(nonterminal.index());
    }
    let own = &model.nonterminals[nonterminal];
    let shape = |component: usize| {
        let lengths = own.rules.iter().map(|&rule| model.rules[rule].lengths[component]);
        let wider = |a: Bounds, b: Bounds| Bounds { min: a.min.min(b.min), max: a.max.max(b.max) };
        Shape { before: Bounds::ANY, length: lengths.fold(Bounds::NONE, wider), after: Bounds::ANY }
    };
    (0..own.components).map(shape).collect()
}

impl Candidates<'_> {
    /// Tries each value for the places after `places`. It recurses once for each span and index.
    fn extend(&self, places: &mut Vec<usize>, found: OnCandidate<'_>) -> Result<(), Error> {
        let at = places.len();
        if let Some(&(tokens, shape)) = self.components.get(at / 2) {
            let Shape { before, length, after } = shape;
            for start in before.min..=before.max.min(tokens) {
                let first = start.saturating_add(length.min).max(tokens.saturating_sub(after.max));
                let end = (start + 1).saturating_add(length.max);
                for end in first..end.min((tokens + 1).saturating_sub(after.min)) {
                    places.extend([start, end]);
                    if self.is_possible(places) {
                        self.extend(places, found)?;
                    }
                    places.truncate(at);
                }
            }
            return Ok(());
        }
        let Some(range) = self.indices.get(at - 2 * self.components.len()) else {
            return found(places);
        };
        for index in range.first..=range.last {
            places.push(index);
            self.extend(places, found)?;
            places.truncate(at);
        }
        Ok(())
    }

    /// Whether the last span overlaps no other and, in a tree, all make a subtree or a context.
    fn is_possible(&self, places: &[usize]) -> bool {
        match (self.tree, places, self.components.len()) {
            (Some(tree), &[root, end], 1) => tree.end(root) == end,
            (Some(tree), &[root, foot], _) => foot < tree.end(root),
            (Some(tree), &[root, foot, after, end], _) => {
                tree.end(root) == end && tree.end(foot) == after
            }
            (_, [others @ .., start, end], _) if self.is_one_track => {
                others.chunks(2).all(|other| other[1] <= *start || *end <= other[0])
            }
            _ => true,
        }
    }
}
