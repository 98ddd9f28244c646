//! The monoid of an operator algebra.

use super::objective::WIDER;
use super::{
    Cycles, Monoid, MoreSorts, Objective, OneSort, Selective, Selects, Sort, Terminates, Total,
};
use crate::Error;
use crate::run::Meter;
use core::cmp::Ordering;
use core::marker::PhantomData;

/// The sum of a rule's answers, for the sort at place `I`.
pub struct Answers<'m, S: Sort<I>, I> {
    sum: Option<<S::Objective as Objective>::Value>,
    meter: &'m Meter,
    open: bool,
}

impl<'m, S: Sort<I>, I> Answers<'m, S, I> {
    /// The empty sum.
    #[inline(always)]
    pub fn new<G: crate::Grammar>(site: crate::language::Site<'m, '_, G>) -> Self {
        Self { sum: None, meter: site.scene.meter, open: true }
    }

    /// Whether there is memory for more answers.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.open
    }

    /// Adds an answer.
    #[inline(always)]
    pub fn add(&mut self, answer: <S::Objective as Objective>::Answer) {
        let sum = match self.sum.take() {
            Some(sum) => S::Objective::insert(sum, answer),
            None => S::Objective::unit(answer),
        };
        let bytes = S::Objective::heap_bytes(&sum);
        self.open = bytes == 0 || (self.meter.fits(bytes) && !self.meter.is_spent());
        self.sum = Some(sum);
    }

    /// The value of the rule instance with these children.
    #[inline(always)]
    pub fn finish(self, children: &[&S::Value]) -> S::Value {
        match self.sum {
            Some(sum) => S::wrap(sum),
            None => S::failed(children),
        }
    }
}

/// The monoid whose objectives are `S`.
pub struct Objectives<S>(PhantomData<S>);

/// The one answer in the value of a derivation.
pub(super) fn only_answer<S: Sort<()>>(
    value: &S::Value,
) -> Option<<S::Objective as Objective>::Answer> {
    let mut only = None;
    S::for_each(value, |answer| only = Some(answer.clone()));
    only
}

impl<A, S: Sort<()>> Monoid<A> for Objectives<S> {
    type Value = S::Value;
    type Output = <S::Objective as Objective>::Output;
    type Single = <S::Objective as Objective>::Answer;
    type Stripe<const L: usize> = [S::Value; L];
    type Goal = Total;
    const CYCLES: Cycles = S::CYCLES;
    const IS_UNIQUE: bool = matches!(S::ARE_UNIQUE, Some(true));
    const KEEPS_GREATEST: Option<bool> = S::KEEPS_GREATEST;

    #[inline(always)]
    fn plus(_: &A, a: S::Value, b: S::Value) -> S::Value {
        S::plus(a, b)
    }
    #[inline]
    fn finish(_: &A, value: Option<S::Value>) -> Result<Self::Output, Error> {
        // A value past the last sort comes from a child without an answer.
        let failure = || if S::Objective::IS_UNIQUE { Error::ambiguous() } else { WIDER };
        S::Objective::finish(value.map(|value| S::unwrap(value).ok_or_else(failure)).transpose()?)
    }
    fn single(_: &A, value: Result<S::Value, Error>) -> Self::Single {
        if value.as_ref().is_err_and(|error| *error == crate::run::OVERFLOW) {
            super::context::overflowed();
        }
        let answer = |value: S::Value| match S::Objective::IS_UNIQUE {
            true => S::Objective::into_answer(S::unwrap(value)?),
            false => only_answer::<S>(&value),
        };
        value.ok().and_then(answer).expect("`Objective::unit` must keep its answer")
    }
    #[inline]
    fn compare(_: &A, a: &S::Value, b: &S::Value) -> Ordering {
        S::compare(a, b)
    }
    #[inline(always)]
    fn bytes(value: &S::Value) -> usize {
        S::bytes(value)
    }
    fn breadth(value: &S::Value) -> usize {
        S::breadth(value)
    }
    fn is_close(a: &S::Value, b: &S::Value) -> bool {
        S::is_close(a, b)
    }
}

/// An objective, or several, that the user has promised to be closed.
pub trait Promised {}

impl Promised for () {}
impl<O: Promised> Promised for OneSort<O> {}
impl<O: Promised, Rest: Promised> Promised for MoreSorts<O, Rest> {}
impl<A, S: Sort<()> + Promised> Terminates<A> for Objectives<S> {}

/// Objectives that all select.
pub trait AllSelective {}

impl AllSelective for () {}
impl<O: Selective> AllSelective for OneSort<O> {}
impl<O: Selective, Rest: AllSelective> AllSelective for MoreSorts<O, Rest> {}
#[diagnostic::do_not_recommend]
impl<A, S: Sort<()> + AllSelective> Selects<A> for Objectives<S> {}
