//! Which slot of a table holds which item.
//!
//! A table's axes are, track by track, the end of the span and, if it is free, the start; then the
//! indices. Slots are numbered in that order, so that items which differ only in the last axis are
//! neighbours. Those form a *row*. The items with one end on the first track form a *column*.
//!
//! ```text
//! all spans of one track          prefixes with an index,       prefixes of two tracks
//!                                 where two columns are alive   in a band
//! end 0  [0]                      even ends  [0 1 2 3 …]        0  [0 1]
//! end 1  [0 1]       ← starts     odd ends   [0 1 2 3 …]        1  [0 1 2]
//! end 2  [0 1 2]                              ↑ indices         2    [1 2 3]   ← second end
//! ```

use super::plan::MOST_INDICES;
use super::window::Window;
use crate::grammar::{MOST_TRACKS, Shape};

/// The number of a slot within its table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct SlotId(usize);

impl SlotId {
    /// The slot with this number.
    #[inline(always)]
    pub(super) const fn new(index: usize) -> Self {
        Self(index)
    }

    /// Its place in the arrays of its table.
    #[inline(always)]
    pub(super) const fn index(self) -> usize {
        self.0
    }
}

/// The spans of a table on one track.
#[derive(Clone, Copy, Debug)]
pub(super) struct TrackSpans {
    pub ends: Window,
    pub starts: Window,
    pub lengths: Window,
    /// The number of ends that have slots, and of the slots for each. A triangle has no height.
    layers: usize,
    height: Option<usize>,
    size: usize,
}

/// The slots before a layer of a triangle. Each layer begins on a multiple of 16, for alignment.
#[inline(always)]
fn triangle(layer: usize) -> usize {
    (layer / 16 + 1).wrapping_mul(16).wrapping_mul(8 * (layer / 16) + layer % 16)
}

impl TrackSpans {
    pub const EMPTY: Self = Self {
        ends: Window::EMPTY,
        starts: Window::EMPTY,
        lengths: Window::EMPTY,
        layers: 0,
        height: Some(0),
        size: 0,
    };

    /// The spans of this `shape` among `tokens`, up to a `longest`.
    #[inline]
    pub fn new(shape: &Shape, tokens: i64, longest: i64) -> Self {
        let [starts, lengths, after] = [shape.before, shape.length, shape.after]
            .map(|bounds| Window::of_bounds(bounds).meet(Window::new(0, tokens)));
        let lengths = lengths.meet(Window::new(0, longest));
        if starts.is_empty() || lengths.is_empty() || after.is_empty() {
            return Self::EMPTY;
        }
        let ends = starts.plus(lengths).meet(Window::at(tokens).minus(after));
        let height = starts.len().min(lengths.len());
        let layers = ends.len();
        let mut plane = Self { ends, starts, lengths, ..Self::EMPTY }.boxed(layers, height);
        // Where each end has one start more than the last, a triangle takes half the room.
        let grows = ends.first == starts.first + lengths.first && 2 * height > layers + 32;
        if grows && plane.size < usize::MAX / 4 {
            (plane.height, plane.size) = (None, triangle(layers));
        }
        plane
    }

    /// The same spans in a box of `layers` with `height` slots each.
    #[inline]
    fn boxed(self, layers: usize, height: usize) -> Self {
        Self { layers, height: Some(height), size: layers.saturating_mul(height), ..self }
    }

    /// The same spans, of which only `layers` ends have slots at a time.
    #[inline]
    fn narrowed(self, layers: usize) -> Self {
        self.boxed(layers, self.starts.len().min(self.lengths.len()))
    }

    /// The starts of the spans with this end.
    #[inline(always)]
    pub fn starts_at(&self, end: i64) -> Window {
        self.starts.meet(Window::at(end).minus(self.lengths))
    }

    #[inline(always)]
    fn offset(&self, layer: usize) -> usize {
        self.height.map_or_else(|| triangle(layer), |height| layer.wrapping_mul(height))
    }

    /// The layer of a slot.
    #[cfg(feature = "alloc")]
    fn layer_of(&self, slot: usize) -> usize {
        match self.height {
            Some(height) => slot / height,
            None => (0..=(2 * slot).isqrt()).rfind(|&layer| triangle(layer) <= slot).unwrap_or(0),
        }
    }
}

/// The second ends that a band leaves for each first one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Diagonals {
    /// The second end minus the first.
    pub window: Window,
    /// The lengths of the tracks. That corner and the opposite one are always held.
    pub corner: [i64; 2],
}

