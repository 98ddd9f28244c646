//! Which nonterminals of the chart can be finished a whole column at a time.
//!
//! A nonterminal is *early* if whatever it needs from its own column is early too. Its items in a
//! column then do not depend on each other, so each rule goes over the column in one loop.

use super::components::{Adjacency, Components, is_cyclic};
use super::{Nonterminal, Rule, Schedule, Sweep, Symbol};
use alloc::vec::Vec;

/// Marks the early nonterminals and their pushes, and moves them to the front of `order`.
pub(super) fn plan(
    order: &mut Vec<usize>,
    nonterminals: &mut [Nonterminal],
    rules: &mut [Rule],
    schedule: &Schedule,
) {
    let mut needs = Vec::new();
    for rule in nonterminals.iter().flat_map(|n| n.rules.iter()).map(|&at| &rules[at]) {
        let mut from_end: Vec<_> = rule.pieces.iter().collect();
        if !schedule.mirrored[0] {
            from_end.reverse();
        }
        let last = from_end.iter().position(|piece| piece.length.min > 0).unwrap_or(usize::MAX);
        for piece in from_end.iter().take(last.saturating_add(1)) {
            if let Symbol::Child(child, _) = piece.symbol {
                // A push takes its left children from finished columns only.
                let is_pushed_left = matches!(rule.sweep, Sweep::Push(push) if push.left == child);
                needs.push((
                    rule.lhs,
                    if is_pushed_left { rule.lhs } else { rule.children[child].nonterminal },
                ));
            }
        }
    }
    let needs = Adjacency::of(nonterminals.len(), needs.iter().copied());
    let mut early = Vec::new();
    for members in Components::of(&needs).iter().filter(|members| !is_cyclic(&needs, members)) {
        let (at, nonterminal) = (members[0], &nonterminals[members[0]]);
        let is_triangle = matches!(*nonterminal.shapes, [shape] if shape.is_triangle());
        if is_triangle
            && !nonterminal.rules.is_empty()
            && needs.get(at).iter().all(|&child| nonterminals[child].early)
        {
            nonterminals[at].early = true;
            early.push(at);
        }
    }
    for &rule in early.iter().flat_map(|&at| nonterminals[at].rules.iter()) {
        if let Sweep::Push(push) = &mut rules[rule].sweep {
            (push.early, push.reach) = (true, push.gaps[0] + push.least + push.gaps[1]);
        }
    }
    order.retain(|&at| !nonterminals[at].early);
    order.splice(..0, early);
    // The groups stay together, at new places.
    let (mut old, mut new) = (usize::MAX, 0);
    for (place, &at) in order.iter().enumerate() {
        if core::mem::replace(&mut old, nonterminals[at].group) != nonterminals[at].group {
            new = place;
        }
        nonterminals[at].group = new;
    }
}
