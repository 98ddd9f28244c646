//! The layout of each table, from the plan and from what only the run knows.

use super::layout::{Diagonals, Layout, TrackSpans};
use super::plan::{DensePlan, MOST_INDICES, MOST_SWEPT};
use super::window::Window;
use crate::fixpoint::Job;
use crate::grammar::{Bounds, Interval, MOST_TRACKS, NonterminalId, Piece, PieceSymbol, Rule};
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

/// The rules that can take part in a derivation.
fn rules<G: Grammar>() -> impl Iterator<Item = &'static Rule> {
    G::MODEL.nonterminals.iter().flat_map(|n| n.rules.iter()).map(|&rule| &G::MODEL.rules[rule])
}

/// The nonterminal that covers a piece, if one does.
fn child(rule: &Rule, piece: &Piece) -> Option<NonterminalId> {
    match piece.symbol {
        PieceSymbol::Child(child, _) => Some(rule.children[child].nonterminal),
        _ => None,
    }
}

/// A band in the coordinates of the sweep, unless one track is mirrored and the other is not.
pub(super) fn diagonals<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    plan: &DensePlan,
) -> Option<Diagonals> {
    let band = job.settings.band.filter(|_| G::MODEL.tracks == 2)?;
    let [n, m, ..] = job.scene.lengths().map(|tokens| tokens as i64);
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
        let tokens = job.scene.lengths().map(|tokens| tokens as i64);
        let mut sizes = Self { job, plan, tokens, longest: None };
        if const { G::MODEL.ranges > 0 && G::MODEL.nonterminals.as_slice().len() <= MOST_SWEPT }
            && rules::<G>().any(|rule| rule.pieces.iter().any(|piece| piece.range.is_some()))
        {
            sizes.longest = Some(core::array::from_fn(|track| sizes.longest_on(track)));
        }
        sizes
    }

    /// The greatest length of a piece by itself.
    fn most(&self, piece: &Piece) -> i64 {
        let range = piece.range.map_or(Interval::ALL, |range| self.job.scene.grammar.range(range));
        Window::of_bounds(piece.length).last.min(Window::of_lengths(range).last).max(0)
    }

    /// The longest item of each nonterminal: no longer than its parents allow, nor than its rules
    /// can make it.
    fn longest_on(&self, track: usize) -> [i64; MOST_SWEPT] {
        let (mut longest, count) = ([0; MOST_SWEPT], G::MODEL.nonterminals.len());
        if track >= G::MODEL.tracks {
            return longest;
        }
        let pieces = |rule: &'static Rule| rule.pieces.iter().filter(move |p| p.component == track);
        longest[G::MODEL.start] = self.tokens[track];
        for _ in 0..count {
            for rule in rules::<G>() {
                for (piece, child) in pieces(rule).filter_map(|p| Some((p, child(rule, p)?))) {
                    longest[child] = longest[child].max(longest[rule.lhs].min(self.most(piece)));
                }
            }
        }
        for _ in 0..count {
            for (at, nonterminal) in G::MODEL.nonterminals.iter().enumerate() {
                let rules = nonterminal.rules.iter().map(|&rule| &G::MODEL.rules[rule]);
                let made = rules.map(|rule| self.total(rule, pieces(rule), &longest)).max();
                longest[at] = longest[at].min(made.unwrap_or(0));
            }
        }
        longest
    }

    /// The greatest length of some pieces together.
    fn total<'p>(
        &self,
        rule: &Rule,
        pieces: impl Iterator<Item = &'p Piece>,
        longest: &[i64],
    ) -> i64 {
        let limit = |piece: &Piece| child(rule, piece).map_or(Window::FAR, |child| longest[child]);
        pieces.map(|piece| self.most(piece).min(limit(piece))).sum()
    }

    /// How many columns back a nonterminal is read, where that depends on lengths that are
    /// expressions.
    fn lookback(&self, table: usize) -> Option<usize> {
        // The tables of the nonterminals come first, under their numbers.
        let nonterminal = NonterminalId::new(table);
        let (longest, mut most) = (&self.longest.as_ref()?[0], 0);
        for rule in rules::<G>() {
            let pieces = &rule.pieces[..rule.pieces.partition_point(|piece| piece.component == 0)];
            for at in (0..pieces.len()).filter(|&at| child(rule, &pieces[at]) == Some(nonterminal))
            {
                let later = if self.plan.mirrored[0] { &pieces[..at] } else { &pieces[at + 1..] };
                most = most.max(self.total(rule, later.iter(), longest).min(longest[rule.lhs]));
            }
        }
        usize::try_from(most).ok().filter(|_| table < G::MODEL.nonterminals.len())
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
