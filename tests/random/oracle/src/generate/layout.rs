//! Drawing the layouts of an LCFRS and of a TAG.

use super::Generator;
use crate::grammar::{ANY, Argument, Input, Layout, Pattern};

impl Generator<'_> {
    /// Deals the components of the arguments, and some literals, to those of the left side.
    pub(super) fn tuple(&mut self, components: usize, arguments: &mut Vec<Argument>) -> Layout {
        while self.chance(self.pickiness) {
            arguments.push(Argument::Literal(self.rng.u8(..4)));
        }
        let mut tuple = vec![Vec::new(); components];
        for (at, argument) in arguments.iter().enumerate() {
            let parts = match argument {
                Argument::Child(child, _) => self.grammar.nonterminals[*child].components,
                _ => 1,
            };
            (0..parts).for_each(|part| tuple[self.rng.usize(..components)].push((at, part)));
        }
        tuple.iter_mut().for_each(|component| self.rng.shuffle(component));
        Layout::Tuple(tuple)
    }

    /// An elementary tree. Its tokens and sites are added to `arguments`.
    pub(super) fn pattern(
        &mut self,
        has_foot: bool,
        has_sites: bool,
        depth: usize,
        arguments: &mut Vec<Argument>,
    ) -> Pattern {
        let (at, on_trees) = (arguments.len(), self.grammar.input == Input::Tree);
        if has_sites && depth < 3 && self.chance(0.3) {
            arguments.push(Argument::Child(self.nonterminal(|n| n.components == 2), ANY));
            return Pattern::Adjoin(at, self.pattern(has_foot, true, depth + 1, arguments).into());
        }
        let arity = if self.chance(0.7 - 0.3 * depth as f64) { self.rng.usize(1..=3) } else { 0 };
        if arity == 0 && has_foot {
            return Pattern::Foot;
        } else if arity == 0 && has_sites && self.chance(0.4) {
            let child = self.nonterminal(|n| n.components == 1);
            arguments.push(self.bounded(child));
            return Pattern::Substitute(at);
        }
        let is_read = on_trees || (arity == 0 && self.chance(0.7));
        arguments.extend(is_read.then(|| self.token(0)));
        let spine = self.rng.usize(..arity.max(1));
        let child = |at| self.pattern(has_foot && at == spine, has_sites, depth + 1, arguments);
        Pattern::Label(is_read.then_some(at), (0..arity).map(child).collect())
    }

    /// Turns the last tokens of a tree into literals, some of the time.
    pub(super) fn hide_literals(&mut self, arguments: &mut [Argument]) {
        for argument in arguments.iter_mut().rev() {
            match argument {
                Argument::Token(_, tokens) if self.chance(0.3) => {
                    *argument = Argument::Literal(self.rng.u8(tokens.clone()));
                }
                _ => break,
            }
        }
    }
}
