//! The tables of hoisted terms, as the lanes of a column read them.
//!
//! ```text
//! rows:     [row of the lane][table][lane]     filled when a lane gets its rows
//! columns:  [table][lane]                      filled for each column
//! pairs:    [row of the lane][table][lane]     transposed for each column, from the profile
//! profile:  [line][table][row of the tile]     a line is filled when its token first occurs
//! ```

use super::hoist::{COLUMNS, PAIRS, ROWS};
use super::raw::{Runs, Strided, transpose};
use super::tabulate::Widths;
use crate::run::Arena;
use crate::run::simd::Simd;
use crate::weight::Stripe;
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
    pub line_pitch: usize,
    /// For each owner and code, its line, or 0.
    kept: &'m mut [u16],
    next_line: usize,
    /// The byte at which the line of each lane starts, and its first row there.
    pub lines: [u32; L],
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
        Self {
            size,
            entries,
            profile,
            line_pitch,
            kept,
            next_line: lanes,
            lines: [0; L],
            offsets: [0; L],
        }
    }

    /// The start of the line for a token of the second track beside this first track, and its bytes if they
    /// have yet to be filled. Where it cannot be kept, it is the `spare` line, below the number of
    /// lanes.
    #[inline(always)]
    pub fn line(
        &mut self,
        owner: usize,
        code: Option<u8>,
        spare: usize,
    ) -> (u32, Option<&mut [u8]>) {
        let (mut line, bytes) = (spare, self.size.counts[PAIRS] * self.line_pitch);
        if let Some(code) = code {
            let kept = &mut self.kept[owner * CODES + usize::from(code)];
            if *kept != 0 {
                return (u32::from(*kept) * bytes as u32, None);
            }
            if self.next_line < self.size.lanes + self.size.kept_lines {
                line = self.next_line;
                *kept = line as u16;
                self.next_line += 1;
            }
        }
        ((line * bytes) as u32, Some(&mut self.profile[line * bytes..][..bytes]))
    }

    /// Fills the `count` tables of pairs.
    #[inline(always)]
    pub fn gather(&mut self, simd: Simd, count: usize) {
        for table in 0..count {
            let (width, mut starts) = (self.size.widths[PAIRS][table], self.lines);
            for (start, offset) in starts.iter_mut().zip(&self.offsets) {
                *start += offset << width.trailing_zeros();
            }
            let runs = Runs { bytes: &self.profile[table * self.line_pitch..], starts: &starts };
            let bytes = &mut self.entries[PAIRS][table * pitch(L)..];
            let out = Strided { bytes, pitch: count * pitch(L), rows: self.size.lane_rows };
            transpose(simd, width.into(), &runs, out);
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
        self.lines.shift_from(&{ self.lines }, 1..L);
    }

    /// Gives each of `lanes` the entries of the lane `model` on an axis.
    pub fn repeat(&mut self, axis: usize, model: usize, lanes: Range<usize>) {
        fn repeat<const WIDTH: usize>(stripe: &mut [u8], model: usize, lanes: Range<usize>) {
            let entries = stripe.as_chunks_mut::<WIDTH>().0;
            let entry = entries[model];
            entries[lanes].fill(entry);
        }
        if axis == PAIRS {
            let line = self.lines[model];
            return self.lines[lanes].fill(line);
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
