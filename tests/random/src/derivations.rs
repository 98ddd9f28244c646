//! What the derivations of an input must be.

use crate::suite::{Case, Suite};
use crate::values::{Found, assert_close, assert_diverges, is_close};
use std::any::Any;
use wrtg::{Derivation, Error, Grammar};
use wrtg_oracle::{Forest, Instance, Item, Node, Score};

/// How many of very many derivations are ranked.
const TOP: usize = 5;

/// A derivation with the cost that was reported for it, and the cost that `eval` gives.
pub struct Scored(pub f64, pub f64, pub Vec<Node>);

/// An item as the oracle names it.
pub fn item<G: Grammar<Object: 'static>>(item: wrtg::Item<'_, G>) -> Item {
    let mut bounds = [0; 6];
    for (at, span) in item.spans().enumerate() {
        (bounds[2 * at], bounds[2 * at + 1]) = (span.start as u16, span.end as u16);
    }
    if let Some(number) =
        item.object().and_then(|object| (object as &dyn Any).downcast_ref::<u32>())
    {
        bounds[0] = *number as u16;
    }
    let indices = [0, 1].map(|at| item.indices().get(at).map_or(0, |&index| index as u16));
    Item { nonterminal: item.nonterminal()[1..].parse().unwrap(), bounds, indices }
}

pub fn nodes<G: Grammar<Object: 'static>>(derivation: &Derivation<'_, G>) -> Vec<Node> {
    let mut nodes = Vec::new();
    for subtree in derivation.subtrees() {
        nodes.push((subtree.rule(), item(subtree.item())));
    }
    nodes
}

/// Asserts that a derivation is one of the forest's, and has its cost.
fn rescore(forest: &Forest, score: Score<'_>, Scored(cost, evaluated, nodes): &Scored) {
    let alike = forest.along(nodes).unwrap_or_else(|| panic!("no derivation: {nodes:?}"));
    let (least, greatest) = (alike.least(score).unwrap(), alike.greatest(score).unwrap());
    assert_close(*cost, cost.clamp(least, greatest));
    assert_close(*evaluated, *cost);
}

/// Asserts that two lists hold the same derivations with the same costs.
fn assert_same(mut found: Vec<(Vec<Node>, f64)>, mut expected: Vec<(Vec<Node>, f64)>) {
    for list in [&mut found, &mut expected] {
        list.sort_by(|a, b| a.partial_cmp(b).unwrap());
    }
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.into_iter().zip(expected) {
        assert_eq!(found.0, expected.0);
        assert_close(found.1, expected.1);
    }
}

fn enumerated(forest: &Forest, score: Score<'_>) -> Option<Vec<(Vec<Node>, f64)>> {
    let all = forest.derivations()?;
    Some(all.iter().filter_map(|one| Some((one.nodes(), one.least(score)?))).collect())
}

/// How often a derivation has such an instance, on average: by enumeration or else as the slope of
/// the inside value. `None` where the sum is too close to having no limit.
fn expectation(
    forest: &Forest,
    all: Option<&[Forest]>,
    is_it: &dyn Fn(Item, usize) -> bool,
) -> Option<f64> {
    let Some(all) = all else {
        let boosted = |by: f64| {
            forest.log_inside(&|at, i: &Instance| {
                if is_it(forest.items[at], i.rule) { by } else { 0.0 }
            })
        };
        return Some((boosted(1e-5)? - boosted(-1e-5)?) / 2e-5);
    };
    let (mut uses, mut total) = (0.0, 0.0);
    for one in all {
        let probability = (-one.least(Score::Surprise)?).exp();
        uses +=
            probability * one.nodes().iter().filter(|node| is_it(node.1, node.0)).count() as f64;
        total += probability;
    }
    Some(uses / total)
}

/// A rule with its item and its children. Instances that differ only in their terminals share one.
pub type Edge = (usize, Item, Vec<Item>);

