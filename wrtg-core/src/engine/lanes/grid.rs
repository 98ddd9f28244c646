//! The cells of one input: which there are, and what each stands for.
//!
//! ```text
//!          0 1 2 3 4 5 6 7 8      f: the frame, where a step may not apply or a value be absent
//!     0    f f f f f f . . .      i: inner cells, where the plan knows both
//!     1    f i i i i i i . .      .: outside the band
//!     2    . i i i i i i i .
//!     3    . . f f f f f f f
//! ```

use super::plan::{LanesPlan, PlaneContent, TwoTracks};
use crate::run::Band;
use core::ops::Range;

/// The value of each plane in one cell.
pub(super) type Cell<V, const N: usize> = [Option<V>; N];

/// A cell without values.
#[inline(always)]
pub(super) fn empty<V, const N: usize>() -> Cell<V, N> {
    core::array::from_fn(
        #[inline(always)]
        |_| None,
    )
}

/// The diagonal `j - i` of a cell.
#[inline(always)]
pub(super) fn diagonal([i, j]: [usize; 2]) -> isize {
    j.cast_signed() - i.cast_signed()
}

/// A rectangle of cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Rectangle {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Rectangle {
    #[inline(always)]
    pub fn new(rows: Range<usize>, columns: Range<usize>) -> Self {
        Self { rows, columns }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty() || self.columns.is_empty()
    }

    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub fn contains(&self, [i, j]: [usize; 2]) -> bool {
        self.rows.contains(&i) && self.columns.contains(&j)
    }

    /// The cells in both.
    #[inline(always)]
    pub fn meet(&self, other: &Self) -> Self {
        Self::new(meet(&self.rows, &other.rows), meet(&self.columns, &other.columns))
    }

    /// Its cells above, left of, right of and below an `inner` rectangle.
    #[inline(always)]
    pub fn around(&self, inner: &Self) -> [Self; 4] {
        [
            Self::new(self.rows.start..inner.rows.start, self.columns.clone()),
            Self::new(inner.rows.clone(), self.columns.start..inner.columns.start),
            Self::new(inner.rows.clone(), inner.columns.end..self.columns.end),
            Self::new(inner.rows.end..self.rows.end, self.columns.clone()),
        ]
    }

    /// The diagonals that cross it.
    #[inline(always)]
    pub fn diagonals(&self) -> Range<isize> {
        diagonal([self.rows.end, self.columns.start + 1])
            ..diagonal([self.rows.start, self.columns.end])
    }
}

/// The numbers in both ranges. If there are none, the result is empty and does not run backwards.
#[inline(always)]
pub(super) fn meet<T: Copy + Ord>(a: &Range<T>, b: &Range<T>) -> Range<T> {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

/// The cells of one input.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    /// The number of tokens on each track, which is also the last cell.
    pub lengths: [usize; 2],
    /// The diagonals in the band. Beside their cells there are the first and the last one.
    pub band: Range<isize>,
}

impl Grid {
    /// With a band, both tracks or neither must be mirrored.
    #[inline(always)]
    pub fn new(plan: &LanesPlan, lengths: [usize; 2], band: Option<Band>) -> Self {
        let all = Self { lengths, band: 0..0 }.whole().diagonals();
        let last = diagonal(lengths);
        let band = match band {
            None => all,
            Some(band) if plan.mirrored[0] => {
                meet(&all, &(last - band.high..(last - band.low).saturating_add(1)))
            }
            Some(band) => meet(&all, &(band.low..band.high + 1)),
        };
        Self { lengths, band }
    }

    #[inline(always)]
    pub fn whole(&self) -> Rectangle {
        Rectangle::new(0..self.lengths[0] + 1, 0..self.lengths[1] + 1)
    }

    /// Whether any cell lies outside the band.
    #[inline(always)]
    pub fn has_band(&self) -> bool {
        self.band != self.whole().diagonals()
    }

    #[inline(always)]
    pub fn is_in_band(&self, cell: [usize; 2]) -> bool {
        self.band.contains(&diagonal(cell))
    }

    /// Whether all cells of a rectangle are in the band.
    #[inline(always)]
    pub fn holds(&self, area: &Rectangle) -> bool {
        self.band.start <= area.diagonals().start && area.diagonals().end <= self.band.end
    }

    /// Whether the first cell lies outside the band, and so is kept apart from the others.
    #[inline(always)]
    pub fn is_origin_apart(&self) -> bool {
        !self.band.contains(&0)
    }

    /// The inner cells, with those outside the band.
    #[inline(always)]
    pub fn inner(&self, plan: &LanesPlan) -> Rectangle {
        let range = |track: usize| {
            // No inner cell has a child that is kept apart.
            let start = plan.leading[track] + usize::from(self.is_origin_apart());
            start..(self.lengths[track] + 1).saturating_sub(plan.trailing[track]).max(start)
        };
        Rectangle::new(range(0), range(1))
    }

