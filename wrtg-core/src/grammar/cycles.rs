//! Which nonterminals need each other on one span: the order in a cell, and the loops.

use super::components::{Adjacency, Components, is_cyclic};
use super::outline::Outline;
use super::{Argument, Draft, Kind, Language, Model, Nonterminal, NonterminalId};
use alloc::{format, string::String, vec::Vec};
use core::ops::Index;

/// The most names that the spelling of a cycle shows.
const MOST_SPELLED: usize = 12;

pub(super) struct CycleAnalysis {
    pub order: Vec<NonterminalId>,
    pub acyclic: bool,
    /// Whether some nonterminals need each other on one span.
    pub may_loop: bool,
    /// Whether they do so without a family, whose indices might break the loop.
    pub looping: bool,
    pub spelled: String,
}

/// Whether no nonterminal derives itself through the `useful` rules.
pub(super) fn is_acyclic(grammar: &impl Outline, useful: &[bool]) -> bool {
    let rules = (0..grammar.rule_count()).filter(|&rule| useful[rule]);
    let needs = rules.flat_map(|rule| grammar.children(rule).map(move |c| (grammar.lhs(rule), c)));
    let needs = Adjacency::narrow(grammar.nonterminal_count(), needs);
    !Components::of(&needs).iter().any(|members| is_cyclic(&needs, members))
}

/// Orders the nonterminals that are `reached`, sets their groups, and classifies them.
pub(super) fn find(
    draft: &Draft,
    nonterminals: &mut [Nonterminal],
    useful: &[bool],
    reached: &[bool],
) -> CycleAnalysis {
    let may_vanish = |argument: &Argument| match *argument {
        Argument::Child { nonterminal, length, .. } => {
            nonterminals[nonterminal].nullable && length.min == 0
        }
        Argument::Terminal(terminal) => terminal.length().min == 0,
        Argument::Leaf(_) => false,
    };
    let mut same_span = Vec::new();
    for rule in nonterminals.iter().flat_map(|n| n.rules.iter()).map(|&at| &draft.rules[at]) {
        // Only a user's language knows what its operators do to an object.
        if draft.language == Language::Custom && rule.kind != Kind::Chain {
            continue;
        }
        let solid = rule.arguments.iter().filter(|argument| !may_vanish(argument)).count();
        for argument in &rule.arguments {
            if let Argument::Child { nonterminal, .. } = *argument
                && solid == usize::from(!may_vanish(argument))
            {
                same_span.push((rule.lhs, nonterminal));
            }
        }
    }
    let acyclic = is_acyclic(draft, useful);

    let graph = Adjacency::of(nonterminals.len(), same_span.iter().copied());
    let mut order: Vec<NonterminalId> = Vec::new();
    for members in Components::of(&graph).iter().filter(|members| reached[members[0]]) {
        let loops = if is_cyclic(&graph, members) { members.len() } else { 0 };
        for &member in members {
            (nonterminals[member].group, nonterminals[member].loops) = (order.len(), loops);
        }
        order.extend(members.iter().copied().map(NonterminalId::new));
    }
    let may_loop = order.iter().any(|&at| nonterminals[at].loops > 0);

    same_span.retain(|&(lhs, _)| nonterminals[lhs].indices == 0);
    let plain = Adjacency::of(nonterminals.len(), same_span.iter().copied());
    let groups = Components::of(&plain);
    let loops = groups.iter().filter(|members| reached[members[0]] && is_cyclic(&plain, members));
    let first = loops.flatten().min();
    let cycle = first.map(|&first| plain.cycle(first, |_| true)).unwrap_or_default();
    let spelled = spell_cycle(&*nonterminals, cycle.into_iter().map(NonterminalId::new));
    CycleAnalysis { order, acyclic, may_loop, looping: first.is_some(), spelled }
}

/// Spells a shortest way in which a nonterminal derives itself, within its group if that loops.
pub(crate) fn cycle_through(model: &Model, nonterminal: NonterminalId) -> String {
    let needs = model.rules.scan().flat_map(|rule| {
        (0..rule.children.len())
            .map(move |at| (rule.lhs.index(), rule.children[at].nonterminal.index()))
    });
    let Nonterminal { group, loops, .. } = model.nonterminals[nonterminal];
    let keep =
        |other: usize| loops == 0 || model.nonterminals[NonterminalId::new(other)].group == group;
    let cycle = Adjacency::narrow(model.nonterminals.len(), needs).cycle(nonterminal.index(), keep);
    spell_cycle(&model.nonterminals, cycle.into_iter().map(NonterminalId::new))
}

/// Spells a cycle, given with both its ends, in the user's names.
pub(crate) fn spell_cycle(
    nonterminals: &(impl Index<NonterminalId, Output = Nonterminal> + ?Sized),
    cycle: impl IntoIterator<Item = NonterminalId>,
) -> String {
    let members = cycle.into_iter().skip(1).map(|at| &nonterminals[at]).filter(|at| !at.helper);
    let mut names: Vec<&str> = members.map(|member| &*member.name).collect();
    let Some(&last) = names.last() else { return String::new() };
    names.insert(0, last);
    if names.len() <= MOST_SPELLED {
        return names.join(" -> ");
    }
    format!("{} -> … -> {last} ({} steps)", names[..4].join(" -> "), names.len() - 1)
}
