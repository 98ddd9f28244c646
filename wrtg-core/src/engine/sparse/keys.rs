//! Numbering items by their keys.

use super::numbering::Numbering;
use crate::fixpoint::PackedItemId;
use alloc::vec::Vec;

/// A key is a short list of numbers, packed into as few words as the greatest number of the parse
/// allows.
#[derive(Default)]
pub(super) struct Keys {
    /// The bits of a number, and the words of a key.
    width: u32,
    words: usize,
    keys: Vec<u64>,
    numbering: Numbering,
    /// The keys that wait for their numbers, each followed by its hash.
    wanted: Vec<u64>,
}

impl Keys {
    /// Starts on keys of at most `length` numbers, none of them above `greatest`.
    pub fn start(&mut self, length: usize, greatest: usize) {
        self.width = greatest.max(1).ilog2() + 1;
        self.words = length.div_ceil((u64::BITS / self.width) as usize);
        self.keys.clear();
        self.wanted.clear();
        self.numbering.clear();
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.numbering.len()
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        match self.len() {
            PackedItemId::MOST.. => usize::MAX / 2,
            _ => self.numbering.bytes() + size_of_val(&self.keys[..]),
        }
    }

    /// The numbers in the key of an item. It must not be asked for more than a key has.
    #[inline]
    pub fn key(&self, item: PackedItemId) -> impl Iterator<Item = usize> {
        let (mut word, mut shift) = (item.index() * self.words, 0);
        core::iter::repeat_with(move || {
            if shift + self.width > u64::BITS {
                (word, shift) = (word + 1, 0);
            }
            let number = self.keys[word] >> shift & u64::MAX >> (u64::BITS - self.width);
            shift += self.width;
            number as usize
        })
    }

    /// Announces the key that is `state` and then `rest`, for [`Self::number_wanted`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn want(&mut self, state: usize, rest: impl Iterator<Item = usize>) {
        let (start, mut word, mut shift) = (self.wanted.len(), state as u64, self.width);
        for number in rest {
            if shift + self.width > u64::BITS {
                self.wanted.push(word);
                (word, shift) = (0, 0);
            }
            word |= (number as u64) << shift;
            shift += self.width;
        }
        if self.words == 1 {
            return self.wanted.extend([word, self.numbering.announce(word)]);
        }
        self.wanted.push(word);
        self.wanted.resize(start + self.words, 0);
        self.wanted.push(self.numbering.announce(&self.wanted[start..]));
    }

    /// Hands `found` the number of each key that was announced, in order. An unknown key gets the
    /// next number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn number_wanted(&mut self, mut found: impl FnMut(PackedItemId)) {
        let Self { words, keys, numbering, wanted, .. } = self;
        if *words == 1 {
            numbering.reserve(wanted.len() / 2, |item| keys[item]);
            for &[key, hash] in wanted.as_chunks().0 {
                let number = numbering.number(hash, |item| keys[item] == key);
                found(PackedItemId::new(number.unwrap_or_else(|new| {
                    keys.push(key);
                    new
                })));
            }
        } else {
            numbering.reserve(wanted.len() / 3, |item| &keys[item * *words..][..*words]);
            for entry in wanted.chunks(*words + 1) {
                let (key, hash) = (&entry[..*words], entry[*words]);
                let is_it =
                    |item: usize| keys[item * *words..].iter().zip(key).all(|(a, b)| a == b);
                found(PackedItemId::new(numbering.number(hash, is_it).unwrap_or_else(|new| {
                    keys.extend_from_slice(key);
                    new
                })));
            }
        }
        wanted.clear();
    }

    /// The number of one key, while no other is announced.
    #[inline(always)]
    pub fn number(&mut self, state: usize, rest: impl Iterator<Item = usize>) -> PackedItemId {
        let mut number = PackedItemId::UNKNOWN;
        self.want(state, rest);
        self.number_wanted(|item| number = item);
        number
    }
}
