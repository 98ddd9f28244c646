//! Tracks, and regions of them.

use super::Text;
use core::fmt;
use core::ops::Deref;

/// One track of an input: a slice `[T]`, a `str`, or a `Tree<T>`.
///
/// Name it in bounds, to speak of the type of a track's tokens. It is not for you to implement.
///
/// ```
/// # use wrtg::*;
/// let token: <str as Track>::Token = 'é';
/// ```
pub trait Track {
    /// The type of its tokens: `T`, or `char` for a `str`.
    type Token;

    /// The token at a position. A string finds it in `text`, under its `number`.
    #[doc(hidden)]
    fn token<'s>(&'s self, text: &Text<'s>, number: usize, at: usize) -> &'s Self::Token;
}

/// A track that has [`Region`]s: a slice `[T]` or a `str`.
///
/// Name it in the bounds of a function that takes any region. It is not for you to implement.
///
/// ```
/// # use wrtg::*;
/// /// The token after a region, unless it ends the track.
/// fn next<'a, K: Regions + ?Sized>(region: Region<'a, K>) -> Option<&'a K::Token> {
///     region.track().get(region.end())
/// }
/// ```
pub trait Regions: Track {
    /// The tokens and, for a string, the byte at which each starts.
    #[doc(hidden)]
    fn tokens<'s>(&'s self, text: &Text<'s>, number: usize) -> (&'s [Self::Token], &'s [usize]);
}

impl<T> Track for [T] {
    type Token = T;

    #[inline(always)]
    fn token<'s>(&'s self, _: &Text<'s>, _: usize, at: usize) -> &'s T {
        &self[at]
    }
}

impl<T> Regions for [T] {
    #[inline(always)]
    fn tokens<'s>(&'s self, _: &Text<'s>, _: usize) -> (&'s [T], &'s [usize]) {
        (self, &[])
    }
}

impl Track for str {
    type Token = char;

    #[inline(always)]
    fn token<'s>(&'s self, text: &Text<'s>, number: usize, at: usize) -> &'s char {
        &text.chars[text.starts[number] + at]
    }
}

impl Regions for str {
    #[inline(always)]
    fn tokens<'s>(&'s self, text: &Text<'s>, number: usize) -> (&'s [char], &'s [usize]) {
        let (start, end) = (text.starts[number], text.starts[number + 1]);
        // With no way to panic, a region that nothing reads costs nothing.
        let chars = text.chars.get(start..end.wrapping_sub(1));
        (chars.unwrap_or_default(), text.bytes.get(start..end).unwrap_or_default())
    }
}

/// A stretch of a track `K`, which is `[T]` or `str`. It derefs to the slice of its tokens.
///
/// An operator gets one for each `_{…}` and each string literal in its rule. A guard or a weight
/// also gets one for a nonterminal that it names.
///
/// ```
/// # use wrtg::*;
/// wrtg! {
///     grammar Quoted for str { S -> quote(_{0..}, '<', _{1..}, '>'); }
///     algebra Inner for Quoted -> Max<(usize, usize, String)> {
///         quote(_, _, inner, _) => (inner.start(), inner.end(), inner.as_str().to_string()),
///     }
/// }
/// // Positions count characters, not bytes.
/// assert_eq!(Quoted.parse(Inner, "à <la>"), Ok((3, 5, "la".to_string())));
/// ```
pub struct Region<'a, K: Regions + ?Sized> {
    whole: &'a K,
    tokens: &'a [K::Token],
    bytes: &'a [usize],
    span: [usize; 2],
}

impl<'a, K: Regions + ?Sized> Region<'a, K> {
    #[inline(always)]
    pub(super) fn new(whole: &'a K, text: &Text<'a>, number: usize, span: [usize; 2]) -> Self {
        let (tokens, bytes) = whole.tokens(text, number);
        Self { whole, tokens, bytes, span }
    }

    /// The number of tokens before it.
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.span[0]
    }

    /// The number of tokens before its end.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.span[1]
    }

    /// The number of its tokens.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.end().wrapping_sub(self.start())
    }

    /// Whether it has no token.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The tokens of the whole track, for a look at its neighbours.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let (_, tree) = grammar.best(Viterbi, &["Mary", "sleeps"])?;
    /// let region = tree.subtrees().last().unwrap().region();
    /// assert_eq!(*region, ["sleeps"]);
    /// assert_eq!(region.track()[region.start() - 1], "Mary");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline(always)]
    pub fn track(&self) -> &'a [K::Token] {
        self.tokens
    }
}

impl<'a> Region<'a, str> {
    /// Its text.
    pub fn as_str(&self) -> &'a str {
        let byte = |position| if self.bytes.is_empty() { position } else { self.bytes[position] };
        &self.whole[byte(self.start())..byte(self.end())]
    }
}

impl<K: Regions + ?Sized> Deref for Region<'_, K> {
    type Target = [K::Token];

    #[inline(always)]
    fn deref(&self) -> &[K::Token] {
        &self.tokens[self.start()..self.end()]
    }
}

impl<K: Regions + ?Sized> Clone for Region<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: Regions + ?Sized> Copy for Region<'_, K> {}

impl<K: Regions<Token: fmt::Debug> + ?Sized> fmt::Debug for Region<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{} {:?}", self.start(), self.end(), &**self)
    }
}
