//! Counting the tokens of an input, and decoding its strings to a [`Text`].

use super::{Extent, Grammar, Scene, Text};
use crate::Error;
use crate::grammar::{LONGEST, MOST_TRACKS};
use crate::run::Arena;

/// The number of tokens on a track.
#[inline(always)]
fn count<O>(track: Extent<'_, O>) -> usize {
    match track {
        Extent::Tokens(length) => length,
        Extent::Words(words) => words.len(),
        Extent::Text(text) => text.chars().count(),
        #[cfg(feature = "alloc")]
        Extent::Tree(tree) => tree.len(),
        Extent::Object(_) => 0,
    }
}

/// The number of tokens on each track.
#[inline(always)]
pub(crate) fn lengths<G: Grammar>(input: &G::Input<'_>) -> Result<[usize; MOST_TRACKS], Error> {
    let mut lengths = [0; MOST_TRACKS];
    for (track, length) in lengths.iter_mut().enumerate().take(G::MODEL.tracks) {
        *length = count(G::extent(input, track));
        if *length > LONGEST {
            return Err(Error::Unsupported { reason: "a track may hold at most 2^30 - 1 tokens" });
        }
    }
    Ok(lengths)
}

impl<'s> Text<'s> {
    /// The number of tokens on each track of the input that this was decoded from.
    #[inline(always)]
    pub(crate) fn lengths<G: Grammar>(&self, input: &G::Input<'_>) -> [usize; MOST_TRACKS] {
        let mut lengths = [0; MOST_TRACKS];
        for (track, length) in lengths.iter_mut().enumerate().take(G::MODEL.tracks) {
            *length = match G::extent(input, track) {
                Extent::Text(_) => self.starts[track + 1] - self.starts[track] - 1,
                other => count(other),
            };
        }
        lengths
    }

    /// The bytes that [`Self::decode`] needs.
    #[cfg(feature = "alloc")]
    pub(crate) fn size<G: Grammar>(input: &G::Input<'_>, lengths: &[usize]) -> usize {
        let mut arena = Arena::measuring();
        Text::decode::<G>(input, lengths, &mut arena);
        arena.size()
    }

    /// Decodes the strings of `input`, whose tracks have these `lengths`, into `arena`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn decode<G: Grammar>(
        input: &G::Input<'_>,
        lengths: &[usize],
        arena: &mut Arena<'s>,
    ) -> Self {
        let mut strings = [None; MOST_TRACKS];
        for (track, string) in strings[..G::MODEL.tracks].iter_mut().enumerate() {
            if let Extent::Text(text) = G::extent(input, track) {
                *string = Some(text);
            }
        }
        Self::of_strings(&strings[..G::MODEL.tracks], lengths, arena)
    }

    /// The same, given the string of each track that is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of_strings(strings: &[Option<&str>], lengths: &[usize], arena: &mut Arena<'s>) -> Self {
        let strings = || (0..strings.len()).filter_map(|track| Some((track, strings[track]?)));
        let size = strings().map(|(track, _)| lengths[track] + 1).sum();
        // In ASCII a position is its byte. The room is taken all the same, so that the size of a
        // parse depends only on lengths, but it is never touched.
        let is_ascii = strings().all(|(track, text)| text.len() == lengths[track]);
        let chars = arena.filled(size, '\0');
        let bytes = if is_ascii {
            arena.room::<usize>(size);
            &mut []
        } else {
            arena.filled(size, 0)
        };
        let mut starts = [0; MOST_TRACKS + 1];
        for (track, text) in strings() {
            let (start, end) = (starts[track], starts[track] + lengths[track] + 1);
            starts[track + 1..].fill(end);
            let chars = chars.get_mut(start..end).unwrap_or_default();
            let Some(bytes) = bytes.get_mut(start..end) else {
                chars.iter_mut().zip(text.bytes()).for_each(|(slot, byte)| *slot = byte.into());
                continue;
            };
            let all = text.char_indices().chain([(text.len(), '\0')]);
            for (found, slots) in all.zip(bytes.iter_mut().zip(chars)) {
                (*slots.0, *slots.1) = found;
            }
        }
        Self { chars, bytes, starts }
    }
}

impl<G: Grammar> Scene<'_, '_, G> {
    /// The number of tokens on each track.
    #[inline(always)]
    pub(crate) fn lengths(&self) -> [usize; MOST_TRACKS] {
        self.text.lengths::<G>(self.input)
    }
}
