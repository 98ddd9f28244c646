//! How an algebra weighs the rules of a grammar: the paper's `wt`.

use super::{Arms, Marks, Monoid};
use crate::grammar::RuleId;
use crate::language::{Grammar, Site};
use core::marker::PhantomData;

/// Gives a trait the error for a type that is no algebra for `G`.
macro_rules! no_algebra {
    ($item:item) => {
        #[diagnostic::on_unimplemented(
            message = "`{Self}` is no algebra for the grammar `{G}`",
            label = "expected an `algebra … for {G}`, a built-in one, or a product of those that fit",
            note = "the first algebra of `Lex` and both of `Pareto` must select one best derivation, as \
                    `Min`, `Max`, `Viterbi` and `Tropical` do; `Count`, `Inside`, `Sum` and `All` do not, \
                    so put them second in `Lex`, or use `Both`",
            note = "the first algebra of `GroupBy` must keep a set of answers: `All`, `Least` or `Greatest`",
            note = "wrap a `Semiring` of your own in `BySemiring(..)`, and an `MMonoid` in `ByRule(..)`"
        )]
        $item
    };
}

#[cfg(feature = "alloc")]
pub(crate) use no_algebra;

no_algebra! {
    /// A weight algebra for the grammar `G`. Name it in bounds.
    ///
    /// It holds for each type that implements the grammar's own algebra trait, for the built-in
    /// algebras, for products of those, and for references to them.
    ///
    /// ```
    /// # use wrtg::*;
    /// fn frugal<G: Grammar, A: Algebra<G>>(grammar: &G, algebra: A) -> Parser<'_, G, A> {
    ///     Parser::new(grammar, algebra).memory_limit(1 << 20)
    /// }
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// assert_eq!(frugal(&grammar, Count).parse(&["a"; 4]), Ok(5));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub trait Algebra<G: Grammar>: Sized {
        #[doc(hidden)]
        type Monoid: Monoid<Self>;

        #[doc(hidden)]
        const ARMS: Arms;

        #[doc(hidden)]
        fn apply<const R: usize>(
            algebra: &Self,
            rule: RuleId,
            site: Site<'_, '_, G>,
            children: &impl Operands<Value<G, Self>>,
        ) -> Value<G, Self>;

        #[doc(hidden)]
        fn apply_moving(
            algebra: &Self,
            rule: RuleId,
            site: Site<'_, '_, G>,
            times: usize,
            subtrees: &mut impl Subtrees<Value<G, Self>>,
        ) -> Option<()>;

        #[doc(hidden)]
        fn vanishes(algebra: &Self, rule: RuleId, site: Site<'_, '_, G>) -> bool;

        #[doc(hidden)]
        fn probe<const R: usize>(algebra: &Self, term: usize, site: Option<Site<'_, '_, G>>) -> TermValue;
    }
}

/// [`Algebra`] turned round, which the orphan rule lets a grammar's crate implement.
///
/// Bounds name `Algebra`, never this: while it infers `A`, the compiler would search this one's
/// recursive impls without end.
pub trait Weighs<A>: Grammar {
    /// Its sum.
    type Monoid: Monoid<A>;

    /// What is known about its operations.
    const ARMS: Arms = Arms::Unknown;

    /// The value of a rule instance, given those of its children.
    fn apply<const R: usize>(
        algebra: &A,
        rule: RuleId,
        site: Site<'_, '_, Self>,
        children: &impl Operands<Carrier<Self::Monoid, A>>,
    ) -> Carrier<Self::Monoid, A>;

    /// Under `Unique`, replaces the answers of an instance's children by its own. A rule
    /// `A -> A token` is applied to each of its last `times` tokens; for any other, `times` is 1. It
    /// gives `None` if a checked operator has overflowed.
    fn apply_moving(
        _algebra: &A,
        _rule: RuleId,
        _site: Site<'_, '_, Self>,
        _times: usize,
        _subtrees: &mut impl Subtrees<Carrier<Self::Monoid, A>>,
    ) -> Option<()> {
        None
    }

    /// Whether the instance weighs zero, whatever its children are.
    #[inline(always)]
    fn vanishes(_algebra: &A, _rule: RuleId, _site: Site<'_, '_, Self>) -> bool {
        false
    }

    /// One of the terms of the rule `R`: its value at a site, or without one only its width.
    #[inline(always)]
    fn probe<const R: usize>(
        _algebra: &A,
        _term: usize,
        _site: Option<Site<'_, '_, Self>>,
    ) -> TermValue {
        TermValue::default()
    }
}

#[doc(hidden)]
#[diagnostic::do_not_recommend]
impl<G: Weighs<A>, A> Algebra<G> for A {
    type Monoid = <G as Weighs<A>>::Monoid;
    const ARMS: Arms = <G as Weighs<A>>::ARMS;

    #[inline(always)]
    fn apply<const R: usize>(
        algebra: &A,
        rule: RuleId,
        site: Site<'_, '_, G>,
        children: &impl Operands<Value<G, A>>,
    ) -> Value<G, A> {
        <G as Weighs<A>>::apply::<R>(algebra, rule, site, children)
    }

    #[inline(always)]
    fn apply_moving(
        algebra: &A,
        rule: RuleId,
        site: Site<'_, '_, G>,
        times: usize,
        subtrees: &mut impl Subtrees<Value<G, A>>,
    ) -> Option<()> {
        <G as Weighs<A>>::apply_moving(algebra, rule, site, times, subtrees)
    }

