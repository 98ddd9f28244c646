//! The tables of the chart: which slot holds which item.

use super::push::Run;
use super::slots::Store;
use crate::grammar::{Cut, Engine, MOST_TRACKS, Model, Nonterminal, Shape};
use crate::language::Grammar;
use crate::run::Arena;
use core::mem::ManuallyDrop;
use core::ptr::NonNull;

/// The rows of a strip. Tall ones spread the cost of starting a map over more items; but a strip's
/// part of a table should stay in the cache, and `threads` need many strips.
fn strip_height<V>(tokens: usize, threads: bool) -> usize {
    let wanted = tokens / if threads { 12 } else { 3 };
    wanted.min(2048 / size_of::<V>().max(1)).max(128).next_multiple_of(64)
}

/// The spans of a cell, and room for one split.
pub(super) type Places = [usize; 2 * MOST_TRACKS + 1];

/// How the spans of one nonterminal on one track are numbered: column by column, where a column
/// holds the spans with one end.
#[derive(Clone, Copy, Default)]
struct Axis {
    /// With `stride`, the number of the span `0..end`, which may be outside the table.
    origin: usize,
    stride: usize,
    size: usize,
    /// The first end, and the height of a column.
    #[cfg_attr(not(feature = "alloc"), allow(dead_code))]
    columns: (usize, usize),
}

/// The slots before column `end` of a triangle. Each column starts on a multiple of 16.
#[inline(always)]
pub(super) fn triangle(end: usize) -> usize {
    16 * (end / 16 + 1) * (8 * (end / 16) + end % 16)
}

impl Axis {
    fn new(shape: &Shape, tokens: usize) -> Self {
        let Shape { before, length, after } = *shape;
        if shape.is_triangle() {
            let fits = (tokens + 32).checked_mul(tokens + 32).is_some();
            return Self {
                size: if fits { triangle(tokens + 1) } else { usize::MAX },
                ..Self::default()
            };
        }
        let ends = before.then(length);
        let first = ends.min.max(tokens.saturating_sub(after.max));
        let last = tokens.checked_sub(after.min).map(|last| last.min(ends.max));
        let Some(last) = last.filter(|&last| first <= last && !length.is_empty()) else {
            return Self::default();
        };
        let longest = length.max.min(tokens);
        let (starts, lengths) = (before.max.min(tokens) - before.min + 1, longest - length.min + 1);
        let height = starts.min(lengths);
        let (stride, shift) = if starts == height {
            (height, before.min.wrapping_neg())
        } else {
            (height - 1, longest)
        };
        let origin = shift.wrapping_sub(first.wrapping_mul(height));
        Self {
            origin,
            stride,
            size: (last - first + 1).saturating_mul(height),
            columns: (first, height),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn number(&self, shape: &Shape, [start, end]: [usize; 2]) -> usize {
        if shape.is_triangle() {
            return triangle(end) + start;
        }
        let stride = if shape.before.is_fixed() { 1 } else { self.stride };
        self.origin.wrapping_add(end.wrapping_mul(stride)).wrapping_add(start)
    }

    #[cfg(feature = "alloc")]
    fn span(&self, shape: &Shape, number: usize) -> [usize; 2] {
        let end = if shape.is_triangle() {
            let estimate = (2 * number).isqrt();
            (0..=estimate).rfind(|&end| triangle(end) <= number).unwrap_or(0)
        } else {
            self.columns.0 + number / self.columns.1
        };
        [number.wrapping_sub(self.number(shape, [0, end])), end]
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Table {
    first: usize,
    axes: [Axis; MOST_TRACKS],
}

/// A table for each nonterminal, of the shape that the analyses found.
pub(crate) struct Chart<'m, V> {
    pub(super) lengths: [usize; MOST_TRACKS],
    pub(super) tables: &'m [Table],
    pub(super) store: Store<'m, V>,
    /// The number of strips in which the first track is swept.
    pub(super) strips: usize,
    /// The rows of each.
    pub(super) height: usize,
    /// One for each strip, rule that pushes, and column.
    pub(super) runs: NonNull<Run>,
    /// For each strip, room for the places of any rule.
    spare: (NonNull<usize>, usize),
}

impl<'m, V> Chart<'m, V> {
    /// An empty chart for tracks of these `lengths`, to be filled by one thread or several `threads`.
    pub fn new(
        model: &Model,
        lengths: [usize; MOST_TRACKS],
        threads: bool,
        arena: &mut Arena<'m>,
    ) -> Self {
        let height = strip_height::<V>(lengths[0], threads);
        let tables = arena.filled(model.nonterminals.len(), Table::default());
        let (mut slots, mut strips, mut places) = (0_usize, 1, 0);
        for (at, nonterminal) in model.nonterminals.iter().enumerate() {
            let mut table = Table { first: slots, ..Table::default() };
            let mut size = 1_usize;
            for (track, shape) in nonterminal.shapes.iter().enumerate() {
                if !shape.before.is_empty() {
                    table.axes[track] = Axis::new(shape, lengths[track]);
                    if track == 0 && shape.is_triangle() {
                        strips = (lengths[0] + 1).div_ceil(height);
                    }
                }
                size = size.saturating_mul(table.axes[track].size);
            }
            slots = slots.saturating_add(size).checked_next_multiple_of(16).unwrap_or(usize::MAX);
            places =
                nonterminal.rules.iter().fold(places, |most, &r| most.max(model.rules[r].places()));
            tables.get_mut(at).into_iter().for_each(|slot| *slot = table);
        }
        let streams =
            if model.schedule.engine == Engine::Chart { model.schedule.streams } else { 0 };
        let runs = arena.take(streams.saturating_mul(strips).saturating_mul(lengths[0] + 1));
        let spare = (NonNull::from(arena.filled(strips * places, 0_usize)).cast(), places);
        Self { lengths, tables, store: Store::new(arena, slots, true), strips, height, runs, spare }
    }

    /// A second handle on the same slots, through these `tables`, which are its own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn view<'v>(&'v self, tables: &'v [Table]) -> ManuallyDrop<Chart<'v, V>> {
        let (store, Self { lengths, strips, height, runs, spare, .. }) = (self.store.view(), self);
        let store = ManuallyDrop::into_inner(store);
        ManuallyDrop::new(Chart {
            lengths: *lengths,
            tables,
            store,
            strips: *strips,
            height: *height,
            runs: *runs,
            spare: *spare,
        })
    }

    /// A span in the other coordinates: the sweep's for the input's, and the reverse.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn mirror<G: Grammar>(&self, track: usize, [start, end]: [usize; 2]) -> [usize; 2] {
        let tokens = self.lengths[track];
        if G::MODEL.schedule.mirrored[track] {
            [tokens - end, tokens - start]
        } else {
            [start, end]
        }
    }

    /// Whether a nonterminal has a slot for the spans in `places`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn holds<G: Grammar>(&self, nonterminal: &Nonterminal, places: &[usize]) -> bool {
        let mut holds = true;
        for track in 0..G::MODEL.tracks {
            let [start, end] = self.mirror::<G>(track, [places[2 * track], places[2 * track + 1]]);
            let Shape { before, length, after } = nonterminal.shapes[track];
            holds &= before.contains(start)
                & length.contains(end - start)
                & after.contains(self.lengths[track] - end);
        }
        holds
    }

