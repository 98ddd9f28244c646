//! The layout of each table, from the plan and from what only the run knows.

use super::layout::{Diagonals, Layout, TrackSpans};
use super::lengths::Lengths;
use super::plan::{DensePlan, MOST_INDICES, MOST_SWEPT};
use super::window::Window;
use crate::fixpoint::Job;
use crate::grammar::{Bounds, MOST_TRACKS};
use crate::language::Grammar;
use crate::weight::Algebra;

/// Which columns the tables hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    /// Those that the generated sweep still reads.
    Swept,
    /// Those that the interpreter still reads.
    Interpreted,
    /// All of the nonterminals' tables.
    All,
    /// All of every table, since threads are at different columns.
    #[cfg_attr(not(feature = "rayon"), expect(dead_code))]
    Shared,
}

/// Lays out the tables of one parse.
pub(super) struct Sizes<'s, 'a, G: Grammar, A: Algebra<G>> {
    job: &'s Job<'s, 'a, G, A>,
    plan: &'static DensePlan,
    tokens: [i64; MOST_TRACKS],
    /// Where lengths are expressions, the longest item of each nonterminal on each track.
    longest: Option<[[i64; MOST_SWEPT]; MOST_TRACKS]>,
}

/// The number of tokens on each track, as coordinates.
#[inline]
pub(super) fn signed(lengths: [usize; MOST_TRACKS]) -> [i64; MOST_TRACKS] {
    lengths.map(|tokens| tokens as i64)
}

/// A band in the coordinates of the sweep, unless one track is mirrored and the other is not.
pub(super) fn diagonals<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    plan: &DensePlan,
) -> Option<Diagonals> {
    let band = job.settings.band.filter(|_| G::MODEL.tracks == 2)?;
    let [n, m, ..] = signed(job.scene.lengths());
    let window = Window::new(band.low as i64, band.high as i64);
    let window = match plan.mirrored {
        [false, false, ..] => window,
        [true, true, ..] => Window::at(m - n).minus(window),
        _ => return None,
    };
    Some(Diagonals { window, corner: [n, m] })
}

impl<'s, 'a, G: Grammar, A: Algebra<G>> Sizes<'s, 'a, G, A> {
    #[inline]
    pub fn new(job: &'s Job<'s, 'a, G, A>, plan: &'static DensePlan) -> Self {
        let tokens = signed(job.scene.lengths());
        let mut sizes = Self { job, plan, tokens, longest: None };
        if const { G::MODEL.ranges > 0 && G::MODEL.nonterminals.as_slice().len() <= MOST_SWEPT } {
            let range = &|range| job.scene.grammar.range(range);
            sizes.longest = Lengths { model: G::MODEL, range }.longest(tokens);
        }
        sizes
    }

    /// How many columns back a table is read, where that depends on lengths that are expressions.
    fn lookback(&self, table: usize) -> Option<usize> {
        let lengths = Lengths { model: G::MODEL, range: &|at| self.job.scene.grammar.range(at) };
        lengths.lookback(table, &self.longest.as_ref()?[0], self.plan.mirrored[0])
    }

    /// The layout of a table.
    #[inline]
    pub fn layout(&self, table: usize, keep: Keep) -> Layout {
        let plan = &self.plan.tables[table];
        let mut planes = [TrackSpans::EMPTY; MOST_TRACKS];
        for track in 0..G::MODEL.tracks {
            let longest = self.longest.as_ref().map_or(Window::FAR, |all| all[track][plan.within]);
            planes[track] = TrackSpans::new(&plan.shapes[track], self.tokens[track], longest);
        }
        let family = &G::MODEL.nonterminals[plan.indices_of];
        let mut indices = [Window::EMPTY; MOST_INDICES];
        for at in 0..if G::MODEL.ranges > 0 { family.indices } else { 0 } {
            let range = self.job.scene.grammar.range(family.first_range + at);
            // A range that is too long for a window is too long for any memory too.
            let is_vast = range.len() as u64 > 1 << 60;
            indices[at] = if is_vast { Window::new(0, 1 << 60) } else { Window::of_indices(range) };
        }
        let band = diagonals(self.job, self.plan).filter(|_| plan.margin != usize::MAX);
        if let Some(band) = band.filter(|_| plan.free_starts == 0) {
            let start = [0, 1].map(|track| planes[track].starts.first);
            let is_allowed = band.window.contains(start[1] - start[0])
                || start == [0, 0]
                || start == band.corner;
            planes[0] = if is_allowed { planes[0] } else { TrackSpans::EMPTY };
        }
        let mut layout =
            Layout::new(&planes[..G::MODEL.tracks], &indices[..family.indices], plan.free_starts);
        let lookback = match keep {
            Keep::Swept => plan.lookback[0],
            Keep::Interpreted => plan.lookback[1],
            Keep::All | Keep::Shared => usize::MAX,
        };
        match lookback {
            Bounds::FINITE => layout.roll(self.lookback(table).unwrap_or(usize::MAX)),
            _ => layout.roll(lookback),
        }
        if let Some(band) = band {
            let margin = plan.margin as i64;
            let window = Window::new(band.window.first - margin, band.window.last + margin);
            layout.confine(Diagonals { window, ..band });
        }
        layout
    }
}
