//! What the engines ask of every weight algebra.

use super::Scale;
use crate::Error;
use crate::float::Wide;
use crate::grammar::Model;
use core::cmp::Ordering;

/// The sum of an algebra `A`.
///
/// An item without derivations has no value, so no zero is needed. Overflow, underflow and NaN
/// are values here, which [`Self::finish`] turns into errors if they reach the goal.
pub trait Monoid<A> {
    /// What an item holds.
    type Value: Clone + PartialEq;
    /// What the user gets.
    type Output;
    /// What the user gets for one derivation.
    type Single;
    /// A value for each of `L` vector lanes.
    type Stripe<const L: usize>: super::Stripe<Item = Self::Value>;
    /// What `parse` makes of the goal: `Total`, unless the algebra is a procedure.
    type Goal;

    /// How cycles are solved.
    const CYCLES: Cycles;
    /// The number of real sums in a value, which cycles solve by Newton's method.
    const SUMS: usize = 0;
    /// The number of costs in a value: floats whose rounding on a cycle is judged by its weights.
    const COSTS: usize = 0;
    /// Whether ties have a tolerance, so that [`Self::compare`] need not be transitive.
    const HAS_TOLERANCE: bool = false;
    /// Whether a part of a long production has a value like any other.
    const FACTORS: bool = true;
    /// If every derivable item has the same value, what makes that value.
    const ONLY_VALUE: Option<fn() -> Self::Value> = None;
    /// Whether its objectives are `Unique`.
    const IS_UNIQUE: bool = false;
    /// If ⊕ is that of `Max` or of `Min`, whether it keeps the greatest answer.
    const KEEPS_GREATEST: Option<bool> = None;
    /// The semiring on plain floats that it computes, as long as no value leaves them.
    const PLAIN: Option<Plain> = None;

    /// ⊕.
    fn plus(algebra: &A, a: Self::Value, b: Self::Value) -> Self::Value;

    /// The output for the goal's value, if it has one.
    fn finish(algebra: &A, value: Option<Self::Value>) -> Result<Self::Output, Error>;

    /// The output for the value of one derivation, or for the error of [`Self::check`].
    fn single(algebra: &A, value: Result<Self::Value, Error>) -> Self::Single;

    /// `Less` if ⊕ selects `a`, `Greater` if `b`.
    fn compare(algebra: &A, a: &Self::Value, b: &Self::Value) -> Ordering {
        displacing(a, b, |a, b| Self::plus(algebra, a, b))
    }

    /// Whether the value counts as no derivation.
    #[inline(always)]
    fn is_zero(_algebra: &A, _value: &Self::Value) -> bool {
        false
    }

    /// The memory that the value owns.
    #[inline(always)]
    fn bytes(_value: &Self::Value) -> usize {
        0
    }

    /// The number of answers in the value.
    fn breadth(_value: &Self::Value) -> usize {
        1
    }

    /// Whether two values are equal but for rounding.
    fn is_close(a: &Self::Value, b: &Self::Value) -> bool {
        same(a, b)
    }

    /// Makes each part of `new` that ties with `old` within the user's tolerance equal to it.
    #[inline(always)]
    fn align(_algebra: &A, _old: &Self::Value, _new: &mut Self::Value) {}

    /// Whether the algebra fits the grammar.
    #[inline(always)]
    fn check(_algebra: &A, _model: &Model) -> Result<(), Error> {
        Ok(())
    }

    /// One of the real sums.
    fn sum(_value: &Self::Value, _which: usize) -> Real {
        Real::exact(Wide::ZERO)
    }

    /// The first real sum of `part`, divided by that of `whole`.
    #[inline]
    fn ratio(part: &Self::Value, whole: &Self::Value) -> f64 {
        Self::sum(part, 0).value.over(Self::sum(whole, 0).value)
    }

    /// Replaces one of the real sums.
    fn set_sum(_value: &mut Self::Value, _which: usize, _sum: Real) {}

    /// With [`Self::PLAIN`], a copy of the algebra.
    #[inline(always)]
    fn duplicate(_algebra: &A) -> Option<A> {
        None
    }

    /// With [`Self::PLAIN`], the value for a finite float.
    #[inline(always)]
    fn from_float(_float: f64) -> Option<Self::Value> {
        None
    }

    /// Whether it has [`Self::weights`].
    const HAS_WEIGHTS: bool = false;

