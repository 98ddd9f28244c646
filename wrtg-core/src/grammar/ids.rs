//! The numbers of rules, of nonterminals and of items, as types that cannot be mixed up.
//!
//! Rules and nonterminals are plain `usize` in the public API, in const parameters, and in a
//! grammar that is still being read and checked, before it has a [`Model`](super::Model).

#[cfg(feature = "alloc")]
use alloc::vec::Vec;
use core::fmt;
use core::ops::{Index, IndexMut};

/// Defines ids. Each prints as its number, and indexes slices and vectors.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(transparent)]
        pub struct $name(usize);

        impl $name {
            /// The one with this number.
            #[inline(always)]
            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            /// Its number.
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0
            }

            /// The first `count`, in order.
            #[inline(always)]
            pub fn below(
                count: usize,
            ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                (0..count).map(Self)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(&self.0, f)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(&self.0, f)
            }
        }

        index_by!($name, [T]);
        #[cfg(feature = "alloc")]
        index_by!($name, Vec<T>);
    )+};
}

/// Lets an id index a list that has a `T` for each id.
macro_rules! index_by {
    ($id:ident, $list:ty) => {
        impl<T> Index<$id> for $list {
            type Output = T;

            #[inline(always)]
            fn index(&self, id: $id) -> &T {
                &self[id.0]
            }
        }

        impl<T> IndexMut<$id> for $list {
            #[inline(always)]
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self[id.0]
            }
        }
    };
}

ids! {
    /// A nonterminal, by its place in [`Model::nonterminals`](super::Model::nonterminals).
    NonterminalId;
    /// A rule, by its place in [`Model::rules`](super::Model::rules).
    RuleId;
    /// An item, by the number that its engine has given it. That means nothing in another parse.
    ItemId;
}
