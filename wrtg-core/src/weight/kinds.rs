//! Names for the bounds that methods put on an algebra, for users' generic code.

use super::{Algebra, Monoid, Selects, Sums, Total};
use crate::language::Grammar;

/// An [`Algebra`] whose result is a value, not derivations: what `parse_in`, `check_laws`,
/// `Forest::value` and the products take. Name it in bounds.
pub trait ValueAlgebra<G: Grammar>: Algebra<G, Monoid: Monoid<Self, Goal = Total>> {}

impl<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Goal = Total>>> ValueAlgebra<G> for A {}

/// An [`Algebra`] under which one derivation is best: what `best` and `ranked` take. Name it in
/// bounds.
pub trait SelectiveAlgebra<G: Grammar>: Algebra<G, Monoid: Selects<Self>> {}

impl<G: Grammar, A: Algebra<G, Monoid: Selects<A>>> SelectiveAlgebra<G> for A {}

/// An [`Algebra`] that adds up probabilities: what `expected_counts`, `posteriors` and `samples`
/// take. Name it in bounds.
pub trait SummingAlgebra<G: Grammar>: Algebra<G, Monoid: Sums<Self>> {}

impl<G: Grammar, A: Algebra<G, Monoid: Sums<A>>> SummingAlgebra<G> for A {}
