//! The methods that read derivations.

use super::Parser;
use super::goals::Work;
use crate::Error;
use crate::derivation::{
    self, Derivation, Posteriors, Ranked, RuleInstance, Samples, Violation, unfold_helpers,
};
use crate::engine::{Guide, Request, Session, no_parse};
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Output, Recognize, Selects, Sums, Total};
use alloc::vec::Vec;
use core::fmt::Debug;

impl<'g, G: Grammar, A: Algebra<G>> Parser<'g, G, A> {
    /// Parses an input that must have a derivation. `ALL` is for those who will read all items.
    fn session<'p, 'a: 'p, const ALL: bool>(
        &'p mut self,
        input: G::Input<'a>,
    ) -> Result<Session<'p, 'a, G, A>, Error>
    where
        'g: 'a,
    {
        let Work(request, memory) = self.work();
        let limit = request.settings.memory_limit;
        let (subject, session) = request.open::<ALL>(memory, input)?;
        session.ok_or_else(|| no_parse(subject.grammar, &subject.input, limit))
    }

    /// The best value, and a derivation that has it. Without a derivation it is [`Error::NoParse`].
    ///
    /// Ties are broken from the root down: for the rule declared first, then for the leftmost
    /// splits. A cycle is entered only where that is strictly better or, among ties, as
    /// Knuth's algorithm meets it; so the derivation is finite even if a cycle costs nothing.
    pub fn best<'a>(
        &mut self,
        input: G::Input<'a>,
    ) -> Result<(Output<G, A>, Derivation<'a, G>), Error>
    where
        'g: 'a,
        A::Monoid: Selects<A>,
    {
        let mut session = unfold_helpers(self.session::<false>(input)?);
        let best = derivation::best(&mut session)?;
        Ok((A::Monoid::finish(session.algebra, Some(session.total))?, best))
    }

    /// Each derivation once with its value, lazily, the best first.
    ///
    /// The operators must be monotone. A looping grammar may have infinitely many, and an input
    /// without a derivation has none.
    pub fn ranked<'p, 'a: 'p>(
        &'p mut self,
        input: G::Input<'a>,
    ) -> Result<Ranked<'p, 'a, G, A>, Error>
    where
        'g: 'a,
        A::Monoid: Selects<A>,
    {
        let Work(request, memory) = self.work();
        Ok(Ranked::new(request.open::<false>(memory, input)?.1.map(unfold_helpers)))
    }

    /// For each rule, how often a derivation of `input` uses it on average, by weight: the
    /// E-step of training. Without a derivation it is [`Error::NoParse`].
    pub fn expected_counts<'a>(&mut self, input: G::Input<'a>) -> Result<Vec<f64>, Error>
    where
        'g: 'a,
        A::Monoid: Sums<A>,
    {
        let Work(request, memory) = self.work();
        let first =
            request.read_first_try(memory, &input, |session| derivation::expected_counts(session));
        first.unwrap_or_else(|| derivation::expected_counts(&mut self.session::<true>(input)?))
    }

    /// Visits each rule instance that a derivation of `input` uses, with how often it does on
    /// average, and gives what `parse` would. Without a derivation it is [`Error::NoParse`].
    ///
    /// That count is the derivative of the total's logarithm by the instance's log-weight, so this
    /// is the gradient step of any model that computes its weights. The order is not specified. An
    /// instance whose count is too small for an `f64` may be left out. A plain production of k
    /// nonterminals has O(nᵏ⁺¹) instances, where [`Self::expected_counts`] takes O(n³).
    pub fn expected_instances<'a>(
        &mut self,
        input: G::Input<'a>,
        visit: impl FnMut(RuleInstance<'_, G>, f64),
    ) -> Result<Output<G, A>, Error>
    where
        'g: 'a,
        A::Monoid: Sums<A>,
    {
        let mut session = self.session::<true>(input)?;
        derivation::expected_instances(&mut session, visit)?;
        A::Monoid::finish(session.algebra, Some(session.total))
    }

    /// The posterior of each item. Without a derivation it is [`Error::NoParse`].
    pub fn posteriors<'a>(&mut self, input: G::Input<'a>) -> Result<Posteriors<'a, G>, Error>
    where
        'g: 'a,
        A::Monoid: Sums<A>,
    {
        let Work(request, memory) = self.work();
        let first =
            request.read_first_try(memory, &input, |session| derivation::posteriors(session));
        first.unwrap_or_else(|| derivation::posteriors(&mut self.session::<true>(input)?))
    }

    /// Endless samples of the derivations, each drawn in proportion to its weight. One seed gives
    /// the same samples each time. Without a derivation it is [`Error::NoParse`].
    pub fn samples<'p, 'a: 'p>(
        &'p mut self,
        input: G::Input<'a>,
        seed: u64,
    ) -> Result<Samples<'p, 'a, G, A>, Error>
    where
        'g: 'a,
        A::Monoid: Sums<A>,
    {
        Ok(Samples::new(self.session::<false>(input)?, seed))
    }

    /// For tests: enumerates the derivations of a small input, and checks that they add up to
    /// what `parse` gives, then that no two have the same tree of operators.
    ///
    /// Of infinitely many derivations it takes the lowest few thousand, and checks that an
    /// idempotent sum holds them. An input without derivations proves nothing, and is an error.
    pub fn check_laws<'a>(&mut self, input: G::Input<'a>) -> Result<(), Violation>
    where
        'g: 'a,
        A::Monoid: Monoid<A, Goal = Total>,
        Output<G, A>: Debug,
    {
        let Work(request, memory) = self.work();
        let found = request.value(memory, &input)?;
        let mut plain = Parser::<G, Recognize> {
            settings: self.settings,
            ..Parser::new(self.grammar, Recognize)
        };
        derivation::check_laws::<G, A>(&mut plain.session::<true>(input)?, &self.algebra, found)
    }
}

/// The derivation of `input` that has these rule numbers in preorder.
pub fn derivation<'a, G: Grammar>(
    grammar: &'a G,
    rules: impl IntoIterator<Item = usize>,
    input: G::Input<'a>,
) -> Result<Derivation<'a, G>, Error> {
    let guide = Guide::new(grammar.model(), rules.into_iter())?;
    let request = Request { grammar, algebra: &Recognize, settings: Default::default() };
    let mut memory = Default::default();
    let reason = "their tree does not yield this input, or a guard refuses it";
    let session = request.follow(&mut memory, input, &guide)?;
    derivation::best(&mut session.ok_or(Error::NotADerivation { position: None, reason })?)
}
