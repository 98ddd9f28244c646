//! Lists and names that the macro writes as constants and a loader builds on the heap.

#[cfg(feature = "alloc")]
use alloc::{string::String, vec::Vec};
use core::fmt;
use core::ops::Deref;

/// A constant or owned slice.
#[derive(Clone)]
pub enum List<T: 'static> {
    /// Written by the macro.
    Static(&'static [T]),
    /// Built at run time.
    #[cfg(feature = "alloc")]
    Owned(Vec<T>),
}

impl<T> List<T> {
    /// The list without elements.
    pub const EMPTY: Self = Self::Static(&[]);

    /// The elements, also in constant expressions.
    #[inline(always)]
    pub const fn as_slice(&self) -> &[T] {
        match self {
            Self::Static(slice) => slice,
            #[cfg(feature = "alloc")]
            Self::Owned(vec) => vec.as_slice(),
        }
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

#[cfg(feature = "alloc")]
impl<T> From<Vec<T>> for List<T> {
    fn from(vec: Vec<T>) -> Self {
        Self::Owned(vec)
    }
}

#[cfg(feature = "alloc")]
impl<T> FromIterator<T> for List<T> {
    fn from_iter<I: IntoIterator<Item = T>>(iter: I) -> Self {
        Self::Owned(iter.into_iter().collect())
    }
}

/// A piece of text in an error or a grammar. It derefs to `str`, and needs no allocator.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
/// let error = grammar.best(Viterbi, &["Kim", "sleeps"]).unwrap_err();
/// let Error::NoParse { unknown_word: Some(name), .. } = error else { panic!() };
/// assert_eq!(&*name, "Kim");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Name(NameText);

#[derive(Clone)]
enum NameText {
    Static(&'static str),
    #[cfg(feature = "alloc")]
    Owned(String),
}

impl Name {
    #[doc(hidden)]
    pub const fn new(text: &'static str) -> Self {
        Self(NameText::Static(text))
    }

    /// The text, also in constant expressions.
    pub(crate) const fn as_str(&self) -> &str {
        match &self.0 {
            NameText::Static(text) => text,
            #[cfg(feature = "alloc")]
            NameText::Owned(text) => text.as_str(),
        }
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Name {}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&**self, f)
    }
}

#[cfg(feature = "alloc")]
impl From<String> for Name {
    fn from(text: String) -> Self {
        Self(NameText::Owned(text))
    }
}