    #[inline(always)]
    fn vanishes(algebra: &A, rule: RuleId, site: Site<'_, '_, G>) -> bool {
        <G as Weighs<A>>::vanishes(algebra, rule, site)
    }

    #[inline(always)]
    fn probe<const R: usize>(algebra: &A, term: usize, site: Option<Site<'_, '_, G>>) -> TermValue {
        <G as Weighs<A>>::probe::<R>(algebra, term, site)
    }
}

/// The types that an [`Algebra`] gives on the grammar `G`. Every algebra has this trait, so leave
/// it out of bounds.
///
/// ```
/// # use wrtg::*;
/// let count: <Count as AlgebraTypes<LoadedGrammar>>::Output = 5_u64;
/// ```
pub trait AlgebraTypes<G> {
    /// The value of an input, such as a `u64` under `Count`, or a `T` under `Min<T>`. [`Output`] is
    /// short for it.
    type Output;

    /// The value of one derivation, as `Derivation::eval` gives it: the bare answer under an
    /// `algebra`, and a `Result` of the output under a semiring or a product.
    type Evaluated;

    /// What the parser's tables hold for each item. Bounds name it to send it between threads.
    type Stored;
}

#[doc(hidden)]
impl<G: Grammar, A: Algebra<G>> AlgebraTypes<G> for A {
    type Output = <A::Monoid as Monoid<A>>::Output;
    type Evaluated = <A::Monoid as Monoid<A>>::Single;
    type Stored = Value<G, A>;
}

/// An algebra whose values are `V`.
pub(crate) trait Weighing<G: Grammar, V>:
    Algebra<G, Monoid: Monoid<Self, Value = V>>
{
}

impl<G: Grammar, V, A: Algebra<G, Monoid: Monoid<A, Value = V>>> Weighing<G, V> for A {}

/// The monoid of `A` on `G`.
pub type MonoidOf<G, A> = <A as Algebra<G>>::Monoid;

/// The values of the monoid `M` of `A`.
pub type Carrier<M, A> = <M as Monoid<A>>::Value;

/// What an item holds.
pub type Value<G, A> = Carrier<MonoidOf<G, A>, A>;

/// The value of an input of the grammar `G` under the algebra `A`.
///
/// ```
/// # use wrtg::*;
/// let count: Output<LoadedGrammar, Count> = 5_u64;
/// let pair: Output<LoadedGrammar, Both<Viterbi, Recognize>> = (0.5, true);
/// ```
pub type Output<G, A> = <A as AlgebraTypes<G>>::Output;

/// What an engine gives a rule instance: the values of its children and, if it likes, terms from
/// its tables and a place for overflows.
pub trait Operands<V> {
    /// The terms that [`Self::term`] gives. One that is no plain number is still computed in place.
    const SUPPLIED: u64 = 0;
    /// Whether [`Self::note`] takes the marks of checked arithmetic. If not, an overflow goes to
    /// the run's meter, by a branch that keeps a loop from vectorising.
    const KEEPS_OVERFLOW: bool = false;
    /// Whether, beside that, [`Self::note_last`] takes those of the operation that gives the answer.
    const KEEPS_LAST: bool = false;

    /// The value of one child.
    fn get(&self, child: usize) -> &V;

    /// The bits of the term with this number, which has this width.
    #[inline(always)]
    fn term(&self, _number: usize, _bytes: usize) -> u64 {
        0
    }

    /// Takes the marks of one application of the rule's operators.
    #[inline(always)]
    fn note(&self, _marks: Marks) {}

    /// Takes the marks of the operation that gives the answer.
    #[inline(always)]
    fn note_last(&self, _marks: Marks) {}
}

/// Operands that a function finds.
pub(crate) struct Lookup<'v, F>(F, PhantomData<&'v ()>);

#[inline(always)]
pub(crate) fn lookup<'v, V: 'v, F: Fn(usize) -> &'v V>(find: F) -> Lookup<'v, F> {
    Lookup(find, PhantomData)
}

impl<'v, V: 'v, F: Fn(usize) -> &'v V> Operands<V> for Lookup<'v, F> {
    #[inline(always)]
    fn get(&self, child: usize) -> &V {
        (self.0)(child)
    }
}

/// The values of the subtrees of a derivation that have no parent yet, the rightmost on top.
pub trait Subtrees<V> {
    /// Takes the top one.
    fn take(&mut self) -> Option<V>;

    /// Puts one on top. It is made when there is room for it, so that it is written in place.
    fn put(&mut self, make: impl FnOnce() -> V);
}

#[cfg(feature = "alloc")]
impl<V> Subtrees<V> for alloc::vec::Vec<V> {
    #[inline(always)]
    fn take(&mut self) -> Option<V> {
        self.pop()
    }

    #[inline(always)]
    fn put(&mut self, make: impl FnOnce() -> V) {
        self.extend(core::iter::once_with(make));
    }
}

/// The value of a term.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct TermValue {
    /// Its bits, with zeros above them.
    pub bits: u64,
    /// Its width, or 0 if it is no plain number.
    pub bytes: usize,
    /// Whether checked arithmetic in it has overflowed. The engine must report that.
    pub overflowed: bool,
}
