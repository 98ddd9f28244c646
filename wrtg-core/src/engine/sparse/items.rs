//! Giving each item, and each object of a user's language, a number.

use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash, Hasher};
use hashbrown::{DefaultHashBuilder, HashTable};

/// Items by their keys: a state, then their spans or the number of their object, then each
/// index in two halves.
#[derive(Default)]
pub(crate) struct Items {
    /// Where each key ends in `keys`.
    ends: Vec<usize>,
    keys: Vec<u32>,
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl Items {
    pub fn clear(&mut self) {
        self.ends.clear();
        self.keys.clear();
        self.table.clear();
    }

    pub fn bytes(&self) -> usize {
        // Numbers must fit their 32 bits.
        if self.ends.len() >= u32::MAX as usize / 2 {
            usize::MAX / 2
        } else {
            28 * self.ends.len() + 4 * self.keys.len()
        }
    }

    pub fn key(&self, item: usize) -> &[u32] {
        &self.keys[item.checked_sub(1).map_or(0, |last| self.ends[last])..self.ends[item]]
    }

    /// The number of an item, which is new if its key is.
    #[inline]
    pub fn intern(
        &mut self,
        state: usize,
        rest: impl Iterator<Item = usize>,
        indices: impl Iterator<Item = usize>,
    ) -> usize {
        let start = self.keys.len();
        self.keys.push(state as u32);
        self.keys.extend(rest.map(|part| part as u32));
        self.keys.extend(indices.flat_map(|index| [index as u32, (index as u64 >> 32) as u32]));
        let key = &self.keys[start..];
        let short = self.hasher.hash_one(key) as u32;
        // The table keeps half of each hash, so that it can grow without reading a key.
        let spread = |short: u32| u64::from(short) << 32 | u64::from(short);
        let is_same = |entry: &(u32, u32)| entry.1 == short && self.key(entry.0 as usize) == key;
        if let Some(&(item, _)) = self.table.find(spread(short), is_same) {
            self.keys.truncate(start);
            return item as usize;
        }
        self.table
            .insert_unique(spread(short), (self.ends.len() as u32, short), |entry| spread(entry.1));
        self.ends.push(self.keys.len());
        self.ends.len() - 1
    }
}

/// The objects of a user's language.
pub(crate) struct Objects<O> {
    pub list: Vec<O>,
    table: HashTable<(usize, u64)>,
    hasher: DefaultHashBuilder,
    bytes: usize,
}

/// A hasher that counts its bytes: the only measure of an object that its bounds allow.
struct Counting<H>(H, usize);

impl<H: Hasher> Hasher for Counting<H> {
    fn write(&mut self, bytes: &[u8]) {
        self.1 += bytes.len();
        self.0.write(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.finish()
    }
}

impl<O> Default for Objects<O> {
    fn default() -> Self {
        Self {
            list: Vec::new(),
            table: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            bytes: 0,
        }
    }
}

impl<O: Eq + Hash> Objects<O> {
    pub fn clear(&mut self) {
        self.list.clear();
        self.table.clear();
        self.bytes = 0;
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn intern(&mut self, object: O) -> usize {
        let mut hasher = Counting(self.hasher.build_hasher(), 0);
        object.hash(&mut hasher);
        let hash = hasher.finish();
        if let Some(entry) =
            self.table.find(hash, |entry| entry.1 == hash && self.list[entry.0] == object)
        {
            return entry.0;
        }
        self.table.insert_unique(hash, (self.list.len(), hash), |entry| entry.1);
        self.bytes +=
            40 + size_of::<O>() + if core::mem::needs_drop::<O>() { 16 + hasher.1 } else { 0 };
        self.list.push(object);
        self.list.len() - 1
    }
}
