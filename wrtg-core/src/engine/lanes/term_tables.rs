//! The tables of hoisted terms, as the lanes of a column read them.
//!
//! ```text
//! rows:     [row of the lane][table][lane]     filled when a lane gets its rows
//! columns:  [table][lane]                      filled for each column
//! pairs:    [row of the lane][table][lane]     transposed for each column, from the profile
//! profile:  [line][table][row of the tile]     a line is filled when its token first occurs
//! ```
//!
//! Rows with the same token form a *class*, for which a line is evaluated once. Where all lanes have
//! the same rows, the last two hold only an entry for each class.

use super::hoist::{COLUMNS, PAIRS, ROWS};
use super::raw::{Runs, Strided, transpose};
use super::tabulate::Widths;
use crate::run::Arena;
use crate::run::simd::Simd;
use core::ops::Range;

/// The rows that a transposition may go past the last.
const SPARE_ROWS: usize = 16;
/// The number of codes of tokens.
const CODES: usize = 256;

/// The bytes from one table's stripe to the next: room for the widest entries, in an odd number of
/// cache lines, so that narrow entries do not all fall into the same sets of the cache.
#[inline(always)]
pub(super) const fn pitch(lanes: usize) -> usize {
    8 * lanes + 64
}

/// The size of the tables.
#[derive(Clone, Copy)]
pub(super) struct TableSize {
    pub lanes: usize,
    /// The number of tables on each axis.
    pub counts: [usize; 3],
    pub widths: Widths,
    /// The rows of a lane, and those of a line of the profile.
    pub lane_rows: usize,
    pub line_rows: usize,
    /// The distinct first tracks among the lanes.
    pub owners: usize,
    /// The most lines that are kept for tokens that come again.
    pub kept_lines: usize,
}

pub(super) struct Tables<'m, const L: usize> {
    size: TableSize,
    /// The tables of each axis.
    pub entries: [&'m mut [u8]; 3],
    /// It starts with a line for each lane, for tokens whose lines are not kept.
    profile: &'m mut [u8],
    /// The bytes from one table of a line to the next.
    line_pitch: usize,
    /// For each owner and code, its line, or 0.
    kept: &'m mut [u16],
    next_line: usize,
    /// The class of each row of a line, and the first row of each class.
    classes: &'m mut [u16],
    firsts: &'m mut [u16],
    /// The numbers from 0 to the rows of a lane.
    rows: &'m mut [u16],
    /// The byte at which the line of each lane starts: `L` of these, from `first_lane` on.
    lines: [[u32; L]; 2],
    first_lane: usize,
    /// The first row of each lane in its line.
    pub offsets: [u32; L],
}

impl<'m, const L: usize> Tables<'m, L> {
    pub fn new(arena: &mut Arena<'m>, size: TableSize) -> Self {
        let TableSize { lanes, counts, lane_rows, .. } = size;
        let rows = [lane_rows, 1, lane_rows.next_multiple_of(SPARE_ROWS)];
        let entries = [ROWS, COLUMNS, PAIRS]
            .map(|axis| arena.filled(rows[axis] * counts[axis] * pitch(lanes), 0));
        let widest = size.widths[PAIRS].into_iter().max().map_or(0, usize::from);
        let line_pitch = (size.line_rows + SPARE_ROWS) * widest;
        let profile = arena.filled((lanes + size.kept_lines) * counts[PAIRS] * line_pitch, 0);
        let kept = arena.filled(if counts[PAIRS] > 0 { size.owners * CODES } else { 0 }, 0);
        let mut numbers =
            |count| arena.made(if counts[PAIRS] > 0 { count } else { 0 }, |at| at as u16);
        Self {
            classes: numbers(size.line_rows),
            firsts: numbers(size.line_rows),
            rows: numbers(lane_rows),
            size,
            entries,
            profile,
            line_pitch,
            kept,
            next_line: lanes,
            lines: [[0; L]; 2],
            first_lane: L,
            offsets: [0; L],
        }
    }

