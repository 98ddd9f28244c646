//! The lexicographic product, with exact ties or with a tolerance.

use super::pairs::{Product, apply_pair, pair};
use super::ring::plain_outputs;
use super::within::Measures;
use super::wrappers::by_reference;
use super::*;
use crate::Error;
use crate::grammar::Model;
use crate::language::{Grammar, Site};
use core::cmp::Ordering;
use core::mem::needs_drop;

/// Optimises the first algebra, and applies the second to the derivations that tie.
///
/// The first must select, which the compiler checks. It must also be *strictly* monotone: a
/// better argument must give a better result, as with `+` and unlike with `max`. Types cannot
/// show that; `check_laws` tests it. Ties are exact, so rounding can part floats that would
/// tie: give those a tolerance with [`Self::within`].
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S [1] | 'a' [1] | 'a' 'a' [9]")?;
/// // Of the four derivations, two have the least cost.
/// assert_eq!(grammar.parse(Lex(Tropical, Count), &["a"; 3]), Ok((5.0, 2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lex<A, B>(pub A, pub B);

impl<A, B> Lex<A, B> {
    /// The same product, in which two answers of the first algebra tie if they are at most
    /// `tolerance` apart. Under [`Viterbi`] that is relative to the greater probability.
    ///
    /// Each item judges its own ties and keeps the better of the two answers, so the first result
    /// is the optimum. Choose a tolerance far above rounding and far below any real difference.
    /// One that is negative or not finite is [`Error::Unsupported`].
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> A [0.1] | 'a' [0.3] \n A -> 'a' [0.2]")?;
    /// // As floats, 0.1 + 0.2 is not 0.3.
    /// assert_eq!(grammar.parse(Lex(Tropical, Count), &["a"]), Ok((0.3, 1)));
    /// assert_eq!(grammar.parse(Lex(Tropical, Count).within(1e-9), &["a"]), Ok((0.3, 2)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn within(self, tolerance: f64) -> LexWithin<A, B> {
        LexWithin(self.0, self.1, tolerance)
    }
}

/// A [`Lex`] whose ties have a tolerance. See [`Lex::within`].
///
/// ```
/// # use wrtg::*;
/// let count_the_cheapest: LexWithin<Tropical, Count> = Lex(Tropical, Count).within(1e-9);
/// let grammar = LoadedGrammar::from_nltk("S -> A [0.1] | 'a' [0.3] \n A -> 'a' [0.2]")?;
/// assert_eq!(grammar.parse(count_the_cheapest, &["a"]), Ok((0.3, 2)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LexWithin<A, B>(A, B, f64);

/// The sum of two values of the second algebra, given the `order` of those of the first.
#[cfg_attr(not(debug_assertions), inline(always))]
fn of_the_better<B, N: Monoid<B>>(
    algebra: &B,
    order: Ordering,
    a: N::Value,
    b: N::Value,
) -> N::Value {
    // A small value is added whether or not there is a tie. That needs no branch, so it vectorises.
    if const { !needs_drop::<N::Value>() && size_of::<N::Value>() <= 16 && N::SUMS == 0 } {
        let sum = N::plus(algebra, a.clone(), b.clone());
        let unless_first = if order.is_gt() { b } else { sum };
        return if order.is_lt() { a } else { unless_first };
    }
    match order {
        Ordering::Less => a,
        Ordering::Greater => b,
        Ordering::Equal => N::plus(algebra, a, b),
    }
}

#[inline(always)]
fn first(a: bool, _: bool) -> bool {
    a
}

/// Implements a lexicographic product whose first algebra is ordered by the method `order`.
macro_rules! lexicographic {
    ($name:ident, $first:ident, { $($item:item)* }) => {
        pair!($name, $first, first, {
            const CYCLES: Cycles = match (M::CYCLES, N::CYCLES) {
                (Cycles::Costs, Cycles::Costs) => Cycles::Costs,
                (Cycles::Costs | Cycles::Superior, Cycles::Costs | Cycles::Superior) => Cycles::Superior,
                (first, second) => first.and(second),
            };

            #[inline(always)]
            fn compare(algebra: &$name<A, B>, a: &Self::Value, b: &Self::Value) -> Ordering {
                algebra.order::<M>(&a.0, &b.0).then_with(|| N::compare(&algebra.1, &a.1, &b.1))
            }

            /// The second algebra sees a cycle only if a turn of it ties in the first.
            fn repeats_gain(algebra: &$name<A, B>, step: Option<(&Self::Value, &Self::Value)>, which: usize) -> bool {
                match which.checked_sub(M::COSTS) {
                    None => M::repeats_gain(&algebra.0, step.map(|(a, b)| (&a.0, &b.0)), which),
                    Some(which) => step.is_some_and(|(a, b)| {
                        algebra.order::<M>(&a.0, &b.0).is_eq()
                            && N::repeats_gain(&algebra.1, Some((&a.1, &b.1)), which)
                    }),
                }
            }

            $($item)*
        });

        #[diagnostic::do_not_recommend]
        impl<A, B, M, N> Selects<$name<A, B>> for Product<M, N>
        where
            M: $first<A, Goal = Total>,
            N: Selects<B, Goal = Total>,
        {
        }
    };
}

