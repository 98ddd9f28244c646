//! What the planner decides for a grammar, as the macro writes it into a constant.
//!
//! The sweep only grows spans to the right. A grammar that grows them to the left runs *mirrored*,
//! with positions counted from the end of the track. Everything in a plan is in those coordinates.

use crate::grammar::{MOST_TRACKS, NonterminalId, RuleId, Shape};
use crate::weight::Reads;

/// The most indices that a family can have on this engine.
pub const MOST_INDICES: usize = 8;

/// The most rules for which loops are generated. A larger grammar is interpreted.
pub const MOST_SWEPT: usize = 48;

/// The most maps that a sweep can have. Those of the backward sweep are numbered from here on.
pub const MOST_MAPS: usize = 128;

/// The tables of a grammar, and what its generated sweep needs beside them.
#[derive(Debug)]
pub struct DensePlan {
    /// Which tracks run mirrored.
    pub mirrored: [bool; MOST_TRACKS],
    /// A table for each nonterminal, then those that only the sweep has.
    pub tables: &'static [TablePlan],
    /// What must hold of an algebra for this plan to be right for it.
    pub premises: &'static [Premise],
    /// `None` if the grammar can only be interpreted.
    pub sweep: Option<SweepPlan>,
    /// `None` if it has no backward sweep.
    pub backward: Option<SweepPlan>,
}

impl DensePlan {
    /// One of its sweeps.
    pub const fn swept(&self, is_backward: bool) -> Option<&SweepPlan> {
        if is_backward { self.backward.as_ref() } else { self.sweep.as_ref() }
    }
}

/// Something that a plan takes for granted.
#[derive(Clone, Copy, Debug)]
pub enum Premise {
    /// The operators of this rule do not read these pieces, each a bit.
    Unread(RuleId, u64),
    /// The algebra is a semiring, or a pair of such.
    Semiring,
}

/// A table: a box whose axes are the ends, the free starts and the indices of its items.
#[derive(Debug)]
pub struct TablePlan {
    /// Where its items can lie on each track.
    pub shapes: &'static [Shape],
    /// A bit for each track on which an item's start does not follow from its end.
    pub free_starts: u8,
    /// The nonterminal whose indices it has.
    pub indices_of: NonterminalId,
    /// The nonterminal whose items are at least as long as its own.
    pub within: usize,
    /// How many columns before the current one the sweep reads, and how many the interpreter does.
    /// `Bounds::FINITE` and `usize::MAX` mean what they do for a length.
    pub lookback: [usize; 2],
    /// How far outside a band its items can lie; `usize::MAX` if anywhere.
    pub margin: usize,
}

/// What the generated loops need.
#[derive(Debug)]
pub struct SweepPlan {
    /// Whether it keeps items in local variables, and stores only those of the last columns.
    pub has_registers: bool,
    /// Whether it has a second body for the short rows of a family.
    pub has_steady_rows: bool,
    /// Whether it stays within a band.
    pub takes_band: bool,
    /// The statements that run along a row.
    pub maps: &'static [MapPlan],
    /// The parts of weights that are kept.
    pub weights: &'static [WeightPlan],
}

/// A rule as one loop along a row of a table. A position of that loop is a *lane*, and a turn of
/// the loops around it is a *step*.
#[derive(Debug)]
pub struct MapPlan {
    /// The rule, or `None` if the statement only hands values on.
    pub rule: Option<RuleId>,
    /// The table of its left side.
    pub table: usize,
    /// What changes from lane to lane.
    pub along: Reads,
    /// What changes from step to step.
    pub across: Reads,
    /// Whether a row has more than one step.
    pub has_steps: bool,
    /// Whether most lanes are expected to have no instance.
    pub is_sparse: bool,
    /// Whether the guard, and whether the weight, calls or indexes in each lane.
    pub is_opaque: [bool; 2],
    /// Whether a child that moves with the lane is expected to be absent in many.
    pub has_gaps: bool,
    /// Whether nothing has been added to the row before it.
    pub is_first: bool,
    /// Whether it has no test that can differ between lanes.
    pub is_total: bool,
    /// Whether its table has more than one span, so that the same indices come up again.
    pub has_many_spans: bool,
    /// The indices other than the lane, by the numbers of their ranges.
    pub keys: &'static [KeyDigit],
}

/// A part of a weight whose values are kept.
#[derive(Debug)]
pub struct WeightPlan {
    /// The table along whose rows it changes, if it does.
    pub along: Option<usize>,
    /// What else it depends on. `None` if that is a position; then it is kept for one row only.
    pub keys: Option<&'static [KeyDigit]>,
}

/// One digit of the number under which a value is kept.
#[derive(Clone, Copy, Debug)]
pub enum KeyDigit {
    /// A token of the type `u8`.
    Byte,
    /// An index in the range with this number.
    Index(usize),
}
