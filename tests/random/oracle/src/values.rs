//! What each algebra must give on a forest.

use crate::forest::{Forest, Instance};
use crate::grammar::Grammar;
use crate::operators::{cost, hash, residue};
use std::collections::BTreeSet;

type Function = fn(u32, &[u32], &[u32]) -> u32;

/// The operators of a grammar's rules.
#[derive(Clone)]
pub struct Operator(Vec<Vec<(u32, Vec<Option<usize>>)>>);

/// An algebra that selects, with its values as costs.
#[derive(Clone, Copy)]
pub enum Score<'o> {
    /// `operators::cost`, with this added to each salt.
    Cost(&'o Operator, u32),
    /// The negated logarithm of the probability.
    Surprise,
    Tropical,
}

impl Operator {
    pub fn of(grammar: &Grammar) -> Self {
        Self(grammar.rules.iter().enumerate().map(|(at, rule)| rule.operators(at)).collect())
    }

    fn apply(&self, function: Function, shift: u32, instance: &Instance, children: &[u32]) -> u32 {
        let answer = |at: usize| children[(0..at).filter(|&at| instance.is_child(at)).count()];
        let handed_on = children.first().copied().unwrap_or(0);
        self.0[instance.rule].iter().fold(handed_on, |inner, (salt, parameters)| {
            let (mut terminals, mut answers) = (Vec::new(), Vec::new());
            for parameter in parameters {
                match *parameter {
                    None => answers.push(inner),
                    Some(at) if instance.is_child(at) => answers.push(answer(at)),
                    Some(at) => terminals.push(instance.arguments[at]),
                }
            }
            function(salt + shift, &terminals, &answers)
        })
    }
}

impl Score<'_> {
    fn apply(self, instance: &Instance, children: &[f64]) -> Option<f64> {
        let own = match self {
            Self::Cost(operator, shift) => {
                let children: Vec<u32> = children.iter().map(|&child| child as u32).collect();
                return Some(operator.apply(cost, shift, instance, &children).into());
            }
            Self::Surprise => -instance.weight.map_or(0.0, f64::ln),
            Self::Tropical => instance.weight.unwrap_or(0.0),
        };
        own.is_finite().then(|| own + children.iter().sum::<f64>())
    }
}

/// A logarithm that counts as unchanged when it has all but converged.
#[derive(Clone, Copy)]
struct Log(f64);

impl PartialEq for Log {
    fn eq(&self, other: &Self) -> bool {
        self.0.abs() < 1e6 && (self.0 - other.0).abs() <= 1e-13 * self.0.abs().max(1.0)
    }
}

/// Each way to take one element of each list.
fn combinations<T: Copy>(lists: &[impl AsRef<[T]>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![vec![]], |starts, list| {
        let longer = |start: &Vec<T>| {
            list.as_ref().iter().map(|&t| [&start[..], &[t]].concat()).collect::<Vec<_>>()
        };
        starts.iter().flat_map(longer).collect()
    })
}

impl Forest {
    /// The goal's value in an algebra that is closed on this forest.
    fn goal<V: Clone + PartialEq>(
        &self,
        plus: impl Fn(V, V) -> V,
        wt: impl Fn(&Instance, &[V]) -> Option<V>,
    ) -> Option<V> {
        let values = self.values(plus, |_, instance, children| wt(instance, children));
        values.expect("the algebra is closed").into_iter().next()?
    }

    /// The number of derivations, up to `u128::MAX`; `None` if they are infinitely many.
    pub fn count(&self) -> Option<u128> {
        let product = |_: &Instance, children: &[u128]| {
            Some(children.iter().fold(1, |a, b| b.saturating_mul(a)))
        };
        self.is_finite().then(|| self.goal(u128::saturating_add, product).unwrap_or(0))
    }

    /// The wrapping sum of `operators::hash` in a finite forest.
    pub fn hash(&self, operator: &Operator) -> Option<u32> {
        self.goal(u32::wrapping_add, |i, children| Some(operator.apply(hash, 0, i, children)))
    }

    /// All answers of `operators::residue`.
    pub fn residues(&self, operator: &Operator) -> BTreeSet<u32> {
        let set = |answers: Vec<u32>| Vec::from_iter(BTreeSet::from_iter(answers));
        let apply = |instance: &Instance, children: &[Vec<u32>]| {
            let all = combinations(children).into_iter();
            Some(set(all.map(|answers| operator.apply(residue, 0, instance, &answers)).collect()))
        };
        self.goal(|a, b| set([a, b].concat()), apply).into_iter().flatten().collect()
    }

    pub fn least(&self, score: Score<'_>) -> Option<f64> {
        self.goal(f64::min, |instance, children| score.apply(instance, children))
    }

    /// The greatest cost in a finite forest.
    pub fn greatest(&self, score: Score<'_>) -> Option<f64> {
        self.goal(f64::max, |instance, children| score.apply(instance, children))
    }

    /// The costs of the `k` best derivations.
    pub fn top(&self, score: Score<'_>, k: usize) -> Vec<f64> {
        let best = |mut costs: Vec<f64>| {
            costs.sort_by(f64::total_cmp);
            costs.truncate(k);
            costs
        };
        let apply = |instance: &Instance, children: &[Vec<f64>]| {
            let all = combinations(children).into_iter().map(|costs| score.apply(instance, &costs));
            all.collect::<Option<_>>().map(best)
        };
        self.goal(|a, b| best([a, b].concat()), apply).unwrap_or_default()
    }

    /// The logarithm of the sum of all probabilities, none of which is zero; `None` if the sum has
    /// no limit. `boost` is added to the logarithm of an instance of an item.
    pub fn log_inside(&self, boost: &dyn Fn(usize, &Instance) -> f64) -> Option<f64> {
        let plus = |Log(a), Log(b)| Log(a.max(b) + (-(a - b).abs()).exp().ln_1p());
        let values = self.values(plus, |item, instance, children| {
            let own = instance.weight.map_or(0.0, f64::ln) + boost(item, instance);
            Some(Log(children.iter().fold(own, |sum, child| sum + child.0)))
        })?;
        Some(values.first().copied().flatten().map_or(f64::NEG_INFINITY, |log| log.0))
    }
}