/// The axes of a table.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub(super) planes: [TrackSpans; MOST_TRACKS],
    pub(super) indices: [Window; MOST_INDICES],
    /// The numbers of tracks and of indices, and a bit for each track with a free start.
    pub(super) tracks: usize,
    pub(super) rank: usize,
    pub(super) free_starts: u8,
    /// A column takes the slots of the one whose number has the same bits under this mask.
    pub(super) ring: usize,
    band: Option<Diagonals>,
    /// The slots that the first and the last column have more than the others, to reach a corner.
    lead: usize,
}

impl Layout {
    /// A table that holds every column.
    #[inline]
    pub(super) fn new(planes: &[TrackSpans], indices: &[Window], free_starts: u8) -> Self {
        let mut layout = Self {
            planes: [TrackSpans::EMPTY; MOST_TRACKS],
            indices: [Window::EMPTY; MOST_INDICES],
            tracks: planes.len(),
            rank: indices.len(),
            free_starts,
            ring: usize::MAX,
            band: None,
            lead: 0,
        };
        layout.planes[..planes.len()].copy_from_slice(planes);
        layout.indices[..indices.len()].copy_from_slice(indices);
        layout
    }

    /// Keeps only the current column and `lookback` before it, if that saves room.
    #[inline]
    pub(super) fn roll(&mut self, lookback: usize) {
        // A loop along the columns is quicker where it does not wrap round, so those get room.
        let is_along = self.tracks == 1 && self.rank == 0 && self.free_starts == 0 && lookback > 4;
        let layers = lookback.saturating_add(1).saturating_mul(if is_along { 16 } else { 1 });
        let Some(layers) = layers.checked_next_power_of_two() else { return };
        let rolled = self.planes[0].narrowed(layers);
        if rolled.size < self.planes[0].size {
            (self.planes[0], self.ring) = (rolled, layers - 1);
        }
    }

    /// Keeps only the ends in a band. It comes after [`Self::roll`].
    pub(super) fn confine(&mut self, band: Diagonals) {
        let (whole, width) = (self.planes[1], band.window.len());
        let has_corners =
            band.window.contains(0) && band.window.contains(band.corner[1] - band.corner[0]);
        let can_lead = self.ring == usize::MAX && self.free_starts == 0;
        if width < whole.layers && (has_corners || can_lead) {
            self.planes[1] = whole.narrowed(width.max(1));
            self.lead = if has_corners { 0 } else { whole.size };
        } else {
            self.planes[1] = whole.narrowed(whole.layers);
        }
        self.band = Some(band);
    }

    /// The number of slots, or `usize::MAX` if that is more.
    #[inline]
    pub(super) fn slots(&self) -> usize {
        let planes = self.planes[..self.tracks].iter().map(|plane| plane.size);
        let spans = planes.fold(1, usize::saturating_mul).saturating_add(2 * self.lead);
        self.indices[..self.rank].iter().map(|index| index.len()).fold(spans, usize::saturating_mul)
    }

    /// The greatest number of slots in a column.
    #[inline]
    pub(super) fn slots_in_column(&self) -> usize {
        self.slots() / self.planes[0].layers.max(1)
    }

    /// The number of rows.
    #[inline]
    pub(super) fn rows(&self) -> usize {
        let (last, earlier) = (&self.planes[self.tracks - 1], &self.planes[..self.tracks - 1]);
        let outer = earlier.iter().map(|plane| plane.size).fold(1, usize::saturating_mul);
        match self.rank {
            0 if self.free_starts >> (self.tracks - 1) == 1 => outer.saturating_mul(last.layers),
            0 => outer,
            rank => self.slots() / self.indices[rank - 1].len().max(1),
        }
    }

    /// The greatest number of items in a row.
    #[inline]
    pub(super) fn row_length(&self) -> usize {
        let last = &self.planes[self.tracks - 1];
        match self.rank {
            0 if self.free_starts >> (self.tracks - 1) == 1 => {
                last.starts.len().min(last.lengths.len())
            }
            0 => last.ends.len(),
            rank => self.indices[rank - 1].len(),
        }
    }

