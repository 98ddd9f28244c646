//! Names for the bounds that methods put on an algebra, for users' generic code.

use super::{Algebra, Monoid, Selects, Sums, Total};
use crate::language::Grammar;

/// An [`Algebra`] whose result is a value, not derivations: what `parse_in`, `check_laws`,
/// `Forest::value` and the products take. Name it in bounds.
///
/// ```
/// # use wrtg::*;
/// fn weigh<G: Grammar, A: ValueAlgebra<G>>(forest: &Forest<'_, G>, algebra: A) -> Option<Output<G, A>> {
///     forest.value(algebra).ok()
/// }
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// assert_eq!(weigh(&grammar.parse(Intersection, &["a"; 4])?, Count), Some(5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` gives no plain value on the grammar `{G}`",
    note = "this takes every algebra for `{G}` but `BestDerivations` and `Intersection`"
)]
pub trait ValueAlgebra<G: Grammar>: Algebra<G, Monoid: Monoid<Self, Goal = Total>> {}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Goal = Total>>> ValueAlgebra<G> for A {}

/// An [`Algebra`] under which one derivation is best: what `best` and `ranked` take. Name it in
/// bounds.
///
/// ```
/// # use wrtg::*;
/// fn best_rules<'a, G: Grammar>(
///     grammar: &'a G,
///     algebra: impl SelectiveAlgebra<G>,
///     input: G::Input<'a>,
/// ) -> Result<Vec<usize>, Error> {
///     Ok(Parser::new(grammar, algebra).best(input)?.1.rules().collect())
/// }
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// assert_eq!(best_rules(&grammar, Viterbi, &["flies"])?, [0, 2]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not select: its sum merges answers instead of picking the best",
    label = "this needs an algebra for `{G}` under which one derivation is best",
    note = "`best` and `ranked` compare derivations; `Min`, `Max`, `Viterbi`, `LogViterbi` and \
            `Tropical` can",
    note = "for two independent results use `Both`; for one result per answer, `GroupBy`"
)]
pub trait SelectiveAlgebra<G: Grammar>: Algebra<G, Monoid: Selects<Self>> {}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<G: Grammar, A: Algebra<G, Monoid: Selects<A>>> SelectiveAlgebra<G> for A {}

/// An [`Algebra`] that adds up probabilities: what `expected_counts`, `posteriors` and `samples`
/// take. Name it in bounds.
///
/// ```
/// # use wrtg::*;
/// /// The mean number of rules in a derivation.
/// fn mean_size<'a, G: Grammar>(
///     grammar: &'a G,
///     algebra: impl SummingAlgebra<G>,
///     input: G::Input<'a>,
/// ) -> Result<f64, Error> {
///     Ok(Parser::new(grammar, algebra).expected_counts(input)?.iter().sum())
/// }
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// assert_eq!(mean_size(&grammar, Inside, &["flies"]), Ok(2.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not add up probabilities",
    label = "this needs the total weight of all derivations",
    note = "expected counts, posteriors and samples need `Inside` or `LogInside`"
)]
pub trait SummingAlgebra<G: Grammar>: Algebra<G, Monoid: Sums<Self>> {}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<G: Grammar, A: Algebra<G, Monoid: Sums<A>>> SummingAlgebra<G> for A {}