/// Checks that each instance is met once, and that its uses are the slope of the inside value.
fn check_slopes(forest: &Forest, counts: &[f64], mut found: Vec<(Edge, f64)>) {
    let edge = |at: usize, i: &Instance| -> Edge {
        (i.rule, forest.items[at], i.children().map(|child| forest.items[child]).collect())
    };
    let all = forest.instances.iter().enumerate();
    let mut expected: Vec<Edge> =
        all.flat_map(|(at, of)| of.iter().map(move |i| edge(at, i))).collect();
    expected.sort();
    found.sort_by(|a, b| a.0.cmp(&b.0));
    found.dedup_by(|later, first| {
        first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
        later.0 == first.0
    });
    expected.dedup();
    assert!(found.iter().map(|one| &one.0).eq(&expected), "{found:?} are not {expected:?}");
    for (rule, &count) in counts.iter().enumerate() {
        let uses = found.iter().filter(|one| one.0.0 == rule).map(|one| one.1);
        assert!(is_close(uses.sum(), count, 1e-9), "rule {rule}");
    }
    for (wanted, uses) in found.iter().step_by(found.len().div_ceil(4)) {
        let is_it = |at: usize, i: &Instance| {
            (i.rule, forest.items[at]) == (wanted.0, wanted.1) && edge(at, i) == *wanted
        };
        let boosted = |by: f64| forest.log_inside(&|at, i| if is_it(at, i) { by } else { 0.0 });
        if let (Some(high), Some(low)) = (boosted(1e-5), boosted(-1e-5)) {
            let slope = (high - low) / 2e-5;
            assert!(
                (uses - slope).abs() <= 1e-4 * slope.max(1.0),
                "{wanted:?}: {uses} is not {slope}"
            );
        }
    }
}

impl Suite {
    pub fn best(&self, case: &Case, score: Score<'_>, found: Found<Scored>) {
        let Some(least) = case.forest.least(score) else {
            return assert_eq!(found.err(), Some(Error::no_parse()));
        };
        let found = found.unwrap();
        assert_close(found.0, least);
        rescore(&case.forest, score, &found);
    }

    pub fn ranked(&self, case: &Case, score: Score<'_>, ranking: &mut dyn Iterator<Item = Scored>) {
        let all = enumerated(&case.forest, score);
        let found: Vec<Scored> =
            ranking.take(all.as_ref().map_or(30, |all| all.len() + 1)).collect();
        found.iter().for_each(|one| rescore(&case.forest, score, one));
        assert!(found.is_sorted_by(|a, b| a.0 <= b.0 + 1e-9));
        if let Some(all) = all {
            return assert_same(found.into_iter().map(|one| (one.2, one.0)).collect(), all);
        }
        let top = case.forest.top(score, TOP);
        assert_eq!(found.len().min(TOP), top.len());
        found.iter().zip(top).for_each(|(found, cost)| assert_close(found.0, cost));
        for one in &found {
            let times = found.iter().filter(|other| other.2 == one.2).count() as u128;
            assert!(
                Some(times) <= case.forest.along(&one.2).unwrap().count(),
                "twice: {:?}",
                one.2
            );
        }
    }

    /// Checks `BestDerivations`, where they are few.
    pub fn ties(&self, case: &Case, parse: &mut dyn FnMut() -> Found<(f64, Vec<Vec<Node>>)>) {
        let (forest, score) = (case.likely(), Score::Surprise);
        let mut top = forest.top(score, TOP);
        let least = top.first().copied().unwrap_or(f64::INFINITY);
        top.retain(|&cost| is_close(cost, least, 1e-12));
        let all = enumerated(forest, score);
        if all.is_none() && top.len() == TOP {
            return;
        }
        let (probability, found) = parse().unwrap();
        assert_close(-probability.ln(), least);
        found.iter().for_each(|one| rescore(forest, score, &Scored(least, least, one.clone())));
        let Some(mut all) = all else { return assert_eq!(found.len(), top.len()) };
        all.retain(|one| is_close(one.1, least, 1e-12));
        assert_same(found.into_iter().map(|one| (one, least)).collect(), all);
    }

