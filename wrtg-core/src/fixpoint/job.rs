//! One parse: a scene, an algebra and the settings; and what an item holds in it.

use crate::grammar::{ANY, RuleId};
use crate::language::Grammar;
use crate::language::Scene;
use crate::run::Settings;
use crate::weight::{Algebra, Monoid, Value, lookup, same};
use core::cmp::Ordering;
use core::mem::needs_drop;

/// What is known of an item.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Entry<V> {
    /// It has no derivation.
    #[default]
    Absent,
    Value(V),
    /// It depends on a cycle without a value. The number names the fault.
    Diverged(u8),
}

impl<V> Entry<V> {
    #[inline(always)]
    pub fn as_ref(&self) -> Entry<&V> {
        match self {
            Self::Absent => Entry::Absent,
            Self::Value(value) => Entry::Value(value),
            Self::Diverged(fault) => Entry::Diverged(*fault),
        }
    }

    #[inline(always)]
    pub fn value(self) -> Option<V> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    #[inline(always)]
    #[cfg(feature = "alloc")]
    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Absent)
    }
}

impl<V: Clone> Entry<&V> {
    #[inline(always)]
    pub fn cloned(self) -> Entry<V> {
        match self {
            Self::Absent => Entry::Absent,
            Self::Value(value) => Entry::Value(value.clone()),
            Self::Diverged(fault) => Entry::Diverged(fault),
        }
    }
}

impl<V> From<Option<V>> for Entry<V> {
    #[inline(always)]
    fn from(value: Option<V>) -> Self {
        value.map_or(Self::Absent, Self::Value)
    }
}

/// One parse: a grammar with its input, an algebra and the settings.
pub struct Job<'s, 'a, G: Grammar + 'a, A: Algebra<G>> {
    pub(crate) scene: Scene<'s, 'a, G>,
    pub(crate) algebra: &'s A,
    pub(crate) settings: &'s Settings<'s>,
}

impl<G: Grammar, A: Algebra<G>> Clone for Job<'_, '_, G, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar, A: Algebra<G>> Copy for Job<'_, '_, G, A> {}

impl<G: Grammar, A: Algebra<G>> Job<'_, '_, G, A> {
    #[inline(always)]
    pub(crate) fn plus(&self, a: Value<G, A>, b: Value<G, A>) -> Value<G, A> {
        let sum = A::Monoid::plus(self.algebra, a, b);
        if needs_drop::<Value<G, A>>() {
            self.scene.meter.fits(A::Monoid::bytes(&sum));
        }
        sum
    }

    /// ⊕ on entries.
    #[inline(always)]
    pub(crate) fn add(
        &self,
        sum: Entry<Value<G, A>>,
        term: Entry<Value<G, A>>,
    ) -> Entry<Value<G, A>> {
        match (sum, term) {
            (Entry::Value(a), Entry::Value(b)) => Entry::Value(self.plus(a, b)),
            (Entry::Diverged(fault), _) | (_, Entry::Diverged(fault)) => Entry::Diverged(fault),
            (Entry::Absent, other) | (other, Entry::Absent) => other,
        }
    }

    /// Adds `term` to `sum`, in place.
    #[inline(always)]
    pub(crate) fn add_to(&self, sum: &mut Entry<Value<G, A>>, term: Entry<Value<G, A>>) {
        *sum = self.add(core::mem::take(sum), term);
    }

    /// `Less` if `a` is the better.
    #[inline(always)]
    #[cfg_attr(not(feature = "alloc"), allow(dead_code))]
    pub(crate) fn compare(&self, a: &Value<G, A>, b: &Value<G, A>) -> Ordering {
        A::Monoid::compare(self.algebra, a, b)
    }

    #[inline(always)]
    pub(crate) fn is_zero(&self, value: &Value<G, A>) -> bool {
        A::Monoid::is_zero(self.algebra, value)
    }

    /// Whether a round over a cycle has left a value as it was, but for the user's tolerance.
    pub(crate) fn has_converged(&self, old: &Value<G, A>, new: &mut Value<G, A>) -> bool {
        A::Monoid::align(self.algebra, old, new);
        same(old, new)
    }

    /// The memory that an entry owns.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn bytes(entry: &Entry<Value<G, A>>) -> usize {
        entry.as_ref().value().map_or(0, A::Monoid::bytes)
    }

    /// Whether values have outgrown the memory limit, so that work should stop.
    #[inline(always)]
    pub(crate) fn is_spent(&self) -> bool {
        needs_drop::<Value<G, A>>() && self.scene.meter.is_spent()
    }

    /// The value of an instance that is admitted, from the values of its children.
    #[cfg(feature = "alloc")]
    pub(crate) fn apply<'v>(
        &self,
        rule: RuleId,
        places: &[usize],
        child: &dyn Fn(usize) -> &'v Value<G, A>,
    ) -> Value<G, A> {
        A::apply::<ANY>(self.algebra, rule, self.scene.site(places), &lookup(child))
    }

    /// The entry of an instance that is admitted, from the entries of its `arity` children. A
    /// zero counts as absent.
    #[inline]
    pub(crate) fn weigh<'v>(
        &self,
        rule: RuleId,
        places: &[usize],
        arity: usize,
        child: impl Fn(usize) -> Entry<&'v Value<G, A>> + Copy,
    ) -> Entry<Value<G, A>>
    where
        Value<G, A>: 'v,
    {
        self.weigh_rule::<ANY>(rule, places, arity, child)
    }

    /// The same, compiled into its caller for the rule `R`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn weigh_rule<'v, const R: usize>(
        &self,
        rule: RuleId,
        places: &[usize],
        arity: usize,
        child: impl Fn(usize) -> Entry<&'v Value<G, A>> + Copy,
    ) -> Entry<Value<G, A>>
    where
        Value<G, A>: 'v,
    {
        let site = self.scene.site(places);
        let mut fault = None;
        for at in 0..arity {
            match child(at) {
                Entry::Value(value) if !self.is_zero(value) => {}
                Entry::Diverged(found) => fault = Some(found),
                _ => return Entry::Absent,
            }
        }
        match fault {
            Some(_) if A::vanishes(self.algebra, rule, site) => Entry::Absent,
            Some(fault) => Entry::Diverged(fault),
            None => {
                let value = move |at| child(at).value().expect("each child has a value");
                let value = A::apply::<R>(self.algebra, rule, site, &lookup(value));
                Some(value).filter(|value| !self.is_zero(value)).into()
            }
        }
    }
}
