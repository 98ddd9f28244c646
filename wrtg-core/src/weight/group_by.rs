//! The product that classifies: one result for each answer of the first algebra.

use super::lists::{Entries, list_items, list_weighs};
use super::objective::WIDER;
use super::pairs::Product;
use super::sets::Enumerates;
use super::wrappers::{Via, Wraps};
use super::*;
use crate::Error;
use alloc::{collections::BTreeMap, vec::Vec};
use core::cmp::Ordering;

/// Applies the second algebra once for each answer of the first, and gives a `BTreeMap`.
///
/// The objective of the first says which answers there are: [`All`], [`Least`] or [`Greatest`].
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar Subsets for [u32] { S -> nil() | take(S, _) | leave(S, _); }
///     algebra Total for Subsets -> All<u32> { nil() => 0, take(t, x) => t + x, leave(t, _) => t }
/// }
/// // For each total, the number of subsets that have it.
/// let counts = Subsets.parse(GroupBy(Total, Count), &[2, 2])?;
/// assert_eq!(Vec::from_iter(counts), [(0, 1), (2, 2), (4, 1)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GroupBy<A, B>(pub A, pub B);

/// A monoid whose values of one answer can be keys.
#[diagnostic::on_unimplemented(
    message = "`{A}` does not keep a set of answers to group by",
    note = "the first algebra of `GroupBy` needs the objective `All`, `Least` or `Greatest`",
    note = "to apply the second algebra to the best derivations only, use `Lex`"
)]
pub trait Groups<A>: Monoid<A> {
    /// The answer of the start's sort.
    type Key: Ord;

    /// The order in which keys are kept.
    fn order(a: &Self::Value, b: &Self::Value) -> Ordering;
    /// How many keys of this one's sort are kept.
    fn keep(key: &Self::Value) -> usize;
    /// The answer.
    fn key(key: &Self::Value) -> Option<Self::Key>;
}

/// Objectives that all keep sets.
pub trait AllEnumerate: Sorts {
    /// See [`Groups::order`].
    fn order(a: &Self::Value, b: &Self::Value) -> Ordering;
    /// See [`Groups::keep`].
    fn keep(key: &Self::Value) -> usize;
}

impl<O: Enumerates> AllEnumerate for OneSort<O> {
    fn order(a: &O::Value, b: &O::Value) -> Ordering {
        let mut order = Ordering::Equal;
        O::for_each(a, |a| O::for_each(b, |b| order = a.cmp(b)));
        if O::GREATEST { order.reverse() } else { order }
    }
    fn keep(_: &O::Value) -> usize {
        O::KEEP
    }
}

impl AllEnumerate for () {
    fn order((): &(), (): &()) -> Ordering {
        Ordering::Equal
    }
    fn keep((): &()) -> usize {
        1
    }
}

impl<O: Enumerates, Rest: AllEnumerate> AllEnumerate for MoreSorts<O, Rest> {
    fn order(a: &Self::Value, b: &Self::Value) -> Ordering {
        match (a, b) {
            (Sorted::Here(a), Sorted::Here(b)) => OneSort::<O>::order(a, b),
            (Sorted::Later(a), Sorted::Later(b)) => Rest::order(a, b),
            _ => Self::compare(a, b),
        }
    }
    fn keep(key: &Self::Value) -> usize {
        if let Sorted::Later(key) = key { Rest::keep(key) } else { O::KEEP }
    }
}

impl<O: Enumerates> Enumerates for Closed<O> {
    const KEEP: usize = O::KEEP;
    const GREATEST: bool = O::GREATEST;
}

#[diagnostic::do_not_recommend]
impl<A, S: Sort<(), Objective: Enumerates> + AllEnumerate> Groups<A> for Objectives<S> {
    type Key = <S::Objective as Objective>::Answer;

    fn order(a: &S::Value, b: &S::Value) -> Ordering {
        S::order(a, b)
    }
    fn keep(key: &S::Value) -> usize {
        S::keep(key)
    }
    fn key(key: &S::Value) -> Option<Self::Key> {
        operators::only_answer::<S>(key)
    }
}

impl<W: Wraps, M: Groups<W::Inner>> Groups<W> for Via<M> {
    type Key = M::Key;

    fn order(a: &M::Value, b: &M::Value) -> Ordering {
        M::order(a, b)
    }
    fn keep(key: &M::Value) -> usize {
        M::keep(key)
    }
    fn key(key: &M::Value) -> Option<M::Key> {
        M::key(key)
    }
}

impl<A, B> GroupBy<A, B> {
    /// Adds up the pairs with equal keys.
    fn reduce<M: Groups<A>, N: Monoid<B>>(
        &self,
        mut list: Vec<(M::Value, N::Value)>,
    ) -> Entries<M::Value, N::Value> {
        list.retain(|pair| !N::is_zero(&self.1, &pair.1));
        list.sort_by(|a, b| M::order(&a.0, &b.0));
        let mut groups: Vec<(M::Value, N::Value)> = Vec::new();
        for (key, value) in list {
            match groups.pop_if(|last| M::order(&last.0, &key).is_eq()) {
                Some((key, sum)) => groups.push((key, N::plus(&self.1, sum, value))),
                None if groups.len() < M::keep(&key) => groups.push((key, value)),
                None => break,
            }
        }
        Entries::new::<A, B, M, N>(groups)
    }
}

impl<A, B, M, N> Monoid<GroupBy<A, B>> for Product<M, N>
where
    M: Groups<A, Goal = Total>,
    N: Monoid<B, Goal = Total>,
{
    type Output = BTreeMap<M::Key, N::Output>;
    // Iterating on real sums would give a value that merely stopped moving.
    const CYCLES: Cycles = if N::SUMS > 0 { Cycles::Open } else { M::CYCLES.and(N::CYCLES) };
    list_items!(GroupBy);

    /// A turn may lead to another key, so the gain is known to repeat only where there is one.
    fn repeats_gain(
        algebra: &GroupBy<A, B>,
        step: Option<(&Self::Value, &Self::Value)>,
        which: usize,
    ) -> bool {
        let Some(([head], [term])) = step.map(|(head, term)| (&head.list[..], &term.list[..]))
        else {
            return false;
        };
        let which = which.checked_sub(M::COSTS).filter(|_| M::order(&head.0, &term.0).is_eq());
        which.is_some_and(|which| N::repeats_gain(&algebra.1, Some((&head.1, &term.1)), which))
    }

    fn finish(algebra: &GroupBy<A, B>, value: Option<Self::Value>) -> Result<Self::Output, Error> {
        let groups = value.into_iter().flat_map(|entries| entries.list);
        groups
            .map(|(key, sum)| Ok((M::key(&key).ok_or(WIDER)?, N::finish(&algebra.1, Some(sum))?)))
            .collect()
    }
}

list_weighs!(GroupBy, Groups, Monoid);
