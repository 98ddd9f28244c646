//! What the products share whose value is a pair, and the simplest of them: [`Both`].

use super::context::Factor;
use super::ring::plain_outputs;
use super::wrappers::by_reference;
use super::*;
use crate::Error;
use crate::grammar::{Model, RuleId};
use crate::language::{Grammar, Site};
use core::marker::PhantomData;

/// Two independent results in one parse, as a pair.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// assert_eq!(grammar.parse(Both(Viterbi, Count), &["flies"]), Ok((0.75, 2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Both<A, B>(pub A, pub B);

/// The monoid of a product of algebras whose monoids are `M` and `N`.
pub struct Product<M, N>(PhantomData<(M, N)>);

/// The value of a rule instance in both algebras.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn apply_pair<G: Grammar, A: Algebra<G>, B: Algebra<G>, const R: usize>(
    (a, b): (&A, &B),
    rule: RuleId,
    site: Site<'_, '_, G>,
    children: &impl Operands<(Value<G, A>, Value<G, B>)>,
) -> (Value<G, A>, Value<G, B>) {
    let first = Factor::<G, A, _, _, _, false>::new(
        children,
        #[inline(always)]
        |pair: &(Value<G, A>, Value<G, B>)| &pair.0,
    );
    let second = Factor::<G, A, _, _, _, true>::new(
        children,
        #[inline(always)]
        |pair: &(Value<G, A>, Value<G, B>)| &pair.1,
    );
    (A::apply::<R>(a, rule, site, &first), B::apply::<R>(b, rule, site, &second))
}

/// The items of [`Weighs`] that tell of the arms of a product's two algebras.
macro_rules! arms_of_both {
    ($name:ident) => {
        const ARMS: $crate::weight::Arms = $crate::weight::Arms::Pair(&A::ARMS, &B::ARMS);

        #[inline(always)]
        fn probe<const R: usize>(
            algebra: &$name<A, B>,
            term: usize,
            site: Option<$crate::language::Site<'_, '_, G>>,
        ) -> $crate::weight::TermValue {
            match term.checked_sub(const { A::ARMS.count() }) {
                None => A::probe::<R>(&algebra.0, term, site),
                Some(term) => B::probe::<R>(&algebra.1, term, site),
            }
        }
    };
}

pub(super) use arms_of_both;

/// Visits one of the costs in a pair. Those of the first algebra come first.
pub(super) fn each_cost<A, B, M: Monoid<A>, N: Monoid<B>>(
    value: &(M::Value, N::Value),
    which: usize,
    visit: &mut impl FnMut(f64),
) {
    match which.checked_sub(M::COSTS) {
        None => M::each_cost(&value.0, which, visit),
        Some(which) => N::each_cost(&value.1, which, visit),
    }
}

/// Replaces one of the costs in a pair.
pub(super) fn map_costs<A, B, M: Monoid<A>, N: Monoid<B>>(
    algebras: (&A, &B),
    (a, b): (M::Value, N::Value),
    which: usize,
    map: &impl Fn(f64) -> f64,
) -> (M::Value, N::Value) {
    match which.checked_sub(M::COSTS) {
        None => (M::map_costs(algebras.0, a, which, map), b),
        Some(which) => (a, N::map_costs(algebras.1, b, which, map)),
    }
}

/// Implements what these products share. An instance vanishes if `$vanishes` says so of the flags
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
            const COSTS: usize = M::COSTS + N::COSTS;
            const FACTORS: bool = M::FACTORS && N::FACTORS;
            plain_outputs!($name<A, B>, L => (M::Stripe<L>, N::Stripe<L>));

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

            fn scale(which: usize) -> Scale {
                which.checked_sub(M::COSTS).map_or_else(|| M::scale(which), N::scale)
            }

            fn each_cost(value: &Self::Value, which: usize, visit: &mut impl FnMut(f64)) {
                $crate::weight::pairs::each_cost::<A, B, M, N>(value, which, visit);
            }

            fn map_costs(algebra: &$name<A, B>, value: Self::Value, which: usize, map: &impl Fn(f64) -> f64) -> Self::Value {
                $crate::weight::pairs::map_costs::<A, B, M, N>((&algebra.0, &algebra.1), value, which, map)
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
            $crate::weight::pairs::arms_of_both!($name);

            #[inline(always)]
            fn apply<const R: usize>(
                algebra: &$name<A, B>,
                rule: $crate::grammar::RuleId,
                site: Site<'_, '_, G>,
                children: &impl Operands<Carrier<Self::Monoid, $name<A, B>>>,
) -> Carrier<Self::Monoid, $name<A, B>> {
                apply_pair::<G, A, B, R>((&algebra.0, &algebra.1), rule, site, children)
            }

            fn vanishes(algebra: &$name<A, B>, rule: $crate::grammar::RuleId, site: Site<'_, '_, G>) -> bool {
                $vanishes(
                    A::vanishes(&algebra.0, rule, site),
                    B::vanishes(&algebra.1, rule, site),
                )
            }
        }

        by_reference!([A, B,] $name<A, B>);
    };
}

pub(super) use pair;

#[inline(always)]
fn both(a: bool, b: bool) -> bool {
    a && b
}

pair!(Both, Monoid, both, {
    const CYCLES: Cycles = M::CYCLES.and(N::CYCLES);

    #[inline(always)]
    fn plus(algebra: &Both<A, B>, a: Self::Value, b: Self::Value) -> Self::Value {
        (M::plus(&algebra.0, a.0, b.0), N::plus(&algebra.1, a.1, b.1))
    }

    fn align(algebra: &Both<A, B>, old: &Self::Value, new: &mut Self::Value) {
        M::align(&algebra.0, &old.0, &mut new.0);
        N::align(&algebra.1, &old.1, &mut new.1);
    }

    fn check(algebra: &Both<A, B>, model: &Model) -> Result<(), Error> {
        M::check(&algebra.0, model).and_then(|()| N::check(&algebra.1, model))
    }

    fn repeats_gain(
        algebra: &Both<A, B>,
        step: Option<(&Self::Value, &Self::Value)>,
        which: usize,
    ) -> bool {
        match which.checked_sub(M::COSTS) {
            None => M::repeats_gain(&algebra.0, step.map(|(a, b)| (&a.0, &b.0)), which),
            Some(which) => N::repeats_gain(&algebra.1, step.map(|(a, b)| (&a.1, &b.1)), which),
        }
    }
});
