//! Rule instances as users see them, and their expected numbers of uses.

use super::Item;
use super::item::head;
use super::outside::{expectations, shares};
use super::weighed::Weighed;
use crate::Error;
use crate::engine::Session;
use crate::fixpoint::{Deduction, Expected, Instance, Instances, Job, PASS};
use crate::grammar::{ItemId, Language, Model, NonterminalId, RuleId};
use crate::language::Grammar;
use crate::weight::{Algebra, Value};
use alloc::{sync::Arc, vec, vec::Vec};
use core::fmt;
use hashbrown::HashMap;

/// A rule applied at one place in the input: the item that it builds, and those of its
/// nonterminals. See `Parser::expected_instances`.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
/// grammar.parser(Inside).expected_instances(&["Mary", "sleeps"], |instance, _| {
///     if instance.rule() == 0 {
///         assert_eq!(instance.item().to_string(), "S[0..2]");
///         assert_eq!(instance.child(1).to_string(), "VP[1..2]");
///         assert_eq!(instance.children().len(), 2);
///     }
/// })?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct RuleInstance<'i, G: Grammar> {
    model: &'i Model,
    objects: &'i [G::Object],
    rule: RuleId,
    places: &'i [usize],
    children: &'i ChildItems,
}

impl<G: Grammar> Clone for RuleInstance<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar> Copy for RuleInstance<'_, G> {}

impl<'i, G: Grammar> RuleInstance<'i, G> {
    /// The number of its rule, from 0 in the order of declaration.
    pub fn rule(self) -> usize {
        self.rule.index()
    }

    /// The item that it builds.
    pub fn item(self) -> Item<'i, G> {
        Item::new(self.model, self.objects, self.model.rules[self.rule].lhs, self.places)
    }

    /// The item of one of the rule's nonterminals, which count from 0 as they are written.
    ///
    /// # Panics
    /// If the rule has no such nonterminal.
    #[track_caller]
    pub fn child(self, at: usize) -> Item<'i, G> {
        let ChildItems { list, places } = self.children;
        assert!(at < list.len(), "rule {} has {} nonterminals", self.rule, list.len());
        Item::new(self.model, self.objects, list[at].0, &places[list[at].1..])
    }

    /// The items of all the rule's nonterminals.
    pub fn children(self) -> impl ExactSizeIterator<Item = Item<'i, G>> + use<'i, G> {
        (0..self.children.list.len()).map(move |at| self.child(at))
    }
}

impl<G: Grammar> fmt::Debug for RuleInstance<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ->", self.item())?;
        self.children().try_for_each(|child| write!(f, " {child}"))?;
        write!(f, " by rule {}", self.rule)
    }
}

/// The children of an instance.
#[derive(Default)]
struct ChildItems {
    /// The nonterminal of each, and where its places start.
    list: Vec<(NonterminalId, usize)>,
    places: Vec<usize>,
}

impl ChildItems {
    #[inline]
    fn clear(&mut self) {
        self.list.clear();
        self.places.clear();
    }

    #[inline]
    fn push(&mut self, nonterminal: NonterminalId, places: impl Iterator<Item = usize>) {
        self.list.push((nonterminal, self.places.len()));
        self.places.extend(places);
    }

    /// Becomes the children of an instance on strings or trees.
    #[inline]
    fn set(&mut self, model: &Model, rule: RuleId, places: &[usize]) {
        self.clear();
        for child in model.rules[rule].children.iter() {
            self.push(child.nonterminal, child.cuts.iter().map(|cut| cut.at(places)));
        }
    }
}

/// A child of a long production, or a helper that stands for several.
#[derive(Clone)]
struct LongChild {
    item: ItemId,
    nonterminal: NonterminalId,
    places: Vec<usize>,
}

/// Finds the children of instances whose places do not tell them: those in a user's language, and
/// those that binarisation has cut up.
struct ChildFinder<V> {
    weighed: Weighed<V>,
    /// In a user's language, the first places of each item that has been a child.
    known: HashMap<ItemId, Vec<usize>>,
    instances: Instances,
}

