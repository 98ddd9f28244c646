//! Going through the cells of a column, and through the items of a table in a cell.
//!
//! A *cell* is a span on each track. Track by track, the ends go up and for each end the starts go
//! down, so that a cell comes after all that lie within it.

use super::chart::CellSpans;
use super::layout::Layout;
use super::plan::MOST_INDICES;
use super::table::Table;
use super::window::Window;

impl Layout {
    /// Whether the table has items with these spans on the first tracks.
    #[inline]
    pub(super) fn holds(&self, spans: &[[i64; 2]]) -> bool {
        spans.iter().enumerate().all(|(track, &[start, end])| {
            self.ends(track, spans[0][1]).contains(end) && self.starts(track, end).contains(start)
        })
    }

    /// The number of its items in one cell.
    pub(super) fn members(&self) -> usize {
        self.indices[..self.rank].iter().map(|index| index.len()).fold(1, usize::saturating_mul)
    }

    /// The indices of the item with this number in its cell.
    #[inline]
    pub(super) fn member(&self, mut number: usize) -> [usize; MOST_INDICES] {
        let mut indices = [0; MOST_INDICES];
        for at in (0..self.rank).rev() {
            let window = self.indices[at];
            indices[at] = (window.first as usize).wrapping_add(number % window.len());
            number /= window.len();
        }
        indices
    }
}

/// A walk through the cells of one column in which some table has items.
pub(super) struct CellWalk {
    spans: CellSpans,
    tracks: usize,
    has_begun: bool,
}

impl CellWalk {
    pub fn new(tracks: usize, column: i64) -> Self {
        let mut spans = CellSpans::default();
        spans[0] = [column + 1, column];
        Self { spans, tracks, has_begun: false }
    }

    /// The next cell.
    pub fn next<V>(&mut self, tables: &[Table<'_, V>]) -> Option<CellSpans> {
        let mut track = if self.has_begun { self.tracks - 1 } else { 0 };
        self.has_begun = true;
        loop {
            if !self.advance(track, tables) {
                track = track.checked_sub(1)?;
            } else if track + 1 == self.tracks {
                return Some(self.spans);
            } else {
                track += 1;
                self.spans[track] = [0, -1];
            }
        }
    }

    /// Moves the span on one track to the next that some table has.
    fn advance<V>(&mut self, track: usize, tables: &[Table<'_, V>]) -> bool {
        let (column, [mut limit, mut end]) = (self.spans[0][1], self.spans[track]);
        let layouts = tables.iter().map(|table| &table.layout);
        let layouts = layouts.filter(|layout| layout.holds(&self.spans[..track]));
        loop {
            let reaching =
                layouts.clone().filter(|layout| layout.ends(track, column).contains(end));
            let starts =
                reaching.map(|layout| layout.starts(track, end).meet(Window::new(0, limit - 1)));
            if let Some(start) = starts.filter(|starts| !starts.is_empty()).map(|s| s.last).max() {
                self.spans[track] = [start, end];
                return true;
            }
            let later = Window::new(end + 1, Window::FAR);
            let ends = layouts.clone().map(|layout| layout.ends(track, column).meet(later));
            match ends.filter(|ends| track > 0 && !ends.is_empty()).map(|ends| ends.first).min() {
                Some(next) => (limit, end) = (next + 1, next),
                None => return false,
            }
        }
    }
}
