//! One objective for each sort, and values of any of them.

use super::{Cycles, Objective};
use core::cmp::Ordering;
use core::marker::PhantomData;

/// The objective of a grammar with one sort.
pub struct OneSort<O>(PhantomData<O>);

/// An objective, then those of further sorts. The start's comes first, and `()` is the end.
pub struct MoreSorts<O, Rest>(PhantomData<(O, Rest)>);

/// The place after `I` in [`MoreSorts`]. The first is `()`.
pub struct Next<I>(PhantomData<I>);

/// A value of the first sort or of a later one. Past the last sort is overflow.
#[derive(Clone, PartialEq)]
pub enum Sorted<V, Rest> {
    /// Of the first.
    Here(V),
    /// Of a later one.
    Later(Rest),
}

/// The objectives of all sorts.
pub trait Sorts {
    /// A value of any of them.
    type Value: Clone + PartialEq;
    /// What is known about them on cycles.
    const CYCLES: Cycles;
    /// Whether they are `Unique`, if there are any.
    const ARE_UNIQUE: Option<bool>;
    /// If there is one, and it is `Max` or `Min`, whether it is `Max`.
    const KEEPS_GREATEST: Option<bool> = None;

    /// ⊕ on two values of one sort.
    fn plus(a: Self::Value, b: Self::Value) -> Self::Value;
    /// Their order.
    fn compare(a: &Self::Value, b: &Self::Value) -> Ordering;
    /// Whether they are equal but for rounding.
    fn is_close(a: &Self::Value, b: &Self::Value) -> bool;
    /// The memory that a value owns.
    fn bytes(value: &Self::Value) -> usize;
    /// The number of its answers.
    fn breadth(value: &Self::Value) -> usize;
    /// The value of a rule instance of which a child has no answer.
    fn failed(children: &[&Self::Value]) -> Self::Value;
}

/// The sort at place `I`.
pub trait Sort<I>: Sorts {
    /// Its objective.
    type Objective: Objective;

    /// A value of it, as one of any sort.
    fn wrap(value: <Self::Objective as Objective>::Value) -> Self::Value;
    /// The reverse, unless the value has overflowed.
    fn unwrap(value: Self::Value) -> Option<<Self::Objective as Objective>::Value>;
    /// Visits the answers in a value.
    fn for_each(value: &Self::Value, visit: impl FnMut(&<Self::Objective as Objective>::Answer));
}

fn breadth<O: Objective>(value: &O::Value) -> usize {
    let mut count = 0;
    O::for_each(value, |_| count += 1);
    count
}

impl<O: Objective> Sorts for OneSort<O> {
    type Value = O::Value;
    const CYCLES: Cycles = O::CYCLES;
    const ARE_UNIQUE: Option<bool> = Some(O::IS_UNIQUE);
    const KEEPS_GREATEST: Option<bool> = O::KEEPS_GREATEST;

    #[inline(always)]
    fn plus(a: O::Value, b: O::Value) -> O::Value {
        O::plus(a, b)
    }
    fn compare(a: &O::Value, b: &O::Value) -> Ordering {
        O::compare(a, b)
    }
    fn is_close(a: &O::Value, b: &O::Value) -> bool {
        O::is_close(a, b)
    }
    #[inline(always)]
    fn bytes(value: &O::Value) -> usize {
        O::heap_bytes(value)
    }
    fn breadth(value: &O::Value) -> usize {
        breadth::<O>(value)
    }
    #[inline(always)]
    fn failed(children: &[&O::Value]) -> O::Value {
        let mut failed = children[0];
        for &child in children {
            if breadth::<O>(child) == 0 {
                failed = child;
            }
        }
        failed.clone()
    }
}

impl<O: Objective> Sort<()> for OneSort<O> {
    type Objective = O;

    #[inline(always)]
    fn wrap(value: O::Value) -> O::Value {
        value
    }
    #[inline(always)]
    fn unwrap(value: O::Value) -> Option<O::Value> {
        Some(value)
    }
    #[inline(always)]
    fn for_each(value: &O::Value, visit: impl FnMut(&O::Answer)) {
        O::for_each(value, visit);
    }
}

