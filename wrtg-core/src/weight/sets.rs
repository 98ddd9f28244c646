//! Objectives that keep several answers.

use super::Objective;
use super::objective::{ordered, rank};
use crate::Error;
use alloc::{collections::BTreeSet, vec::Vec};
use core::cmp::Ordering;
use core::marker::PhantomData;

/// An objective that keeps distinct answers in an order, so that they can be keys.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not keep a set of answers to group by",
    note = "the first algebra of `GroupBy` needs `All`, `Least` or `Greatest`, over an `Ord` type"
)]
pub trait Enumerates: Objective<Answer: Ord> {
    /// How many it keeps.
    const KEEP: usize;
    /// Whether it keeps the greatest.
    const GREATEST: bool;
}

/// Keeps every distinct answer, in a `BTreeSet`.
///
/// Towards the memory limit an answer counts twice its size, and 96 bytes more if it owns memory.
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar Subsets for [u32] { S -> nil() | take(S, _) | leave(S, _); }
///     algebra Total for Subsets -> All<u32> { nil() => 0, take(t, x) => t + x, leave(t, _) => t }
/// }
/// assert_eq!(Subsets.parse(Total, &[2, 2, 3]), Ok([0, 2, 3, 4, 5, 7].into()));
/// ```
pub struct All<T>(PhantomData<fn() -> T>);

impl<T: Clone + Ord> Objective for All<T> {
    type Answer = T;
    type Value = BTreeSet<T>;
    type Output = BTreeSet<T>;

    fn unit(answer: T) -> BTreeSet<T> {
        Self::insert(BTreeSet::new(), answer)
    }

    fn plus(a: BTreeSet<T>, b: BTreeSet<T>) -> BTreeSet<T> {
        let (mut large, mut small) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        if small.len() > large.len() / 8 && small.len() > 64 {
            large.append(&mut small);
        }
        large.extend(small);
        large
    }

    fn for_each(value: &BTreeSet<T>, visit: impl FnMut(&T)) {
        value.iter().for_each(visit);
    }

    fn finish(value: Option<BTreeSet<T>>) -> Result<BTreeSet<T>, Error> {
        Ok(value.unwrap_or_default())
    }

    fn insert(mut value: BTreeSet<T>, answer: T) -> BTreeSet<T> {
        value.insert(answer);
        value
    }

    fn heap_bytes(value: &BTreeSet<T>) -> usize {
        let owned = if core::mem::needs_drop::<T>() { 96 } else { 0 };
        // A tree's first node has room for eleven.
        16 + 11 * size_of::<T>() + value.len() * (2 * size_of::<T>() + owned)
    }
}

impl<T: Clone + Ord> Enumerates for All<T> {
    const KEEP: usize = usize::MAX;
    const GREATEST: bool = false;
}

/// Up to `K` distinct answers, the best first, without an allocation.
#[derive(Clone, PartialEq)]
pub struct Few<T, const K: usize>([Option<T>; K]);

impl<T, const K: usize> Few<T, K> {
    fn merge(self, other: Self, rank: impl Fn(&T, &T) -> Ordering) -> Self {
        let mut a = self.0.into_iter().flatten().peekable();
        let mut b = other.0.into_iter().flatten().peekable();
        Self(core::array::from_fn(|_| match a.peek().zip(b.peek()).map(|(a, b)| rank(a, b)) {
            Some(Ordering::Greater) => b.next(),
            Some(Ordering::Equal) => b.next().and(a.next()),
            _ => a.next().or_else(|| b.next()),
        }))
    }
}

macro_rules! few {
    ($(#[$doc:meta])* $name:ident, $greatest:literal) => {
        $(#[$doc])*
        ///
        /// The operators must be strictly monotone, or constant, in each answer. To count equal
        /// answers of different derivations apart, use `ranked`. NaN is [`Error::NotANumber`].
        pub struct $name<T, const K: usize>(PhantomData<fn() -> T>);

        impl<T: Clone + PartialOrd, const K: usize> Objective for $name<T, K> {
            type Answer = T;
            #[doc(hidden)]
            type Value = Few<T, K>;
            type Output = Vec<T>;

            fn unit(answer: T) -> Few<T, K> {
                const { assert!(K > 0, "an objective must keep at least one answer") };
                let mut answer = Some(answer);
                Few(core::array::from_fn(|_| answer.take()))
            }

            fn plus(a: Few<T, K>, b: Few<T, K>) -> Few<T, K> {
                a.merge(b, rank::<T, $greatest>)
            }

            fn for_each(value: &Few<T, K>, visit: impl FnMut(&T)) {
                value.0.iter().flatten().for_each(visit);
            }

            fn finish(value: Option<Few<T, K>>) -> Result<Vec<T>, Error> {
                value.into_iter().flat_map(|few| few.0).flatten().map(ordered).collect()
            }
        }

        impl<T: Clone + Ord, const K: usize> Enumerates for $name<T, K> {
            const KEEP: usize = K;
            const GREATEST: bool = $greatest;
        }
    };
}

few! {
    /// Keeps the `K` least distinct answers, the least first.
    ///
    /// ```
    /// # use wrtg::*;
    /// wrtg! {
    ///     grammar Subsets for [u32] { S -> nil() | take(S, _) | leave(S, _); }
    ///     algebra Total for Subsets -> Least<u32, 3> { nil() => 0, take(t, x) => t + x, leave(t, _) => t }
    /// }
    /// assert_eq!(Subsets.parse(Total, &[2, 2, 3])?, [0, 2, 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Least, false
}

few! {
    /// Keeps the `K` greatest distinct answers, the greatest first.
    ///
    /// ```
    /// # use wrtg::*;
    /// wrtg! {
    ///     grammar Subsets for [u32] { S -> nil() | take(S, _) | leave(S, _); }
    ///     algebra Total for Subsets -> Greatest<u32, 3> { nil() => 0, take(t, x) => t + x, leave(t, _) => t }
    /// }
    /// assert_eq!(Subsets.parse(Total, &[2, 2, 3])?, [7, 5, 4]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Greatest, true
}
