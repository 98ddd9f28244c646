//! What the analyses decide about deduction: the schedule, and the shapes of tables.
//!
//! The sweeps only know how to grow spans to the right. A grammar that grows them to the left
//! runs *mirrored*, with positions counted from the end of the track. Everything here is in
//! those coordinates; places never are.

use super::{Bounds, MOST_TRACKS};

/// How items are deduced.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// Which engine deduces them.
    pub engine: Engine,
    /// Which tracks run mirrored.
    pub mirrored: [bool; MOST_TRACKS],
    /// The spans that the chart visits on each track.
    pub reach: [Reach; MOST_TRACKS],
    /// In the grid, how far back a rule looks on each track.
    pub steps: [usize; 2],
    /// In the grid, the rows and columns before the inner cells.
    pub margins: [usize; 2],
    /// The number of rules that push or gather.
    pub streams: usize,
}

/// An engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Dense tables of any shape.
    Chart,
    /// Prefixes of two tracks, by anti-diagonals.
    Grid,
    /// Items interned from the goal down.
    Forest,
    /// Items found from the words up, through an index of the rules.
    Tables,
}

/// The spans that a nonterminal can cover on one track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// The number of tokens before the span.
    pub before: Bounds,
    /// The number in it.
    pub length: Bounds,
    /// The number after it.
    pub after: Bounds,
}

/// A cover of all shapes on a track. A span is visited if it is below any of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach {
    /// The tokens before it.
    pub before: usize,
    /// The tokens in it.
    pub length: usize,
    /// The tokens after it.
    pub after: usize,
}

/// What is known about the inner cells of a nonterminal in the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fill {
    /// All are derivable.
    Always,
    /// None is.
    Never,
    /// Only the input can tell.
    Open,
    /// It has no cells: it is the start, and gathers the cells of the others.
    Goal,
}

/// How a sweep evaluates a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sweep {
    /// Each item enumerates its instances.
    Pull,
    /// Each right child goes to all items above it in its column, in one map.
    Push(Push),
    /// In the grid: how far back the child lies on each track, and whether the rule can apply in
    /// inner cells.
    Step([usize; 2], bool),
    /// In the grid: each cell of the child goes to the goal.
    Gather(Gather),
}

/// A rule with two nonterminals on one track.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Push {
    /// Its number among the rules that push.
    pub stream: usize,
    /// Which child is on the left.
    pub left: usize,
    /// The tokens before, between and after the children.
    pub gaps: [usize; 3],
    /// The least length of the left child, which has no greatest.
    pub least: usize,
    /// The length of the right child.
    pub right: Bounds,
    /// Whether the left side is early, so that every instance is pushed. Otherwise an item pulls
    /// those of which a child reaches its own row or column.
    pub early: bool,
    /// How far below an item a right child that is pushed to it starts at least.
    pub reach: usize,
}

/// A rule of the goal that has a prefix and what is left of the tracks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gather {
    /// Its number among the rules that gather.
    pub stream: usize,
    /// The length of the prefix on each track.
    pub prefix: [Bounds; 2],
    /// The length of the rest.
    pub rest: [Bounds; 2],
}

impl Shape {
    /// Whether nothing bounds it, so that its table is a triangle.
    #[inline(always)]
    pub const fn is_triangle(&self) -> bool {
        !(self.before.is_bounded() || self.length.is_bounded() || self.after.is_bounded())
    }
}

impl Schedule {
    /// The schedule of an engine that needs no plan.
    pub const fn of(engine: Engine) -> Self {
        Self {
            engine,
            mirrored: [false; MOST_TRACKS],
            reach: [Reach { before: 0, length: 0, after: 0 }; MOST_TRACKS],
            steps: [0; 2],
            margins: [0; 2],
            streams: 0,
        }
    }
}
