//! An item as users see it.

use crate::engine::ParsedInput;
use crate::fixpoint::Used;
use crate::grammar::{Language, MOST_TRACKS, Model, Nonterminal, NonterminalId};
use crate::language::Grammar;
use core::fmt;
use core::ops::Range;

/// A nonterminal and the piece of the input that it covers.
///
/// It prints as `NP[0..2]` or, in a user's language, as `Path[#3]` with a number for the object.
/// The indices of a family come first, as in `State[1][0..2]`.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
/// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
/// let item = tree.subtrees().last().unwrap().item();
/// assert_eq!((item.nonterminal(), item.span()), ("VP", 1..2));
/// assert_eq!(item.to_string(), "VP[1..2]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Item<'i, G: Grammar> {
    model: &'i Model,
    object: Option<&'i G::Object>,
    nonterminal: NonterminalId,
    covered: Covered<'i>,
    indices: &'i [usize],
}

/// The places that an item covers.
#[derive(Clone, Copy)]
enum Covered<'i> {
    Borrowed(&'i [usize]),
    /// A span for each of the model's tracks.
    Spans([[u32; 2]; MOST_TRACKS]),
}

impl<G: Grammar> Clone for Item<'_, G> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar> Copy for Item<'_, G> {}

/// Of the places of an instance: those that its left side covers, and the indices of that.
fn split<'p>(model: &Model, nonterminal: NonterminalId, places: &'p [usize]) -> [&'p [usize]; 2] {
    let Nonterminal { components, indices, .. } = model.nonterminals[nonterminal];
    let (covered, rest) = places.split_at(2 * components);
    // In a user's language the second place tells instances apart, not items.
    [if model.language == Language::Custom { &covered[..1] } else { covered }, &rest[..indices]]
}

/// The first places of an instance, which are all that [`Item::new`] reads.
pub(super) fn head<'p>(
    model: &Model,
    nonterminal: NonterminalId,
    places: &'p [usize],
) -> &'p [usize] {
    let Nonterminal { components, indices, .. } = model.nonterminals[nonterminal];
    &places[..2 * components + indices]
}

/// What tells the items of a nonterminal apart: their spans or object, then their indices.
pub(super) fn key<'p>(
    model: &Model,
    nonterminal: NonterminalId,
    places: &'p [usize],
) -> impl Iterator<Item = &'p usize> + use<'p> {
    split(model, nonterminal, places).into_iter().flatten()
}

/// The left side of an instance without what it covers, as in `NP` or `At[1,2]`.
pub(super) fn label(
    model: &Model,
    nonterminal: NonterminalId,
    places: &[usize],
) -> impl fmt::Display {
    let [_, indices] = split(model, nonterminal, places);
    labelled(&model.nonterminals[nonterminal].name, indices)
}

fn labelled(name: &str, indices: &[usize]) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_str(name)?;
        for (at, index) in indices.iter().enumerate() {
            write!(f, "{}{index}", if at > 0 { "," } else { "[" })?;
        }
        f.write_str(if indices.is_empty() { "" } else { "]" })
    })
}

impl<'i, G: Grammar> Item<'i, G> {
    /// The item that an instance with these places builds.
    pub(super) fn new(
        model: &'i Model,
        objects: &'i [G::Object],
        nonterminal: NonterminalId,
        places: &'i [usize],
    ) -> Self {
        let object = objects.get(places[0]).filter(|_| model.language == Language::Custom);
        let [places, indices] = split(model, nonterminal, places);
        Self { model, object, nonterminal, covered: Covered::Borrowed(places), indices }
    }

    pub(super) fn used(
        model: &'i Model,
        Used { nonterminal, spans, indices, .. }: Used<'i>,
    ) -> Self {
        Self { model, object: None, nonterminal, covered: Covered::Spans(spans), indices }
    }

    /// The item with this key, and this object in a user's language.
    pub(crate) fn alone(
        model: &'i Model,
        object: Option<&'i G::Object>,
        nonterminal: NonterminalId,
        key: &'i [usize],
    ) -> Self {
        Self { object, ..Self::new(model, &[], nonterminal, key) }
    }

    pub(super) fn of(
        subject: &'i ParsedInput<'_, G>,
        nonterminal: NonterminalId,
        places: &'i [usize],
    ) -> Self {
        Self::new(subject.grammar.model(), &subject.objects, nonterminal, places)
    }

    /// The name of the nonterminal.
    pub fn nonterminal(self) -> &'i str {
        &self.model.nonterminals[self.nonterminal].name
    }

    /// Which member of a family it is. Any other nonterminal has no indices.
    ///
    /// ```
    /// # use wrtg::*;
    /// wrtg! {
    ///     grammar Parity for [usize] {
    ///         Whole -> Total[_];
    ///         Total[odd in 0..2] -> nil() if odd == 0 | add(Total[(odd + x) % 2], x: _);
    ///     }
    /// }
    /// let (_, tree) = Parity.best(Recognize, &[2, 3])?;
    /// assert_eq!(tree.root().children().next().unwrap().item().indices(), [1]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn indices(self) -> &'i [usize] {
        self.indices
    }

    /// Its name and indices.
    pub(super) fn label(self) -> impl fmt::Display {
        labelled(self.nonterminal(), self.indices)
    }

    /// The positions that it covers: one range for each track, or for each component of an LCFRS
    /// or a TAG. In a tree they count nodes in preorder. A user's language has none.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_discodop(
    ///     "S\tVP_2\tN\t010\t1\nVP_2\tV\tPART\t0,1\t1",
    ///     "wake\tV 1\nhim\tN 1\nup\tPART 1",
    ///     "S",
    /// )?;
    /// let (_, tree) = grammar.best(Viterbi, &["wake", "him", "up"])?;
    /// assert!(tree.root().children().next().unwrap().item().spans().eq([0..1, 2..3]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn spans(self) -> impl ExactSizeIterator<Item = Range<usize>> + use<'i, G> {
        let (covered, count) = match self.covered {
            Covered::Borrowed(places) => (self.covered, places.len() / 2),
            Covered::Spans(_) => (self.covered, self.model.tracks),
        };
        (0..count).map(move |at| match covered {
            Covered::Borrowed(places) => places[2 * at]..places[2 * at + 1],
            Covered::Spans(spans) => spans[at][0] as usize..spans[at][1] as usize,
        })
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
        write!(f, "{}[", self.label())?;
        if let Covered::Borrowed([object]) = self.covered {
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
