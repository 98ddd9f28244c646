//! A hash table that only numbers things, which are stored elsewhere.
//!
//! Looking things up is most of the sparse engine's time, and most of that is waiting for memory. So
//! an entry is four bytes, and a caller announces a batch of things before it looks them up, which
//! lets the waits overlap. General hash tables have no way to do that.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};
use hashbrown::DefaultHashBuilder;

/// How many things are announced before they are looked up, unless there are no more.
pub(super) const BATCH: usize = 64;

/// Open addressing with linear probing, at most half full.
#[derive(Default)]
pub(super) struct Numbering {
    /// Of `2^k` entries, each is 0, or has a number plus one in its `k` low bits and some of the hash
    /// in the others.
    entries: Vec<u32>,
    count: usize,
    hasher: DefaultHashBuilder,
}

impl Numbering {
    /// Forgets all, and keeps room for as many again.
    pub fn clear(&mut self) {
        self.reset(self.count);
        self.count = 0;
    }

    /// Makes the table empty, and large enough for `count` things.
    fn reset(&mut self, count: usize) {
        self.entries.clear();
        self.entries.resize((2 * count).max(4 * BATCH).next_power_of_two(), 0);
    }

    /// The number of things.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    /// The hash of a thing. It starts to fetch the entry that a look-up will need.
    #[inline(always)]
    pub fn announce(&self, thing: impl Hash) -> u64 {
        let hash = self.hasher.hash_one(thing);
        core::hint::black_box(self.entries[hash as usize & (self.entries.len() - 1)]);
        hash
    }

    /// Makes room for `more` things. `thing` gives one that has a number.
    #[inline(always)]
    pub fn reserve<T: Hash>(&mut self, more: usize, thing: impl Fn(usize) -> T) {
        if 2 * (self.count + more) > self.entries.len() {
            self.grow(more, thing);
        }
    }

    #[cold]
    fn grow<T: Hash>(&mut self, more: usize, thing: impl Fn(usize) -> T) {
        let count = core::mem::take(&mut self.count);
        self.reset(count + more);
        for first in (0..count).step_by(BATCH) {
            let mut hashes = [0; BATCH];
            let hashes = &mut hashes[..BATCH.min(count - first)];
            for (at, hash) in hashes.iter_mut().enumerate() {
                *hash = self.announce(thing(first + at));
            }
            hashes.iter().for_each(|&hash| _ = self.number(hash, |_| false));
        }
    }

    /// The number of the thing with this hash, as `is_it` tells; or else `Err` with the next number,
    /// which it now has. There must be room for it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn number(&mut self, hash: u64, is_it: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let mask = self.entries.len() - 1;
        let (mut at, tag) = (hash as usize & mask, (hash >> 32) as u32 & !(mask as u32));
        loop {
            let entry = self.entries[at];
            if entry == 0 {
                self.count += 1;
                self.entries[at] = tag | self.count as u32;
                return Err(self.count - 1);
            }
            let number = (entry ^ tag) as usize;
            if number <= mask && is_it(number - 1) {
                return Ok(number - 1);
            }
            at = (at + 1) & mask;
        }
    }
}
