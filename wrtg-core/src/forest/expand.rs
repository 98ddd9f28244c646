//! The canonical deduction system, from the goal down: the instances that may build an item.

use super::items::{Items, Objects};
use super::{Guide, Source};
use crate::Error;
use crate::fixpoint::Instances;
use crate::grammar::program::ANY;
use crate::grammar::{Kind, Language, Rule, Split, Symbol};
use crate::language::splits::{Odometer, fits, range};
use crate::language::{Extent, Grammar, Part, Scene, Skeleton};
use alloc::vec::Vec;

/// The pieces of the input that deduction has met, in reusable memory.
pub(crate) struct Pieces<G: Grammar> {
    items: Items,
    objects: Objects<G::Object>,
    pub leaves: Vec<G::Leaf>,
    places: Vec<usize>,
    children: Vec<usize>,
}

impl<G: Grammar> Default for Pieces<G> {
    fn default() -> Self {
        let (items, objects) = Default::default();
        Self { items, objects, leaves: Vec::new(), places: Vec::new(), children: Vec::new() }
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
        let state = if guide.is_some() { 0 } else { model.start };
        match G::extent(scene.input, 0) {
            Extent::Object(goal) => {
                pieces.items.intern(state, [pieces.objects.intern(goal.clone())].into_iter())
            }
            _ => pieces
                .items
                .intern(state, lengths[..model.tracks].iter().flat_map(|&length| [0, length])),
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
        let (rule, guide) = (&scene.grammar.model().rules[number], self.guide);
        let tree =
            if let Extent::Tree(tree) = G::extent(scene.input, 0) { Some(tree) } else { None };
        let held = held + self.pieces.objects.bytes();
        let Pieces { items, places, .. } = &mut *self.pieces;
        places.resize(rule.places(), 0);
        let narrowed = |split: &Split, places: &[usize]| {
            let [mut first, mut end] = range(split, places);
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
                    let cuts = &rule.children[child].cuts;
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
        let mut odometer = Odometer::new();
        while fits(rule, places) && odometer.advance(rule, places, narrowed) {
            if tree.is_some_and(|tree| !matches_tree(tree, rule, places))
                || !scene.site(places).admits::<ANY>(number)
            {
                continue;
            }
            let children = rule.children.iter().enumerate().map(|(at, child)| {
                let state = guide.map_or(child.nonterminal, |guide| guide.child(state, at));
                items.intern(state, child.cuts.iter().map(|cut| cut.at(places)))
            });
            out.push(item, number, children, places);
            if !scene.meter.fits(held + items.bytes() + out.bytes()) {
                return;
            }
        }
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
        pieces.places.clear();
        pieces.places.extend([object, 0]);
        let mut found = |part: Option<Part<G>>| match part {
            _ if scene.meter.is_spent() => {}
            Some(Part::Child(object)) => pieces.children.push(pieces.objects.intern(object)),
            Some(Part::Leaf(leaf)) => {
                pieces.places.push(pieces.leaves.len());
                pieces.leaves.push(leaf);
            }
            None => {
                if (Scene { leaves: &pieces.leaves, ..*scene })
                    .site(&pieces.places)
                    .admits::<ANY>(number)
                {
                    let children = rule.children.iter().zip(&pieces.children).enumerate().map(
                        |(at, (child, &object))| {
                            let state =
                                guide.map_or(child.nonterminal, |guide| guide.child(state, at));
                            pieces.items.intern(state, [object].into_iter())
                        },
                    );
                    out.push(item, number, children, &pieces.places);
                }
                scene.meter.fits(held + pieces.bytes() + out.bytes());
                pieces.children.clear();
                pieces.places.truncate(2);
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

/// Whether each label of an instance has the children that the rule gives it, and each child is a
/// whole subtree or context.
fn matches_tree(tree: &Skeleton, rule: &Rule, places: &[usize]) -> bool {
    let labels = rule.pieces.iter().all(|piece| match piece.symbol {
        Symbol::Token(_, arity) => tree.arity(piece.start.at(places)) == arity,
        _ => true,
    });
    labels
        && rule.children.iter().all(|child| match *child.cuts {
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
        self.pieces.places.extend(key[1..].iter().map(|&part| part as usize));
        for &rule in
            self.guide.map_or_else(|| &*model.nonterminals[state].rules, |guide| guide.rule(state))
        {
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
