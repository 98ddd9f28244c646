//! Expanding an item: handing each of its rules to the code for its language.

use super::decompose::Decompose;
use super::items::{Expansion, Items, is_custom};
use super::split::SplitSpans;
use crate::Error;
use crate::fixpoint::{Expander, PackedItemId, Pending, RuleRun};
use crate::grammar::{NonterminalId, RuleList};
use crate::language::{Grammar, Scene};
use core::marker::PhantomData;

/// [`Items`] whose loops are compiled for each of the rules `L`.
pub(super) struct Compiled<'i, G: Grammar, L>(pub Items<'i, G>, pub PhantomData<L>);

impl<G: Grammar, L: RuleList> Expander<G> for Compiled<'_, G, L> {
    type Rules = L;

    fn expand(
        &mut self,
        scene: &Scene<'_, '_, G>,
        item: PackedItemId,
        out: &mut Pending,
        held: usize,
    ) -> Result<(), Error> {
        let (model, items) = (scene.grammar.model(), &mut self.0);
        let state = items.load(model, item);
        let rules = match items.guide {
            Some(guide) => guide.rule(state),
            None => &model.nonterminals[NonterminalId::new(state)].rules,
        };
        if const { is_custom::<G>() } {
            // The list of objects may move while the language is at work on this one.
            let whole = &items.met.objects.list[items.met.places[0]].clone();
            for &rule in rules {
                L::with(rule, Decompose(Expansion { items, scene, item, state, out, held }, whole));
            }
        } else if rules.first().is_some_and(|&rule| items.is_in_band(scene, rule)) {
            for &rule in rules {
                L::with(rule, SplitSpans(Expansion { items, scene, item, state, out, held }));
            }
        }
        scene.meter.allow(held + items.bytes() + out.bytes())
    }

    #[inline]
    fn number(&mut self, grammar: &G, run: &RuleRun, at: usize, places: &[usize]) -> PackedItemId {
        let child = &grammar.model().rules[run.rule()].children[at];
        let state = match self.0.guide {
            Some(guide) => {
                let node = self.0.met.keys.key(run.head).next();
                guide.child(node.unwrap_or(0), at)
            }
            None => child.nonterminal.index(),
        };
        self.0.met.keys.number(state, child.cuts.iter().map(|cut| cut.at(places)))
    }

    #[inline(always)]
    fn leaves(&self) -> Option<&[G::Leaf]> {
        is_custom::<G>().then_some(&self.0.met.leaves)
    }

    #[inline(always)]
    fn keep_leaves(&mut self, count: usize) {
        self.0.met.leaves.truncate(count);
    }
}
