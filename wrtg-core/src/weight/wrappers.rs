//! Algebras that are another one with a promise, with other weights, or behind a reference.

use super::ring::RawWeight;
use super::*;
use crate::Error;
use crate::grammar::Model;
use crate::language::{Grammar, Site};
use core::cmp::Ordering;
use core::marker::PhantomData;

/// Promises that iterating over a cycle reaches a fixpoint.
///
/// As a type it wraps an objective, which is what `#[closed]` does. As a value it wraps any
/// algebra: `Closed(Lex(Tropical, Count))`. A false promise ends in [`Error::Diverged`].
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar Nest for str { T -> leaf(_) | wrap(T); }
///     #[closed]
///     algebra Flips for Nest -> All<bool> { leaf(_) => true, wrap(x) => !x }
/// }
/// // There are infinitely many derivations, but only two answers.
/// assert_eq!(Nest.parse(Flips, "a"), Ok([false, true].into()));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Closed<T>(pub T);

/// Promises Knuth's conditions: each operator is monotone, and its result is no better than any
/// of its arguments. Cycles then take O(m log n) time.
///
/// As a type it wraps an objective, which is what `#[superior]` does. As a value it wraps any
/// selective algebra. Where the values break the promise, it counts as [`Closed`].
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar Nest for str { T -> leaf(_) | wrap(T); }
///     #[superior]
///     algebra Depth for Nest -> Min<u32> { leaf(_) => 0, wrap(depth) => depth + 1 }
/// }
/// assert_eq!(Nest.parse(Depth, "a"), Ok(0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Superior<T>(pub T);

/// An algebra that reads these weights instead of those in the grammar.
///
/// Each algebra that reads weights makes one with its method `with_weights`.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
/// )?;
/// assert_eq!(grammar.parse(Tropical.with_weights(&[5.0, 1.0, 0.0, 2.0]), &["flies"]), Ok(3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct WithWeights<'w, A> {
    algebra: A,
    weights: &'w [f64],
    /// The first invalid weight if they are plain, and if they are logarithms.
    invalid: [Option<usize>; 2],
}

impl<'w, A> WithWeights<'w, A> {
    pub(super) fn new(algebra: A, weights: &'w [f64], is_valid: fn(RawWeight) -> bool) -> Self {
        let invalid = [false, true].map(|is_log| {
            weights.iter().position(|&weight| !is_valid(RawWeight::new(weight, is_log)))
        });
        Self { algebra, weights, invalid }
    }
}

/// An algebra around another.
pub trait Wraps: Sized {
    /// The other.
    type Inner;
    /// What the wrapper promises about cycles.
    const PROMISE: Option<Cycles> = None;
    /// Whether it has [`Self::weights`].
    const HAS_WEIGHTS: bool = false;

    /// The other.
    fn inner(&self) -> &Self::Inner;

    /// The weights that it puts in place of the grammar's.
    #[inline(always)]
    fn weights(&self) -> Option<&[f64]> {
        None
    }

    /// A copy of it, given a way to copy what is inside.
    #[inline(always)]
    fn duplicate(&self, _inner: impl Fn(&Self::Inner) -> Option<Self::Inner>) -> Option<Self> {
        None
    }

    /// Whether it fits the grammar.
    #[inline(always)]
    fn check(&self, _model: &Model) -> Result<(), Error> {
        Ok(())
    }
}

impl<A> Wraps for &A {
    type Inner = A;

    #[inline(always)]
    fn inner(&self) -> &A {
        self
    }

    #[inline(always)]
    fn duplicate(&self, _: impl Fn(&A) -> Option<A>) -> Option<Self> {
        Some(self)
    }
}

