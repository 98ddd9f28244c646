//! Numbering the objects of a user's language.

use super::numbering::Numbering;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

/// The number of an object.
#[derive(Clone, Copy)]
pub(super) struct ObjectId(pub usize);

/// The objects that deduction has met.
pub(super) struct Objects<O> {
    pub list: Vec<O>,
    numbering: Numbering,
    /// About the memory that they own.
    owned: usize,
    /// The objects that wait for their numbers.
    pub wanted: Vec<Wanted<O>>,
}

/// An object that waits for its number.
pub(super) enum Wanted<O> {
    Known(ObjectId),
    /// With its hash.
    Announced(O, u64),
}

/// A hasher that only counts its bytes: the one measure of an object that its bounds allow.
struct ByteCounter(usize);

impl Hasher for ByteCounter {
    fn write(&mut self, bytes: &[u8]) {
        self.0 += bytes.len();
    }

    fn finish(&self) -> u64 {
        0
    }
}

impl<O> Default for Objects<O> {
    fn default() -> Self {
        Self { list: Vec::new(), numbering: Numbering::default(), owned: 0, wanted: Vec::new() }
    }
}

impl<O: Eq + Hash> Objects<O> {
    pub fn clear(&mut self) {
        self.list.clear();
        self.numbering.clear();
        self.owned = 0;
        self.wanted.clear();
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        size_of_val(&self.list[..]) + self.numbering.bytes() + self.owned
    }

    /// Announces an object, for [`Self::number_wanted`].
    #[inline(always)]
    pub fn want(&mut self, object: O) {
        let hash = self.numbering.announce(&object);
        self.wanted.push(Wanted::Announced(object, hash));
    }

    /// Hands `found` the number of each object that is wanted, in order. An unknown one gets the next
    /// number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn number_wanted(&mut self, mut found: impl FnMut(ObjectId)) {
        let Self { list, numbering, owned, wanted } = self;
        numbering.reserve(wanted.len(), |at| &list[at]);
        for wanted in wanted.drain(..) {
            found(match wanted {
                Wanted::Known(number) => number,
                Wanted::Announced(object, hash) => {
                    let number = numbering.number(hash, |at| list[at] == object);
                    ObjectId(number.unwrap_or_else(|new| {
                        if core::mem::needs_drop::<O>() {
                            let mut measure = ByteCounter(16);
                            object.hash(&mut measure);
                            *owned += measure.0;
                        }
                        list.push(object);
                        new
                    }))
                }
            });
        }
    }
}