impl<V> ChildFinder<V> {
    fn operands<G: Grammar, A: Algebra<G>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        instance: Instance<'_>,
    ) -> Vec<LongChild> {
        let model = job.scene.grammar.model();
        let mut operands = Vec::new();
        for (child, item) in
            model.rules[instance.rule].children.iter().zip(instance.children.iter())
        {
            let places = if model.language == Language::Custom {
                let places = self.known.entry(item).or_insert_with(|| {
                    self.instances.clear();
                    deduction.instances(job, item, &mut self.instances);
                    head(model, child.nonterminal, self.instances.get(0).places).to_vec()
                });
                places.clone()
            } else {
                child.cuts.iter().map(|cut| cut.at(instance.places)).collect()
            };
            operands.push(LongChild { item, nonterminal: child.nonterminal, places });
        }
        operands
    }
}

/// Visits each row of children that `instance` stands for, with its share of the instance's uses.
fn each_row<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    deduction: &mut dyn Deduction<G, A>,
    expansion: &mut ChildFinder<Value<G, A>>,
    instance: Instance<'_>,
    mut visit: impl FnMut(&[LongChild], f64),
) -> Result<(), Error> {
    let model = job.scene.grammar.model();
    let mut rows = vec![(expansion.operands(job, deduction, instance), 1.0)];
    while let Some((row, share)) = rows.pop() {
        let Some(at) = row.iter().position(|child| model.nonterminals[child.nonterminal].helper)
        else {
            visit(&row, share);
            continue;
        };
        let mut weighed = core::mem::take(&mut expansion.weighed);
        weighed.load(job, deduction, row[at].item)?;
        for (part, part_share) in shares::<G, A>(&weighed) {
            let operands = match part.rule {
                PASS => vec![LongChild { item: part.children.at(0), ..row[at].clone() }],
                _ => expansion.operands(job, deduction, part),
            };
            rows.push(([&row[..at], &operands, &row[at + 1..]].concat(), share * part_share));
        }
        expansion.weighed = weighed;
    }
    Ok(())
}

/// Visits each instance that a derivation uses, with its expected number of uses.
pub(crate) fn expected_instances<G: Grammar, A: Algebra<G>>(
    session: &mut Session<'_, '_, G, A>,
    mut visit: impl FnMut(RuleInstance<'_, G>, f64),
) -> Result<(), Error> {
    let subject = Arc::clone(&session.subject);
    let (model, objects) = (subject.grammar.model(), &subject.objects[..]);
    let (job, deduction) = session.parts();
    let mut children = ChildItems::default();
    let is_custom = model.language == Language::Custom;
    let mut report = |rule: RuleId, places: &[usize], children: &ChildItems, uses: f64| {
        visit(RuleInstance { model, objects, rule, places, children }, uses);
    };
    if !is_custom && model.rules.len() == model.user_rules {
        let mut found = |rule: RuleId, places: &[usize], uses: f64| {
            children.set(model, rule, places);
            report(rule, places, &children, uses);
        };
        if deduction.backward(&job, Expected::Instances(&mut found))? {
            return Ok(());
        }
    }
    let (weighed, known, instances) = Default::default();
    let mut expansion = ChildFinder { weighed, known, instances };
    expectations(&job, deduction, |deduction, instance @ Instance { rule, places, .. }, uses| {
        if !model.is_user_rule(rule) {
            return Ok(());
        }
        let is_helper =
            |child: &crate::grammar::Child| model.nonterminals[child.nonterminal].helper;
        if !is_custom && !model.rules[rule].children.iter().any(is_helper) {
            children.set(model, rule, places);
            report(rule, places, &children, uses);
            return Ok(());
        }
        each_row(&job, deduction, &mut expansion, instance, |row, share| {
            children.clear();
            row.iter()
                .for_each(|child| children.push(child.nonterminal, child.places.iter().copied()));
            report(rule, places, &children, uses * share);
        })
    })
}
