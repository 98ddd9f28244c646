//! The one formula of the backward pass, for its scalar loops and its vector loops.

use crate::fixpoint::Job;
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Value};

/// The share of an instance whose value is `term`, in a head with this value and expected number.
#[inline(always)]
pub fn share<G: Grammar, A: Algebra<G>>(
    _: &Job<'_, '_, G, A>,
    (head, expected): (&Value<G, A>, f64),
    term: &Value<G, A>,
) -> f64 {
    let share = expected * A::Monoid::ratio(term, head);
    // A head that nothing uses may be zero, and the ratio NaN.
    if expected > 0.0 { share } else { 0.0 }
}
