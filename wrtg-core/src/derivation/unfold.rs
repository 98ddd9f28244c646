//! Undoing binarisation, for an algebra under which parts of a production cannot be compared.

use super::weighed::weigh_instance;
use crate::engine::Session;
use crate::fixpoint::{Deduction, Instances, Job, PASS};
use crate::grammar::ItemId;
use crate::language::Grammar;
use crate::weight::lists::each_combination;
use crate::weight::{Algebra, Monoid, Value};
use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;
use hashbrown::HashMap;

/// The first number of a part.
const PARTS: usize = usize::MAX / 2 + 1;

/// A deduction in which each helper is split into parts that have one instance each.
struct Unfolded<'r, G: Grammar, A: Algebra<G>> {
    whole: Box<dyn Deduction<G, A> + 'r>,
    /// The instance of each part. Its head is the helper.
    parts: Instances,
    helpers: HashMap<ItemId, Range<usize>>,
}

/// Unfolds the session's helpers if its algebra needs that.
pub(crate) fn unfold_helpers<'r, 'a: 'r, G: Grammar, A: Algebra<G>>(
    session: Session<'r, 'a, G, A>,
) -> Session<'r, 'a, G, A> {
    if const { A::Monoid::FACTORS } {
        return session;
    }
    let unfolded =
        Unfolded { whole: session.deduction, parts: Instances::default(), helpers: HashMap::new() };
    Session { deduction: Box::new(unfolded), ..session }
}

impl<G: Grammar, A: Algebra<G>> Unfolded<'_, G, A> {
    /// The parts of a helper. The recursion is as deep as its production is long.
    fn parts_of(&mut self, job: &Job<'_, '_, G, A>, helper: ItemId) -> Range<usize> {
        if !self.helpers.contains_key(&helper) {
            let mut found = Instances::default();
            self.instances(job, helper, &mut found);
            let first = PARTS + self.parts.len();
            found.from(0).for_each(|instance| self.parts.copy(instance));
            self.helpers.insert(helper, first..first + found.len());
        }
        self.helpers[&helper].clone()
    }

    fn original(&self, item: ItemId) -> ItemId {
        item.index().checked_sub(PARTS).map_or(item, |part| self.parts.get(part).head)
    }
}

impl<G: Grammar, A: Algebra<G>> Deduction<G, A> for Unfolded<'_, G, A> {
    fn goal(&self) -> ItemId {
        self.whole.goal()
    }

    fn value(&mut self, job: &Job<'_, '_, G, A>, item: ItemId) -> Value<G, A> {
        let Some(part) = item.index().checked_sub(PARTS) else {
            return self.whole.value(job, item);
        };
        let children = self.parts.get(part).children.iter().collect::<Vec<_>>();
        let values: Vec<_> = children.into_iter().map(|child| self.value(job, child)).collect();
        weigh_instance(job, self.parts.get(part), &values)
    }

    fn instances(&mut self, job: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances) {
        if let Some(part) = item.index().checked_sub(PARTS).map(|part| self.parts.get(part)) {
            return out.push(item, part.rule, part.children.iter(), part.places);
        }
        let (model, mut folded) = (job.scene.grammar.model(), Instances::default());
        self.whole.instances(job, item, &mut folded);
        for instance in folded.from(0) {
            let mut choices = vec![];
            for (at, child) in instance.children.iter().enumerate() {
                let is_helper = instance.rule != PASS
                    && model.nonterminals[model.rules[instance.rule].children[at].nonterminal]
                        .helper;
                choices.push(if is_helper {
                    self.parts_of(job, child)
                } else {
                    child.index()..child.index() + 1
                });
            }
            each_combination(&choices.iter().map(Range::len).collect::<Vec<_>>(), |picks| {
                let children =
                    choices.iter().zip(picks).map(|(range, pick)| ItemId::new(range.start + pick));
                out.push(item, instance.rule, children, instance.places);
                job.scene.meter.fits(out.bytes() + self.parts.bytes())
            });
        }
    }

    fn may_cycle(&self, job: &Job<'_, '_, G, A>, item: ItemId, child: ItemId) -> bool {
        self.whole.may_cycle(job, self.original(item), self.original(child))
    }
}
