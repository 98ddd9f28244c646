//! A tree of rules that deduction has to follow, to check rule numbers against an input.

use crate::Error;
use crate::grammar::{Bounds, Model, PieceSymbol, RuleId};
use alloc::{vec, vec::Vec};

struct GuideNode {
    rule: RuleId,
    /// Where its children start in `children`, and its lengths in `lengths`.
    children: usize,
    lengths: usize,
}

/// The tree, with the helpers of binarisation. Node 0 is the root.
pub(crate) struct Guide {
    nodes: Vec<GuideNode>,
    children: Vec<usize>,
    /// What each component of each node can cover.
    lengths: Vec<Bounds>,
}

impl Guide {
    /// The tree whose rules in preorder are `rules`.
    pub fn new(model: &Model, rules: impl Iterator<Item = RuleId>) -> Result<Self, Error> {
        let mut rules = rules.enumerate().peekable();
        let fault = |position, reason| Error::NotADerivation { position, reason };
        let mut guide = Self { nodes: Vec::new(), children: Vec::new(), lengths: Vec::new() };
        // The nonterminals that wait for a rule, each with the place that will name its node.
        let mut open = vec![(model.start, None)];
        while let Some((nonterminal, link)) = open.pop() {
            let wanted = &model.nonterminals[nonterminal];
            let rule = match rules.next_if(|_| !wanted.helper) {
                None if wanted.helper => wanted.rules[0],
                None => return Err(fault(None, "they end before the derivation does")),
                Some((at, rule)) if !model.is_user_rule(rule) => {
                    return Err(fault(Some(at), "the grammar has no rule of this number"));
                }
                Some((at, rule)) if model.rules[rule].lhs != nonterminal => {
                    return Err(fault(
                        Some(at),
                        "this rule is not one of the nonterminal that comes next",
                    ));
                }
                Some((at, rule)) if wanted.rules.binary_search(&rule).is_err() => {
                    return Err(fault(Some(at), "this rule derives nothing"));
                }
                Some((_, rule)) => rule,
            };
            link.into_iter().for_each(|link: usize| guide.children[link] = guide.nodes.len());
            let (children, lengths) = (guide.children.len(), guide.lengths.len());
            guide.nodes.push(GuideNode { rule, children, lengths });
            let rule = &model.rules[rule];
            guide.children.resize(children + rule.children.len(), 0);
            guide.lengths.resize(lengths + rule.lengths.len(), Bounds::exactly(0));
            let below = rule.children.iter().enumerate().rev();
            open.extend(below.map(|(at, child)| (child.nonterminal, Some(children + at))));
        }
        if let Some((at, _)) = rules.next() {
            return Err(fault(Some(at), "they go on after the derivation has ended"));
        }
        for node in (0..guide.nodes.len()).rev() {
            for piece in model.rules[guide.nodes[node].rule].pieces.iter() {
                let length = match piece.symbol {
                    PieceSymbol::Child(child, part) => guide.length(guide.child(node, child), part),
                    _ => piece.length,
                };
                let sum = &mut guide.lengths[guide.nodes[node].lengths + piece.component];
                *sum = sum.then(length);
            }
        }
        Ok(guide)
    }

    /// The number of its nodes.
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn rule(&self, node: usize) -> &[RuleId] {
        core::slice::from_ref(&self.nodes[node].rule)
    }

    pub(super) fn child(&self, node: usize, child: usize) -> usize {
        self.children[self.nodes[node].children + child]
    }

    pub(super) fn length(&self, node: usize, component: usize) -> Bounds {
        self.lengths[self.nodes[node].lengths + component]
    }
}