impl<A> Wraps for WithWeights<'_, A> {
    type Inner = A;
    const HAS_WEIGHTS: bool = true;

    #[inline(always)]
    fn inner(&self) -> &A {
        &self.algebra
    }

    #[inline(always)]
    fn weights(&self) -> Option<&[f64]> {
        Some(self.weights)
    }

    #[inline(always)]
    fn duplicate(&self, inner: impl Fn(&A) -> Option<A>) -> Option<Self> {
        Some(Self { algebra: inner(&self.algebra)?, ..*self })
    }

    fn check(&self, model: &Model) -> Result<(), Error> {
        let (expected, found) = (model.user_rules, self.weights.len());
        match self.invalid[usize::from(model.log_weights)] {
            _ if found != expected => Err(Error::WeightCount { expected, found }),
            Some(rule) => Err(Error::InvalidWeight { rule: Some(rule) }),
            None => Ok(()),
        }
    }
}

/// The monoid `M`, seen through a wrapper.
pub struct Via<M>(PhantomData<M>);

impl<W: Wraps, M: Monoid<W::Inner>> Monoid<W> for Via<M> {
    type Value = M::Value;
    type Output = M::Output;
    type Single = M::Single;
    type Stripe<const L: usize> = M::Stripe<L>;
    type Goal = M::Goal;
    const CYCLES: Cycles = match (M::CYCLES, W::PROMISE) {
        (Cycles::Open | Cycles::Fixpoint, Some(promise)) => promise,
        (known, _) => known,
    };
    const SUMS: usize = M::SUMS;
    const COSTS: usize = M::COSTS;
    const HAS_TOLERANCE: bool = M::HAS_TOLERANCE;
    const FACTORS: bool = M::FACTORS;
    const ONLY_VALUE: Option<fn() -> M::Value> = M::ONLY_VALUE;
    const IS_UNIQUE: bool = M::IS_UNIQUE;
    const HAS_WEIGHTS: bool = W::HAS_WEIGHTS || M::HAS_WEIGHTS;
    const PLAIN: Option<Plain> = if W::PROMISE.is_none() { M::PLAIN } else { None };

    #[inline(always)]
    fn plus(algebra: &W, a: M::Value, b: M::Value) -> M::Value {
        M::plus(algebra.inner(), a, b)
    }
    fn finish(algebra: &W, value: Option<M::Value>) -> Result<M::Output, Error> {
        M::finish(algebra.inner(), value)
    }
    fn single(algebra: &W, value: Result<M::Value, Error>) -> M::Single {
        M::single(algebra.inner(), value)
    }
    #[inline(always)]
    fn compare(algebra: &W, a: &M::Value, b: &M::Value) -> Ordering {
        M::compare(algebra.inner(), a, b)
    }
    #[inline(always)]
    fn is_zero(algebra: &W, value: &M::Value) -> bool {
        M::is_zero(algebra.inner(), value)
    }
    #[inline(always)]
    fn bytes(value: &M::Value) -> usize {
        M::bytes(value)
    }
    fn breadth(value: &M::Value) -> usize {
        M::breadth(value)
    }
    fn is_close(a: &M::Value, b: &M::Value) -> bool {
        M::is_close(a, b)
    }
    fn align(algebra: &W, old: &M::Value, new: &mut M::Value) {
        M::align(algebra.inner(), old, new);
    }
    fn check(algebra: &W, model: &Model) -> Result<(), Error> {
        algebra.check(model).and_then(|()| M::check(algebra.inner(), model))
    }
    fn sum(value: &M::Value, which: usize) -> Real {
        M::sum(value, which)
    }
    #[inline(always)]
    fn ratio(part: &M::Value, whole: &M::Value) -> f64 {
        M::ratio(part, whole)
    }
    fn set_sum(value: &mut M::Value, which: usize, sum: Real) {
        M::set_sum(value, which, sum);
    }
    #[inline(always)]
    fn duplicate(algebra: &W) -> Option<W> {
        algebra.duplicate(M::duplicate)
    }
    #[inline(always)]
    fn from_float(float: f64) -> Option<M::Value> {
        M::from_float(float)
    }
    #[inline(always)]
    fn weights(algebra: &W) -> Option<&[f64]> {
        M::weights(algebra.inner()).or(algebra.weights())
    }
    fn scale(which: usize) -> Scale {
        M::scale(which)
    }
    fn each_cost(value: &M::Value, which: usize, visit: &mut impl FnMut(f64)) {
        M::each_cost(value, which, visit);
    }
    fn map_costs(
        algebra: &W,
        value: M::Value,
        which: usize,
        map: &impl Fn(f64) -> f64,
    ) -> M::Value {
        M::map_costs(algebra.inner(), value, which, map)
    }
    fn repeats_gain(algebra: &W, step: Option<(&M::Value, &M::Value)>, which: usize) -> bool {
        M::repeats_gain(algebra.inner(), step, which)
    }
}

