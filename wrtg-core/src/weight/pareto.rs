//! The product that keeps the answers that nothing beats in both algebras.

use super::lists::{Entries, list_items, list_weighs};
use super::pairs::Product;
use super::*;
use crate::Error;
use alloc::vec::Vec;
use core::cmp::Ordering;

/// The Pareto front of two selective algebras: the pairs of answers that no derivation beats in
/// one without losing in the other, the best of the first algebra first.
///
/// For more criteria, nest it: `Pareto(A, Pareto(B, C))` gives points `(a, (b, c))`.
///
/// ```
/// # use wrtg::*;
/// let trip = LoadedGrammar::from_nltk("Trip -> Bus | Taxi \n Bus -> 'go' \n Taxi -> 'go'")?;
/// let fare = Tropical.with_weights(&[2.0, 9.0, 0.0, 0.0]);
/// let minutes = Tropical.with_weights(&[40.0, 15.0, 0.0, 0.0]);
/// assert_eq!(trip.parse(Pareto(fare, minutes), &["go"])?, [(2.0, 40.0), (9.0, 15.0)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Pareto<A, B>(pub A, pub B);

/// A monoid under which the value of one derivation is a point with one or more coordinates.
#[diagnostic::on_unimplemented(
    message = "`{A}` does not select: its sum merges answers instead of picking the best",
    note = "`Pareto` compares derivations; `Min`, `Max`, `Viterbi`, `LogViterbi` and `Tropical` can"
)]
pub trait Criteria<A>: Monoid<A> {
    /// The output for a point.
    type Point;

    /// The lexicographic order of two points, and whether the first is nowhere worse.
    fn order(algebra: &A, a: &Self::Value, b: &Self::Value) -> (Ordering, bool);
    /// The output for a point.
    fn point(algebra: &A, value: Self::Value) -> Result<Self::Point, Error>;
}

#[diagnostic::do_not_recommend]
impl<A, M: Selects<A>> Criteria<A> for M {
    type Point = M::Output;

    fn order(algebra: &A, a: &M::Value, b: &M::Value) -> (Ordering, bool) {
        let order = M::compare(algebra, a, b);
        (order, order.is_le())
    }
    fn point(algebra: &A, value: M::Value) -> Result<M::Output, Error> {
        M::finish(algebra, Some(value))
    }
}

impl<A, B, M, N> Criteria<Pareto<A, B>> for Product<M, N>
where
    M: Criteria<A, Goal = Total>,
    N: Criteria<B, Goal = Total>,
{
    type Point = (M::Point, N::Point);

    fn order(algebra: &Pareto<A, B>, a: &Self::Value, b: &Self::Value) -> (Ordering, bool) {
        algebra.order::<M, N>(&a.list[0], &b.list[0])
    }
    fn point(algebra: &Pareto<A, B>, value: Self::Value) -> Result<Self::Point, Error> {
        Self::finish(algebra, Some(value))?.pop().ok_or(Error::no_parse())
    }
}

impl<A, B> Pareto<A, B> {
    fn order<M: Criteria<A>, N: Criteria<B>>(
        &self,
        a: &(M::Value, N::Value),
        b: &(M::Value, N::Value),
    ) -> (Ordering, bool) {
        let (first, second) = (M::order(&self.0, &a.0, &b.0), N::order(&self.1, &a.1, &b.1));
        (first.0.then(second.0), first.1 && second.1)
    }

    /// Keeps the points that no other dominates. Only an earlier one in their order can.
    fn reduce<M: Criteria<A>, N: Criteria<B>>(
        &self,
        mut list: Vec<(M::Value, N::Value)>,
    ) -> Entries<M::Value, N::Value> {
        list.retain(|(a, b)| !M::is_zero(&self.0, a) && !N::is_zero(&self.1, b));
        if const { M::HAS_TOLERANCE || N::HAS_TOLERANCE } {
            // The library's sort may panic on an order that is not transitive. Insertion cannot.
            for at in 1..list.len() {
                let is_before = |point: &_| self.order::<M, N>(point, &list[at]).0.is_le();
                let place = list[..at].partition_point(is_before);
                list[place..=at].rotate_right(1);
            }
        } else {
            list.sort_by(|a, b| self.order::<M, N>(a, b).0);
        }
        let mut front: Vec<(M::Value, N::Value)> = Vec::new();
        for point in list {
            if !front.iter().rev().any(|kept| self.order::<M, N>(kept, &point).1) {
                front.push(point);
            }
        }
        Entries::new::<A, B, M, N>(front)
    }
}

impl<A, B, M, N> Monoid<Pareto<A, B>> for Product<M, N>
where
    M: Criteria<A, Goal = Total>,
    N: Criteria<B, Goal = Total>,
{
    type Output = Vec<(M::Point, N::Point)>;
    const CYCLES: Cycles = M::CYCLES.and(N::CYCLES);
    list_items!(Pareto);

    /// Each turn gives a point that is better in one criterion, so none before it dominates it.
    fn repeats_gain(
        algebra: &Pareto<A, B>,
        _: Option<(&Self::Value, &Self::Value)>,
        which: usize,
    ) -> bool {
        match which.checked_sub(M::COSTS) {
            None => M::repeats_gain(&algebra.0, None, which),
            Some(which) => N::repeats_gain(&algebra.1, None, which),
        }
    }

    fn finish(algebra: &Pareto<A, B>, value: Option<Self::Value>) -> Result<Self::Output, Error> {
        let points = value.into_iter().flat_map(|entries| entries.list);
        points.map(|(a, b)| Ok((M::point(&algebra.0, a)?, N::point(&algebra.1, b)?))).collect()
    }
}

list_weighs!(Pareto, Criteria, Criteria);
