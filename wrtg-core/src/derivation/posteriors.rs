//! The posteriors of items.

use super::Item;
use super::item::{head, key};
use super::outside::expectations;
use crate::Error;
use crate::engine::{ParsedInput, Session};
use crate::fixpoint::{Expected, ItemSink, ItemTables, Used};
use crate::grammar::NonterminalId;
use crate::language::Grammar;
use crate::weight::Algebra;
use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::ops::Range;

/// The posterior of each item of an input: the share of its weight that is in derivations with
/// that item. On a cycle an item can occur more than once; then it is the expected number of times.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// // One of the two derivations joins the first two words.
/// let posteriors = grammar.parser(Inside).posteriors(&["a"; 3])?;
/// assert_eq!(posteriors.get("S", 0..2), Some(0.5));
/// assert_eq!(posteriors.get_spans("S", &[0..3]), Some(1.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Posteriors<'a, G: Grammar> {
    subject: Arc<ParsedInput<'a, G>>,
    found: Reported,
}

/// The posteriors as an engine has reported them: in its tables, or else in a list.
#[derive(Default)]
struct Reported {
    tables: Option<Box<dyn ItemTables>>,
    /// A nonterminal, where the item's places start, and the posterior; sorted by item.
    items: Vec<(NonterminalId, usize, f64)>,
    places: Vec<usize>,
}

impl ItemSink for Reported {
    fn item(&mut self, nonterminal: NonterminalId, key: &[usize], uses: f64) {
        self.items.push((nonterminal, self.places.len(), uses));
        self.places.extend_from_slice(key);
    }

    fn tables(&mut self, tables: Box<dyn ItemTables>) {
        self.tables = Some(tables);
    }
}

pub(crate) fn posteriors<'a, G: Grammar, A: Algebra<G>>(
    session: &mut Session<'_, 'a, G, A>,
) -> Result<Posteriors<'a, G>, Error> {
    let subject = Arc::clone(&session.subject);
    let model = subject.grammar.model();
    let (mut found, (job, deduction)) = (Reported::default(), session.parts());
    let is_reported = deduction.backward(&job, Expected::Items(&mut found))?;
    let Reported { items, places, .. } = &mut found;
    if !is_reported {
        let mut last = None;
        expectations(&job, deduction, |_, instance, uses| {
            if model.is_user_rule(instance.rule) {
                let lhs = model.rules[instance.rule].lhs;
                if last.replace(instance.head) != Some(instance.head) {
                    items.push((lhs, places.len(), 0.0));
                    places.extend_from_slice(head(model, lhs, instance.places));
                }
                items.last_mut().into_iter().for_each(|item| item.2 += uses);
            }
            Ok(())
        })?;
    }
    let key = |item: &(NonterminalId, usize, f64)| key(model, item.0, &places[item.1..]);
    // An engine's own pass often reports them in order, and whole places are quick to compare.
    let is_in_order = |pair: &[(NonterminalId, usize, f64)]| {
        let [(lhs, start, _), (next_lhs, next, _)] = [pair[0], pair[1]];
        let is_before = || places[start..next] < places[next..][..next - start];
        lhs < next_lhs || (lhs == next_lhs && is_before())
    };
    if model.tracks == 0 || !items.windows(2).all(is_in_order) {
        items.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| key(a).cmp(key(b))));
    }
    Ok(Posteriors { subject, found })
}

impl<G: Grammar> Posteriors<'_, G> {
    /// The items that take part in a derivation, with their posteriors: by nonterminal, then by
    /// position, then by index.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let posteriors = grammar.parser(Inside).posteriors(&["flies"])?;
    /// let likely = posteriors.iter().filter(|&(_, posterior)| posterior > 0.5);
    /// assert!(likely.map(|(item, _)| item.nonterminal()).eq(["S", "Noun"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Item<'_, G>, f64)> {
        let Reported { tables, items, places } = &self.found;
        let mut tabled = tables.as_ref().map(|tables| tables.iter());
        let count = tabled.as_ref().map_or(items.len(), ExactSizeIterator::len);
        (0..count).map(move |at| match tabled.as_mut().and_then(Iterator::next) {
            Some(used @ Used { uses, .. }) => {
                (Item::used(self.subject.grammar.model(), used), uses)
            }
            None => (Item::of(&self.subject, items[at].0, &places[items[at].1..]), items[at].2),
        })
    }

    /// The posterior of a nonterminal on one span; `None` if the grammar has no such nonterminal
    /// of one component, or if it is a family.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let posteriors = grammar.parser(Inside).posteriors(&["flies"])?;
    /// assert_eq!(posteriors.get("Noun", 0..1), Some(0.75));
    /// assert_eq!(posteriors.get("Adverb", 0..1), None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn get(&self, nonterminal: &str, span: Range<usize>) -> Option<f64> {
        self.get_spans(nonterminal, &[span])
    }

    /// The same, with a span for each track or component.
    pub fn get_spans(&self, nonterminal: &str, spans: &[Range<usize>]) -> Option<f64> {
        self.get_indexed(nonterminal, &[], spans)
    }

    /// The same for the member of a family that has these indices; `None` if the grammar has no
    /// such nonterminal with as many indices and components.
    pub fn get_indexed(
        &self,
        nonterminal: &str,
        indices: &[usize],
        spans: &[Range<usize>],
    ) -> Option<f64> {
        let model = self.subject.grammar.model();
        let is_wanted = |n: &crate::grammar::Nonterminal| {
            !n.helper
                && &*n.name == nonterminal
                && (n.indices, n.components) == (indices.len(), spans.len())
        };
        let lhs =
            model.nonterminals.scan().position(|n| is_wanted(&n)).filter(|_| model.tracks > 0)?;
        let (lhs, Reported { tables, items, places }) = (NonterminalId::new(lhs), &self.found);
        if let Some(tables) = tables {
            return Some(tables.get(lhs, spans, indices));
        }
        let found = items.binary_search_by(|item| {
            let wanted = spans.iter().flat_map(|span| [&span.start, &span.end]).chain(indices);
            item.0.cmp(&lhs).then_with(|| key(model, item.0, &places[item.1..]).cmp(wanted))
        });
        Some(found.map_or(0.0, |at| items[at].2))
    }
}

impl<G: Grammar> core::fmt::Debug for Posteriors<'_, G> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