    /// Checks the rules of an `Intersection`: the number, the item and the children of each.
    pub fn intersection(&self, case: &Case, mut found: Vec<(usize, Item, Vec<Item>)>) {
        let Forest { items, instances } = &case.forest;
        let mut expected = Vec::new();
        for (&item, instances) in items.iter().zip(instances) {
            let children = |i: &Instance| i.children().map(|child| items[child]).collect();
            expected.extend(instances.iter().map(|i| (i.rule, item, children(i))));
        }
        for rules in [&mut found, &mut expected] {
            rules.iter_mut().for_each(|rule: &mut (_, _, Vec<Item>)| rule.2.sort());
            rules.sort();
        }
        assert_eq!(found, expected);
    }

    /// Checks the expected counts, the posteriors and some samples.
    pub fn expectations(&self, case: &Case, found: Found<Expectations>) {
        let forest = case.likely();
        if forest.is_empty() {
            return assert_eq!(found.err(), Some(Error::no_parse()));
        } else if forest.log_inside(&|_, _| 0.0).is_none() {
            return assert_diverges(found);
        }
        let (Expectations { total, counts, mut posteriors, instances, samples }, all) =
            (found.unwrap(), forest.derivations());
        let check = |found: f64, is_it: &dyn Fn(Item, usize) -> bool| {
            let expected = expectation(forest, all.as_deref(), is_it).unwrap_or(found);
            let tolerance = if all.is_some() { 1e-9 } else { 1e-4 };
            assert!(is_close(found, expected, tolerance), "{found} is not {expected}");
        };
        // A slope takes two passes over the forest, so those of a large one are spot checks.
        let stride = |count: usize| if all.is_some() { 1 } else { count.div_ceil(4) };
        for (number, &count) in counts.iter().enumerate().step_by(stride(counts.len())) {
            check(count, &|_, rule| rule == number);
        }
        for &(wanted, posterior) in posteriors.iter().step_by(stride(posteriors.len())) {
            check(posterior, &|item, _| item == wanted);
        }
        let mut items = forest.items.clone();
        items.sort();
        posteriors.sort_by_key(|posterior| posterior.0);
        assert_eq!(posteriors.iter().map(|posterior| posterior.0).collect::<Vec<_>>(), items);
        samples.iter().for_each(|nodes| assert!(forest.along(nodes).is_some(), "{nodes:?}"));
        assert!(is_close(total, forest.log_inside(&|_, _| 0.0).unwrap(), 1e-6));
        check_slopes(forest, &counts, instances);
    }

    /// Checks that `build` takes the rule numbers of derivations, here and of other inputs, just if
    /// they derive this input.
    pub fn rule_numbers(
        &self,
        case: &Case,
        known: &mut Vec<Vec<usize>>,
        build: &dyn Fn(Vec<usize>) -> Found<Vec<Node>>,
    ) {
        let Some(all) = case.forest.derivations() else { return };
        let rules = |nodes: &[Node]| nodes.iter().map(|node| node.0).collect::<Vec<_>>();
        let own: Vec<Vec<usize>> = all.iter().map(|one| rules(&one.nodes())).collect();
        known.extend(own.iter().step_by(own.len() / 4 + 1).cloned());
        for numbers in known.iter() {
            match build(numbers.clone()) {
                Ok(nodes) => {
                    assert_eq!(&rules(&nodes), numbers);
                    assert!(case.forest.along(&nodes).is_some(), "no derivation: {nodes:?}");
                }
                Err(Error::NotADerivation { .. }) if !own.contains(numbers) => {}
                Err(error) => panic!("{numbers:?}: {error}"),
            }
        }
    }
}

#[derive(Debug)]
pub struct Expectations {
    pub total: f64,
    pub counts: Vec<f64>,
    pub instances: Vec<(Edge, f64)>,
    pub posteriors: Vec<(Item, f64)>,
    pub samples: Vec<Vec<Node>>,
}
