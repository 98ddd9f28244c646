//! The expected numbers of items, read where the backward sweep has left them. A list of the items
//! would take longer to write than the parse took.

use super::chart::{CellSpans, Tracks};
use super::layout::Layout;
use super::window::Window;
use crate::fixpoint::{ItemTables, Used};
use crate::grammar::{MOST_TRACKS, NonterminalId};
use alloc::{boxed::Box, vec::Vec};
use core::ops::Range;

/// The expected number of uses of each item of a parse.
pub(super) struct ItemUses {
    tracks: Tracks,
    /// One for each of the user's nonterminals.
    tables: Vec<UsesOf>,
    /// A number for each slot, one table after the other.
    numbers: Vec<f64>,
}

/// Where those of one nonterminal are.
struct UsesOf {
    layout: Layout,
    numbers: Range<usize>,
    /// The indices of the items in a cell, one item after the other.
    indices: Vec<usize>,
}

impl ItemUses {
    /// `numbers` starts with those of the tables that have these `layouts`.
    pub fn new(tracks: Tracks, layouts: Vec<Layout>, mut numbers: Vec<f64>) -> Self {
        let (mut tables, mut end) = (Vec::new(), 0);
        for layout in layouts {
            let members = if layout.slots() == 0 { 0 } else { layout.members() };
            let indices =
                (0..members).flat_map(|at| layout.member(at).into_iter().take(layout.rank));
            tables.push(UsesOf {
                layout,
                numbers: end..end + layout.slots(),
                indices: indices.collect(),
            });
            end += layout.slots();
        }
        numbers.truncate(end);
        Self { tracks, tables, numbers }
    }

    /// The numbers of a table's items with these spans, which lie side by side.
    #[inline]
    fn cell(&self, UsesOf { layout, numbers, indices }: &UsesOf, spans: &[[i64; 2]]) -> &[f64] {
        let (row, at) = layout.locate(spans, &indices[..layout.rank]);
        row.slot(at)
            .map_or(&[], |slot| &self.numbers[numbers.start + slot.index()..][..layout.members()])
    }
}

impl ItemTables for ItemUses {
    fn get(&self, nonterminal: NonterminalId, spans: &[Range<usize>], indices: &[usize]) -> f64 {
        let (table, mut swept) = (&self.tables[nonterminal], CellSpans::default());
        for (track, span) in spans.iter().enumerate() {
            if span.start > span.end || span.end > self.tracks.tokens[track] as usize {
                return 0.0;
            }
            swept[track] = self.tracks.mirror(track, [span.start as i64, span.end as i64]);
        }
        let is_declared =
            |(at, &index): (usize, &usize)| table.layout.index(at).contains(index as i64);
        if !indices.iter().enumerate().all(is_declared) {
            return 0.0;
        }
        let (row, at) = table.layout.locate(&swept[..spans.len()], indices);
        row.slot(at).map_or(0.0, |slot| self.numbers[table.numbers.start + slot.index()])
    }

    fn iter(&self) -> Box<dyn ExactSizeIterator<Item = Used<'_>> + Send + Sync + '_> {
        let left = self.numbers.iter().filter(|&&number| number > 0.0).count();
        let (spans, is_fresh) = (CellSpans::default(), true);
        Box::new(UsedItems { uses: self, table: 0, spans, is_fresh, cell: &[], member: 0, left })
    }
}

/// A walk through the items in the order of the input's positions.
struct UsedItems<'u> {
    uses: &'u ItemUses,
    table: usize,
    /// The spans of the cell in the input, unless the table `is_fresh`.
    spans: CellSpans,
    is_fresh: bool,
    /// The numbers of the cell, and how many of them have been passed.
    cell: &'u [f64],
    member: usize,
    /// The items still to come.
    left: usize,
}

impl UsedItems<'_> {
    /// The values in the input that the start (`side` 0) or the end of the span on a track can have,
    /// given all before it. It may hold more.
    fn values(&self, track: usize, side: usize) -> Window {
        let (layout, tracks) = (&self.uses.tables[self.table].layout, &self.uses.tracks);
        let (plane, tokens) = (&layout.planes[track], Window::at(tracks.tokens[track]));
        let ends = layout.ends(track, tracks.mirror(0, self.spans[0])[1]);
        let start = self.spans[track][0];
        // In a mirrored track the input's starts are the sweep's ends, counted from the far side.
        match (tracks.mirrored[track], side) {
            (false, 0) => plane.starts,
            (false, _) => Window::at(start).plus(plane.lengths).meet(ends),
            (true, 0) => tokens.minus(ends),
            (true, _) => tokens.minus(plane.starts_at(tokens.first - start)),
        }
    }

    /// Moves to the next cell of the table, as an odometer does, and says whether there is one.
    fn turn(&mut self) -> bool {
        let digits = 2 * self.uses.tables[self.table].layout.tracks;
        let mut is_reset = core::mem::take(&mut self.is_fresh);
        let mut digit = if is_reset { 0 } else { digits - 1 };
        while digit < digits {
            let values = self.values(digit / 2, digit % 2);
            let value = &mut self.spans[digit / 2][digit % 2];
            *value = if is_reset { values.first } else { *value + 1 };
            is_reset = *value <= values.last;
            match (is_reset, digit) {
                (true, _) => digit += 1,
                (false, 0) => return false,
                (false, _) => digit -= 1,
            }
        }
        true
    }
}

impl<'u> Iterator for UsedItems<'u> {
    type Item = Used<'u>;

    fn next(&mut self) -> Option<Used<'u>> {
        while self.left > 0 {
            let table = self.uses.tables.get(self.table)?;
            let Layout { tracks, rank, .. } = table.layout;
            if let Some(&uses) = self.cell.get(self.member) {
                self.member += 1;
                if uses > 0.0 {
                    self.left -= 1;
                    let spans = self.spans.map(|span| span.map(|position| position as u32));
                    let indices = &table.indices[(self.member - 1) * rank..][..rank];
                    return Some(Used {
                        nonterminal: NonterminalId::new(self.table),
                        spans,
                        indices,
                        uses,
                    });
                }
            } else if !table.numbers.is_empty() && self.turn() {
                let mut swept = [[0; 2]; MOST_TRACKS];
                (0..tracks).for_each(|at| swept[at] = self.uses.tracks.mirror(at, self.spans[at]));
                (self.cell, self.member) = (self.uses.cell(table, &swept[..tracks]), 0);
            } else {
                (self.table, self.is_fresh) = (self.table + 1, true);
            }
        }
        None
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl ExactSizeIterator for UsedItems<'_> {}
