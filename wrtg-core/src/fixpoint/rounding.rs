//! The test of convergence on cycles, for every algebra that holds costs and every engine.
//!
//! In floats, a turn of a cycle whose weights cancel can improve a value a little, and a real gain
//! can vanish beside a large value. So the values alone cannot say whether a cycle converges. Both
//! questions are put to the cycle's own weights instead:
//!
//! - While values are found, each carries a bound on the rounding that it has met on the cycle. A
//!   new cost within that bound of the old one *is* the old one: see [`Ledger::weigh`].
//! - Afterwards, if any step has a negative cost, Bellman and Ford's algorithm looks for a cycle of
//!   them that gains more than its weights' rounding explains: see [`Ledger::lower`].
//!
//! Where no step has a negative cost, rounding is monotone, and nothing here changes a value.

use super::{Entry, Job};
use crate::grammar::RuleId;
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Scale, Value};

/// The rounding that a weight may have had before the parse saw it, relative to its magnitude.
const WEIGHT_ROUNDING: f64 = 2.0 * f64::EPSILON;

/// A rule instance whose head is a *member*: one of the items that are being solved together.
pub(crate) struct MemberInstance<'s, V> {
    /// The number of the member that it builds.
    pub head: usize,
    pub rule: RuleId,
    pub places: &'s [usize],
    /// The number of its children.
    pub arity: usize,
    /// The entry of a child and, if the child is a member, its number.
    pub child: &'s dyn Fn(usize) -> (Entry<&'s V>, Option<usize>),
}

/// What is known about one cost of one member.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Account {
    /// A bound on the rounding that it has met among the members.
    error: f64,
    /// Whether it came by a step of negative cost. Otherwise it cannot have drifted.
    has_gained: bool,
    potential: Potential,
}

/// The number of accounts that `members` items need under the monoid `M`.
pub(crate) const fn accounts<A, M: Monoid<A>>(members: usize) -> usize {
    // The last row is for the instance that was weighed last.
    members.saturating_add(1).saturating_mul(M::COSTS)
}

/// A sum of costs in two floats, so that a small cost still counts beside a huge one.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
struct Potential {
    high: f64,
    low: f64,
}

impl Potential {
    /// The sum of two floats, exactly (Knuth's two-sum).
    fn exact_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let part = high - a;
        Self { high, low: (a - (high - part)) + (b - part) }
    }

    /// `self + cost`, rounded up.
    fn plus(self, cost: f64) -> Self {
        let sum = Self::exact_sum(self.high, cost);
        let low = sum.low + self.low;
        Self::exact_sum(sum.high, low + low.abs() * f64::EPSILON)
    }
}

/// The way from a child that is a member to the head of its instance.
struct Edge {
    /// What the rule's weight and the other children add to the child's cost.
    cost: f64,
    /// How much of that may be the rounding of weights.
    slack: f64,
}

/// `value`, as if one of its costs were nothing.
fn free_of_cost<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    value: &Value<G, A>,
    which: usize,
) -> Value<G, A> {
    let scale = A::Monoid::scale(which);
    let waive = |stored| if scale.is_zero(stored) { stored } else { scale.free() };
    A::Monoid::map_costs(job.algebra, value.clone(), which, &waive)
}

/// Whether `step`, which weighs an instance given one child, adds a negative cost to `child`. An
/// engine may solve a cycle without a ledger as long as no step does.
#[cfg(feature = "alloc")]
pub(crate) fn may_gain<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    child: &Value<G, A>,
    step: impl Fn(&Value<G, A>) -> Entry<Value<G, A>>,
) -> bool {
    (0..A::Monoid::COSTS).any(|which| {
        let (scale, term) =
            (A::Monoid::scale(which), step(&free_of_cost(job, child, which)).value());
        let range = term.and_then(|term| Ledger::<G, A>::range(&term, which));
        range.is_some_and(|(best, _)| scale.rank(best) < scale.rank(scale.free()))
    })
}

/// The accounts of all members: a row for each, with one for each cost in the algebra's values.
pub(crate) struct Ledger<'l, 'a, G: Grammar, A: Algebra<G>> {
    job: &'l Job<'l, 'a, G, A>,
    accounts: &'l mut [Account],
}

