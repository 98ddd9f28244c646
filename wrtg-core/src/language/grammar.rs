//! The trait that `wrtg!` implements for each grammar.

use super::{Scene, Site};
use crate::engine::Engine;
use crate::grammar::{ANY, Interval, Model, NonterminalId, Rule, RuleId};
use crate::weight::Algebra;
use core::fmt::{self, Display};
use core::hash::Hash;

/// A grammar: one that `wrtg!` wrote, or one that was loaded.
///
/// Name it in bounds, to write a function that takes any grammar.
///
/// # Safety
/// Only `wrtg!` may implement it. Its hidden items describe the input and the rules, and the
/// engines read memory and share it between threads on their word.
pub unsafe trait Grammar: Sized {
    /// What it parses.
    type Input<'a>: Clone
    where
        Self: 'a;

    /// What a nonterminal covers, in a language of the user's.
    type Object: Clone + Eq + Hash;
    #[doc(hidden)]
    type Leaf: Clone;
    /// The list of its engines.
    #[doc(hidden)]
    type Engine<A: Algebra<Self>>: Engine<Self, A>;
    /// The model; for a grammar that gets its model at run time, `TEMPLATES`.
    #[doc(hidden)]
    const MODEL: &'static Model;
    /// The long rules of which binarised copies follow the user's rules in the model.
    #[doc(hidden)]
    const SHORTENED: &'static [RuleId] = &[];
    /// The nonterminals whose sort is not the start's.
    #[doc(hidden)]
    const OTHER_SORTS: &'static [NonterminalId] = &[];

    #[doc(hidden)]
    #[inline(always)]
    fn model(&self) -> &Model {
        Self::MODEL
    }

    /// Shows generic code that inputs are covariant.
    #[doc(hidden)]
    fn shorten<'s, 'a: 's>(input: &'s Self::Input<'a>) -> &'s Self::Input<'s>
    where
        Self: 'a;

    #[doc(hidden)]
    fn extent<'s, 'a: 's>(input: &'s Self::Input<'a>, track: usize) -> Extent<'s, Self::Object>
    where
        Self: 'a;

    /// Whether the token patterns and the guard of a rule accept an instance.
    #[doc(hidden)]
    #[inline(always)]
    fn admits<const R: usize>(&self, _rule: RuleId, _site: Site<'_, '_, Self>) -> bool {
        true
    }

    /// The weight of a rule that computes it.
    #[doc(hidden)]
    #[inline(always)]
    fn weight<const R: usize>(&self, _rule: RuleId, _site: Site<'_, '_, Self>) -> f64 {
        1.0
    }

    /// The range with this number: one that a family declares, or a length that is an expression.
    /// An engine asks once for a parse, since the user's code might not answer the same again.
    #[doc(hidden)]
    fn range(&self, _number: usize) -> Interval {
        Interval::EMPTY
    }

    /// The range of a pick that is `Choice::Within`. The picks to its left must be set.
    #[doc(hidden)]
    #[inline(always)]
    fn within<const R: usize>(
        &self,
        _rule: RuleId,
        _pick: usize,
        _site: Site<'_, '_, Self>,
    ) -> Interval {
        Interval::EMPTY
    }

    /// The index of a pick that is an expression, in an instance that the guard admits.
    #[doc(hidden)]
    #[inline(always)]
    fn pick<const R: usize>(
        &self,
        _rule: RuleId,
        _pick: usize,
        _site: Site<'_, '_, Self>,
    ) -> usize {
        0
    }

    /// In a user's language, reports each way in which a rule builds `object`.
    #[doc(hidden)]
    fn decompose<const R: usize>(
        _input: &Self::Input<'_>,
        _rule: RuleId,
        _object: &Self::Object,
        _found: &mut impl Decompositions<Self>,
    ) {
    }

    /// The words of a grammar that gets its model at run time. Its track is [`Extent::Words`].
    #[doc(hidden)]
    #[cfg(feature = "alloc")]
    #[inline(always)]
    fn lexicon(&self) -> Option<&crate::grammar::Lexicon> {
        None
    }
}

/// What generic code knows of a track.
pub enum Extent<'s, O> {
    /// A slice of this length.
    Tokens(usize),
    /// A sentence for a grammar with a lexicon.
    Words(&'s [&'s str]),
    /// A string.
    Text(&'s str),
    /// A tree of this shape.
    #[cfg(feature = "alloc")]
    Tree(&'s super::Skeleton),
    /// An object of a user's language.
    Object(&'s O),
}

/// Takes the ways in which a rule builds an object of a user's language: of each the arguments from
/// left to right, and then its end.
pub trait Decompositions<G: Grammar> {
    /// The object of a child.
    fn child(&mut self, object: G::Object);
    /// A leaf.
    fn leaf(&mut self, leaf: G::Leaf);
    /// The end of one way.
    fn finish(&mut self);
}

/// Takes the text of a token or a leaf.
pub type Speller<'f> = &'f mut dyn FnMut(&dyn Display) -> fmt::Result;

/// A grammar whose tokens implement `Display`, so that its derivations can be printed.
#[diagnostic::on_unimplemented(
    message = "the tokens of `{Self}` cannot be printed",
    note = "implement `Display` for the token type"
)]
pub trait Spelled: Grammar {
    /// Prints the token at a position of a track or, in a user's language, the leaf of that number.
    #[doc(hidden)]
    fn spell(scene: &Scene<'_, '_, Self>, track: usize, at: usize, to: Speller<'_>) -> fmt::Result;
}

/// A grammar of one track that has regions.
pub trait OneTrack: Grammar {
    /// The track.
    type Track<'a>: super::Regions + ?Sized + 'a
    where
        Self: 'a;

    /// The track of an input.
    fn track<'a>(input: &Self::Input<'a>) -> &'a Self::Track<'a>;
}

/// A rule of `grammar`: a constant, unless `R` is [`ANY`].
#[inline(always)]
pub(crate) fn rule_at<G: Grammar, const R: usize>(grammar: &G, rule: RuleId) -> &Rule {
    match const { constant(G::MODEL.rules.as_slice(), R) } {
        Some(rule) => rule,
        None => &grammar.model().rules[rule],
    }
}

const fn constant<T>(list: &[T], at: usize) -> Option<&T> {
    if at == ANY { None } else { Some(&list[at]) }
}
