//! Evaluating the terms and guards that are hoisted, into tables of bytes.

use super::grid::places;
use super::hoist::{HoistingOf, MOST_TABLES, PAIRS, ROWS, each_use, width};
use super::plan::{EachStep, TwoTracks};
use crate::fixpoint::Job;
use crate::grammar::RuleId;
use crate::weight::{Algebra, TermValue, term_at};
use core::marker::PhantomData;

/// The width of each table of each axis.
pub(super) type Widths = [[u8; MOST_TABLES]; 3];

/// Finds the widths.
pub(super) fn widths<G: TwoTracks, A: Algebra<G>, const AXES: usize>(algebra: &A) -> Widths {
    struct Measure<'s, G, A, const AXES: usize>(&'s A, Widths, PhantomData<G>);

    impl<G: TwoTracks, A: Algebra<G>, const AXES: usize> Measure<'_, G, A, AXES> {
        #[inline(always)]
        fn one<const S: usize, const R: usize, const NTH: usize>(&mut self) {
            if let Some(hoisted) = const { HoistingOf::<G, A, AXES>::MADE.nth(S, NTH) } {
                self.1[hoisted.axis][hoisted.table] = width::<G, A, R>(self.0, hoisted) as u8;
            }
        }
    }

    impl<G: TwoTracks, A: Algebra<G>, const AXES: usize> EachStep for Measure<'_, G, A, AXES> {
        #[inline(always)]
        fn step<const S: usize, const R: usize>(&mut self) {
            each_use!(self.one::<S, R>() in HoistingOf::<G, A, AXES>::MADE);
        }
    }

    let mut measure = Measure::<G, A, AXES>(algebra, Widths::default(), PhantomData);
    if const { HoistingOf::<G, A, AXES>::MADE.count > 0 } {
        G::each_step(&mut measure);
    }
    measure.1
}

/// Some inner cells of one column, and where their entries go.
#[derive(Clone, Copy)]
pub(super) struct TermCells<'r> {
    /// The topmost.
    pub cell: [usize; 2],
    pub count: usize,
    /// On the axis of pairs, how far below it each is. Others follow each other.
    pub rows: &'r [u16],
    /// The bytes from one table to the next.
    pub pitch: usize,
    /// The number of the topmost cell's entry in each table.
    pub index: usize,
    /// On the axis of rows, the bytes from one cell's entry to the next's. Others are neighbours.
    pub stride: usize,
}

/// Evaluates all tables of an axis.
#[inline(always)]
pub(super) fn tabulate<G: TwoTracks, A: Algebra<G>, const AXIS: usize, const AXES: usize>(
    job: &Job<'_, '_, G, A>,
    entries: TermCells<'_>,
    out: &mut [u8],
) {
    if const { HoistingOf::<G, A, AXES>::MADE.tables[AXIS] > 0 } {
        let lengths = [job.scene.lengths()[0], job.scene.lengths()[1]];
        G::each_step(&mut Tabulate::<G, A, AXIS, AXES> { job, lengths, entries, out });
    }
}

struct Tabulate<'s, 'a, G: TwoTracks, A: Algebra<G>, const AXIS: usize, const AXES: usize> {
    job: &'s Job<'s, 'a, G, A>,
    lengths: [usize; 2],
    entries: TermCells<'s>,
    out: &'s mut [u8],
}

impl<G: TwoTracks, A: Algebra<G>, const AXIS: usize, const AXES: usize> EachStep
    for Tabulate<'_, '_, G, A, AXIS, AXES>
{
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        each_use!(self.one::<S, R>() in HoistingOf::<G, A, AXES>::MADE);
    }
}

impl<G: TwoTracks, A: Algebra<G>, const AXIS: usize, const AXES: usize>
    Tabulate<'_, '_, G, A, AXIS, AXES>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn one<const S: usize, const R: usize, const NTH: usize>(&mut self) {
        if const {
            !matches!(HoistingOf::<G, A, AXES>::MADE.nth(S, NTH), Some(it) if it.fills && it.axis == AXIS)
        } {
            return;
        }
        let Some(hoisted) = (const { HoistingOf::<G, A, AXES>::MADE.nth(S, NTH) }) else { return };
        let (job, TermCells { cell, count, rows, pitch, index, stride }) = (self.job, self.entries);
        let width = width::<G, A, R>(job.algebra, hoisted);
        let stride = if AXIS == ROWS { stride } else { width };
        if width == 0 || count == 0 {
            return;
        }
        let (out, mut overflowed) = (&mut self.out[hoisted.table * pitch + index * width..], false);
        let out = &mut out[..(count - 1) * stride + width];
        for row in 0..count {
            let below = if AXIS == PAIRS { rows[row].into() } else { row };
            let places = places::<G>(S, self.lengths, [cell[0] + below, cell[1]]);
            let site = job.scene.site(&places);
            let value = match (site.admits::<R>(RuleId::new(R)), hoisted.term) {
                (true, Some(term)) => term_at::<G, A, R>(job.algebra, term, site),
                (holds, _) => TermValue { bits: holds.into(), ..TermValue::default() },
            };
            overflowed |= value.overflowed;
            write_bits(&mut out[row * stride..], width, value.bits);
        }
        if overflowed {
            job.scene.meter.overflow();
        }
    }
}

#[inline(always)]
fn write_bits(entry: &mut [u8], width: usize, bits: u64) {
    entry[..width].copy_from_slice(&bits.to_le_bytes()[..width]);
}

/// The entry with this index in a table of this width.
#[inline(always)]
pub(super) fn read_bits(table: &[u8], width: usize, index: usize) -> u64 {
    match width {
        0 => 0,
        1 => table[index].into(),
        2 => u16::from_le_bytes(table.as_chunks().0[index]).into(),
        4 => u32::from_le_bytes(table.as_chunks().0[index]).into(),
        _ => u64::from_le_bytes(table.as_chunks().0[index]),
    }
}