#[diagnostic::do_not_recommend]
impl<W: Wraps, M: Selects<W::Inner>> Selects<W> for Via<M> {}
#[diagnostic::do_not_recommend]
impl<W: Wraps, M: Sums<W::Inner>> Sums<W> for Via<M> {}
impl<A, M: Terminates<A>> Terminates<&A> for Via<M> {}
impl<A, M: Terminates<A>> Terminates<WithWeights<'_, A>> for Via<M> {}

/// Lets a grammar be weighed by a wrapper if it can by what is inside.
macro_rules! through {
    ([$($generics:tt)*] $wrapper:ty, $inner:ty $(, $bound:ident)?) => {
        impl<$($generics)* G: $crate::Grammar> $crate::weight::Weighs<$wrapper> for G
        where
            $inner: $crate::weight::Algebra<G>,
            $($crate::weight::MonoidOf<G, $inner>: $bound<$inner>,)?
        {
            type Monoid = $crate::weight::wrappers::Via<$crate::weight::MonoidOf<G, $inner>>;
            const ARMS: $crate::weight::Arms = match <$wrapper as $crate::weight::wrappers::Wraps>::HAS_WEIGHTS {
                true => <$inner as $crate::weight::Algebra<G>>::ARMS.replaced(),
                false => <$inner as $crate::weight::Algebra<G>>::ARMS,
            };

            #[inline(always)]
            fn probe<const R: usize>(
                algebra: &$wrapper,
                term: usize,
                site: Option<$crate::language::Site<'_, '_, G>>,
            ) -> $crate::weight::TermValue {
                let inner = $crate::weight::wrappers::Wraps::inner(algebra);
                let site = site.map(|site| $crate::weight::wrappers::enter(algebra, site).1);
                <$inner as $crate::weight::Algebra<G>>::probe::<R>(inner, term, site)
            }

            #[inline(always)]
            fn apply<const R: usize>(
                algebra: &$wrapper,
                rule: $crate::grammar::RuleId,
                site: $crate::language::Site<'_, '_, G>,
                children: &impl $crate::weight::Operands<$crate::weight::Carrier<Self::Monoid, $wrapper>>,
) -> $crate::weight::Carrier<Self::Monoid, $wrapper> {
                let (inner, site) = $crate::weight::wrappers::enter(algebra, site);
                <$inner as $crate::weight::Algebra<G>>::apply::<R>(inner, rule, site, children)
            }

            #[inline(always)]
            fn apply_moving(
                algebra: &$wrapper,
                rule: $crate::grammar::RuleId,
                site: $crate::language::Site<'_, '_, G>,
                times: usize,
                subtrees: &mut impl $crate::weight::Subtrees<$crate::weight::Carrier<Self::Monoid, $wrapper>>,
            ) -> Option<()> {
                let (inner, site) = $crate::weight::wrappers::enter(algebra, site);
                <$inner as $crate::weight::Algebra<G>>::apply_moving(inner, rule, site, times, subtrees)
            }

            fn vanishes(algebra: &$wrapper, rule: $crate::grammar::RuleId, site: $crate::language::Site<'_, '_, G>) -> bool {
                let (inner, site) = $crate::weight::wrappers::enter(algebra, site);
                <$inner as $crate::weight::Algebra<G>>::vanishes(inner, rule, site)
            }
        }
    };
}

