//! Testing an algebra and a grammar against the enumeration of a small input's derivations.

use super::flat::Flat;
use super::item::label;
use super::tree::Derivation;
use super::trim::{count, count_all, enumerate, trim};
use crate::Error;
use crate::engine::Session;
use crate::fixpoint::{Graph, Instance, Job};
use crate::grammar::{Kind, Model, Term};
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Output, Recognize, Value};
use alloc::{format, string::String, sync::Arc, vec, vec::Vec};
use core::fmt::{self, Debug, Write};
use hashbrown::HashMap;

/// The most derivations that are enumerated.
const MOST: usize = 200_000;
/// Of infinitely many, how many of the lowest are enumerated at the most, and how high they get.
const MOST_OF_ENDLESS: usize = 5_000;
const HIGHEST: usize = 64;

/// What `Parser::check_laws` found.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// let violation = grammar.parser(Count).check_laws(&["a"; 20]).unwrap_err();
/// assert!(matches!(violation, Violation::TooMany { .. }));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// Dynamic programming gives another result than adding up the derivations one by one: an
    /// operator does not distribute over the objective.
    #[non_exhaustive]
    Bellman {
        /// The result of `parse`, as `Debug` prints it.
        found: String,
        /// The result of the enumeration.
        expected: String,
        /// The operator tree of a derivation that `parse` does not do justice to.
        tree: String,
        /// Its rule numbers, in preorder.
        rules: Vec<usize>,
    },
    /// Two derivations have the same operator tree, so counts and sums take it twice.
    #[non_exhaustive]
    Ambiguous {
        /// The tree. A token stands as its position.
        tree: String,
        /// The rule numbers of both, in preorder.
        rules: [Vec<usize>; 2],
    },
    /// The input has too many derivations to enumerate.
    #[non_exhaustive]
    TooMany {
        /// The most that it may have.
        limit: usize,
    },
    /// The parse itself failed.
    #[non_exhaustive]
    Failed {
        /// Why.
        error: Error,
    },
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bellman { found, expected, tree, rules } => write!(
                f,
                "the algebra breaks Bellman's principle: dynamic programming gives {found}, but \
                 the derivations give {expected}; see {tree}, by the rules {rules:?}"
            ),
            Self::Ambiguous { tree, rules: [a, b] } => {
                write!(f, "the grammar derives {tree} twice: by the rules {a:?} and {b:?}")
            }
            Self::TooMany { limit } => {
                write!(f, "the input has more than {limit} derivations; check a shorter one")
            }
            Self::Failed { error } => fmt::Display::fmt(error, f),
        }
    }
}

impl core::error::Error for Violation {}

impl From<Error> for Violation {
    fn from(error: Error) -> Self {
        Self::Failed { error }
    }
}

/// The operator tree of a derivation. A plain production stands as its nonterminal.
fn operator_tree(model: &Model, flat: &Flat) -> String {
    let mut trees: Vec<String> = Vec::new();
    for node in (0..flat.len()).rev() {
        let (rule, places) = (&model.rules[flat.rule(node)], flat.places(node));
        let mut children = trees.split_off(trees.len() - rule.children.len());
        children.reverse();
        let mut terms: Vec<String> = Vec::new();
        for &term in rule.terms.iter().rev() {
            let text = match term {
                Term::Operator(operator, arity) => {
                    let arguments: Vec<String> = terms.drain(terms.len() - arity..).rev().collect();
                    format!("{}({})", model.operators[operator], arguments.join(", "))
                }
                Term::Child(child) => core::mem::take(&mut children[child]),
                Term::Piece(piece) => {
                    let piece = &rule.pieces[piece];
                    let mut text = String::new();
                    if model.tracks > 1 {
                        let _ = write!(text, "{}:", piece.component);
                    }
                    text + &format!("{}..{}", piece.start.at(places), piece.end.at(places))
                }
                Term::Leaf(_) => format!("#{}.{}", places[0], places[1]),
                Term::Index(place) => format!("{}", places[place]),
            };
            terms.push(text);
        }
        terms.reverse();
        let row = terms.join(", ");
        trees.push(if rule.kind == Kind::Plain {
            format!("{}({row})", label(model, rule.lhs, places))
        } else {
            row
        });
    }
    trees.concat()
}

