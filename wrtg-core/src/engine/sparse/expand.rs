//! The canonical deduction system, from the goal down: the instances that may build an item.

use super::Guide;
use super::items::{Items, Objects};
use crate::Error;
use crate::fixpoint::{Instances, Source};
use crate::grammar::program::ANY;
use crate::grammar::{Child, Cut, Interval, Kind, Language, Model, Rule, Split, Symbol};
use crate::language::instances::{each_instance, each_pick, each_split};
use crate::language::{Extent, Grammar, Part, Scene, Skeleton};
use alloc::vec::Vec;
use core::ops::ControlFlow;

/// The pieces of the input that deduction has met, in reusable memory.
pub(crate) struct Pieces<G: Grammar> {
    items: Items,
    objects: Objects<G::Object>,
    pub leaves: Vec<G::Leaf>,
    places: Vec<usize>,
    children: Vec<usize>,
    ranges: Vec<Interval>,
}

impl<G: Grammar> Default for Pieces<G> {
    fn default() -> Self {
        let (items, objects, leaves, places, children, ranges) = Default::default();
        Self { items, objects, leaves, places, children, ranges }
    }
}

impl<G: Grammar> Pieces<G> {
    pub fn objects(&self) -> &[G::Object] {
        &self.objects.list
    }

    fn bytes(&self) -> usize {
        self.items.bytes() + self.objects.bytes() + size_of_val(&self.leaves[..])
    }
}

/// Splits items. The state of an item is its nonterminal or, with a guide, its node there.
pub(crate) struct Expander<'e, G: Grammar> {
    pieces: &'e mut Pieces<G>,
    guide: Option<&'e Guide>,
}

impl<'e, G: Grammar> Expander<'e, G> {
    /// Starts on an input whose tracks have these `lengths`. Item 0 is the goal.
    pub fn new(
        pieces: &'e mut Pieces<G>,
        guide: Option<&'e Guide>,
        scene: &Scene<'_, '_, G>,
        lengths: &[usize],
    ) -> Self {
        let model = scene.grammar.model();
        pieces.items.clear();
        pieces.objects.clear();
        pieces.leaves.clear();
        pieces.ranges.clear();
        pieces.ranges.extend((0..model.ranges).map(|number| scene.grammar.range(number)));
        let none = core::iter::empty();
        let state = if guide.is_some() { 0 } else { model.start };
        match G::extent(scene.input, 0) {
            Extent::Object(goal) => {
                pieces.items.intern(state, [pieces.objects.intern(goal.clone())].into_iter(), none)
            }
            _ => pieces.items.intern(
                state,
                lengths[..model.tracks].iter().flat_map(|&length| [0, length]),
                none,
            ),
        };
        Self { pieces, guide }
    }

