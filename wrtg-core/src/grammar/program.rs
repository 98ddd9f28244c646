//! A grammar's nonterminals and rules as types, so that loops over them unroll.
//!
//! A visitor gets each number twice: as a const parameter, which is [`ANY`] when the grammar runs
//! from tables, and as an argument.

use super::{Fill, Model, Sweep};
use core::marker::PhantomData;

/// The const parameter that stands for a number known only at run time.
pub const ANY: usize = usize::MAX;

/// The most rules that are unrolled.
pub const MOST_UNROLLED: usize = 40;

// The compiler evaluates the constants of an engine even for a grammar that never runs on it, so
// they must make sense for `ANY`.
impl Model {
    /// The fill of a nonterminal, or of [`ANY`].
    pub(crate) const fn fill(&self, nonterminal: usize) -> Fill {
        if nonterminal == ANY { Fill::Open } else { self.nonterminals.as_slice()[nonterminal].fill }
    }

    /// The sweep of a rule, or of [`ANY`].
    pub(crate) const fn sweep(&self, rule: usize) -> Sweep {
        if rule == ANY { Sweep::Pull } else { self.rules.as_slice()[rule].sweep }
    }
}

/// Something to do for each rule of a nonterminal.
pub trait EachRule {
    /// Does it.
    fn rule<const R: usize>(&mut self, rule: usize);
}

/// Something to do for each nonterminal.
pub trait EachNonterminal {
    /// Does it.
    fn nonterminal<const N: usize, L: Rules>(&mut self, nonterminal: usize);
}

/// The rules of a nonterminal.
pub trait Rules {
    /// Visits them.
    fn each(model: &Model, nonterminal: usize, visitor: &mut impl EachRule);
}

/// The nonterminals of a grammar, in the model's order.
pub trait Program {
    /// Visits them.
    fn each(model: &Model, visitor: &mut impl EachNonterminal);
}

/// Rule `R`, then `Next`.
pub struct Then<const R: usize, Next>(PhantomData<Next>);

/// Nonterminal `N` with the rules `L`, then `Next`.
pub struct With<const N: usize, L, Next>(PhantomData<(L, Next)>);

/// Whatever the model lists.
pub struct Listed;

impl Rules for () {
    #[inline(always)]
    fn each(_: &Model, _: usize, _: &mut impl EachRule) {}
}

impl<const R: usize, Next: Rules> Rules for Then<R, Next> {
    #[inline(always)]
    fn each(model: &Model, nonterminal: usize, visitor: &mut impl EachRule) {
        visitor.rule::<R>(R);
        Next::each(model, nonterminal, visitor);
    }
}

impl Rules for Listed {
    fn each(model: &Model, nonterminal: usize, visitor: &mut impl EachRule) {
        for &rule in model.nonterminals[nonterminal].rules.iter() {
            visitor.rule::<ANY>(rule);
        }
    }
}

impl Program for () {
    #[inline(always)]
    fn each(_: &Model, _: &mut impl EachNonterminal) {}
}

impl<const N: usize, L: Rules, Next: Program> Program for With<N, L, Next> {
    #[inline(always)]
    fn each(model: &Model, visitor: &mut impl EachNonterminal) {
        visitor.nonterminal::<N, L>(N);
        Next::each(model, visitor);
    }
}

impl Program for Listed {
    fn each(model: &Model, visitor: &mut impl EachNonterminal) {
        for &nonterminal in model.order.iter() {
            visitor.nonterminal::<ANY, Listed>(nonterminal);
        }
    }
}