    /// The slot of a nonterminal that [holds](Self::holds) these spans, one for each track, in the
    /// coordinates of the sweep. Slots in a column are neighbours, also outside of the table.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn slot_of<G: Grammar>(
        &self,
        nonterminal: usize,
        spans: impl AsRef<[[usize; 2]]>,
    ) -> usize {
        let shapes = &G::MODEL.nonterminals[nonterminal].shapes;
        // SAFETY: there is a table for each nonterminal, and the line above has checked the index.
        let table = unsafe { self.tables.get_unchecked(nonterminal) };
        let mut slot = 0;
        for (track, &span) in spans.as_ref().iter().enumerate().take(G::MODEL.tracks) {
            slot = slot * table.axes[track].size + table.axes[track].number(&shapes[track], span);
        }
        table.first.wrapping_add(slot)
    }

    /// The slot of a nonterminal that holds the spans in `places`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn slot<G: Grammar>(&self, nonterminal: usize, places: &[usize]) -> usize {
        let mut spans = [[0; 2]; MOST_TRACKS];
        for track in 0..G::MODEL.tracks {
            spans[track] = self.mirror::<G>(track, [places[2 * track], places[2 * track + 1]]);
        }
        self.slot_of::<G>(nonterminal, &spans)
    }

    /// The slot of a child of the instance at `places`. The shapes are made so that it has one if
    /// its parent does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn child_slot<G: Grammar>(
        &self,
        nonterminal: usize,
        cuts: &[Cut],
        places: &[usize],
    ) -> usize {
        let mut own = [0; 2 * MOST_TRACKS];
        for at in 0..2 * G::MODEL.tracks {
            own[at] = cuts[at].at(places);
        }
        self.slot::<G>(nonterminal, &own)
    }

    /// The nonterminal and the spans of a slot.
    #[cfg(feature = "alloc")]
    pub(super) fn item<G: Grammar>(&self, slot: usize) -> (usize, Places) {
        let nonterminal = self.tables.partition_point(|table| table.first <= slot) - 1;
        let (table, mut places) = (&self.tables[nonterminal], Places::default());
        let mut rest = slot - table.first;
        for (track, shape) in G::MODEL.nonterminals[nonterminal].shapes.iter().enumerate().rev() {
            let axis = &table.axes[track];
            let span = self.mirror::<G>(track, axis.span(shape, rest % axis.size));
            places[2 * track..][..2].copy_from_slice(&span);
            rest /= axis.size;
        }
        (nonterminal, places)
    }

    /// Room for the places of any rule.
    ///
    /// # Safety
    /// The strip exists, and its room is not in use.
    #[allow(clippy::mut_from_ref)]
    pub(super) unsafe fn spare(&self, strip: usize) -> &mut [usize] {
        let (start, len) = self.spare;
        // SAFETY: the caller's.
        unsafe { core::slice::from_raw_parts_mut(start.as_ptr().add(strip * len), len) }
    }
}
