//! What the checks and analyses read of a grammar, however it is stored.

use super::{Argument, Draft, Kind, Language};
use alloc::{borrow::Cow, vec::Vec};

/// For each component of a left side, its pieces: an argument, and which component of that.
pub(crate) type RuleLayout = [Vec<(usize, usize)>];

/// A grammar's rules, by their numbers. The macro has a [`Draft`]; a file may have millions of
/// rules, and packs them.
pub(crate) trait Outline {
    fn language(&self) -> Language;
    fn tracks(&self) -> usize;
    fn start(&self) -> usize;
    fn nonterminal_count(&self) -> usize;
    fn rule_count(&self) -> usize;
    fn lhs(&self, rule: usize) -> usize;
    fn kind(&self, rule: usize) -> Kind;
    fn argument_count(&self, rule: usize) -> usize;
    fn argument(&self, rule: usize, at: usize) -> Argument;

    /// The written layout. Without one the arguments are concatenated.
    fn layout(&self, rule: usize) -> Option<Cow<'_, RuleLayout>>;

    fn arguments(&self, rule: usize) -> impl Iterator<Item = Argument> + Clone {
        (0..self.argument_count(rule)).map(move |at| self.argument(rule, at))
    }

    /// The nonterminals among the arguments.
    fn children(&self, rule: usize) -> impl Iterator<Item = usize> + Clone {
        self.arguments(rule).filter_map(|argument| match argument {
            Argument::Child { nonterminal, .. } => Some(nonterminal),
            _ => None,
        })
    }

    /// The pieces of one component of a rule with this `layout`, from left to right: an argument,
    /// and which component of that.
    fn pieces(
        &self,
        rule: usize,
        layout: Option<&RuleLayout>,
        component: usize,
    ) -> impl Iterator<Item = (Argument, usize)> {
        let count = layout.map_or(self.argument_count(rule), |layout| layout[component].len());
        (0..count).filter_map(move |piece| {
            if let Some(layout) = layout {
                let (at, part) = layout[component][piece];
                return Some((self.argument(rule, at), part));
            }
            match self.argument(rule, piece) {
                child @ Argument::Child { .. } => Some((child, component)),
                token @ Argument::Terminal(t) if t.track == component => Some((token, 0)),
                _ => None,
            }
        })
    }
}

impl Outline for Draft {
    fn language(&self) -> Language {
        self.language
    }

    fn tracks(&self) -> usize {
        self.tracks.len()
    }

    fn start(&self) -> usize {
        self.start
    }

    fn nonterminal_count(&self) -> usize {
        self.nonterminals.len()
    }

    fn rule_count(&self) -> usize {
        self.rules.len()
    }

    fn lhs(&self, rule: usize) -> usize {
        self.rules[rule].lhs
    }

    fn kind(&self, rule: usize) -> Kind {
        self.rules[rule].kind
    }

    fn argument_count(&self, rule: usize) -> usize {
        self.rules[rule].arguments.len()
    }

    fn argument(&self, rule: usize, at: usize) -> Argument {
        self.rules[rule].arguments[at]
    }

    fn layout(&self, rule: usize) -> Option<Cow<'_, RuleLayout>> {
        self.rules[rule].layout.as_deref().map(Cow::from)
    }
}