    /// The columns of a row that are in the band, with those past the last.
    #[inline(always)]
    pub fn columns(&self, row: usize) -> Range<usize> {
        let column = |diagonal: isize| (row.cast_signed() + diagonal).max(0).cast_unsigned();
        column(self.band.start)..column(self.band.end)
    }

    /// The least rectangle around those cells of `area` that are in the band.
    #[inline]
    pub fn clipped(&self, area: &Rectangle) -> Rectangle {
        if area.is_empty() || self.band.is_empty() {
            return Rectangle::new(0..0, 0..0);
        }
        let Range { start: low, end } = self.band;
        let rows = area.columns.start.saturating_add_signed(1 - end)
            ..area.columns.end.saturating_add_signed(-low);
        let columns = self.columns(area.rows.start).start..self.columns(area.rows.end - 1).end;
        area.meet(&Rectangle::new(rows, columns))
    }

    /// How far back a step that applies can look. It is a constant unless steps are long.
    #[inline(always)]
    pub fn reach(&self, plan: &LanesPlan) -> [usize; 2] {
        let reach = |track: usize| match plan.reach[track] {
            short @ ..=16 => short,
            long => long.min(self.lengths[track] + 1),
        };
        [reach(0), reach(1)]
    }

    /// How many cells of a diagonal a step can reach back over: a power of two.
    #[inline(always)]
    pub fn depth(&self, plan: &LanesPlan) -> usize {
        match plan.reach[0].max(plan.reach[1]) {
            short @ ..=16 => short.next_power_of_two(),
            long => long.min(self.lengths[0].min(self.lengths[1]) + 1).next_power_of_two(),
        }
    }

    /// The diagonals that the cells of `area` read or write.
    #[inline(always)]
    pub fn diagonals_near(&self, plan: &LanesPlan, area: &Rectangle) -> Range<isize> {
        let (own, [up, left]) = (meet(&area.diagonals(), &self.band), self.reach(plan));
        own.start - left.cast_signed()..own.end + up.cast_signed()
    }
}

/// The spans of the items in a cell, on tracks of these lengths.
#[inline(always)]
pub(super) fn spans(plan: &LanesPlan, lengths: [usize; 2], [i, j]: [usize; 2]) -> [usize; 4] {
    let [a, b] = if plan.mirrored[0] { [lengths[0] - i, lengths[0]] } else { [0, i] };
    let [c, d] = if plan.mirrored[1] { [lengths[1] - j, lengths[1]] } else { [0, j] };
    [a, b, c, d]
}

/// The places of the instance of a step in a cell, and room for two splits.
#[inline(always)]
pub(super) fn places<G: TwoTracks>(
    step: usize,
    lengths: [usize; 2],
    cell: [usize; 2],
) -> [usize; 6] {
    let spans = spans(G::PLAN, lengths, cell);
    let PlaneContent::Gathered(rule) = G::PLAN.planes[G::PLAN.steps[step].plane].subject else {
        return [spans[0], spans[1], spans[2], spans[3], 0, 0];
    };
    let mut places = [0, lengths[0], 0, lengths[1], 0, 0];
    if let [child] = G::MODEL.rules.as_slice()[rule.index()].children.as_slice() {
        for (cut, position) in child.cuts.as_slice().iter().zip(spans) {
            if cut.0 >= 4 {
                places[cut.0] = position.wrapping_sub_signed(cut.1);
            }
        }
    }
    places
}

/// Whether a step applies in a cell.
#[inline(always)]
pub(super) fn applies<G: TwoTracks>(step: usize, lengths: [usize; 2], [i, j]: [usize; 2]) -> bool {
    let step = &G::PLAN.steps[step];
    step.before[0].contains(i)
        && step.before[1].contains(j)
        && step.after[0].contains(lengths[0] - i)
        && step.after[1].contains(lengths[1] - j)
}

/// The token that ends the row or the column at this position.
#[inline(always)]
pub(super) fn token_at<T: Copy>(track: &[T], is_mirrored: bool, position: usize) -> T {
    track[if is_mirrored { track.len() - position } else { position - 1 }]
}

/// The tokens in the windows of `count` rows or columns from `first` on.
#[inline(always)]
pub(super) fn tokens<T>(
    track: &[T],
    is_mirrored: bool,
    first: usize,
    count: usize,
    window: usize,
) -> &[T] {
    let length = if window > 0 { count + window - 1 } else { return &[] };
    let start = if is_mirrored { track.len() + window - first - length } else { first - window };
    &track[start..][..length]
}
