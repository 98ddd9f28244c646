//! An item as users see it.

use crate::engine::Subject;
use crate::grammar::{Language, Model};
use crate::language::Grammar;
use core::fmt;
use core::ops::Range;

/// A nonterminal and the piece of the input that it covers.
///
/// It prints as `NP[0..2]` or, in a user's language, as `Path[#3]` with a number for the object.
pub struct Item<'i, G: Grammar> {
    model: &'i Model,
    object: Option<&'i G::Object>,
    nonterminal: usize,
    places: &'i [usize],
}

impl<G: Grammar> Clone for Item<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar> Copy for Item<'_, G> {}

/// The places that name an item, of those of an instance that builds it.
pub(super) fn key<'p>(model: &Model, nonterminal: usize, places: &'p [usize]) -> &'p [usize] {
    let spans = 2 * model.nonterminals[nonterminal].components;
    &places[..if model.language == Language::Custom { 1 } else { spans }]
}

impl<'i, G: Grammar> Item<'i, G> {
    /// The item that an instance with these places builds.
    pub(super) fn new(
        model: &'i Model,
        objects: &'i [G::Object],
        nonterminal: usize,
        places: &'i [usize],
    ) -> Self {
        let object = objects.get(places[0]).filter(|_| model.language == Language::Custom);
        Self { model, object, nonterminal, places: key(model, nonterminal, places) }
    }

    /// The item with this key, and this object in a user's language.
    pub(crate) fn alone(
        model: &'i Model,
        object: Option<&'i G::Object>,
        nonterminal: usize,
        key: &'i [usize],
    ) -> Self {
        Self { object, ..Self::new(model, &[], nonterminal, key) }
    }

    pub(super) fn of(subject: &'i Subject<'_, G>, nonterminal: usize, places: &'i [usize]) -> Self {
        Self::new(subject.grammar.model(), &subject.objects, nonterminal, places)
    }

    /// The name of the nonterminal.
    pub fn nonterminal(self) -> &'i str {
        &self.model.nonterminals[self.nonterminal].name
    }

    /// The positions that it covers: one range for each track, or for each component of an LCFRS
    /// or a TAG. In a tree they count nodes in preorder. A user's language has none.
    pub fn spans(self) -> impl ExactSizeIterator<Item = Range<usize>> + use<'i, G> {
        self.places.as_chunks().0.iter().map(|&[start, end]| start..end)
    }

    /// The first of its spans; in a user's language, `0..0`.
    pub fn span(self) -> Range<usize> {
        self.spans().next().unwrap_or_default()
    }

    /// In a user's language, the object that it covers.
    pub fn object(self) -> Option<&'i G::Object> {
        self.object
    }
}

impl<G: Grammar> fmt::Display for Item<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[", self.nonterminal())?;
        if let [object] = self.places {
            write!(f, "#{object}")?;
        }
        for (at, span) in self.spans().enumerate() {
            write!(f, "{}{span:?}", if at > 0 { "," } else { "" })?;
        }
        f.write_str("]")
    }
}

impl<G: Grammar> fmt::Debug for Item<'_, G> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
