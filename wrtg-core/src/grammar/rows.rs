//! A list whose elements may be built on first use.
//!
//! A rule of the model takes most of a kilobyte, which is fine for ten thousand rules and too much
//! for ten million. A sentence touches few of those, so a huge grammar keeps its rules packed, and
//! builds a row when it is asked for one:
//!
//! ```text
//! pages   [ · | ● | · | · | ● | … ]      one pointer for 64 rows
//!               └─► [ · | · | ● | … ]    one pointer for a row
//!                             └─► the row
//! ```

use crate::list::List;
#[cfg(feature = "alloc")]
use alloc::{borrow::Cow, boxed::Box, sync::Arc, vec::Vec};
use core::fmt;
use core::ops::Deref;
#[cfg(feature = "alloc")]
use once_cell::race::OnceBox;

/// The rules or the nonterminals of a model, or a part of an index of those.
///
/// Asking for a row builds that one at most. Using it as a slice builds them all.
#[derive(Clone)]
pub enum Rows<T: 'static> {
    /// All rows are there.
    Listed(List<T>),
    /// Each is built on first use, and kept.
    #[cfg(feature = "alloc")]
    Lazy(Arc<LazyRows<T>>),
}

impl<T> Rows<T> {
    /// The number of rows.
    #[inline(always)]
    pub fn len(&self) -> usize {
        match self {
            Self::Listed(list) => list.len(),
            #[cfg(feature = "alloc")]
            Self::Lazy(lazy) => lazy.len,
        }
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The row with this number. Those of a model are indexed by their ids instead.
    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &T {
        match self {
            Self::Listed(list) => &list[row],
            #[cfg(feature = "alloc")]
            Self::Lazy(lazy) => lazy.row(row),
        }
    }

    /// The rows of a model that is a constant, for constant expressions.
    #[inline(always)]
    pub const fn as_slice(&self) -> &[T] {
        match self {
            Self::Listed(list) => list.as_slice(),
            #[cfg(feature = "alloc")]
            Self::Lazy(_) => panic!("the rows of a constant model are listed"),
        }
    }
}

impl<T> Deref for Rows<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Self::Listed(list) => list,
            #[cfg(feature = "alloc")]
            Self::Lazy(lazy) => lazy.all(),
        }
    }
}

impl<T: fmt::Debug> fmt::Debug for Rows<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

with_alloc! {
    /// The number of rows in a page.
    const PAGE: usize = 64;

    /// Rows that are built on first use.
    pub struct LazyRows<T> {
        len: usize,
        build: Box<dyn Build<T>>,
        pages: Box<[OnceBox<[OnceBox<T>; PAGE]>]>,
        all: OnceBox<Vec<T>>,
    }

    /// What builds a row from its number. The bounds keep those of a grammar that holds it.
    pub(crate) trait Build<T>: Fn(usize) -> T + Send + Sync + core::panic::RefUnwindSafe {}

    impl<T, F: Fn(usize) -> T + Send + Sync + core::panic::RefUnwindSafe> Build<T> for F {}
}

#[cfg(feature = "alloc")]
impl<T> LazyRows<T> {
    #[inline(never)]
    fn row(&self, row: usize) -> &T {
        assert!(row < self.len, "there is no row {row}");
        let empty = || Box::new([const { OnceBox::new() }; PAGE]);
        let page = self.pages[row / PAGE].get_or_init(empty);
        page[row % PAGE].get_or_init(|| Box::new((self.build)(row)))
    }

    #[cold]
    fn all(&self) -> &[T] {
        self.all.get_or_init(|| Box::new((0..self.len).map(&self.build).collect()))
    }
}

#[cfg(feature = "alloc")]
impl<T> Rows<T> {
    /// So many rows, which `build` makes now or, if `is_lazy`, on first use.
    pub(crate) fn build(len: usize, is_lazy: bool, build: impl Build<T> + 'static) -> Self {
        if !is_lazy {
            return Self::Listed((0..len).map(build).collect());
        }
        let pages = (0..len.div_ceil(PAGE)).map(|_| OnceBox::new()).collect();
        Self::Lazy(Arc::new(LazyRows { len, build: Box::new(build), pages, all: OnceBox::new() }))
    }

    /// Each row in turn, without keeping those that it has to build.
    pub(crate) fn scan(&self) -> impl Iterator<Item = Cow<'_, T>> + Clone
    where
        T: Clone,
    {
        (0..self.len()).map(|row| match self {
            Self::Listed(list) => Cow::Borrowed(&list[row]),
            Self::Lazy(lazy) => Cow::Owned((lazy.build)(row)),
        })
    }
}

#[cfg(feature = "alloc")]
impl<T> From<Vec<T>> for Rows<T> {
    fn from(rows: Vec<T>) -> Self {
        Self::Listed(rows.into())
    }
}