impl<A, B> Lex<A, B> {
    #[inline(always)]
    fn order<M: Monoid<A>>(&self, a: &M::Value, b: &M::Value) -> Ordering {
        M::compare(&self.0, a, b)
    }
}

lexicographic!(Lex, Selects, {
    const HAS_TOLERANCE: bool = M::HAS_TOLERANCE || N::HAS_TOLERANCE;

    #[inline(always)]
    fn plus(algebra: &Lex<A, B>, a: Self::Value, b: Self::Value) -> Self::Value {
        let order = algebra.order::<M>(&a.0, &b.0);
        let better = if order.is_gt() { b.0 } else { a.0 };
        (better, of_the_better::<B, N>(&algebra.1, order, a.1, b.1))
    }

    fn align(algebra: &Lex<A, B>, old: &Self::Value, new: &mut Self::Value) {
        M::align(&algebra.0, &old.0, &mut new.0);
        N::align(&algebra.1, &old.1, &mut new.1);
    }

    fn check(algebra: &Lex<A, B>, model: &Model) -> Result<(), Error> {
        M::check(&algebra.0, model).and_then(|()| N::check(&algebra.1, model))
    }
});

impl<A, B> LexWithin<A, B> {
    #[inline(always)]
    fn order<M: Measures<A>>(&self, a: &M::Value, b: &M::Value) -> Ordering {
        M::compare_within(&self.0, a, b, self.2)
    }
}

lexicographic!(LexWithin, Measures, {
    const HAS_TOLERANCE: bool = true;

    #[inline(always)]
    fn plus(algebra: &LexWithin<A, B>, a: Self::Value, b: Self::Value) -> Self::Value {
        let order = algebra.order::<M>(&a.0, &b.0);
        let better = M::plus_within(&algebra.0, a.0, b.0, algebra.2);
        (better, of_the_better::<B, N>(&algebra.1, order, a.1, b.1))
    }

    fn align(algebra: &LexWithin<A, B>, old: &Self::Value, new: &mut Self::Value) {
        if algebra.order::<M>(&old.0, &new.0).is_eq() {
            new.0 = old.0.clone();
        }
        N::align(&algebra.1, &old.1, &mut new.1);
    }

    fn check(algebra: &LexWithin<A, B>, model: &Model) -> Result<(), Error> {
        if !(0.0..f64::INFINITY).contains(&algebra.2) {
            let reason = "`within` needs a finite tolerance that is not negative";
            return Err(Error::Unsupported { reason });
        }
        M::check(&algebra.0, model).and_then(|()| N::check(&algebra.1, model))
    }
});

/// Lets a lexicographic product be the first algebra of one with a tolerance. That then holds for
/// both of its parts, unless it has its own for the first.
macro_rules! nested {
    ($name:ident, |$algebra:ident, $outer:ident| $inner:expr) => {
        #[diagnostic::do_not_recommend]
        impl<A, B, M, N> Measures<$name<A, B>> for Product<M, N>
        where
            M: Measures<A, Goal = Total>,
            N: Measures<B, Goal = Total>,
        {
            #[inline(always)]
            fn compare_within(
                $algebra: &$name<A, B>,
                a: &Self::Value,
                b: &Self::Value,
                $outer: f64,
            ) -> Ordering {
                let first = M::compare_within(&$algebra.0, &a.0, &b.0, $inner);
                first.then(N::compare_within(&$algebra.1, &a.1, &b.1, $outer))
            }

            #[inline(always)]
            fn plus_within(
                $algebra: &$name<A, B>,
                a: Self::Value,
                b: Self::Value,
                $outer: f64,
            ) -> Self::Value {
                let second = match M::compare_within(&$algebra.0, &a.0, &b.0, $inner) {
                    Ordering::Less => a.1,
                    Ordering::Greater => b.1,
                    Ordering::Equal => N::plus_within(&$algebra.1, a.1, b.1, $outer),
                };
                (M::plus_within(&$algebra.0, a.0, b.0, $inner), second)
            }
        }
    };
}

nested!(Lex, |algebra, tolerance| tolerance);
nested!(LexWithin, |algebra, tolerance| algebra.2);
