//! What all semirings share: a rule instance weighs its weight times its children.

use super::{Monoid, Operands, TermValue};
use crate::float::{exp, ln, nan_if};
use crate::grammar::{ANY, RuleId};
use crate::language::{Grammar, Site, rule_at};

/// The product of an algebra that is its own monoid.
pub trait Ring: Monoid<Self> + Sized {
    /// Whether it reads the weights of rules.
    const WEIGHTED: bool = true;

    /// Whether `lift` may ask for a probability, and whether for a logarithm.
    const SCALES: [bool; 2] = [true, false];

    /// The value of a rule without weight or children.
    fn one(&self) -> Self::Value;

    /// ⊗.
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The value of a weight.
    #[inline(always)]
    fn lift(&self, _weight: RawWeight) -> Self::Value {
        self.one()
    }

    /// A weight as an engine's table holds it: lifted, if the value fits.
    #[inline(always)]
    fn to_entry(&self, weight: RawWeight) -> u64 {
        weight.number.to_bits()
    }

    /// The value of such an entry, in a grammar whose weights are logarithms or not.
    #[inline(always)]
    fn lift_entry(&self, entry: u64, is_log: bool) -> Self::Value {
        self.lift(RawWeight::new(f64::from_bits(entry), is_log))
    }
}

/// A rule's weight as the user gave it, before a semiring reads it.
///
/// All logarithms, exponentials and tests of validity that lie between the two are here. An invalid
/// weight is read as NaN.
#[derive(Clone, Copy, Debug)]
pub struct RawWeight {
    /// The number after `@`, or in `with_weights`.
    pub(super) number: f64,
    /// Whether it is a logarithm. This is a constant of the grammar, so testing it costs nothing.
    pub(super) is_log: bool,
    /// The same on the other scale, if that was computed ahead of time.
    converted: Option<f64>,
}

impl RawWeight {
    #[inline(always)]
    pub(super) fn new(number: f64, is_log: bool) -> Self {
        Self { number, is_log, converted: None }
    }

    /// The weight of a rule instance, if its rule has one.
    #[inline(always)]
    pub(super) fn at<G: Grammar, const R: usize>(
        rule: RuleId,
        site: Site<'_, '_, G>,
    ) -> Option<Self> {
        let (number, converted) = site.weight::<R>(rule)?;
        Some(Self { number, is_log: const { G::MODEL.log_weights }, converted })
    }

    /// Whether it stands for a finite number that is not negative.
    #[inline(always)]
    pub(super) fn is_probability(self) -> bool {
        (self.number < f64::INFINITY) & (self.is_log | (self.number >= 0.0))
    }

    #[inline(always)]
    pub(super) fn is_cost(self) -> bool {
        self.number > f64::NEG_INFINITY
    }

    pub(super) fn is_number(self) -> bool {
        !self.number.is_nan()
    }

    /// Whether it stands for exactly zero, and not for a number too small for the floats.
    #[inline(always)]
    pub(super) fn is_zero(self) -> bool {
        self.number == if self.is_log { f64::NEG_INFINITY } else { 0.0 }
    }

    /// The number that it stands for, valid or not. An exponential may underflow or overflow.
    #[inline(always)]
    pub(super) fn plain(self) -> f64 {
        match (self.is_log, self.converted) {
            (false, _) => self.number,
            (true, Some(plain)) => plain,
            (true, None) => exp(self.number),
        }
    }

    /// It as a probability.
    #[inline(always)]
    pub(super) fn probability(self) -> f64 {
        if self.is_probability() { self.plain() } else { f64::NAN }
    }

    /// It as the logarithm of a probability.
    #[inline(always)]
    pub(super) fn log_probability(self) -> f64 {
        let log = match (self.is_log, self.converted) {
            (true, _) => self.number,
            // It is NaN already if the weight is invalid.
            (false, Some(log)) => return log,
            (false, None) => ln(self.number),
        };
        // The logarithm of any other invalid weight is NaN already.
        nan_if(log == f64::INFINITY, log)
    }

    /// It as a cost, which is the number itself on either scale.
    #[inline(always)]
    pub(super) fn cost(self) -> f64 {
        nan_if(self.number == f64::NEG_INFINITY, self.number)
    }
}

/// The weight of a rule instance as a value of the semiring, unless the rule has none or the
/// semiring reads none. It depends on no child's value, so an engine may keep it.
#[inline(always)]
fn weight<G: Grammar, S: Ring, const R: usize>(
    ring: &S,
    rule: RuleId,
    site: Site<'_, '_, G>,
) -> Option<S::Value> {
    if !S::WEIGHTED {
        return None;
    }
    Some(ring.lift(RawWeight::at::<G, R>(rule, site)?))
}

