//! The numbers of items that are found on demand.

use crate::grammar::ItemId;

/// An [`ItemId`] in four bytes. A source counts its items from 0, with few gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PackedItemId(u32);

impl PackedItemId {
    /// How many items a source may number. Near that it reports more bytes than any limit allows.
    pub const MOST: usize = 1 << 29;

    /// In place of a child of an instance: its number has not been looked up yet. It never is if a
    /// child to its left has no derivation.
    pub const UNKNOWN: Self = Self(u32::MAX);

    #[inline(always)]
    pub fn new(number: usize) -> Self {
        Self(number as u32)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn pack(item: ItemId) -> Self {
        Self::new(item.index())
    }

    #[inline(always)]
    pub fn unpack(self) -> ItemId {
        ItemId::new(self.index())
    }
}
