//! Reading the values of items other than the goal.

use super::Parser;
use super::goals::Work;
use crate::Error;
use crate::derivation::Item;
use crate::grammar::NonterminalId;
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Output, ValueAlgebra};
use alloc::string::String;

impl<'g, G: Grammar, A: Algebra<G>> Parser<'g, G, A> {
    /// Calls `visit` with each derivable item of a nonterminal and its value: once each, in any
    /// order, and in no more memory than `parse` takes.
    ///
    /// It may leave out items that the rules' lengths keep out of every derivation of the whole
    /// input. Under an algebra of several sorts, the nonterminal must have the start's.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// // The number of derivations of each prefix.
    /// let mut counts = [0; 5];
    /// grammar.parser(Count).for_each_value(&["a"; 4], "S", |item, count| {
    ///     if item.span().start == 0 {
    ///         counts[item.span().end] = count;
    ///     }
    /// })?;
    /// assert_eq!(counts, [0, 1, 1, 2, 5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn for_each_value<'a>(
        &mut self,
        input: G::Input<'a>,
        nonterminal: &str,
        mut visit: impl FnMut(Item<'_, G>, Output<G, A>),
    ) -> Result<(), Error>
    where
        'g: 'a,
        A: ValueAlgebra<G>,
    {
        let Work(request, memory) = self.work();
        let (model, algebra) = (request.grammar.model(), request.algebra);
        let found = model
            .nonterminals
            .scan()
            .position(|n| !n.helper && &*n.name == nonterminal)
            .map(NonterminalId::new);
        let Some(number) = found else {
            return Err(Error::UnknownNonterminal { name: String::from(nonterminal).into() });
        };
        if G::OTHER_SORTS.contains(&number) && !A::ARMS.is_blind() {
            let reason = "under an operator algebra, `for_each_value` takes only a nonterminal of \
                          the start's sort, since it hands out values of that type";
            return Err(Error::Unsupported { reason });
        }
        request.visit(memory, &input, number, &mut |key, object, value| {
            if !A::Monoid::is_zero(algebra, value) {
                let output = A::Monoid::finish(algebra, Some(value.clone()))?;
                visit(Item::alone(model, object, number, key), output);
            }
            Ok(())
        })
    }
}
