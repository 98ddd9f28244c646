//! Rows of a family that have the same items present at one end after another.
//!
//! ```text
//!              index 0 1 2 3 4
//! end 7              . x x x x     known to be alike
//! end 8              . x x x x
//! end 9              . ? ? ? ?     the sweep writes the values, and leaves the states
//! end 10             . ? ? ? ?     to `settle`
//!                      '-run-'
//! ```
//!
//! A loop over such rows needs no states, no notes and no addresses but a multiplication. Where rows
//! are short, those are most of the work.

use super::runs::{is_all_set, occupied};
use super::slots::{ABSENT, PRESENT, Table, is_small};
use crate::engine::dense::layout::Rows;
use crate::engine::dense::window::Window;
use core::ptr::NonNull;

/// Some rows whose present items are those of one run.
pub struct Steady<V> {
    rows: Rows,
    /// The first value of the run in the first row.
    values: NonNull<V>,
    run: Window,
    /// The last end that the sweep may reach.
    pub last: i64,
}

/// The run of one of those rows. Like a cursor, it borrows nothing.
pub struct SteadyRow<V> {
    values: NonNull<V>,
    run: Window,
}

impl<V> Clone for SteadyRow<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for SteadyRow<V> {}

impl<V> Table<'_, V> {
    /// The states of some rows, which are checked against the table's bounds.
    #[inline(always)]
    fn states_of(&self, rows: &Rows) -> NonNull<[u8]> {
        let (count, width) = (rows.layers(), rows.indices.len());
        assert!((rows.first + count).checked_mul(width).is_some_and(|end| end <= self.len));
        // SAFETY: the assertion has found the slots in the array.
        let first = unsafe { self.states.add(rows.first * width) };
        NonNull::slice_from_raw_parts(first, count * width)
    }

    /// Some `rows`, if those with the `known` ends have the same items present, without a gap.
    ///
    /// If the rows are `finished`, the result reaches as far as they stay alike. If not, the sweep is
    /// about to write the next, and with `needs_all` no item may be absent.
    #[inline(never)]
    pub fn steady(
        &self,
        rows: Rows,
        known: Window,
        [is_finished, needs_all]: [bool; 2],
    ) -> Option<Steady<V>> {
        let width = rows.indices.len();
        if !is_small::<V>() || width == 0 || !rows.ends.covers(known) {
            return None;
        }
        // SAFETY: the states are the table's, which is borrowed.
        let states = unsafe { self.states_of(&rows).as_ref() };
        let at = |end: i64| &states[rows.layer(end) * width..][..width];
        let (model, found) = (at(known.last), occupied(at(known.last)));
        let is_alike = is_all_set(&model[found.clone()]) && known.up().all(|end| at(end) == model);
        if !is_alike || (needs_all && found.len() < width) {
            return None;
        }
        let mut last = rows.ends.last;
        if is_finished {
            let later = &states[rows.layer(known.last) * width..];
            last = known.last + (common_prefix(later, &later[width..]) / width) as i64;
        }
        // SAFETY: `states_of` has checked the first row, and `found` starts within it or at its end.
        let values = unsafe { self.values.add(rows.first * width + found.start).cast() };
        let run = Window::at(rows.indices.first)
            .plus(Window::new(found.start as i64, found.end as i64 - 1));
        Some(Steady { rows, values, run, last })
    }

    /// Gives the rows with these `ends` the states that the sweep has not written.
    ///
    /// # Safety
    /// `steady` is one of this table. Each item in the runs of those rows has been set.
    #[inline(never)]
    pub unsafe fn settle(&mut self, steady: &Steady<V>, ends: Window) {
        let Steady { rows, run, .. } = steady;
        let width = rows.indices.len();
        let kept = ends.meet(Window::new(ends.last - rows.layers() as i64 + 1, ends.last));
        // SAFETY: the states are the table's, which is borrowed for writing.
        let states = unsafe { self.states_of(rows).as_mut() };
        let is_whole = run.len() == width && rows.ring == usize::MAX;
        if is_whole && !kept.is_empty() {
            states[rows.layer(kept.first) * width..][..kept.len() * width].fill(PRESENT);
        }
        for layer in kept.up().map(|end| rows.layer(end)) {
            if !is_whole {
                let row = &mut states[layer * width..][..width];
                row.fill(ABSENT);
                row[(run.first - rows.indices.first) as usize..][..run.len()].fill(PRESENT);
            }
            let note = &self.notes[rows.first + layer];
            note.set(*run);
            note.is_touched.set(true);
        }
    }
}

/// The number of bytes at the start of `shorter` that `longer` starts with too.
fn common_prefix(longer: &[u8], shorter: &[u8]) -> usize {
    let chunks = longer.as_chunks::<32>().0.iter().zip(shorter.as_chunks::<32>().0);
    let done = 32 * chunks.take_while(|(a, b)| a == b).count();
    done + longer[done..].iter().zip(&shorter[done..]).take_while(|(a, b)| a == b).count()
}

impl<V> Steady<V> {
    /// The row with this end.
    ///
    /// # Safety
    /// The end lies between the first that was known and [`Self::last`].
    #[inline(always)]
    pub unsafe fn row(&self, end: i64) -> SteadyRow<V> {
        debug_assert!(self.rows.ends.contains(end) && end <= self.last);
        let offset = self.rows.layer(end) * self.rows.indices.len();
        // SAFETY: `Table::steady` has checked that all of the rows lie in the table.
        SteadyRow { values: unsafe { self.values.add(offset) }, run: self.run }
    }
}

impl<V> SteadyRow<V> {
    /// The indices of its present items.
    #[inline(always)]
    pub fn window(self) -> Window {
        self.run
    }

    /// Whether an item is one of them.
    #[inline(always)]
    pub fn holds(self, at: i64) -> bool {
        at.wrapping_sub(self.run.first).cast_unsigned()
            < (self.run.last + 1 - self.run.first) as u64
    }

    /// The value of an item.
    ///
    /// # Safety
    /// If the row holds the item, that is known or has been set, and is not set again during `'t`.
    #[inline(always)]
    pub unsafe fn get<'t>(self, at: i64) -> Option<&'t V> {
        // SAFETY: as the caller promises, and the row holds it.
        self.holds(at).then(|| unsafe { self.held(at) })
    }

    /// The same without a check of bounds.
    ///
    /// # Safety
    /// As for [`Self::get`], and the row holds the item.
    #[inline(always)]
    pub unsafe fn held<'t>(self, at: i64) -> &'t V {
        debug_assert!(self.holds(at));
        // SAFETY: the slot lies in the run, and a known or set item has a value.
        unsafe { self.values.add((at - self.run.first) as usize).as_ref() }
    }

    /// Gives an item its value.
    ///
    /// # Safety
    /// The row holds the item, and nothing borrows its table.
    #[inline(always)]
    pub unsafe fn set(self, at: i64, value: V) {
        debug_assert!(self.holds(at));
        // SAFETY: the slot lies in the run. A small value that it had needs no drop.
        unsafe { self.values.add((at - self.run.first) as usize).write(value) }
    }
}
