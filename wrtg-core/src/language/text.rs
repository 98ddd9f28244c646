//! Strings decoded to characters, so that a position is an index.

use crate::grammar::MOST_TRACKS;

/// The characters of all `str` tracks of an input, each track followed by one for its end.
#[derive(Clone, Copy, Default)]
pub struct Text<'s> {
    pub(super) chars: &'s [char],
    /// The byte at which each character starts in its string; none if all strings are ASCII.
    pub(super) bytes: &'s [usize],
    /// Where each track starts.
    pub(super) starts: [usize; MOST_TRACKS + 1],
}

impl Text<'_> {
    /// That of an input without strings.
    pub(super) const EMPTY: Self = Self { chars: &[], bytes: &[], starts: [0; MOST_TRACKS + 1] };
}

/// A [`Text`] that outlives its parser.
#[cfg(feature = "alloc")]
pub(crate) struct OwnedText {
    chars: alloc::vec::Vec<char>,
    bytes: alloc::vec::Vec<usize>,
    starts: [usize; MOST_TRACKS + 1],
}

#[cfg(feature = "alloc")]
impl OwnedText {
    pub fn new(text: Text<'_>) -> Self {
        Self { chars: text.chars.into(), bytes: text.bytes.into(), starts: text.starts }
    }

    pub fn get(&self) -> Text<'_> {
        Text { chars: &self.chars, bytes: &self.bytes, starts: self.starts }
    }
}
