//! What can end a run from within: memory past the limit, and an overflow in checked arithmetic.

use crate::Error;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// The error of a `#[checked]` algebra.
pub(crate) const OVERFLOW: Error = Error::overflow("give the checked algebra a wider type");

/// The bytes that a parse holds, and may hold. Once past its limit it stays there.
#[derive(Debug)]
pub struct Meter {
    limit: usize,
    used: AtomicUsize,
    /// The bytes asked for when the limit was passed, or 0.
    refused: AtomicUsize,
    overflowed: AtomicBool,
}

impl Meter {
    pub(crate) const fn new(limit: usize) -> Self {
        let (used, refused) = (AtomicUsize::new(0), AtomicUsize::new(0));
        Self { limit, used, refused, overflowed: AtomicBool::new(false) }
    }

    /// Makes the parse fail, since checked arithmetic has overflowed.
    #[inline]
    pub(crate) fn overflow(&self) {
        self.overflowed.store(true, Relaxed);
    }

    /// Whether it has.
    #[inline]
    pub(crate) fn has_overflowed(&self) -> bool {
        self.overflowed.load(Relaxed)
    }

    /// The bytes that are held.
    #[inline]
    pub(crate) fn held(&self) -> usize {
        self.used.load(Relaxed)
    }

    /// Goes back to holding `bytes`, after an engine has given up.
    #[inline]
    pub(crate) fn rewind(&self, bytes: usize) {
        self.used.store(bytes, Relaxed);
        self.refused.store(0, Relaxed);
    }

    /// Whether `bytes` more would fit. If not, the parse fails.
    #[inline]
    pub(crate) fn fits(&self, bytes: usize) -> bool {
        let needed = self.used.load(Relaxed).saturating_add(bytes);
        if needed > self.limit {
            self.refused.store(needed, Relaxed);
        }
        needed <= self.limit
    }

    /// Counts `bytes` as held, before any second thread runs.
    #[inline]
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Error> {
        if self.fits(bytes) {
            self.used.store(self.used.load(Relaxed) + bytes, Relaxed);
        }
        self.check()
    }

    /// Counts a value of `old` bytes as replaced by one of `new`.
    #[inline]
    pub(crate) fn exchange(&self, old: usize, new: usize) {
        if old != new {
            let change = new.wrapping_sub(old);
            #[cfg(feature = "rayon")]
            self.used.fetch_add(change, Relaxed);
            #[cfg(not(feature = "rayon"))]
            self.used.store(self.used.load(Relaxed).wrapping_add(change), Relaxed);
            self.fits(0);
        }
    }

    /// Whether the limit was passed.
    #[inline]
    pub(crate) fn is_spent(&self) -> bool {
        self.refused.load(Relaxed) != 0
    }

    /// The error, if the limit was passed or a number has overflowed.
    #[inline]
    pub(crate) fn check(&self) -> Result<(), Error> {
        match self.refused.load(Relaxed) {
            0 if self.has_overflowed() => Err(OVERFLOW),
            0 => Ok(()),
            needed => Err(Error::TooLarge { needed, limit: self.limit }),
        }
    }

    /// The error, if `bytes` more would not fit.
    #[cfg(feature = "alloc")]
    pub(crate) fn allow(&self, bytes: usize) -> Result<(), Error> {
        self.fits(bytes);
        self.check()
    }
}