    /// The ends on a track, given the end on the first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ends(&self, track: usize, column: i64) -> Window {
        let all = self.planes[track].ends;
        match self.band {
            Some(Diagonals { window, corner }) if track == 1 => {
                let mut near = Window::new(column + window.first, column + window.last).meet(all);
                if column == 0 {
                    near = near.hull(Window::at(0));
                }
                if column == corner[0] {
                    near = near.hull(Window::at(corner[1]));
                }
                near.meet(all)
            }
            _ => all,
        }
    }

    /// The starts on a track, given the end there.
    #[inline(always)]
    pub fn starts(&self, track: usize, end: i64) -> Window {
        self.planes[track].starts_at(end)
    }

    /// The lengths on a track.
    #[inline(always)]
    pub fn lengths(&self, track: usize) -> Window {
        self.planes[track].lengths
    }

    /// The values of an index.
    #[inline(always)]
    pub fn index(&self, index: usize) -> Window {
        self.indices[index]
    }

    /// Begins the address of a row.
    #[inline(always)]
    pub fn address(&self) -> Address<'_> {
        Address { layout: self, slot: 0, is_inside: true, column: 0 }
    }

    /// The row of an item, and its place along that.
    #[inline]
    pub(super) fn locate(&self, spans: &[[i64; 2]], indices: &[usize]) -> (Row, i64) {
        let (mut address, last) = (self.address(), spans.len() - 1);
        for (track, &[start, end]) in spans.iter().enumerate() {
            if track < last || !indices.is_empty() {
                address = address.span(track, start, end);
            } else if self.free_starts >> track == 1 {
                return (address.along_starts(track, end), start);
            } else {
                address.is_inside &= self.starts(track, end).contains(start);
                let row = if track == 0 { address.along_ring() } else { address.along_ends(track) };
                return (row, end);
            }
        }
        let last = indices.len() - 1;
        for (at, &index) in indices[..last].iter().enumerate() {
            address = address.index(at, index as i64);
        }
        (address.along_index(last), indices[last] as i64)
    }

    /// The spans and the indices of a slot, in a table that holds every column.
    #[cfg(feature = "alloc")]
    pub(super) fn item(
        &self,
        SlotId(mut slot): SlotId,
        spans: &mut [[i64; 2]],
        indices: &mut [usize],
    ) {
        for (index, window) in indices.iter_mut().zip(self.indices).rev() {
            *index = (window.first as usize).wrapping_add(slot % window.len());
            slot /= window.len();
        }
        let mut slots = [0; MOST_TRACKS];
        if self.lead > 0 {
            let size = self.planes[1].size;
            slots[0] = (slot.saturating_sub(self.lead) / size).min(self.planes[0].size - 1);
            slots[1] = slot - slots[0] * size - if slots[0] > 0 { self.lead } else { 0 };
        } else {
            for track in (0..self.tracks).rev() {
                slots[track] = slot % self.planes[track].size;
                slot /= self.planes[track].size;
            }
        }
        for (track, plane) in self.planes[..self.tracks].iter().enumerate() {
            let layer = plane.layer_of(slots[track]);
            let end = self.ends(track, spans[0][1]).first + layer as i64;
            let start = plane.starts_at(end).first + (slots[track] - plane.offset(layer)) as i64;
            spans[track] = [start, end];
        }
    }

    /// The layer that a column takes over from an earlier one, if it does.
    #[inline(always)]
    pub(super) fn reused(&self, column: i64) -> Option<usize> {
        let ends = self.planes[0].ends;
        let layer = (column - ends.first) as usize;
        (ends.contains(column) && layer > self.ring).then_some(layer & self.ring)
    }
}

/// The first axes of an item, which lead to a row. Outside the table it leads to an empty one.
#[derive(Clone, Copy)]
pub struct Address<'l> {
    layout: &'l Layout,
    slot: usize,
    is_inside: bool,
    column: i64,
}

/// The slots of the items that differ only in the last axis.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The first slot.
    pub(super) slot: usize,
    /// The last axis of the item there, and the number of items.
    pub(super) first: i64,
    pub(super) len: usize,
    /// The mask of a row whose axis is the column, in a table that keeps only some.
    pub(super) ring: usize,
    /// Its number among the rows.
    pub(super) number: usize,
}

impl Row {
    /// The values of the last axis.
    #[inline(always)]
    pub fn window(self) -> Window {
        Window::new(self.first, self.first + self.len as i64 - 1)
    }

    /// The part of it within a window. One that wraps round is not cut.
    #[inline(always)]
    pub fn within(self, window: Window) -> Self {
        let part = if self.ring == usize::MAX { self.window().meet(window) } else { return self };
        let slot = self.slot.wrapping_add(part.first.wrapping_sub(self.first) as usize);
        Self { slot, first: part.first, len: part.len(), ..self }
    }

    /// The slot of the item at a value of the last axis.
    #[inline(always)]
    pub fn slot(self, at: i64) -> Option<SlotId> {
        let offset = at.wrapping_sub(self.first).cast_unsigned();
        (offset < self.len as u64).then(|| SlotId(self.slot + (offset as usize & self.ring)))
    }
}