/// The algebra inside a wrapper, and the site as that algebra sees it.
#[inline(always)]
pub(super) fn enter<'s, 'a, G: Grammar, W: Wraps>(
    wrapper: &'s W,
    mut site: Site<'s, 'a, G>,
) -> (&'s W::Inner, Site<'s, 'a, G>) {
    site.weights = wrapper.weights().or(site.weights);
    (wrapper.inner(), site)
}

/// Lets an algebra of this crate go by reference. One impl for all would overlap the macro's.
macro_rules! by_reference {
    ([$($generics:tt)*] $algebra:ty) => {
        $crate::weight::wrappers::through!(['r, $($generics)*] &'r $algebra, $algebra);
    };
}

/// Gives an algebra the method `with_weights`.
macro_rules! with_weights {
    ([$($generics:tt)*] $algebra:ty, $is_valid:expr) => {
        impl<$($generics)*> $algebra {
            /// The same algebra with one weight for each rule, in the order of declaration,
            /// in place of those after `@`. They are logarithms if the grammar has `#[log_weights]`.
            pub fn with_weights(self, weights: &[f64]) -> $crate::WithWeights<'_, Self> {
                $crate::WithWeights::new(self, weights, $is_valid)
            }
        }
    };
}

pub(super) use {by_reference, through, with_weights};

through!(['w, A,] WithWeights<'w, A>, A);
by_reference!(['w, A,] WithWeights<'w, A>);

macro_rules! promise {
    ($name:ident, $cycles:ident $(, $selective:ident, $selects:ident)?) => {
        impl<A> Wraps for $name<A> {
            type Inner = A;
            const PROMISE: Option<Cycles> = Some(Cycles::$cycles);

            #[inline(always)]
            fn inner(&self) -> &A {
                &self.0
            }
        }

        impl<A, M: Monoid<A>> Terminates<$name<A>> for Via<M> {}
        through!([A,] $name<A>, A $(, $selects)?);
        by_reference!([A,] $name<A>);

        impl<O: Objective $(+ $selective)?> Objective for $name<O> {
            type Answer = O::Answer;
            type Value = O::Value;
            type Output = O::Output;
            const CYCLES: Cycles = Cycles::$cycles;
            const IS_UNIQUE: bool = O::IS_UNIQUE;

            #[inline(always)]
            fn unit(answer: O::Answer) -> O::Value {
                O::unit(answer)
            }
            #[inline(always)]
            fn plus(a: O::Value, b: O::Value) -> O::Value {
                O::plus(a, b)
            }
            #[inline(always)]
            fn for_each(value: &O::Value, visit: impl FnMut(&O::Answer)) {
                O::for_each(value, visit);
            }
            fn finish(value: Option<O::Value>) -> Result<O::Output, Error> {
                O::finish(value)
            }
            #[inline(always)]
            fn insert(value: O::Value, answer: O::Answer) -> O::Value {
                O::insert(value, answer)
            }
            #[inline(always)]
            fn heap_bytes(value: &O::Value) -> usize {
                O::heap_bytes(value)
            }
            fn is_close(a: &O::Value, b: &O::Value) -> bool {
                O::is_close(a, b)
            }
            #[inline]
            fn compare(a: &O::Value, b: &O::Value) -> Ordering {
                O::compare(a, b)
            }
            #[inline(always)]
            fn into_answer(value: O::Value) -> Option<O::Answer> {
                O::into_answer(value)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<O: Selective> Selective for $name<O> {}
        impl<O> Promised for $name<O> {}
    };
}

promise!(Closed, Fixpoint);
promise!(Superior, Superior, Selective, Selects);
