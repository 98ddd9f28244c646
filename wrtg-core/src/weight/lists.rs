//! What the products share whose value is a list of pairs.

use super::pairs::apply_pair;
use super::{Algebra, Monoid, Operands, Value, lookup};
use crate::grammar::RuleId;
use crate::language::{Grammar, Site, rule_at};
use alloc::{vec, vec::Vec};

/// Visits each way to pick one of `sizes[i]` things for every `i`, until `visit` says to stop.
pub(crate) fn each_combination(sizes: &[usize], mut visit: impl FnMut(&[usize]) -> bool) {
    let mut picks = vec![0; sizes.len()];
    while !sizes.contains(&0) && visit(&picks) {
        let Some(at) = (0..sizes.len()).rfind(|&at| picks[at] + 1 < sizes[at]) else { return };
        picks[at] += 1;
        picks[at + 1..].fill(0);
    }
}

/// Pairs of values, with the memory that they own.
#[derive(Clone, PartialEq)]
pub struct Entries<V, W> {
    pub(super) list: Vec<(V, W)>,
    pub(super) bytes: usize,
}

impl<V, W> Entries<V, W> {
    pub(super) fn new<A, B, M, N>(list: Vec<(V, W)>) -> Self
    where
        M: Monoid<A, Value = V>,
        N: Monoid<B, Value = W>,
    {
        let bytes = list.iter().map(|(a, b)| size_of::<(V, W)>() + M::bytes(a) + N::bytes(b)).sum();
        Self { list, bytes }
    }
}

/// The pairs of a rule instance: one for each combination of its children's, reduced by `reduce`.
pub(super) fn apply<G: Grammar, A: Algebra<G>, B: Algebra<G>, const R: usize>(
    algebras: (&A, &B),
    rule: RuleId,
    site: Site<'_, '_, G>,
    children: &impl Operands<Entries<Value<G, A>, Value<G, B>>>,
    reduce: impl Fn(Vec<(Value<G, A>, Value<G, B>)>) -> Entries<Value<G, A>, Value<G, B>>,
) -> Entries<Value<G, A>, Value<G, B>> {
    let arity = rule_at::<G, R>(site.scene.grammar, rule).children.len();
    let sizes: Vec<usize> = (0..arity).map(|at| children.get(at).list.len()).collect();
    let (mut list, mut room) = (Vec::new(), 1024);
    each_combination(&sizes, |picks| {
        list.push(apply_pair::<G, A, B, R>(
            algebras,
            rule,
            site,
            &lookup(|at| &children.get(at).list[picks[at]]),
        ));
        if list.len() < room {
            return true;
        }
        let reduced = reduce(core::mem::take(&mut list));
        list = reduced.list;
        room = room.max(2 * list.len());
        site.scene.meter.fits(reduced.bytes.saturating_mul(2))
    });
    reduce(list)
}

/// The items that the monoids of both products have in common.
macro_rules! list_items {
    ($name:ident) => {
        type Value = $crate::weight::lists::Entries<M::Value, N::Value>;
        const COSTS: usize = M::COSTS + N::COSTS;
        const HAS_TOLERANCE: bool = M::HAS_TOLERANCE || N::HAS_TOLERANCE;
        const FACTORS: bool = M::FACTORS && N::FACTORS;
        $crate::weight::ring::plain_outputs!($name<A, B>);

        fn plus(algebra: &$name<A, B>, mut a: Self::Value, b: Self::Value) -> Self::Value {
            a.list.extend(b.list);
            algebra.reduce::<M, N>(a.list)
        }

        fn is_zero(_: &$name<A, B>, value: &Self::Value) -> bool {
            value.list.is_empty()
        }

        fn bytes(value: &Self::Value) -> usize {
            value.bytes
        }

        fn breadth(value: &Self::Value) -> usize {
            value.list.len()
        }

        fn is_close(a: &Self::Value, b: &Self::Value) -> bool {
            let mut pairs = a.list.iter().zip(&b.list);
            a.list.len() == b.list.len()
                && pairs.all(|(a, b)| M::is_close(&a.0, &b.0) && N::is_close(&a.1, &b.1))
        }

        fn align(algebra: &$name<A, B>, old: &Self::Value, new: &mut Self::Value) {
            for (old, new) in old.list.iter().zip(&mut new.list) {
                M::align(&algebra.0, &old.0, &mut new.0);
                N::align(&algebra.1, &old.1, &mut new.1);
            }
        }

        fn scale(which: usize) -> Scale {
            which.checked_sub(M::COSTS).map_or_else(|| M::scale(which), N::scale)
        }

        fn each_cost(value: &Self::Value, which: usize, visit: &mut impl FnMut(f64)) {
            for pair in &value.list {
                $crate::weight::pairs::each_cost::<A, B, M, N>(pair, which, visit);
            }
        }

        fn map_costs(algebra: &$name<A, B>, value: Self::Value, which: usize, map: &impl Fn(f64) -> f64) -> Self::Value {
            let algebras = (&algebra.0, &algebra.1);
            let map = |pair| $crate::weight::pairs::map_costs::<A, B, M, N>(algebras, pair, which, map);
            algebra.reduce::<M, N>(value.list.into_iter().map(map).collect())
        }

        fn check(algebra: &$name<A, B>, model: &$crate::grammar::Model) -> Result<(), $crate::Error> {
            M::check(&algebra.0, model).and_then(|()| N::check(&algebra.1, model))
        }
    };
}

/// Lets a grammar be weighed by such a product.
macro_rules! list_weighs {
    ($name:ident, $first:ident, $second:ident) => {
        impl<A, B, M: Terminates<A>, N: Terminates<B>> Terminates<$name<A, B>> for Product<M, N> where
            Self: Monoid<$name<A, B>>
        {
        }

        impl<G: $crate::Grammar, A: Algebra<G>, B: Algebra<G>> Weighs<$name<A, B>> for G
        where
            MonoidOf<G, A>: $first<A, Goal = Total>,
            MonoidOf<G, B>: $second<B, Goal = Total>,
        {
            type Monoid = Product<MonoidOf<G, A>, MonoidOf<G, B>>;
            $crate::weight::pairs::arms_of_both!($name);

            fn apply<const R: usize>(
                algebra: &$name<A, B>,
                rule: $crate::grammar::RuleId,
                site: $crate::language::Site<'_, '_, G>,
                children: &impl Operands<Carrier<Self::Monoid, $name<A, B>>>,
) -> Carrier<Self::Monoid, $name<A, B>> {
                let reduce = |list| algebra.reduce::<MonoidOf<G, A>, MonoidOf<G, B>>(list);
                $crate::weight::lists::apply::<G, A, B, R>((&algebra.0, &algebra.1), rule, site, children, reduce)
            }

            fn vanishes(algebra: &$name<A, B>, rule: $crate::grammar::RuleId, site: $crate::language::Site<'_, '_, G>) -> bool {
                A::vanishes(&algebra.0, rule, site)
                    || B::vanishes(&algebra.1, rule, site)
            }
        }

        $crate::weight::wrappers::by_reference!([A, B,] $name<A, B>);
    };
}

pub(super) use {list_items, list_weighs};
