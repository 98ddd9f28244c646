//! What a rule's guard, weight and operators can see.

use super::{Grammar, Region, Regions, Text, Track, rule_at};
use crate::grammar::{Cut, Kind, RuleId, Weight};
use crate::run::Meter;

/// A grammar and its input.
pub struct Scene<'s, 'a, G: Grammar + 'a> {
    pub(crate) grammar: &'s G,
    pub(crate) input: &'s G::Input<'a>,
    pub(crate) text: Text<'s>,
    pub(crate) leaves: &'s [G::Leaf],
    pub(crate) meter: &'s Meter,
}

/// A rule instance in a scene.
pub struct Site<'s, 'a, G: Grammar + 'a> {
    pub(crate) scene: &'s Scene<'s, 'a, G>,
    pub(crate) places: &'s [usize],
    /// The weights that replace those of the rules.
    pub(crate) weights: Option<&'s [f64]>,
    /// The rule's own weight, where the const parameter names only a template for it.
    pub(crate) given: Option<Weight>,
    /// Copies of the instance's tokens, to be read in place of the input's.
    pub(crate) window: Option<&'s LaneTokens<'s, 'a, G>>,
}

/// A few tokens of each of two tracks. A vector loop has them in registers, where it could only
/// fetch them from the input lane by lane.
pub(crate) struct LaneTokens<'s, 'a, G: Grammar + 'a> {
    pub input: &'s G::Input<'a>,
    /// The tokens of each track that is a string.
    pub chars: [&'s [char]; 2],
    /// The position of the first token of each track.
    pub starts: [usize; 2],
}

impl<G: Grammar> Clone for Scene<'_, '_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar> Copy for Scene<'_, '_, G> {}

impl<G: Grammar> Clone for Site<'_, '_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar> Copy for Site<'_, '_, G> {}

impl<'s, 'a, G: Grammar> Scene<'s, 'a, G> {
    /// The input.
    #[inline(always)]
    pub fn input(&self) -> &'s G::Input<'a> {
        self.input
    }

    /// The token at a position of `track`, which has this `number`.
    #[inline(always)]
    pub fn token<K: Track + ?Sized>(&self, track: &'s K, number: usize, at: usize) -> &'s K::Token {
        track.token(&self.text, number, at)
    }

    /// All tokens of `track`, which has this `number`.
    #[inline(always)]
    pub fn tokens<K: Regions + ?Sized>(&self, track: &'s K, number: usize) -> &'s [K::Token] {
        track.tokens(&self.text, number).0
    }

    /// The region between two positions of `track`, which has this `number`.
    #[inline(always)]
    pub fn region<K: Regions + ?Sized>(
        &self,
        track: &'s K,
        number: usize,
        span: [usize; 2],
    ) -> Region<'s, K> {
        Region::new(track, &self.text, number, span)
    }

    /// The leaf with this number.
    pub fn leaf(&self, at: usize) -> &'s G::Leaf {
        &self.leaves[at]
    }

    /// The lexicon of a grammar that has one, and the words.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn sentence(&self) -> Option<(&'s crate::grammar::Lexicon, &'s [&'s str])>
    where
        'a: 's,
    {
        let lexicon = self.grammar.lexicon()?;
        let super::Extent::Words(words) = G::extent(G::shorten(self.input), 0) else { return None };
        Some((lexicon, words))
    }

    /// Whether a track has a token at a position: the very test that reading it makes.
    #[inline(always)]
    pub(crate) fn has_token(&self, track: usize, at: usize) -> bool {
        match G::extent(self.input, track) {
            super::Extent::Tokens(length) => at < length,
            super::Extent::Text(_) => self.text.starts[track] + at < self.text.chars.len(),
            _ => true,
        }
    }

    /// The instance at `places`.
    #[inline(always)]
    pub(crate) fn site<'p>(&'p self, places: &'p [usize]) -> Site<'p, 'a, G> {
        Site { scene: self, places, weights: None, given: None, window: None }
    }
}

impl<'s, 'a, G: Grammar> Site<'s, 'a, G> {
    /// The grammar and its input.
    #[inline(always)]
    pub fn scene(self) -> &'s Scene<'s, 'a, G> {
        self.scene
    }

    /// The instance at other places of the same input.
    #[inline(always)]
    pub fn moved_to<'p>(self, places: &'p [usize]) -> Site<'p, 'a, G>
    where
        's: 'p,
    {
        self.scene.site(places)
    }

    /// The position at a distance from one of the instance's places.
    #[inline(always)]
    pub fn position(self, place: usize, offset: isize) -> usize {
        Cut(place, offset).at(self.places)
    }

    /// The input whose tracks [`Self::token`] takes.
    #[inline(always)]
    pub fn input(self) -> &'s G::Input<'a> {
        match self.window {
            Some(window) => window.input,
            None => self.scene.input,
        }
    }

    /// The token at a position, within this instance, of `track`, which has this `number`.
    #[inline(always)]
    pub fn token<K: Track + ?Sized>(self, track: &'s K, number: usize, at: usize) -> &'s K::Token {
        if let Some(window) = self.window {
            let text = Text { chars: window.chars[number], ..Text::EMPTY };
            track.token(&text, 0, at.wrapping_sub(window.starts[number]))
        } else {
            self.scene.token(track, number, at)
        }
    }

    /// Whether the rule's patterns and guard accept this instance.
    #[inline(always)]
    pub(crate) fn admits<const R: usize>(self, rule: RuleId) -> bool {
        let grammar = self.scene.grammar;
        #[cfg(feature = "alloc")]
        if let Some((lexicon, words)) = self.scene.sentence() {
            return lexicon.admits(&grammar.model().rules[rule], self.places, words);
        }
        !rule_at::<G, R>(grammar, rule).conditional || grammar.admits::<R>(rule, self)
    }

    /// The weight of the rule here, if it has one, and the same on the other scale if that is
    /// known. Algebras read it through `weight::ring::RawWeight`.
    #[inline(always)]
    pub(crate) fn weight<const R: usize>(self, rule: RuleId) -> Option<(f64, Option<f64>)> {
        let grammar = self.scene.grammar;
        let written = rule_at::<G, R>(grammar, rule);
        let weight = if written.weight == Weight::Computed { self.given } else { None };
        match (self.weights, weight.unwrap_or(written.weight)) {
            (Some(weights), _) if written.kind != Kind::Helper => {
                let copied = G::SHORTENED.get(rule.index().wrapping_sub(G::MODEL.user_rules));
                Some((
                    weights.get(copied.unwrap_or(&rule).index()).copied().unwrap_or(f64::NAN),
                    None,
                ))
            }
            (_, Weight::One) => None,
            (_, Weight::Constant(value, converted)) => Some((value, Some(converted))),
            (_, Weight::Computed) => Some((grammar.weight::<R>(rule, self), None)),
        }
    }
}