/// For each height from 0, the number of derivations of each item that are no higher.
fn by_height(graph: &Graph) -> Vec<Vec<usize>> {
    let mut counts = vec![vec![0; graph.len()]];
    while let Some(last) = counts.last().filter(|last| last[0] == 0 || counts.len() <= HIGHEST) {
        let next: Vec<usize> = graph.items().map(|item| count(graph, item, last)).collect();
        if last[0] > 0 && next[0] > MOST_OF_ENDLESS {
            break;
        }
        counts.push(next);
    }
    counts
}

/// Compares `found`, the goal's value under `algebra`, with the derivations of `session`.
pub(crate) fn check_laws<G, A>(
    session: &mut Session<'_, '_, G, Recognize>,
    algebra: &A,
    found: Option<Value<G, A>>,
) -> Result<(), Violation>
where
    G: Grammar,
    A: Algebra<G>,
    Output<G, A>: Debug,
{
    let subject = Arc::clone(&session.subject);
    let (model, (job, deduction)) = (subject.grammar.model(), session.parts());
    let graph = trim(&job, deduction, |_, _| true)?;
    let job = Job::<G, A> { scene: job.scene, algebra, settings: job.settings };
    let count = count_all(model, &graph);
    let heights = count.is_err().then(|| by_height(&graph));
    let count = heights.iter().flatten().last().map_or(count.unwrap_or(0), |counts| counts[0]);
    if count > MOST {
        return Err(Violation::TooMany { limit: MOST });
    }
    let allows = |instance: Instance<'_>, depth: usize| {
        heights.as_ref().is_none_or(|heights| {
            let room = heights.len().checked_sub(depth + 2);
            room.is_some_and(|room| instance.children.iter().all(|child| heights[room][child] > 0))
        })
    };
    let is_close = |a: &Option<Value<G, A>>, b: &Option<Value<G, A>>| match (a, b) {
        (Some(a), Some(b)) => {
            let mut b = b.clone();
            A::Monoid::align(algebra, a, &mut b);
            A::Monoid::is_close(a, &b)
        }
        _ => a.iter().chain(b).all(|value| job.is_zero(value)),
    };
    let add = |a: &Option<Value<G, A>>, b| Some(a.iter().fold(b, |b, a| job.plus(a.clone(), b)));
    let rules =
        |flat: &Flat| Derivation::new(&subject, flat.clone()).rules().collect::<Vec<usize>>();

    let (mut sum, mut witness) = (None, Flat::default());
    let mut twice: Option<(String, [Vec<usize>; 2])> = None;
    let mut trees: HashMap<String, Vec<usize>> = HashMap::new();
    enumerate(&job, &graph, allows, |flat| {
        // A cycle is enumerated from its greatest height down, so there the search goes on for a
        // smaller counterexample.
        if twice.is_none() || heights.is_some() {
            let tree = operator_tree(model, &flat);
            let found =
                trees.insert(tree.clone(), rules(&flat)).map(|first| (tree, [first, rules(&flat)]));
            twice =
                twice.take().into_iter().chain(found).min_by_key(|(_, [a, b])| a.len() + b.len());
        }
        let next = add(&sum, flat.weigh(&job));
        if !is_close(&next, &sum) || witness.len() == 0 {
            witness = flat;
        }
        sum = next;
        Ok(())
    })?;
    // Of endless derivations only some were added. An idempotent sum must already hold those.
    if let (Some(_), Some(whole), Some(part)) = (&heights, &found, sum.clone()) {
        let is_idempotent = is_close(&add(&found, whole.clone()), &found);
        sum = if is_idempotent { add(&found, part) } else { found.clone() };
    }
    if !is_close(&sum, &found) {
        let [found, expected] = [found, sum].map(|value| match A::Monoid::finish(algebra, value) {
            Ok(output) => format!("{output:?}"),
            Err(error) => format!("an error ({error})"),
        });
        return Err(Violation::Bellman {
            found,
            expected,
            tree: operator_tree(model, &witness),
            rules: rules(&witness),
        });
    }
    twice.map_or(Ok(()), |(tree, rules)| Err(Violation::Ambiguous { tree, rules }))
}