impl<'l, 'a, G: Grammar, A: Algebra<G>> Ledger<'l, 'a, G, A> {
    const COSTS: usize = A::Monoid::COSTS;

    /// The ledger in as many `accounts` as [`accounts`] asks for. They start as the default.
    pub fn new(job: &'l Job<'l, 'a, G, A>, accounts: &'l mut [Account]) -> Self {
        Self { job, accounts }
    }

    fn account(&mut self, member: usize, which: usize) -> &mut Account {
        &mut self.accounts[member * Self::COSTS + which]
    }

    /// The account of the instance that was weighed last.
    fn pending(&mut self, which: usize) -> &mut Account {
        &mut self.accounts[self.accounts.len() - Self::COSTS + which]
    }

    /// The best and the worst float of one cost in a value. They differ only in a list of answers.
    fn range(value: &Value<G, A>, which: usize) -> Option<(f64, f64)> {
        let (scale, mut range) = (A::Monoid::scale(which), None);
        A::Monoid::each_cost(value, which, &mut |stored| {
            if !scale.is_zero(stored) {
                let (best, worst) = range.get_or_insert((stored, stored));
                if scale.rank(stored) < scale.rank(*best) {
                    *best = stored;
                } else if scale.rank(stored) > scale.rank(*worst) {
                    *worst = stored;
                }
            }
        });
        range
    }

    /// The best cost in a value.
    fn cost(value: &Value<G, A>, which: usize) -> Option<f64> {
        Self::range(value, which).map(|range| A::Monoid::scale(which).cost(range.0))
    }

    /// The edge from child `at`, found by weighing the instance as if that child cost nothing.
    fn edge(
        &self,
        step: &MemberInstance<'_, Value<G, A>>,
        at: usize,
        which: usize,
    ) -> Option<Edge> {
        let (scale, child) = (A::Monoid::scale(which), |at| (step.child)(at).0);
        let free = free_of_cost(self.job, child(at).value()?, which);
        let children = |other| if other == at { Entry::Value(&free) } else { child(other) };
        let term = self.job.weigh(step.rule, step.places, step.arity, children).value()?;
        let cost = Self::cost(&term, which)?;
        let siblings = (0..step.arity).filter(|&other| other != at);
        let siblings = siblings.filter_map(|other| Self::cost(child(other).value()?, which));
        let magnitude: f64 = siblings.chain([cost]).map(|cost| scale.magnitude(cost)).sum();
        Some(Edge { cost, slack: WEIGHT_ROUNDING * step.arity as f64 * magnitude })
    }

    /// The account of `term`, the value of `step`, and whether the step has a negative cost.
    fn audit(
        &mut self,
        step: &MemberInstance<'_, Value<G, A>>,
        term: &Value<G, A>,
        which: usize,
    ) -> (Account, bool) {
        let (scale, mut account, mut gains) = (A::Monoid::scale(which), Account::default(), false);
        let Some((best, worst)) = Self::range(term, which) else { return (account, gains) };
        for at in 0..step.arity {
            let (Entry::Value(child), Some(member)) = (step.child)(at) else { continue };
            let Some(edge) = self.edge(step, at, which) else { continue };
            let rounding = match scale {
                // The rounding of a product is relative, so the slack covers it.
                Scale::Probability => 0.0,
                // What the sum has really lost, which is nothing if it was exact.
                _ if best == worst && A::Monoid::breadth(child) == 1 => {
                    let added = scale.cost(best) - Self::cost(child, which).unwrap_or_default();
                    (added - edge.cost).abs()
                }
                _ => f64::EPSILON * step.arity as f64 * best.abs().max(worst.abs()),
            };
            let below = *self.account(member, which);
            account.error += below.error + rounding + 2.0 * edge.slack;
            gains |= edge.cost < 0.0;
            account.has_gained |= below.has_gained | gains;
        }
        (account, gains)
    }

