//! Users' own M-monoids: an operation for each rule.

use super::lists::each_combination;
use super::ring::{RawWeight, plain_outputs};
use super::within::{Distance, measures_by_distance};
use super::wrappers::{by_reference, with_weights};
use super::{Carrier, Cycles, Monoid, Operands, Selective, Selects, Weighs};
use crate::Error;
use crate::grammar::{Kind, RuleId, RuleInfo};
use crate::language::{Grammar, Site, rule_at};
use alloc::vec::Vec;
use core::ops::Index;

/// An algebra that computes a rule's value from its children's by any function: a multioperator
/// monoid. Wrap it in [`ByRule`] to parse with it, on any grammar.
///
/// Each operation must distribute over `plus`. It gets all children of a rule at once, so a
/// production of k nonterminals costs O(nᵏ⁺¹); under a [`Semiring`](super::Semiring) it is O(n³).
///
/// ```
/// # use wrtg::*;
/// /// The height of the lowest tree, which no semiring gives.
/// struct Height;
///
/// impl MMonoid for Height {
///     type Value = u32;
///
///     fn zero(&self) -> u32 { u32::MAX }
///     fn plus(&self, a: u32, b: u32) -> u32 { a.min(b) }
///     fn apply(&self, _: RuleInfo<'_>, _: Option<f64>, children: Children<'_, u32>) -> u32 {
///         1 + children.iter().max().unwrap_or(&0)
///     }
/// }
///
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// assert_eq!(grammar.parse(ByRule(Height), &["a"; 4]), Ok(3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait MMonoid {
    /// Its elements.
    type Value: Clone + PartialEq;

    /// The value of an input without derivations.
    fn zero(&self) -> Self::Value;

    /// Combines the values of two alternative derivations.
    fn plus(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    /// The value of a rule instance, from the rule's weight, if it has one, and the values of its
    /// nonterminals.
    fn apply(
        &self,
        rule: RuleInfo<'_>,
        weight: Option<f64>,
        children: Children<'_, Self::Value>,
    ) -> Self::Value;

    /// The same for a grammar with `#[log_weights]`. By default it is [`Self::apply`] with the
    /// exponential, which leaves the floats below −745 and above 709. Override it if the operations
    /// can use the logarithm itself, or read weights as costs.
    fn apply_log(
        &self,
        rule: RuleInfo<'_>,
        log_weight: Option<f64>,
        children: Children<'_, Self::Value>,
    ) -> Self::Value {
        self.apply(rule, log_weight.map(crate::float::exp), children)
    }

    /// The heap memory that a value owns, in constant time. It counts towards the memory limit.
    fn heap_bytes(_value: &Self::Value) -> usize {
        0
    }
}

/// The algebra of an [`MMonoid`].
///
/// The page of the trait has a whole example.
///
/// ```
/// # use wrtg::*;
/// fn weigh<M: MMonoid>(grammar: &LoadedGrammar, monoid: M, words: &[&str]) -> Result<M::Value, Error> {
///     grammar.parse(ByRule(monoid), words)
/// }
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByRule<M>(pub M);

/// The values of a rule's nonterminals, from left to right. Index it, or iterate over it.
///
/// [`MMonoid::apply`] gets it.
///
/// ```
/// # use wrtg::*;
/// /// The number of leaves in a tree, from those in its subtrees.
/// fn leaves(children: Children<'_, u32>) -> u32 {
///     if children.is_empty() { 1 } else { children.iter().sum() }
/// }
/// ```
pub struct Children<'v, V> {
    len: usize,
    get: &'v dyn Fn(usize) -> &'v V,
}

impl<'v, V> Children<'v, V> {
    /// How many there are.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The values.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &'v V> + ExactSizeIterator + use<'v, V> {
        (0..self.len).map(self.get)
    }
}

impl<V> Index<usize> for Children<'_, V> {
    type Output = V;

    fn index(&self, at: usize) -> &V {
        assert!(at < self.len, "the rule has {} nonterminals", self.len);
        (self.get)(at)
    }
}

/// A value or, for a part of a long production, each row of values that its nonterminals can have.
#[derive(Clone, PartialEq)]
pub enum ValueRows<V> {
    /// A value.
    Whole(V),
    /// The rows, and the memory that they own.
    Part(Vec<Vec<V>>, usize),
}

