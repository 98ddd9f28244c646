//! The methods that read derivations.

use super::Parser;
use super::goals::Work;
use crate::Error;
use crate::derivation::{
    self, Derivation, Posteriors, Ranked, RuleInstance, Samples, Violation, unfold_helpers,
};
use crate::engine::{Guide, Request, Session, no_parse};
use crate::grammar::RuleId;
use crate::language::Grammar;
use crate::weight::{
    Algebra, Monoid, Output, Recognize, SelectiveAlgebra, SummingAlgebra, ValueAlgebra,
};
use alloc::vec::Vec;
use core::fmt::Debug;

/// Neighbouring floats of this size differ by 2e-6, and a share is the `exp` of such a difference.
const GREATEST_LOGARITHM: f64 = 1e10;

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

    /// The same for those who will divide by the total, which rounding must leave a meaning.
    fn shares<'p, 'a: 'p, const ALL: bool>(
        &'p mut self,
        input: G::Input<'a>,
    ) -> Result<Session<'p, 'a, G, A>, Error>
    where
        'g: 'a,
    {
        let session = self.session::<ALL>(input)?;
        let advice = "with a logarithm beyond ±1e10, rounding would spoil the shares of the total; \
            subtract from the log weights of each token what they have in common";
        match A::Monoid::sum(&session.total, 0).value.ln() {
            ln if ln > GREATEST_LOGARITHM => Err(Error::overflow(advice)),
            ln if ln < -GREATEST_LOGARITHM && ln.is_finite() => Err(Error::Underflow { advice }),
            _ => Ok(session),
        }
    }

    /// The best value, and a derivation that has it. Without a derivation it is [`Error::NoParse`].
    ///
    /// Ties are broken from the root down: for the rule declared first, then for the leftmost
    /// splits. A cycle is entered only where that is strictly better or, among ties, as
    /// Knuth's algorithm meets it; so the derivation is finite even if a cycle costs nothing.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let (probability, tree) = grammar.parser(Viterbi).best(&["flies"])?;
    /// assert_eq!((probability, tree.to_string()), (0.75, "S(Noun(flies))".into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn best<'a>(
        &mut self,
        input: G::Input<'a>,
    ) -> Result<(Output<G, A>, Derivation<'a, G>), Error>
    where
        'g: 'a,
        A: SelectiveAlgebra<G>,
    {
        let mut session = unfold_helpers(self.session::<false>(input)?);
        let best = derivation::best(&mut session)?;
        Ok((A::Monoid::finish(session.algebra, Some(session.total))?, best))
    }

    /// Each derivation once with its value, lazily, the best first.
    ///
    /// The operators must be monotone. A looping grammar may have infinitely many, and an input
    /// without a derivation has none.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let mut parser = grammar.parser(Viterbi);
    /// let (probability, tree) = parser.ranked(&["flies"])?.nth(1).unwrap();
    /// assert_eq!((probability, tree.to_string()), (0.25, "S(Verb(flies))".into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn ranked<'p, 'a: 'p>(
        &'p mut self,
        input: G::Input<'a>,
    ) -> Result<Ranked<'p, 'a, G, A>, Error>
    where
        'g: 'a,
        A: SelectiveAlgebra<G>,
    {
        let Work(request, memory) = self.work();
        Ok(Ranked::new(request.open::<false>(memory, input)?.1.map(unfold_helpers)))
    }

    /// For each rule, how often a derivation of `input` uses it on average, by weight: the
    /// E-step of training. Without a derivation it is [`Error::NoParse`].
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// assert_eq!(grammar.parser(Inside).expected_counts(&["flies"])?, [0.75, 0.25, 0.75, 0.25]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expected_counts<'a>(&mut self, input: G::Input<'a>) -> Result<Vec<f64>, Error>
    where
        'g: 'a,
        A: SummingAlgebra<G>,
    {
        let Work(request, memory) = self.work();
        let first =
            request.read_first_try(memory, &input, |session| derivation::expected_counts(session));
        first.unwrap_or_else(|| derivation::expected_counts(&mut self.shares::<true>(input)?))
    }

    /// Visits each rule instance that a derivation of `input` uses, with how often it does on
    /// average, and gives what `parse` would. Without a derivation it is [`Error::NoParse`].
    ///
    /// That count is the derivative of the total's logarithm by the instance's log-weight, so this
    /// is the gradient step of any model that computes its weights. The order is not specified. An
    /// instance whose count is too small for an `f64` may be left out. A plain production of k
    /// nonterminals has O(nᵏ⁺¹) instances, where [`Self::expected_counts`] takes O(n³).
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// // How likely the first split of the whole sentence is at each position.
    /// let mut splits = [0.0; 3];
    /// grammar.parser(Inside).expected_instances(&["a"; 3], |instance, count| {
    ///     if instance.item().span() == (0..3) {
    ///         splits[instance.child(0).span().end] += count;
    ///     }
    /// })?;
    /// assert_eq!(splits, [0.0, 0.5, 0.5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expected_instances<'a>(
        &mut self,
        input: G::Input<'a>,
        visit: impl FnMut(RuleInstance<'_, G>, f64),
    ) -> Result<Output<G, A>, Error>
    where
        'g: 'a,
        A: SummingAlgebra<G>,
    {
        let mut session = self.shares::<true>(input)?;
        derivation::expected_instances(&mut session, visit)?;
        A::Monoid::finish(session.algebra, Some(session.total))
    }

    /// The posterior of each item. Without a derivation it is [`Error::NoParse`].
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// assert_eq!(grammar.parser(Inside).posteriors(&["flies"])?.get("Verb", 0..1), Some(0.25));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn posteriors<'a>(&mut self, input: G::Input<'a>) -> Result<Posteriors<'a, G>, Error>
    where
        'g: 'a,
        A: SummingAlgebra<G>,
    {
        let Work(request, memory) = self.work();
        let first =
            request.read_first_try(memory, &input, |session| derivation::posteriors(session));
        first.unwrap_or_else(|| derivation::posteriors(&mut self.shares::<true>(input)?))
    }

    /// Endless samples of the derivations, each drawn in proportion to its weight. One seed gives
    /// the same samples each time. Without a derivation it is [`Error::NoParse`].
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let mut parser = grammar.parser(Inside);
    /// let samples = parser.samples(&["flies"], 7)?.take(1000);
    /// let verbs = samples.filter(|tree| tree.to_string() == "S(Verb(flies))").count();
    /// assert!((200..300).contains(&verbs));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn samples<'p, 'a: 'p>(
        &'p mut self,
        input: G::Input<'a>,
        seed: u64,
    ) -> Result<Samples<'p, 'a, G, A>, Error>
    where
        'g: 'a,
        A: SummingAlgebra<G>,
    {
        Ok(Samples::new(self.shares::<false>(input)?, seed))
    }

    /// For tests: enumerates the derivations of a small input, and checks that they add up to
    /// what `parse` gives, then that no two have the same tree of operators.
    ///
    /// Of infinitely many derivations it takes the lowest few thousand, and checks that an
    /// idempotent sum holds them. An input without derivations proves nothing, and is an error.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// grammar.parser(Count).check_laws(&["a"; 5])?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check_laws<'a>(&mut self, input: G::Input<'a>) -> Result<(), Violation>
    where
        'g: 'a,
        A: ValueAlgebra<G>,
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
    let guide = Guide::new(grammar.model(), rules.into_iter().map(RuleId::new))?;
    let request = Request { grammar, algebra: &Recognize, settings: Default::default() };
    let mut memory = Default::default();
    let reason = "their tree does not yield this input, or a guard refuses it";
    let session = request.follow(&mut memory, input, &guide)?;
    derivation::best(&mut session.ok_or(Error::NotADerivation { position: None, reason })?)
}