impl Sorts for () {
    type Value = ();
    const CYCLES: Cycles = Cycles::Fixpoint;
    const ARE_UNIQUE: Option<bool> = None;

    fn plus((): (), (): ()) {}
    fn compare((): &(), (): &()) -> Ordering {
        Ordering::Equal
    }
    fn is_close((): &(), (): &()) -> bool {
        true
    }
    fn bytes((): &()) -> usize {
        0
    }
    fn breadth((): &()) -> usize {
        0
    }
    fn failed(_: &[&()]) {}
}

impl<O: Objective, Rest: Sorts> Sorts for MoreSorts<O, Rest> {
    type Value = Sorted<O::Value, Rest::Value>;
    const CYCLES: Cycles = O::CYCLES.and(Rest::CYCLES);
    const ARE_UNIQUE: Option<bool> = match Rest::ARE_UNIQUE {
        Some(others) if others != O::IS_UNIQUE => {
            panic!("all sorts of an algebra are `Unique`, or none is")
        }
        _ => Some(O::IS_UNIQUE),
    };

    #[inline]
    fn plus(a: Self::Value, b: Self::Value) -> Self::Value {
        match (a, b) {
            (Sorted::Here(a), Sorted::Here(b)) => Sorted::Here(O::plus(a, b)),
            (Sorted::Later(a), Sorted::Later(b)) => Sorted::Later(Rest::plus(a, b)),
            (Sorted::Here(_), failed) | (failed, Sorted::Here(_)) => failed,
        }
    }
    fn compare(a: &Self::Value, b: &Self::Value) -> Ordering {
        match (a, b) {
            (Sorted::Here(a), Sorted::Here(b)) => O::compare(a, b),
            (Sorted::Later(a), Sorted::Later(b)) => Rest::compare(a, b),
            (Sorted::Here(_), _) => Ordering::Greater,
            (_, Sorted::Here(_)) => Ordering::Less,
        }
    }
    fn is_close(a: &Self::Value, b: &Self::Value) -> bool {
        match (a, b) {
            (Sorted::Here(a), Sorted::Here(b)) => O::is_close(a, b),
            (Sorted::Later(a), Sorted::Later(b)) => Rest::is_close(a, b),
            _ => false,
        }
    }
    #[inline]
    fn bytes(value: &Self::Value) -> usize {
        match value {
            Sorted::Here(value) => O::heap_bytes(value),
            Sorted::Later(value) => Rest::bytes(value),
        }
    }
    fn breadth(value: &Self::Value) -> usize {
        match value {
            Sorted::Here(value) => breadth::<O>(value),
            Sorted::Later(value) => Rest::breadth(value),
        }
    }
    fn failed(_: &[&Self::Value]) -> Self::Value {
        Sorted::Later(Rest::failed(&[]))
    }
}

impl<O: Objective, Rest: Sorts> Sort<()> for MoreSorts<O, Rest> {
    type Objective = O;

    #[inline(always)]
    fn wrap(value: O::Value) -> Self::Value {
        Sorted::Here(value)
    }
    #[inline(always)]
    fn unwrap(value: Self::Value) -> Option<O::Value> {
        if let Sorted::Here(value) = value { Some(value) } else { None }
    }
    #[inline(always)]
    fn for_each(value: &Self::Value, visit: impl FnMut(&O::Answer)) {
        if let Sorted::Here(value) = value {
            O::for_each(value, visit);
        }
    }
}

impl<O: Objective, Rest: Sort<I>, I> Sort<Next<I>> for MoreSorts<O, Rest> {
    type Objective = Rest::Objective;

    #[inline(always)]
    fn wrap(value: <Self::Objective as Objective>::Value) -> Self::Value {
        Sorted::Later(Rest::wrap(value))
    }
    #[inline(always)]
    fn unwrap(value: Self::Value) -> Option<<Self::Objective as Objective>::Value> {
        if let Sorted::Later(value) = value { Rest::unwrap(value) } else { None }
    }
    #[inline(always)]
    fn for_each(value: &Self::Value, visit: impl FnMut(&<Self::Objective as Objective>::Answer)) {
        if let Sorted::Later(value) = value {
            Rest::for_each(value, visit);
        }
    }
}