impl<V> ValueRows<V> {
    fn len(&self) -> usize {
        if let Self::Part(rows, _) = self { rows.len() } else { 1 }
    }

    fn row(&self, at: usize) -> &[V] {
        match self {
            Self::Whole(value) => core::slice::from_ref(value),
            Self::Part(rows, _) => &rows[at],
        }
    }
}

impl<M: MMonoid> Monoid<Self> for ByRule<M> {
    type Value = ValueRows<M::Value>;
    type Output = M::Value;
    const CYCLES: Cycles = Cycles::Open;
    const FACTORS: bool = false;
    plain_outputs!(Self);

    fn plus(algebra: &Self, a: Self::Value, b: Self::Value) -> Self::Value {
        match (a, b) {
            (ValueRows::Whole(a), ValueRows::Whole(b)) => ValueRows::Whole(algebra.0.plus(a, b)),
            (ValueRows::Part(mut rows, bytes), ValueRows::Part(more, more_bytes)) => {
                rows.extend(more);
                ValueRows::Part(rows, bytes + more_bytes)
            }
            _ => unreachable!("the values of one item are of one kind"),
        }
    }

    fn finish(algebra: &Self, value: Option<Self::Value>) -> Result<M::Value, Error> {
        Ok(if let Some(ValueRows::Whole(value)) = value { value } else { algebra.0.zero() })
    }

    fn bytes(value: &Self::Value) -> usize {
        match value {
            ValueRows::Whole(value) => M::heap_bytes(value),
            ValueRows::Part(_, bytes) => *bytes,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<M: MMonoid + Selective> Selects<Self> for ByRule<M> {}

#[diagnostic::do_not_recommend]
impl<G: Grammar, M: MMonoid> Weighs<ByRule<M>> for G {
    type Monoid = ByRule<M>;
    const ARMS: super::Arms = super::Arms::Blind;

    fn apply<const R: usize>(
        algebra: &ByRule<M>,
        rule: RuleId,
        site: Site<'_, '_, G>,
        children: &impl Operands<Carrier<Self::Monoid, ByRule<M>>>,
    ) -> Carrier<Self::Monoid, ByRule<M>> {
        let grammar = site.scene.grammar;
        let written = rule_at::<G, R>(grammar, rule);
        let (arity, is_part) = (written.children.len(), written.kind == Kind::Helper);
        let info = RuleInfo { model: grammar.model(), id: rule };
        let weight = RawWeight::at::<G, R>(rule, site).map(|weight| weight.number);
        let apply = if G::MODEL.log_weights { M::apply_log } else { M::apply };
        if !is_part && (0..arity).all(|at| matches!(children.get(at), ValueRows::Whole(_))) {
            let get = &|at| &children.get(at).row(0)[0];
            return ValueRows::Whole(apply(&algebra.0, info, weight, Children { len: arity, get }));
        }
        let sizes: Vec<usize> = (0..arity).map(|at| children.get(at).len()).collect();
        let (mut sum, mut rows, mut bytes) = (None, Vec::new(), 0);
        each_combination(&sizes, |picks| {
            let row: Vec<&M::Value> =
                (0..arity).flat_map(|at| children.get(at).row(picks[at])).collect();
            if is_part {
                let owned = row.iter().map(|value| size_of::<M::Value>() + M::heap_bytes(value));
                bytes += 64 + owned.sum::<usize>();
                rows.push(row.into_iter().cloned().collect());
                return site.scene.meter.fits(bytes);
            }
            let value =
                apply(&algebra.0, info, weight, Children { len: row.len(), get: &|at| row[at] });
            sum = Some(match sum.take() {
                Some(sum) => algebra.0.plus(sum, value),
                None => value,
            });
            true
        });
        sum.map_or(ValueRows::Part(rows, bytes), ValueRows::Whole)
    }
}

impl<V: Distance> Distance for ValueRows<V> {
    fn distance(&self, other: &Self) -> f64 {
        match (self, other) {
            (Self::Whole(a), Self::Whole(b)) => a.distance(b),
            _ => f64::INFINITY,
        }
    }
}

measures_by_distance!([M] ByRule<M>, ByRule<M>);
by_reference!([M: MMonoid,] ByRule<M>);
with_weights!([M: MMonoid,] ByRule<M>, RawWeight::is_number);