    /// The value of `step`, in which each cost that differs from one in `old` only by rounding is
    /// that one; and whether the step has a negative cost.
    pub fn weigh(
        &mut self,
        step: &MemberInstance<'_, Value<G, A>>,
        old: Option<&Value<G, A>>,
    ) -> (Entry<Value<G, A>>, bool) {
        let term = self.job.weigh(step.rule, step.places, step.arity, |at| (step.child)(at).0);
        if const { Self::COSTS == 0 } {
            return (term, false);
        }
        let Entry::Value(mut term) = term else { return (term, false) };
        let mut any_gains = false;
        for which in 0..Self::COSTS {
            let (account, gains) = self.audit(step, &term, which);
            any_gains |= gains;
            *self.pending(which) = account;
            if let Some(old) = old.filter(|_| account.has_gained && account.error.is_finite()) {
                let nearest = |stored| Self::nearest(old, which, stored, account.error);
                term = A::Monoid::map_costs(self.job.algebra, term, which, &nearest);
            }
        }
        (Entry::Value(term), any_gains)
    }

    /// The float in `old` that is nearest to `stored`, if one is within `error`; else `stored`.
    fn nearest(old: &Value<G, A>, which: usize, stored: f64, error: f64) -> f64 {
        let (mut nearest, mut least) = (stored, error);
        A::Monoid::each_cost(old, which, &mut |candidate| {
            let distance = A::Monoid::scale(which).distance(stored, candidate);
            if distance <= least {
                (nearest, least) = (candidate, distance);
            }
        });
        nearest
    }

    /// Notes that the instance that was weighed last is now the value of `member`.
    #[cfg(feature = "alloc")]
    pub fn adopt(&mut self, member: usize) {
        for which in 0..Self::COSTS {
            *self.account(member, which) = *self.pending(which);
        }
    }

    /// Adds `term`, the instance that was weighed last, to `sum`, which is to become the value of
    /// `member`. Only what survives in the sum hands its rounding on.
    pub fn add(
        &mut self,
        member: usize,
        sum: Entry<Value<G, A>>,
        term: Entry<Value<G, A>>,
    ) -> Entry<Value<G, A>> {
        if const { Self::COSTS == 0 } {
            return self.job.add(sum, term);
        }
        let total = self.job.add(sum.clone(), term.clone());
        for which in 0..Self::COSTS {
            let (scale, pending) = (A::Monoid::scale(which), *self.pending(which));
            let range = |entry: &Entry<Value<G, A>>| Self::range(entry.as_ref().value()?, which);
            let Some((_, worst)) = range(&total) else { continue };
            let survives =
                |part| range(part).is_some_and(|(best, _)| scale.rank(best) <= scale.rank(worst));
            let account = self.account(member, which);
            if !survives(&sum) {
                *account = Account::default();
            }
            if survives(&term) {
                account.error = account.error.max(pending.error);
                account.has_gained |= pending.has_gained;
            }
        }
        total
    }

    /// Starts the search for a cycle that gains. Any potentials would do, and the member's costs
    /// leave the least to correct.
    pub fn start_potentials(&mut self, member: usize, entry: Entry<&Value<G, A>>) {
        for which in 0..Self::COSTS {
            let cost = entry.value().and_then(|value| Self::cost(value, which));
            let high = cost.filter(|cost| cost.abs() < f64::MAX).unwrap_or_default();
            self.account(member, which).potential = Potential { high, low: 0.0 };
        }
    }

    /// Lowers the potential of the head of `step`, whose value is `head`, to what a child offers.
    /// Gives that child if it is lower. Only a cycle that gains lets this go on for ever.
    pub fn lower(
        &mut self,
        step: &MemberInstance<'_, Value<G, A>>,
        head: &Value<G, A>,
        which: usize,
    ) -> Option<usize> {
        let term = self.weigh(step, Some(head)).0.value()?;
        if !A::Monoid::repeats_gain(self.job.algebra, Some((head, &term)), which) {
            return None;
        }
        let mut cause = None;
        for at in 0..step.arity {
            let Some(member) = (step.child)(at).1 else { continue };
            let Some(edge) = self.edge(step, at, which) else { continue };
            let offer = self.account(member, which).potential.plus(edge.cost + edge.slack);
            let potential = &mut self.account(step.head, which).potential;
            if offer < *potential {
                (*potential, cause) = (offer, Some(member));
            }
        }
        cause
    }
}
