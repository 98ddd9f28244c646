//! What all semirings share: a rule instance weighs its weight times its children.

use super::{Monoid, Operands};
use crate::grammar::program::ANY;
use crate::language::{Grammar, Site, rule_at};

/// The product of an algebra that is its own monoid.
pub trait Ring: Monoid<Self> + Sized {
    /// Whether it reads the weights of rules.
    const WEIGHTED: bool = true;

    /// The value of a rule without weight or children.
    fn one(&self) -> Self::Value;

    /// ⊗.
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The value of a weight, whose logarithm may be known.
    #[inline(always)]
    fn lift(&self, _weight: f64, _ln: Option<f64>) -> Self::Value {
        self.one()
    }
}

#[inline(always)]
fn weight<G: Grammar, S: Ring, const R: usize>(
    ring: &S,
    rule: usize,
    site: Site<'_, '_, G>,
) -> Option<S::Value> {
    if !S::WEIGHTED {
        return None;
    }
    let (weight, ln) = site.weight::<R>(rule)?;
    Some(ring.lift(weight, ln))
}

/// The value of a rule instance.
#[inline(always)]
pub(super) fn apply<G: Grammar, S: Ring, const R: usize>(
    ring: &S,
    rule: usize,
    site: Site<'_, '_, G>,
    children: &impl Operands<S::Value>,
) -> S::Value {
    let arity = rule_at::<G, R>(site.scene.grammar, rule).children.len();
    let (mut product, first) = match (weight::<G, S, R>(ring, rule, site), arity) {
        (Some(weight), _) => (weight, 0),
        (None, 0) => return ring.one(),
        (None, 1) => return children.get(0).clone(),
        (None, _) => (ring.times(children.get(0), children.get(1)), 2),
    };
    for at in first..arity {
        product = ring.times(&product, children.get(at));
    }
    product
}

/// Whether the weight of a rule instance is the semiring's zero.
pub(super) fn vanishes<G: Grammar, S: Ring>(ring: &S, rule: usize, site: Site<'_, '_, G>) -> bool {
    weight::<G, S, ANY>(ring, rule, site).is_some_and(|weight| S::is_zero(ring, &weight))
}

/// Lets every grammar be weighed by a [`Ring`].
macro_rules! weighs {
    ([$($generics:tt)*] $ring:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)* G: $crate::Grammar> $crate::weight::Weighs<$ring> for G {
            type Monoid = $ring;

            #[inline(always)]
            fn apply<const R: usize>(
                ring: &$ring,
                rule: usize,
                site: $crate::language::Site<'_, '_, G>,
                children: &impl $crate::weight::Operands<$crate::weight::Carrier<Self::Monoid, $ring>>,
) -> $crate::weight::Carrier<Self::Monoid, $ring> {
                $crate::weight::ring::apply::<G, $ring, R>(ring, rule, site, children)
            }

            fn vanishes(ring: &$ring, rule: usize, site: $crate::language::Site<'_, '_, G>) -> bool {
                $crate::weight::ring::vanishes(ring, rule, site)
            }
        }

        $crate::weight::wrappers::by_reference!([$($generics)*] $ring);
    };
}

/// The items of a [`Monoid`] whose output for one derivation is that for any value.
macro_rules! plain_outputs {
    ($algebra:ty) => {
        type Single = Result<Self::Output, $crate::Error>;
        type Goal = $crate::weight::Total;

        fn single(algebra: &$algebra, value: Result<Self::Value, $crate::Error>) -> Self::Single {
            <Self as $crate::weight::Monoid<$algebra>>::finish(algebra, Some(value?))
        }
    };
}

pub(super) use {plain_outputs, weighs};
