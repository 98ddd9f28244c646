//! The one derivation of an input, or the item that shows that there are more.

use super::Item;
use super::flat::Flat;
use crate::Error;
use crate::engine::Session;
use crate::fixpoint::{Deduction, Instance, Instances, Job, PASS};
use crate::grammar::{ItemId, Language, Model, RuleId, RuleInfo};
use crate::language::Grammar;
use crate::weight::Recognize;
use alloc::collections::BinaryHeap;
use alloc::{format, string::String, vec::Vec};
use core::cmp::Reverse;
use hashbrown::HashSet;

/// The instances of ambiguous items after which the search for a smaller one ends.
const MOST_SEARCHED: usize = 1 << 22;

/// The derivation of the goal, or [`Error::Ambiguous`].
pub(crate) fn only<G: Grammar>(session: &mut Session<'_, '_, G, Recognize>) -> Result<Flat, Error> {
    let ((job, deduction), mut found) = (session.parts(), Instances::default());
    let flat = Flat::build(&job, deduction.goal(), |item, flat, below| {
        found.clear();
        deduction.instances(&job, item, &mut found);
        if found.len() != 1 {
            return Err(Error::ambiguous());
        }
        flat.push(found.get(0));
        below.extend(found.get(0).children.iter());
        Ok(())
    });
    if !matches!(flat, Err(Error::Ambiguous { .. })) {
        return flat;
    }
    let smallest = smallest_ambiguous(&job, deduction)?;
    let (model, Some(first)) = (session.subject.grammar.model(), smallest.from(0).next()) else {
        return flat;
    };
    let item = Item::of(&session.subject, model.rules[first.rule].lhs, first.places);
    let rules = spell_rules(model, &smallest);
    let position = item.spans().next().map(|span| span.start);
    Err(Error::Ambiguous { item: format!("{item}").into(), rules: rules.into(), position })
}

/// How small an item is: the fewest tokens first, then the leftmost, then the deepest.
type Size = (usize, usize, Reverse<usize>);

/// The instances of the smallest item that is in a derivation of the goal and has several.
fn smallest_ambiguous<G: Grammar>(
    job: &Job<'_, '_, G, Recognize>,
    deduction: &mut dyn Deduction<G, Recognize>,
) -> Result<Instances, Error> {
    let (model, goal) = (job.scene.grammar.model(), deduction.goal());
    let whole: Size = (job.scene.lengths().iter().sum(), 0, Reverse(0));
    let (mut open, mut seen) =
        (BinaryHeap::from([Reverse((whole, goal))]), HashSet::<_>::from([goal]));
    let (mut least, mut smallest, mut found) = (None, Instances::default(), Instances::default());
    let mut searched = 0;
    while let Some(Reverse((size, item))) = open.pop().filter(|_| searched < MOST_SEARCHED) {
        found.clear();
        rule_instances(job, deduction, item, &mut found);
        for instance in found.from(0) {
            for (at, child) in instance.children.iter().enumerate() {
                if seen.insert(child) {
                    open.push(Reverse((size_of_child(model, instance, at, size), child)));
                }
            }
        }
        job.allow(found.bytes() + smallest.bytes() + 48 * seen.len())?;
        if found.len() > 1 {
            searched += found.len();
            if least.is_none_or(|least| size < least) {
                least = Some(size);
                core::mem::swap(&mut smallest, &mut found);
            }
        }
    }
    Ok(smallest)
}

/// Adds the instances of an item, with those of each part in place of the [`PASS`] to it.
fn rule_instances<G: Grammar>(
    job: &Job<'_, '_, G, Recognize>,
    deduction: &mut dyn Deduction<G, Recognize>,
    item: ItemId,
    out: &mut Instances,
) {
    let (mut parts, mut found) = (alloc::vec![item], Instances::default());
    while let Some(part) = parts.pop() {
        found.clear();
        deduction.instances(job, part, &mut found);
        for instance in found.from(0) {
            if instance.rule == PASS {
                parts.extend(instance.children.iter())
            } else {
                out.copy(instance)
            }
        }
    }
}

fn size_of_child(model: &Model, instance: Instance<'_>, at: usize, parent: Size) -> Size {
    let (child, depth) = (&model.rules[instance.rule].children[at], Reverse(parent.2.0 + 1));
    if model.language == Language::Custom {
        return (0, 0, depth);
    }
    let spans = child.cuts.chunks(2).take(model.nonterminals[child.nonterminal].components);
    let tokens = spans.map(|span| span[1].at(instance.places) - span[0].at(instance.places)).sum();
    (tokens, child.cuts[0].at(instance.places), depth)
}

/// The rules of some instances, as in ``rule 0 (`minus`) in 2 ways and rule 3``.
fn spell_rules(model: &Model, instances: &Instances) -> String {
    let mut numbers: Vec<RuleId> = instances.from(0).map(|instance| instance.rule).collect();
    numbers.sort_unstable();
    let spell = |same: &[RuleId]| {
        let mut text = format!("rule {}", same[0]);
        if let Some(operator) = (RuleInfo { model, id: same[0] }).operator() {
            text += &format!(" (`{operator}`)");
        }
        if same.len() > 1 { format!("{text} in {} ways", same.len()) } else { text }
    };
    numbers.chunk_by(RuleId::eq).map(spell).collect::<Vec<_>>().join(" and ")
}
