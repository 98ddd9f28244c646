//! Outside values, as expectations.
//!
//! The goal occurs once. Each item hands its expected number of occurrences down to its instances,
//! in proportion to their values. These ratios need no log space, however long the input.
//!
//! This walk serves every engine that has no [backward pass](Deduction::backward) of its own.

use super::weighed::Weighed;
use crate::engine::Session;
use crate::fixpoint::{Deduction, Expected, Instance, Instances, Job, Linear, Visitor, walk};
use crate::float::Wide;
use crate::grammar::{ItemId, NonterminalId, cycle_through};
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Value};
use crate::{Divergence, Error};
use alloc::{vec, vec::Vec};
use hashbrown::HashMap;

/// The instances of an item, each with its share of the item's value.
pub(super) fn shares<G: Grammar, A: Algebra<G>>(
    weighed: &Weighed<Value<G, A>>,
) -> impl Iterator<Item = (Instance<'_>, f64)> {
    let terms = weighed.iter().map(|(instance, value)| (instance, A::Monoid::sum(value, 0).value));
    let total = terms.clone().fold(Wide::ZERO, |total, term| total + term.1);
    terms.map(move |(instance, term)| (instance, term.over(total)))
}

/// Lists the components under the goal, children first.
struct ComponentLister<'o, 's, 'a, G: Grammar, A: Algebra<G>> {
    job: &'o Job<'s, 'a, G, A>,
    deduction: &'o mut dyn Deduction<G, A>,
    weighed: Weighed<Value<G, A>>,
    members: Vec<ItemId>,
    /// Where each component starts, and whether it holds a cycle.
    starts: Vec<(usize, bool)>,
}

impl<G: Grammar, A: Algebra<G>> Visitor for ComponentLister<'_, '_, '_, G, A> {
    fn expand(&mut self, item: ItemId, out: &mut Instances, held: usize) -> Result<(), Error> {
        // An instance of weight zero closes no cycle.
        if self.job.scene.grammar.model().class.nonlooping {
            self.deduction.instances(self.job, item, out);
        } else {
            self.weighed.load(self.job, self.deduction, item)?;
            self.weighed.iter().for_each(|(instance, _)| out.copy(instance));
        }
        self.job.allow(2 * held + out.bytes() + 24 * self.members.len())
    }

    fn component(&mut self, members: &[ItemId], is_cyclic: bool) {
        self.starts.push((self.members.len(), is_cyclic));
        self.members.extend(members);
    }
}

/// Visits each instance under the goal with its expected number of uses. Those of one item come
/// one after another.
pub(super) fn expectations<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    deduction: &mut dyn Deduction<G, A>,
    mut visit: impl FnMut(&mut dyn Deduction<G, A>, Instance<'_>, f64) -> Result<(), Error>,
) -> Result<(), Error> {
    let goal = deduction.goal();
    let mut order = ComponentLister {
        job,
        deduction,
        weighed: Weighed::default(),
        members: Vec::new(),
        starts: Vec::new(),
    };
    walk(goal, &mut order)?;
    let ComponentLister { deduction, mut weighed, mut members, starts, .. } = order;
    let mut occurrences = vec![0.0; members.iter().max().map_or(0, |last| last.index() + 1)];
    occurrences[goal] = 1.0;
    let (mut linear, mut places) = (Linear::default(), HashMap::new());
    for (done, &(start, is_cyclic)) in starts.iter().rev().enumerate() {
        let component = &members[start..];
        if done % 4096 == 0 {
            job.settings.report(done, Some(starts.len()))?;
        }
        if is_cyclic {
            places.clear();
            places.extend(component.iter().enumerate().map(|(place, &item)| (item, place)));
            linear.matrix.clear();
            let (mut lhs, mut is_linear) = (NonterminalId::new(0), true);
            for (place, &item) in component.iter().enumerate() {
                weighed.load(job, deduction, item)?;
                for (instance, share) in shares::<G, A>(&weighed) {
                    let before = linear.matrix.len();
                    let inner = instance.children.iter().filter_map(|child| places.get(&child));
                    linear.matrix.extend(inner.map(|&child| (child, place, Wide::new(share))));
                    is_linear &= linear.matrix.len() <= before + 1;
                    lhs = job.scene.grammar.model().rules[instance.rule].lhs;
                }
            }
            linear.vector = component.iter().map(|&item| Wide::new(occurrences[item])).collect();
            // At a double root the sum is finite, but the expected size of a derivation is not.
            let least = if is_linear { 1e-9 } else { 1e-5 };
            let pivot = linear.solve(job.settings.round_limit, job.scene.meter);
            pivot
                .and_then(|pivot| if pivot < least { Err(Divergence::Imprecise) } else { Ok(()) })
                .map_err(|cause| Error::Diverged {
                    cycle: cycle_through(job.scene.grammar.model(), lhs).into(),
                    cause,
                })?;
        }
        for (place, &item) in component.iter().enumerate() {
            let expected = if is_cyclic { linear.vector[place].get() } else { occurrences[item] };
            if expected > 0.0 {
                weighed.load(job, deduction, item)?;
                for (instance, share) in shares::<G, A>(&weighed) {
                    instance
                        .children
                        .iter()
                        .for_each(|child| occurrences[child] += expected * share);
                    visit(deduction, instance, expected * share)?;
                }
            }
        }
        members.truncate(start);
    }
    Ok(())
}

/// The expected number of uses of each rule.
pub(crate) fn expected_counts<G: Grammar, A: Algebra<G>>(
    session: &mut Session<'_, '_, G, A>,
) -> Result<Vec<f64>, Error> {
    let mut counts = vec![0.0; session.subject.grammar.model().user_rules];
    let (job, deduction) = session.parts();
    if !deduction.backward(&job, Expected::Rules(&mut counts))? {
        expectations(&job, deduction, |_, instance, uses| {
            counts.get_mut(instance.rule.index()).into_iter().for_each(|count| *count += uses);
            Ok(())
        })?;
    }
    Ok(counts)
}