    /// Puts rows in one class if they have the same key. Until then each is alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn classify(&mut self, key: impl Fn(usize) -> Option<u64>) {
        // The latest class for each hash of a key. A clash only splits a class.
        let (mut latest, mut count) = ([0_u16; CODES], 0);
        for (row, class) in self.classes.iter_mut().enumerate() {
            let own = key(row);
            let hash = own.map_or(0, |key| {
                key.to_le_bytes()
                    .iter()
                    .rfold(0_u8, |hash, &byte| hash.wrapping_mul(37).wrapping_add(byte))
            });
            let latest = &mut latest[usize::from(hash)];
            if row == 0 || own.is_none() || own != key(self.firsts[usize::from(*latest)].into()) {
                (self.firsts[count], *latest, count) = (row as u16, count as u16, count + 1);
            }
            *class = *latest;
        }
        self.firsts = &mut core::mem::take(&mut self.firsts)[..count];
    }

    /// Whether the lanes have the same rows, so that lines and stripes need only the classes.
    #[inline(always)]
    fn is_by_class(&self) -> bool {
        self.size.lane_rows == self.size.line_rows
    }

    /// For each row of a lane, where its entries are in the tables of pairs.
    #[inline(always)]
    pub fn places(&self) -> &[u16] {
        if self.is_by_class() { self.classes } else { self.rows }
    }

    #[inline(always)]
    fn lines(&mut self) -> &mut [u32] {
        &mut self.lines.as_flattened_mut()[self.first_lane..][..L]
    }

    /// Gives a lane the line for a token of the second track beside this first track. If that is new,
    /// `fill` gets the first row of each class, the bytes from table to table, and those of the line.
    /// Where it cannot be kept, it is the `spare` line, below the number of lanes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load_line(
        &mut self,
        lane: usize,
        (owner, code): (usize, Option<u8>),
        spare: usize,
        fill: impl FnOnce(&[u16], usize, &mut [u8]),
    ) {
        let key = code.map(|code| owner * CODES + usize::from(code));
        let bytes = self.size.counts[PAIRS] * self.line_pitch;
        let mut line = key.map_or(0, |key| usize::from(self.kept[key]));
        if line == 0 {
            line = spare;
            if let Some(key) =
                key.filter(|_| self.next_line < self.size.lanes + self.size.kept_lines)
            {
                (line, self.kept[key]) = (self.next_line, self.next_line as u16);
                self.next_line += 1;
            }
            fill(self.firsts, self.line_pitch, &mut self.profile[line * bytes..][..bytes]);
            self.spread(line * bytes);
        }
        self.lines()[lane] = (line * bytes) as u32;
    }

    /// Gives each row of the line at this byte the entries of its class, if lines have rows.
    #[inline(never)]
    fn spread(&mut self, start: usize) {
        fn spread<const WIDTH: usize>(table: &mut [u8], classes: &[u16]) {
            let entries = &mut table.as_chunks_mut::<WIDTH>().0[..classes.len()];
            // No row has a class with a greater number than its own.
            for (row, &class) in classes.iter().enumerate().rev() {
                entries[row] = entries[usize::from(class)];
            }
        }
        if self.is_by_class() || self.firsts.len() == self.classes.len() {
            return;
        }
        for (at, width) in self.size.widths[PAIRS][..self.size.counts[PAIRS]].iter().enumerate() {
            let table = &mut self.profile[start + at * self.line_pitch..];
            match width {
                0 => {}
                1 => spread::<1>(table, self.classes),
                2 => spread::<2>(table, self.classes),
                4 => spread::<4>(table, self.classes),
                _ => spread::<8>(table, self.classes),
            }
        }
    }

    /// Fills the `count` tables of pairs.
    #[inline(always)]
    pub fn gather(&mut self, simd: Simd, count: usize) {
        let rows = if self.is_by_class() { self.firsts.len() } else { self.size.lane_rows };
        let starts = &self.lines.as_flattened()[self.first_lane..][..L];
        for table in 0..count {
            let bytes = &self.profile[table * self.line_pitch..];
            let runs = Runs { bytes, starts, offsets: &self.offsets };
            let bytes = &mut self.entries[PAIRS][table * pitch(L)..];
            let out = Strided { bytes, pitch: count * pitch(L), rows };
            transpose(simd, self.size.widths[PAIRS][table].into(), &runs, out);
        }
    }

    /// The stripes of an axis, each with the width of its entries.
    fn stripes(&mut self, axis: usize) -> impl Iterator<Item = (&mut [u8], usize)> {
        let widths = self.size.widths[axis][..self.size.counts[axis]].iter().cycle();
        self.entries[axis].chunks_mut(pitch(self.size.lanes)).zip(widths.map(|&width| width.into()))
    }

    /// Hands each lane's column on to the next lane.
    #[inline]
    pub fn shift(&mut self) {
        if self.size.counts[COLUMNS] > 0 {
            for (stripe, width) in self.stripes(COLUMNS) {
                stripe.copy_within(..(L - 1) * width, width);
            }
        }
        if self.first_lane == 0 {
            (self.lines[1], self.first_lane) = (self.lines[0], L);
        }
        self.first_lane -= 1;
    }

    /// Gives each of `lanes` the entries of the lane `model` on an axis.
    pub fn repeat(&mut self, axis: usize, model: usize, lanes: Range<usize>) {
        fn repeat<const WIDTH: usize>(stripe: &mut [u8], model: usize, lanes: Range<usize>) {
            let entries = stripe.as_chunks_mut::<WIDTH>().0;
            let entry = entries[model];
            entries[lanes].fill(entry);
        }
        if axis == PAIRS {
            let line = self.lines()[model];
            return self.lines()[lanes].fill(line);
        }
        for (stripe, width) in self.stripes(axis) {
            match width {
                1 => repeat::<1>(stripe, model, lanes.clone()),
                2 => repeat::<2>(stripe, model, lanes.clone()),
                4 => repeat::<4>(stripe, model, lanes.clone()),
                _ => repeat::<8>(stripe, model, lanes.clone()),
            }
        }
    }
}