    /// With [`Self::PLAIN`], the weights that the algebra puts in place of the grammar's.
    #[inline(always)]
    fn weights(_algebra: &A) -> Option<&[f64]> {
        None
    }

    /// How one of the costs is stored.
    #[inline(always)]
    fn scale(_which: usize) -> Scale {
        Scale::Cost
    }

    /// Visits one of the costs. A list of answers has it once for each.
    #[inline(always)]
    fn each_cost(_value: &Self::Value, _which: usize, _visit: &mut impl FnMut(f64)) {}

    /// Replaces what [`Self::each_cost`] visits.
    #[inline(always)]
    fn map_costs(
        _algebra: &A,
        value: Self::Value,
        _which: usize,
        _map: &impl Fn(f64) -> f64,
    ) -> Self::Value {
        value
    }

    /// Whether a cycle that lowers one of the costs is sure to do so for ever. That may depend on
    /// `step`: the value of an item on the cycle, and that of the instance which leads to it.
    fn repeats_gain(
        _algebra: &A,
        _step: Option<(&Self::Value, &Self::Value)>,
        _which: usize,
    ) -> bool {
        true
    }
}

/// A semiring on plain floats, by its ⊕ and its ⊗.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plain {
    /// Sums of products.
    PlusTimes,
    /// The greatest product.
    MaxTimes,
    /// The least sum.
    MinPlus,
}

/// The goal of an algebra whose output is its value.
pub struct Total;

/// What is known about an algebra on cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cycles {
    /// Nothing: a cycle is an error.
    Open,
    /// Iteration reaches a fixpoint.
    Fixpoint,
    /// ⊕ selects, and Knuth's algorithm is worth a try.
    Superior,
    /// So, and a cycle that improves a value once does so for ever.
    Costs,
}

impl Cycles {
    /// What is known about two algebras side by side.
    pub(crate) const fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Open, _) | (_, Self::Open) => Self::Open,
            _ => Self::Fixpoint,
        }
    }
}

/// A real sum.
#[derive(Clone, Copy, Debug)]
pub struct Real {
    pub(crate) value: Wide,
    /// Whether it has underflowed, so that the value is only a bound.
    pub(crate) lost: bool,
}

impl Real {
    pub(crate) const fn exact(value: Wide) -> Self {
        Self { value, lost: false }
    }
}

/// The monoid's ⊕ picks one of its operands.
#[diagnostic::on_unimplemented(
    message = "`{A}` does not select: its sum merges answers instead of picking the best",
    label = "this needs an algebra under which one derivation is best",
    note = "`best`, `ranked`, `Pareto` and the first algebra of `Lex` compare derivations; \
            `Min`, `Max`, `Viterbi`, `LogViterbi` and `Tropical` can",
    note = "for two independent results use `Both`; for one result per answer, `GroupBy`"
)]
pub trait Selects<A>: Monoid<A> {}

/// The monoid is known to reach a fixpoint on cycles.
#[diagnostic::on_unimplemented(
    message = "`{A}` may not terminate on this grammar, which loops",
    note = "use a closed algebra, or promise that yours is with `#[superior]` or `#[closed]`"
)]
pub trait Terminates<A>: Monoid<A> {}

/// The monoid's value is one real sum.
#[diagnostic::on_unimplemented(
    message = "`{A}` does not add up probabilities",
    label = "this needs the total weight of all derivations",
    note = "expected counts, posteriors and samples need `Inside` or `LogInside`"
)]
pub trait Sums<A>: Monoid<A> {}

/// The order that a selective `plus` implies, whichever operand it keeps on a tie.
pub(crate) fn displacing<V: Clone + PartialEq>(a: &V, b: &V, plus: impl Fn(V, V) -> V) -> Ordering {
    match (same(&plus(a.clone(), b.clone()), a), same(&plus(b.clone(), a.clone()), b)) {
        (true, false) => Ordering::Less,
        (false, true) => Ordering::Greater,
        _ => Ordering::Equal,
    }
}

/// Whether a value is unequal to itself, as NaN is.
#[inline(always)]
#[allow(clippy::eq_op)]
pub(crate) fn is_nan<V: PartialEq>(value: &V) -> bool {
    value != value
}

/// Equality under which NaN equals NaN.
pub(crate) fn same<V: PartialEq>(a: &V, b: &V) -> bool {
    a == b || (is_nan(a) && is_nan(b))
}