/// The weight of a rule instance as a term, for an engine's table. Without a site, only its width.
#[inline(always)]
pub(super) fn probe<G: Grammar, S: Ring, const R: usize>(
    ring: &S,
    site: Option<Site<'_, '_, G>>,
) -> TermValue {
    let weight = site.and_then(|site| RawWeight::at::<G, R>(RuleId::new(R), site));
    TermValue {
        bits: weight.map_or(0, |weight| ring.to_entry(weight)),
        bytes: 8,
        overflowed: false,
    }
}

/// The value of a rule instance.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn apply<G: Grammar, S: Ring, O: Operands<S::Value>, const R: usize>(
    ring: &S,
    rule: RuleId,
    site: Site<'_, '_, G>,
    children: &O,
) -> S::Value {
    let arity = rule_at::<G, R>(site.scene.grammar, rule).children.len();
    let weight = if const { S::WEIGHTED && O::SUPPLIED & 1 == 1 } {
        Some(ring.lift_entry(children.term(0, 8), const { G::MODEL.log_weights }))
    } else {
        weight::<G, S, R>(ring, rule, site)
    };
    let (mut product, first) = match (weight, arity) {
        (Some(weight), _) => (weight, 0),
        (None, 0) => return ring.one(),
        (None, 1) => return children.get(0).clone(),
        (None, _) => (ring.times(children.get(0), children.get(1)), 2),
    };
    for at in first..arity {
        product = ring.times(&product, children.get(at));
    }
    product
}

/// Whether the weight of a rule instance is the semiring's zero.
pub(super) fn vanishes<G: Grammar, S: Ring>(ring: &S, rule: RuleId, site: Site<'_, '_, G>) -> bool {
    weight::<G, S, ANY>(ring, rule, site).is_some_and(|weight| S::is_zero(ring, &weight))
}

/// Lets every grammar be weighed by a [`Ring`].
macro_rules! weighs {
    ([$($generics:tt)*] $ring:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)* G: $crate::Grammar> $crate::weight::Weighs<$ring> for G {
            type Monoid = $ring;
            const ARMS: $crate::weight::Arms = match <$ring as $crate::weight::ring::Ring>::WEIGHTED {
                true => $crate::weight::Arms::Weighted {
                    is_replaced: false,
                    scales: <$ring as $crate::weight::ring::Ring>::SCALES,
                },
                false => $crate::weight::Arms::Blind,
            };

            #[inline(always)]
            fn probe<const R: usize>(
                ring: &$ring,
                _: usize,
                site: Option<$crate::language::Site<'_, '_, G>>,
            ) -> $crate::weight::TermValue {
                $crate::weight::ring::probe::<G, $ring, R>(ring, site)
            }

            #[inline(always)]
            fn apply<const R: usize>(
                ring: &$ring,
                rule: $crate::grammar::RuleId,
                site: $crate::language::Site<'_, '_, G>,
                children: &impl $crate::weight::Operands<$crate::weight::Carrier<Self::Monoid, $ring>>,
) -> $crate::weight::Carrier<Self::Monoid, $ring> {
                $crate::weight::ring::apply::<G, $ring, _, R>(ring, rule, site, children)
            }

            fn vanishes(ring: &$ring, rule: $crate::grammar::RuleId, site: $crate::language::Site<'_, '_, G>) -> bool {
                $crate::weight::ring::vanishes(ring, rule, site)
            }
        }

        $crate::weight::wrappers::by_reference!([$($generics)*] $ring);
    };
}

/// The items of a [`Monoid`] whose output for one derivation is that for any value.
macro_rules! plain_outputs {
    ($algebra:ty) => {
        $crate::weight::ring::plain_outputs!($algebra, L => [Self::Value; L]);
    };
    ($algebra:ty, $lanes:ident => $stripe:ty) => {
        type Stripe<const $lanes: usize> = $stripe;
        type Single = Result<Self::Output, $crate::Error>;
        type Goal = $crate::weight::Total;

        fn single(algebra: &$algebra, value: Result<Self::Value, $crate::Error>) -> Self::Single {
            <Self as $crate::weight::Monoid<$algebra>>::finish(algebra, Some(value?))
        }
    };
}

pub(super) use {plain_outputs, weighs};
