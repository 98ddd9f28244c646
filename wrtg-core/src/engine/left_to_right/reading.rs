//! What both recognisers work on, and what they find.

use super::plan::{Dot, DotId, Plan};
use super::tokens::{ClassId, Classes, Tokens};
use crate::Error;
use crate::grammar::Bounds;
use crate::run::{Meter, Settings};
use alloc::vec::Vec;

/// One input of one grammar, and the limits of its parse.
#[derive(Clone, Copy)]
pub(super) struct Task<'r> {
    pub plan: &'r Plan,
    pub tokens: &'r dyn Tokens,
    pub length: usize,
    pub meter: &'r Meter,
    pub settings: &'r Settings<'r>,
}

impl<'r> Task<'r> {
    /// Starts to read it.
    pub fn reading(self, classes: &'r mut Classes) -> Reading<'r> {
        classes.begin(self.plan, self.tokens, self.length);
        let Self { plan, tokens, meter, settings, .. } = self;
        Reading { plan, tokens, classes, budget: Budget::UNLIMITED, meter, settings }
    }
}

/// A [`Task`], with the classes of its tokens.
pub(super) struct Reading<'r> {
    pub plan: &'r Plan,
    pub tokens: &'r dyn Tokens,
    pub classes: &'r mut Classes,
    pub budget: Budget,
    pub meter: &'r Meter,
    pub settings: &'r Settings<'r>,
}

impl Reading<'_> {
    /// The number of tokens.
    #[inline]
    pub fn length(&self) -> usize {
        self.classes.length
    }

    /// The class at a position, which is at most the length.
    #[inline]
    pub fn class(&mut self, position: usize) -> ClassId {
        self.classes.at(self.tokens, position)
    }

    /// The lengths that the symbol after a dot may have.
    #[inline]
    pub fn lengths(&self, dot: &Dot) -> Bounds {
        dot.range.map_or(dot.length, |range| dot.length.meet(self.classes.ranges[range as usize]))
    }

    /// Tells the watcher how far the parse is, and checks that `bytes` fit the memory limit.
    pub fn checkpoint(&self, position: usize, bytes: usize) -> Result<(), Error> {
        self.meter.allow(bytes.saturating_add(self.classes.bytes()))?;
        self.settings.report(position, Some(self.length()))
    }
}

/// The steps that a run may take before it gives up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    /// Those that it has from the start.
    pub initial: u64,
    /// Those that it gains with each token.
    pub per_token: u64,
}

impl Budget {
    pub const UNLIMITED: Self = Self { initial: u64::MAX, per_token: 0 };

    /// The steps that it may have taken at a position.
    pub fn at(self, position: usize) -> u64 {
        self.initial.saturating_add(self.per_token.saturating_mul(position as u64))
    }
}

/// How a recogniser has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The input has a derivation.
    Accepted,
    /// It has none. No derivation of any input starts with the tokens up to and including the one
    /// at this position.
    Rejected(usize),
    /// The recogniser has given up.
    Undecided,
}

/// What could stand at a position.
#[derive(Debug, Default)]
pub(super) struct Expectation {
    pub position: usize,
    /// The dots before the terminals and regions that could.
    pub dots: Vec<DotId>,
    /// Whether the input could end there.
    pub may_end: bool,
}

impl Expectation {
    pub fn is_empty(&self) -> bool {
        self.dots.is_empty() && !self.may_end
    }
}
