//! The products whose value is a pair: [`Both`] and [`Lex`].

use super::ring::plain_outputs;
use super::wrappers::by_reference;
use super::*;
use crate::Error;
use crate::grammar::Model;
use crate::language::{Grammar, Site};
use core::cmp::Ordering;
use core::marker::PhantomData;

/// Two independent results in one parse, as a pair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Both<A, B>(pub A, pub B);

/// Optimises the first algebra, and applies the second to the derivations that tie.
///
/// The first must select, which the compiler checks. It must also be *strictly* monotone: a
/// better argument must give a better result, as with `+` and unlike with `max`. Types cannot
/// show that; `check_laws` tests it. Ties are exact, so rounding can part floats that would tie.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lex<A, B>(pub A, pub B);

/// The monoid of a product of algebras whose monoids are `M` and `N`.
pub struct Product<M, N>(PhantomData<(M, N)>);

/// The value of a rule instance in both algebras.
#[inline(always)]
pub(super) fn apply_pair<G: Grammar, A: Algebra<G>, B: Algebra<G>, const R: usize>(
    (a, b): (&A, &B),
    rule: usize,
    site: Site<'_, '_, G>,
    children: &impl Operands<(Value<G, A>, Value<G, B>)>,
) -> (Value<G, A>, Value<G, B>) {
    (
        A::apply::<R>(
            a,
            rule,
            site,
            &lookup(
                #[inline(always)]
                |at| &children.get(at).0,
            ),
        ),
        B::apply::<R>(
            b,
            rule,
            site,
            &lookup(
                #[inline(always)]
                |at| &children.get(at).1,
            ),
        ),
    )
}

/// Implements what both products share. An instance vanishes if `$vanishes` says so of the flags
/// for the two algebras.
macro_rules! pair {
    ($name:ident, $first:ident, $vanishes:expr, { $($item:item)* }) => {
        impl<A, B, M, N> Monoid<$name<A, B>> for Product<M, N>
        where
            M: $first<A, Goal = Total>,
            N: Monoid<B, Goal = Total>,
        {
            type Value = (M::Value, N::Value);
            type Output = (M::Output, N::Output);
            const SUMS: usize = M::SUMS + N::SUMS;
            const FACTORS: bool = M::FACTORS && N::FACTORS;
            plain_outputs!($name<A, B>);

            fn finish(algebra: &$name<A, B>, value: Option<Self::Value>) -> Result<Self::Output, Error> {
                let is_zero = <Self as Monoid<$name<A, B>>>::is_zero;
                let (a, b) = value.filter(|value| !is_zero(algebra, value)).unzip();
                Ok((M::finish(&algebra.0, a)?, N::finish(&algebra.1, b)?))
            }

            #[inline(always)]
            fn is_zero(algebra: &$name<A, B>, value: &Self::Value) -> bool {
                $vanishes(M::is_zero(&algebra.0, &value.0), N::is_zero(&algebra.1, &value.1))
            }

            #[inline(always)]
            fn bytes(value: &Self::Value) -> usize {
                M::bytes(&value.0) + N::bytes(&value.1)
            }

            fn breadth(value: &Self::Value) -> usize {
                M::breadth(&value.0).max(N::breadth(&value.1))
            }

            fn is_close(a: &Self::Value, b: &Self::Value) -> bool {
                M::is_close(&a.0, &b.0) && N::is_close(&a.1, &b.1)
            }

            fn check(algebra: &$name<A, B>, model: &Model) -> Result<(), Error> {
                M::check(&algebra.0, model).and_then(|()| N::check(&algebra.1, model))
            }

            fn sum(value: &Self::Value, which: usize) -> Real {
                match which.checked_sub(M::SUMS) {
                    None => M::sum(&value.0, which),
                    Some(which) => N::sum(&value.1, which),
                }
            }

            fn set_sum(value: &mut Self::Value, which: usize, sum: Real) {
                match which.checked_sub(M::SUMS) {
                    None => M::set_sum(&mut value.0, which, sum),
                    Some(which) => N::set_sum(&mut value.1, which, sum),
                }
            }

            $($item)*
        }

        impl<A, B, M: Terminates<A>, N: Terminates<B>> Terminates<$name<A, B>> for Product<M, N> where
            Self: Monoid<$name<A, B>>
        {
        }

        impl<G: Grammar, A: Algebra<G>, B: Algebra<G>> Weighs<$name<A, B>> for G
        where
            MonoidOf<G, A>: $first<A, Goal = Total>,
            MonoidOf<G, B>: Monoid<B, Goal = Total>,
        {
            type Monoid = Product<MonoidOf<G, A>, MonoidOf<G, B>>;

            #[inline(always)]
            fn apply<const R: usize>(
                algebra: &$name<A, B>,
                rule: usize,
                site: Site<'_, '_, G>,
                children: &impl Operands<Carrier<Self::Monoid, $name<A, B>>>,
) -> Carrier<Self::Monoid, $name<A, B>> {
                apply_pair::<G, A, B, R>((&algebra.0, &algebra.1), rule, site, children)
            }

            fn vanishes(algebra: &$name<A, B>, rule: usize, site: Site<'_, '_, G>) -> bool {
                $vanishes(
                    A::vanishes(&algebra.0, rule, site),
                    B::vanishes(&algebra.1, rule, site),
                )
            }
        }

        by_reference!([A, B,] $name<A, B>);
    };
}

#[inline(always)]
fn both(a: bool, b: bool) -> bool {
    a && b
}

#[inline(always)]
fn first(a: bool, _: bool) -> bool {
    a
}

pair!(Both, Monoid, both, {
    const CYCLES: Cycles = M::CYCLES.and(N::CYCLES);

    #[inline(always)]
    fn plus(algebra: &Both<A, B>, a: Self::Value, b: Self::Value) -> Self::Value {
        (M::plus(&algebra.0, a.0, b.0), N::plus(&algebra.1, a.1, b.1))
    }
});

pair!(Lex, Selects, first, {
    const CYCLES: Cycles = match (M::CYCLES, N::CYCLES) {
        (Cycles::Costs, Cycles::Costs) => Cycles::Costs,
        (Cycles::Costs | Cycles::Superior, Cycles::Costs | Cycles::Superior) => Cycles::Superior,
        (first, second) => first.and(second),
    };

    #[inline(always)]
    fn plus(algebra: &Lex<A, B>, a: Self::Value, b: Self::Value) -> Self::Value {
        match M::compare(&algebra.0, &a.0, &b.0) {
            Ordering::Less => a,
            Ordering::Greater => b,
            Ordering::Equal => (a.0, N::plus(&algebra.1, a.1, b.1)),
        }
    }

    fn compare(algebra: &Lex<A, B>, a: &Self::Value, b: &Self::Value) -> Ordering {
        M::compare(&algebra.0, &a.0, &b.0).then_with(|| N::compare(&algebra.1, &a.1, &b.1))
    }

    fn is_drift(a: &Self::Value, b: &Self::Value) -> bool {
        if a.0 == b.0 { N::is_drift(&a.1, &b.1) } else { M::is_drift(&a.0, &b.0) }
    }
});

#[diagnostic::do_not_recommend]
impl<A, B, M, N> Selects<Lex<A, B>> for Product<M, N>
where
    M: Selects<A, Goal = Total>,
    N: Selects<B, Goal = Total>,
{
}
