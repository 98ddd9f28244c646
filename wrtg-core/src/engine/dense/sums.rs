//! What generated code calls to add up one item, and to carry it to the next.

use super::table::is_small;
use crate::fixpoint::Job;
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Value, is_nan};

/// Adds a term to a sum that may not have begun.
#[inline(always)]
pub fn add<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    sum: &mut Option<Value<G, A>>,
    term: Value<G, A>,
) {
    *sum = Some(match sum.take() {
        Some(sum) => plus(job, sum, term),
        None => term,
    });
}

/// ⊕ outside a vector loop. With NaN sent another way, that of floats is one instruction.
#[inline(always)]
fn plus<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    sum: Value<G, A>,
    term: Value<G, A>,
) -> Value<G, A> {
    #[cold]
    #[inline(never)]
    fn apart<A, M: Monoid<A>>(algebra: &A, sum: M::Value, term: M::Value) -> M::Value {
        M::plus(algebra, sum, term)
    }
    if const { is_small::<Value<G, A>>() && size_of::<Value<G, A>>() <= 8 } && is_nan(&term) {
        return apart::<A, A::Monoid>(job.algebra, sum, term);
    }
    job.plus(sum, term)
}

/// Whether values have outgrown the memory limit, so that no more should be computed.
#[inline(always)]
pub fn is_spent<G: Grammar, A: Algebra<G>>(job: &Job<'_, '_, G, A>) -> bool {
    job.is_spent()
}

/// No value of an algebra.
#[inline(always)]
pub const fn none<G: Grammar, A: Algebra<G>>(_: &Job<'_, '_, G, A>) -> Option<Value<G, A>> {
    None
}

/// A copy of an item for the next turn of a scan, if copies are cheap.
#[inline(always)]
pub fn carried<V: Clone>(item: Option<&V>) -> Option<V> {
    if const { is_small::<V>() } { item.cloned() } else { None }
}

/// Whether [`carried`] copies the values of an algebra.
#[inline(always)]
pub const fn is_carried<G: Grammar, A: Algebra<G>>(_: &Job<'_, '_, G, A>) -> bool {
    is_small::<Value<G, A>>()
}

/// Whether rows of such values can be steady. Values without a size are nothing but their states.
pub const fn can_be_steady<V>() -> bool {
    is_small::<V>() && size_of::<V>() > 0
}
