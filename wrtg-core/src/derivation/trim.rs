//! The part of a deduction that the goal uses, and the derivations in it one by one.

use super::flat::Flat;
use super::tree::Derivation;
use super::weighed::Weighed;
use crate::engine::Session;
use crate::fixpoint::{Deduction, Graph, Instance, Job};
use crate::grammar::components::{Adjacency, Components, is_cyclic};
use crate::grammar::{ItemId, Model, NonterminalId, spell_cycle};
use crate::language::Grammar;
use crate::weight::{Algebra, BestDerivations, Value, Weighing};
use crate::{Divergence, Error};
use alloc::{vec, vec::Vec};
use hashbrown::HashMap;

/// The instances under the goal that `keep` accepts, given their value and their item's. The goal
/// becomes item 0.
pub(super) fn trim<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    deduction: &mut dyn Deduction<G, A>,
    keep: impl Fn(&Value<G, A>, &Value<G, A>) -> bool,
) -> Result<Graph, Error> {
    let (mut graph, mut weighed) = (Graph::default(), Weighed::default());
    let (mut items, mut numbers) =
        (vec![deduction.goal()], HashMap::<_, _>::from([(deduction.goal(), ItemId::new(0))]));
    let mut head = 0;
    while let Some(&item) = items.get(head) {
        weighed.load(job, deduction, item)?;
        let whole = deduction.value(job, item);
        for (instance, _) in weighed.iter().filter(|(_, value)| keep(value, &whole)) {
            let number = |child: ItemId| {
                *numbers
                    .entry(child)
                    .or_insert_with(|| (ItemId::new(items.len()), items.push(child)).0)
            };
            graph.push(
                ItemId::new(head),
                instance.rule,
                instance.children.iter().map(number),
                instance.places,
            );
        }
        job.allow(graph.bytes() + 48 * items.len())?;
        head += 1;
    }
    Ok(graph)
}

/// The number of derivations of an item, from those of the items below it. It saturates.
pub(super) fn count(graph: &Graph, item: ItemId, below: &[usize]) -> usize {
    let ways = |instance: Instance<'_>| {
        instance.children.iter().fold(1_usize, |ways, c| ways.saturating_mul(below[c]))
    };
    graph.of(item).map(ways).fold(0, usize::saturating_add)
}

/// The number of derivations of the goal or, if they never end, a cycle.
pub(super) fn count_all(model: &Model, graph: &Graph) -> Result<usize, crate::Name> {
    let needs = graph
        .instances
        .from(0)
        .flat_map(|i| i.children.iter().map(move |child| (i.head.index(), child.index())));
    let (needs, mut counts) = (Adjacency::of(graph.len(), needs), vec![0; graph.len()]);
    for members in Components::of(&needs).iter() {
        if is_cyclic(&needs, members) {
            let lhs = |item: &usize| {
                graph
                    .of(ItemId::new(*item))
                    .next()
                    .map_or(NonterminalId::new(0), |instance| model.rules[instance.rule].lhs)
            };
            let first = members.iter().copied().min_by_key(lhs).unwrap_or(members[0]);
            let cycle = needs.cycle(first, |_| true);
            return Err(spell_cycle(&model.nonterminals, cycle.iter().map(lhs)).into());
        }
        counts[members[0]] = count(graph, ItemId::new(members[0]), &counts);
    }
    Ok(counts[0])
}

/// Visits each derivation of the goal whose instances `allows` accepts at their depths. Where it
/// accepts an instance, it must accept one of each child.
pub(super) fn enumerate<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    graph: &Graph,
    allows: impl Fn(Instance<'_>, usize) -> bool,
    mut visit: impl FnMut(Flat) -> Result<(), Error>,
) -> Result<(), Error> {
    // For each node in preorder: its instance, and the next that it could take.
    let mut picks: Vec<(usize, Option<usize>)> = Vec::new();
    let mut varied = None;
    loop {
        let mut node = 0;
        visit(Flat::build(job, (ItemId::new(0), 0), |(item, depth), flat, below| {
            if node == picks.len() {
                let range = graph.range(item);
                let from = varied.take().unwrap_or(range.start);
                let mut options =
                    (from..range.end).filter(|&at| allows(graph.instances.get(at), depth));
                picks.push((options.next().ok_or(Error::no_parse())?, options.next()));
            }
            let instance = graph.instances.get(picks[node].0);
            node += 1;
            flat.push(instance);
            below.extend(instance.children.iter().map(|child| (child, depth + 1)));
            Ok(())
        })?)?;
        while varied.is_none() {
            let Some((_, next)) = picks.pop() else { return Ok(()) };
            varied = next;
        }
    }
}

/// All derivations that tie with the best.
pub(crate) fn ties<'a, G, A>(
    session: &mut Session<'_, 'a, G, A>,
) -> Result<Vec<Derivation<'a, G>>, Error>
where
    G: Grammar,
    A: Weighing<G, f64>,
{
    let subject = alloc::sync::Arc::clone(&session.subject);
    let (job, deduction) = session.parts();
    let graph = trim(&job, deduction, |value, best| {
        value.abs() >= best.abs() * (1.0 - BestDerivations::TOLERANCE)
    })?;
    let count = count_all(subject.grammar.model(), &graph)
        .map_err(|cycle| Error::Diverged { cycle, cause: Divergence::EndlessTies })?;
    let (mut found, mut bytes) = (Vec::new(), graph.bytes());
    enumerate(
        &job,
        &graph,
        |_, _| true,
        |flat| {
            // The first one shows at once whether they can all fit.
            bytes += flat.bytes() + size_of::<Derivation<'_, G>>();
            job.allow(if found.is_empty() { count.saturating_mul(flat.bytes()) } else { bytes })?;
            found.push(Derivation::new(&subject, flat));
            Ok(())
        },
    )?;
    Ok(found)
}