/// The rows of a family with one index that differ only in the end on the last track.
#[derive(Clone, Copy, Debug)]
pub struct Rows {
    /// The number of the row with the first end. The others follow it.
    pub(super) first: usize,
    pub(super) ends: Window,
    pub(super) indices: Window,
    /// The mask of a table that keeps only some columns, if the ends are its columns.
    pub(super) ring: usize,
}

impl Rows {
    /// How many there are in memory.
    #[inline(always)]
    pub(super) fn layers(&self) -> usize {
        self.ends.len().min(self.ring.saturating_add(1))
    }

    /// Which of those has this end.
    #[inline(always)]
    pub(super) fn layer(&self, end: i64) -> usize {
        (end - self.ends.first) as usize & self.ring
    }
}

impl Address<'_> {
    /// Notes the end on a track, and gives its layer.
    #[inline(always)]
    fn layer(&mut self, track: usize, end: i64) -> usize {
        let ends = self.layout.ends(track, self.column);
        self.is_inside &= ends.contains(end);
        let layer = end.wrapping_sub(ends.first) as usize;
        if track > 0 {
            return layer;
        }
        self.column = end;
        layer & self.layout.ring
    }

    /// Goes on to the first slot of a track's plane.
    #[inline(always)]
    fn enter(&mut self, track: usize) {
        let lead = if track == 1 && self.slot > 0 { self.layout.lead } else { 0 };
        self.slot = self.slot.wrapping_mul(self.layout.planes[track].size).wrapping_add(lead);
    }

    /// Adds the end on a track whose start is not free.
    #[inline(always)]
    pub fn end(mut self, track: usize, end: i64) -> Self {
        let layer = self.layer(track, end);
        self.enter(track);
        Self { slot: self.slot.wrapping_add(layer), ..self }
    }

    /// Adds the span on a track.
    #[inline(always)]
    pub fn span(mut self, track: usize, start: i64, end: i64) -> Self {
        let (plane, layer) = (&self.layout.planes[track], self.layer(track, end));
        let starts = plane.starts_at(end);
        self.enter(track);
        let offset = plane.offset(layer).wrapping_add((start - starts.first) as usize);
        let is_inside = self.is_inside & starts.contains(start);
        Self { slot: self.slot.wrapping_add(offset), is_inside, ..self }
    }

    /// Adds an index.
    #[inline(always)]
    pub fn index(self, index: usize, value: i64) -> Self {
        let window = self.layout.indices[index];
        let offset = value.wrapping_sub(window.first) as usize;
        let slot = self.slot.wrapping_mul(window.len()).wrapping_add(offset);
        Self { slot, is_inside: self.is_inside & window.contains(value), ..self }
    }

    /// Whether the table has items with these axes.
    #[inline(always)]
    pub fn is_inside(self) -> bool {
        self.is_inside
    }

    #[inline(always)]
    fn row(self, number: usize, window: Window) -> Row {
        let len = if self.is_inside { window.len() } else { 0 };
        Row { slot: self.slot, first: window.first, len, ring: usize::MAX, number }
    }

    /// The row along the ends on the last track.
    #[inline(always)]
    pub fn along_ends(mut self, track: usize) -> Row {
        let number = self.slot;
        self.enter(track);
        self.row(number, self.layout.ends(track, self.column))
    }

    /// The same on the only track, in a table that may keep only some columns.
    #[inline(always)]
    pub fn along_ring(self) -> Row {
        Row { ring: self.layout.ring, ..self.along_ends(0) }
    }

    /// The row along the starts on the last track.
    #[inline(always)]
    pub fn along_starts(mut self, track: usize, end: i64) -> Row {
        let (plane, layer) = (&self.layout.planes[track], self.layer(track, end));
        let number = self.slot.wrapping_mul(plane.layers).wrapping_add(layer);
        self.enter(track);
        self.slot = self.slot.wrapping_add(plane.offset(layer));
        self.row(number, plane.starts_at(end))
    }

    /// The rows for all ends on the last track, in a table with one index.
    #[inline(always)]
    pub fn rows(mut self, track: usize) -> Rows {
        self.enter(track);
        let Self { layout, slot, is_inside, column } = self;
        Rows {
            first: slot,
            ends: if is_inside { layout.ends(track, column) } else { Window::EMPTY },
            indices: layout.indices[0],
            ring: if track == 0 { layout.ring } else { usize::MAX },
        }
    }

    /// The row along the last index.
    #[inline(always)]
    pub fn along_index(self, index: usize) -> Row {
        let window = self.layout.indices[index];
        Self { slot: self.slot.wrapping_mul(window.len()), ..self }.row(self.slot, window)
    }
}
