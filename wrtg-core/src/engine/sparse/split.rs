//! The instances of an item on strings or on a tree.

use super::Guide;
use super::items::{Expansion, Met};
use super::keys::Keys;
use super::numbering::BATCH;
use crate::fixpoint::{PackedItemId, Pending};
use crate::grammar::{ANY, RuleId};
use crate::grammar::{Child, Cut, Language, Model, PieceSymbol, Rule, RuleTask, Split};
use crate::language::instances::{each_instance, each_pick, each_split};
use crate::language::{Extent, Grammar, Skeleton, rule_at};
use core::ops::ControlFlow;

/// An expansion on strings or on a tree.
pub(super) struct SplitSpans<'e, 'i, 'a, G: Grammar + 'a>(pub Expansion<'e, 'i, 'a, G>);

impl<G: Grammar> RuleTask for SplitSpans<'_, '_, '_, G> {
    type Output = ();

    #[inline]
    fn run<const R: usize>(self, number: RuleId) {
        let Expansion { items, scene, item, state, out, held } = self.0;
        let (model, rule) = (scene.grammar.model(), rule_at::<G, R>(scene.grammar, number));
        let (guide, Met { keys, places, ranges, .. }) = (items.guide, &mut *items.met);
        if places.len() < rule.places() {
            places.resize(rule.places(), 0);
        }
        let (places, ranges) = (&mut places[..rule.places()], &ranges[..G::MODEL.ranges]);
        // The first child of an instance is always looked at, so those are numbered in batches.
        let first = rule.children.first();
        let first = first
            .map(|child| guide.map_or(child.nonterminal.index(), |guide| guide.child(state, 0)));
        let mut count = 0_usize;
        let mut found = |places: &[usize]| {
            // Looked up here, the rule is a constant even if this closure is not inlined.
            let rule = rule_at::<G, R>(scene.grammar, number);
            let places = &places[..rule.places()];
            out.places.extend_from_slice(places);
            if let (Some(state), Some(child)) = (first, rule.children.first()) {
                keys.want(state, child.cuts.iter().map(|cut| cut.at(places)));
            }
            count += 1;
            if count.is_multiple_of(BATCH) {
                push_children(keys, rule, out);
                if !scene.meter.fits(held + keys.bytes() + out.bytes()) {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        };
        // Guides come with `ANY` only.
        let _ = if const { R == ANY || matches!(G::MODEL.language, Language::Trees) } {
            let tree = match G::extent(scene.input, 0) {
                Extent::Tree(tree) => Some(tree),
                _ => None,
            };
            let guide = guide.filter(|_| R == ANY).map(|guide| (guide, state));
            let allowed =
                |split: &Split, places: &[usize]| allowed(model, rule, split, places, tree, guide);
            each_split(rule, ranges, places, allowed, |places| {
                let rule = rule_at::<G, R>(scene.grammar, number);
                if tree.is_some_and(|tree| !matches_tree(model, tree, rule, places)) {
                    return ControlFlow::Continue(());
                }
                each_pick::<G, R>(scene, ranges, number, places, &mut found)
            })
        } else {
            each_instance::<G, R>(scene, ranges, number, places, found)
        };
        if count > 0 {
            push_children(keys, rule, out);
            out.close(item, number, rule, count);
        }
    }
}

/// Adds the children of the instances of `rule` whose first child is announced.
fn push_children(keys: &mut Keys, rule: &Rule, out: &mut Pending) {
    keys.number_wanted(|first| {
        out.children.push(first);
        (1..rule.children.len()).for_each(|_| out.children.push(PackedItemId::UNKNOWN));
    });
}

/// From where, and up to before where, a tree and a node of a guide let a split lie.
#[cfg_attr(not(debug_assertions), inline(always))]
fn allowed(
    model: &Model,
    rule: &Rule,
    split: &Split,
    places: &[usize],
    tree: Option<&Skeleton>,
    guide: Option<(&Guide, usize)>,
) -> [usize; 2] {
    let (piece, [mut first, mut end]) = (&rule.pieces[split.piece], [0, usize::MAX]);
    let PieceSymbol::Child(child, part) = piece.symbol else { return [first, end] };
    if let Some((guide, node)) = guide {
        let (start, length) =
            (piece.start.at(places), guide.length(guide.child(node, child), part));
        first = start.saturating_add(length.min);
        end = (start + 1).saturating_add(length.max);
    }
    if let Some(tree) = tree {
        // A tree, and a context after its foot, end where their root does.
        let cuts = spans(model, &rule.children[child]);
        let stop = tree.end(cuts[0].at(places));
        if 2 * part + 2 == cuts.len() {
            return [first.max(stop), end.min(stop + 1)];
        }
        end = end.min(stop);
    }
    [first, end]
}

/// The cuts of a child that are no indices.
#[inline(always)]
fn spans<'m>(model: &Model, child: &'m Child) -> &'m [Cut] {
    &child.cuts[..2 * model.nonterminals[child.nonterminal].components]
}

/// Whether each label of an instance has the children that the rule gives it, and each child is a
/// whole subtree or context.
#[cfg_attr(not(debug_assertions), inline(always))]
fn matches_tree(model: &Model, tree: &Skeleton, rule: &Rule, places: &[usize]) -> bool {
    let labels = rule.pieces.iter().all(|piece| match piece.symbol {
        PieceSymbol::Token(_, arity) => tree.arity(piece.start.at(places)) == arity,
        _ => true,
    });
    let is_subtree = |root: Cut, end: Cut| tree.end(root.at(places)) == end.at(places);
    labels
        && rule.children.iter().all(|child| match *spans(model, child) {
            [root, end] => is_subtree(root, end),
            [root, foot, after, end] => is_subtree(root, end) && is_subtree(foot, after),
            _ => false,
        })
}
