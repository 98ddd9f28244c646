//! What a user can set on a parser.

use super::{Band, InstructionSet};
use crate::Error;
use core::ops::ControlFlow;

/// How far a parse has come. See `Parser::on_progress`.
///
/// ```
/// # use wrtg::*;
/// use std::ops::ControlFlow;
///
/// let report = |progress: Progress| {
///     if let Some(total) = progress.total {
///         eprintln!("{} of {total}", progress.done);
///     }
///     ControlFlow::Continue(())
/// };
/// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
/// assert_eq!(grammar.parser(Count).on_progress(&report).parse(&["a"; 4]), Ok(5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps done: tiles of a table, or items of a forest.
    pub done: usize,
    /// The steps in all, where that is known beforehand.
    pub total: Option<usize>,
}

/// The callback of `Parser::on_progress`.
pub(crate) type Watcher<'w> = &'w (dyn Fn(Progress) -> ControlFlow<()> + Sync);

#[derive(Clone, Copy)]
pub(crate) struct Settings<'w> {
    pub memory_limit: usize,
    pub round_limit: usize,
    pub instructions: InstructionSet,
    pub watcher: Option<Watcher<'w>>,
    pub band: Option<Band>,
    /// The name of the only engine that may run, if a test has asked for one.
    pub engine: Option<&'static str>,
    /// Whether tiles may run on other threads. Whoever sets it has checked that the grammar, the
    /// algebra, the input and the values may be shared between them.
    #[cfg_attr(not(feature = "rayon"), allow(dead_code))]
    pub threads: bool,
    /// Whether sums over cycles round up instead of down.
    #[cfg_attr(not(feature = "alloc"), allow(dead_code))]
    pub upper_bound: bool,
}

impl Default for Settings<'_> {
    #[inline]
    fn default() -> Self {
        Self {
            memory_limit: usize::try_from(4_u64 << 30).unwrap_or(isize::MAX.unsigned_abs()),
            round_limit: 4096,
            instructions: InstructionSet::detect(),
            watcher: None,
            band: None,
            engine: None,
            threads: false,
            upper_bound: false,
        }
    }
}

impl Settings<'_> {
    /// Tells the watcher, who may cancel.
    #[inline]
    pub fn report(&self, done: usize, total: Option<usize>) -> Result<(), Error> {
        match self.watcher {
            Some(watcher) if watcher(Progress { done, total }).is_break() => {
                Err(Error::Cancelled {})
            }
            _ => Ok(()),
        }
    }
}