    /// The instances of a rule on strings or trees, whose spans are in `self.pieces.places`.
    fn split(
        &mut self,
        scene: &Scene<'_, '_, G>,
        [item, state, number]: [usize; 3],
        out: &mut Instances,
        held: usize,
    ) {
        let model = scene.grammar.model();
        let (rule, guide) = (&model.rules[number], self.guide);
        let tree =
            if let Extent::Tree(tree) = G::extent(scene.input, 0) { Some(tree) } else { None };
        let held = held + self.pieces.objects.bytes();
        let Pieces { items, places, ranges, .. } = &mut *self.pieces;
        places.resize(rule.places(), 0);
        let narrowed = |split: &Split, places: &[usize]| {
            let [mut first, mut end] = [0, usize::MAX];
            let piece = &rule.pieces[split.piece];
            if let Symbol::Child(child, part) = piece.symbol {
                let start = piece.start.at(places);
                if let Some(guide) = guide {
                    let length = guide.length(guide.child(state, child), part);
                    first = first.max(start.saturating_add(length.min));
                    end = end.min((start + 1).saturating_add(length.max));
                }
                if let Some(tree) = tree {
                    // A tree, and a context after its foot, end where their root does.
                    let cuts = spans(model, &rule.children[child]);
                    let stop = tree.end(cuts[0].at(places));
                    let is_last = 2 * part + 2 == cuts.len();
                    (first, end) = if is_last {
                        (first.max(stop), end.min(stop + 1))
                    } else {
                        (first, end.min(stop))
                    };
                }
            }
            [first, end]
        };
        let mut found = |places: &[usize]| {
            let children = rule.children.iter().enumerate().map(|(at, child)| {
                let state = guide.map_or(child.nonterminal, |guide| guide.child(state, at));
                let (spans, indices) = child.cuts.split_at(spans(model, child).len());
                let at = |cut: &Cut| cut.at(places);
                items.intern(state, spans.iter().map(at), indices.iter().map(at))
            });
            out.push(item, number, children, places);
            match scene.meter.fits(held + items.bytes() + out.bytes()) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        let _ = if tree.is_none() && guide.is_none() {
            each_instance::<G, ANY>(scene, ranges, number, places, found)
        } else {
            each_split(rule, ranges, places, narrowed, |places| {
                if tree.is_some_and(|tree| !matches_tree(model, tree, rule, places)) {
                    return ControlFlow::Continue(());
                }
                each_pick::<G, ANY>(scene, ranges, number, places, &mut found)
            })
        };
    }

    /// The instances of a rule on the object of a user's language that has this number.
    fn decompose(
        &mut self,
        scene: &Scene<'_, '_, G>,
        [item, state, number]: [usize; 3],
        object: usize,
        out: &mut Instances,
        held: usize,
    ) {
        let (rule, guide, pieces) =
            (&scene.grammar.model().rules[number], self.guide, &mut *self.pieces);
        let whole = pieces.objects.list[object].clone();
        pieces.children.clear();
        pieces.places.truncate(rule.first_split());
        pieces.places[1] = 0;
        let mut found = |part: Option<Part<G>>| match part {
            _ if scene.meter.is_spent() => {}
            Some(Part::Child(object)) => pieces.children.push(pieces.objects.intern(object)),
            Some(Part::Leaf(leaf)) => {
                pieces.places.push(pieces.leaves.len());
                pieces.leaves.push(leaf);
            }
            None => {
                let Pieces { items, leaves, places, children, ranges, .. } = &mut *pieces;
                places.resize(rule.places(), 0);
                let with_leaves = &Scene { leaves, ..*scene };
                let _ = each_pick::<G, ANY>(with_leaves, ranges, number, places, &mut |places| {
                    let children = rule.children.iter().zip(&*children).enumerate().map(
                        |(at, (child, &object))| {
                            let state =
                                guide.map_or(child.nonterminal, |guide| guide.child(state, at));
                            let indices = child.cuts.iter().map(|cut| cut.at(places));
                            items.intern(state, [object].into_iter(), indices)
                        },
                    );
                    out.push(item, number, children, places);
                    match scene.meter.fits(held + items.bytes() + out.bytes()) {
                        true => ControlFlow::Continue(()),
                        false => ControlFlow::Break(()),
                    }
                });
                scene.meter.fits(held + pieces.bytes() + out.bytes());
                pieces.children.clear();
                pieces.places.truncate(rule.first_split());
                pieces.places[1] += 1;
            }
        };
        if rule.kind == Kind::Chain {
            found(Some(Part::Child(whole)));
            found(None);
        } else {
            G::decompose(scene.input, number, &whole, &mut found);
        }
    }
}

/// The cuts of a child that are no indices.
fn spans<'m>(model: &Model, child: &'m Child) -> &'m [Cut] {
    &child.cuts[..child.cuts.len() - model.nonterminals[child.nonterminal].indices]
}

/// Whether each label of an instance has the children that the rule gives it, and each child is a
/// whole subtree or context.
fn matches_tree(model: &Model, tree: &Skeleton, rule: &Rule, places: &[usize]) -> bool {
    let labels = rule.pieces.iter().all(|piece| match piece.symbol {
        Symbol::Token(_, arity) => tree.arity(piece.start.at(places)) == arity,
        _ => true,
    });
    labels
        && rule.children.iter().all(|child| match *spans(model, child) {
            [root, end] => tree.end(root.at(places)) == end.at(places),
            [root, foot, after, end] => {
                tree.end(root.at(places)) == end.at(places)
                    && tree.end(foot.at(places)) == after.at(places)
            }
            _ => false,
        })
}

impl<G: Grammar> Source<G> for Expander<'_, G> {
    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: usize,
        out: &mut Instances,
        held: usize,
    ) -> Result<(), Error> {
        let (model, key) = (scene.grammar.model(), self.pieces.items.key(item));
        let (state, object) = (key[0] as usize, key[1] as usize);
        self.pieces.places.clear();
        let rules =
            self.guide.map_or_else(|| &*model.nonterminals[state].rules, |guide| guide.rule(state));
        let indices = rules.first().map_or(0, |&rule| model.rules[rule].indices);
        let (spans, indices) = key[1..].split_at(key.len() - 1 - 2 * indices);
        self.pieces.places.extend(spans.iter().map(|&part| part as usize));
        self.pieces.places.extend((model.language == Language::Custom).then_some(0));
        let joined = |&[low, high]: &[u32; 2]| (u64::from(high) << 32 | u64::from(low)) as usize;
        self.pieces.places.extend(indices.as_chunks().0.iter().map(joined));
        for &rule in rules {
            match model.language {
                Language::Custom => self.decompose(scene, [item, state, rule], object, out, held),
                _ => self.split(scene, [item, state, rule], out, held),
            }
        }
        scene.meter.allow(held + self.pieces.bytes() + out.bytes())
    }

    fn leaves(&self) -> Option<&[G::Leaf]> {
        Some(&self.pieces.leaves)
    }
}
