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
use super::slots::{ABSENT, Others, PRESENT, Table, is_small};
use crate::engine::dense::layout::Rows;
use crate::engine::dense::window::Window;
use crate::fixpoint::Job;
use crate::language::Grammar;
use crate::run::simd::Simd;
use crate::weight::Algebra;
use core::convert::identity;
use core::mem::MaybeUninit;
use core::ops::Range;
use core::ptr::NonNull;

/// Some rows whose present items are those of one run.
pub struct Steady<V> {
    rows: Rows,
    /// The number of slots from one row to the next.
    width: usize,
    first_row: SteadyRow<V>,
    /// The last end that the sweep may reach.
    pub last: i64,
}

/// The run of one of those rows. Like a cursor, it borrows nothing.
pub struct SteadyRow<V> {
    /// Where the item with the index 0 would lie.
    origin: *mut V,
    first: i64,
    len: usize,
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn steady(&self, rows: Rows, known: Window, flags: [bool; 2]) -> Option<Steady<V>> {
        // The call gets a copy, so that the loop can keep all these numbers in registers.
        let (found, last) = self.find_steady(&{ rows }, known, flags)?;
        let width = rows.indices.len();
        let row = self.values.as_ptr().cast::<V>().wrapping_add(rows.first * width);
        let first_row = SteadyRow {
            origin: row.wrapping_sub(rows.indices.first as usize),
            first: rows.indices.first + found.start as i64,
            len: found.end - found.start,
        };
        Some(Steady { rows, width, first_row, last })
    }

    /// The slots of the run within a row, and the last end.
    #[inline(never)]
    fn find_steady(
        &self,
        rows: &Rows,
        known: Window,
        [is_finished, needs_all]: [bool; 2],
    ) -> Option<(Range<usize>, i64)> {
        let width = rows.indices.len();
        if !is_small::<V>() || width == 0 || !rows.ends.covers(known) {
            return None;
        }
        // SAFETY: the states are the table's, which is borrowed.
        let states = unsafe { self.states_of(rows).as_ref() };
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
        Some((found, last))
    }

    /// Gives the rows with these `ends` the states that the sweep has not written.
    ///
    /// # Safety
    /// `steady` is one of this table. Each item in the runs of those rows has been set.
    #[inline(always)]
    pub unsafe fn settle(&mut self, steady: &Steady<V>, ends: Window) {
        self.write_states(&{ steady.rows }, steady.first_row.window(), ends);
    }

    #[inline(never)]
    fn write_states(&mut self, rows: &Rows, run: Window, ends: Window) {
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
            self.notes[rows.first + layer].set_exactly(run);
        }
    }
}

impl<'t, V> Others<'t, '_, V> {
    /// See [`Table::alike`]. None of the `rows` with these `ends` may be the open one.
    #[inline(always)]
    pub fn alike(&self, rows: Rows, ends: Window) -> AlikeRows<'t, V> {
        let alike = self.table.alike(rows, ends);
        let slot = |end: i64| (rows.first + rows.layer(end)) * rows.indices.len();
        let Window { first, last } = alike.ends;
        assert!(first > last || slot(first) >= self.open.end || slot(last + 1) <= self.open.start);
        alike
    }
}

impl<V> Table<'_, V> {
    /// As many finished `rows` as have the same items present, without a gap, from the last of
    /// `ends` backwards.
    #[inline(always)]
    pub fn alike(&self, rows: Rows, ends: Window) -> AlikeRows<'_, V> {
        let (found, ends) = self.find_alike(&{ rows }, ends).unwrap_or((0..0, Window::EMPTY));
        let (width, first) = (rows.indices.len(), rows.indices.first);
        // The slot that the item with the end 0 and the index 0 would have.
        let origin = rows.first.wrapping_sub(rows.ends.first as usize).wrapping_mul(width);
        let origin = origin.wrapping_sub(first as usize);
        let run = Window::new(first + found.start as i64, first + found.end as i64 - 1);
        AlikeRows { table: self, origin, width, ends, run }
    }

    #[inline(never)]
    fn find_alike(&self, rows: &Rows, ends: Window) -> Option<(Range<usize>, Window)> {
        let width = rows.indices.len();
        if rows.ring != usize::MAX || ends.len() < 8 || !rows.ends.covers(ends) || width == 0 {
            return None;
        }
        // SAFETY: `states_of` has found these states in the table, which is borrowed. Of those that
        // a map may be writing meanwhile, none is among `ends`, whose rows are finished.
        let states = unsafe {
            let first = self.states_of(rows).cast::<u8>().add(rows.layer(ends.first) * width);
            NonNull::slice_from_raw_parts(first, ends.len() * width).as_ref()
        };
        let (earlier, model) = states.split_at(states.len() - width);
        let (found, count) = (occupied(model), common_suffix(states, earlier) / width);
        is_all_set(&model[found.clone()])
            .then(|| (found, Window::new(ends.last - count as i64, ends.last)))
    }
}

/// Finished rows with neighbouring ends, whose present items are those of one run.
pub struct AlikeRows<'t, V> {
    table: &'t Table<'t, V>,
    origin: usize,
    width: usize,
    ends: Window,
    run: Window,
}

impl<'t, V> AlikeRows<'t, V> {
    /// Their ends.
    #[inline(always)]
    pub fn ends(&self) -> Window {
        self.ends
    }

    /// The indices of their present items.
    #[inline(always)]
    pub fn run(&self) -> Window {
        self.run
    }

    /// The values and the states of some `items` of one row.
    ///
    /// # Safety
    /// The end is one of theirs, and the items lie in the run.
    #[inline(always)]
    pub(super) unsafe fn part(&self, end: i64, items: Window) -> (*const MaybeUninit<V>, &'t [u8]) {
        debug_assert!(self.ends.contains(end) && self.run.covers(items));
        let slot = self.origin.wrapping_add((end as usize).wrapping_mul(self.width));
        let (slot, len) =
            (slot.wrapping_add(items.first as usize), (items.last + 1 - items.first) as usize);
        // SAFETY: `Table::find_alike` has found each of these rows in the table.
        unsafe {
            let states = NonNull::slice_from_raw_parts(self.table.states.add(slot), len);
            (self.table.values.add(slot).as_ptr(), states.as_ref())
        }
    }
}

/// The number of bytes at the end of `shorter` that `longer` ends with too.
fn common_suffix(longer: &[u8], shorter: &[u8]) -> usize {
    let chunks =
        longer.as_rchunks::<32>().1.iter().rev().zip(shorter.as_rchunks::<32>().1.iter().rev());
    let done = 32 * chunks.take_while(|(a, b)| a == b).count();
    let [longer, shorter] = [longer, shorter].map(|bytes| bytes[..bytes.len() - done].iter().rev());
    let bytes = longer.zip(shorter);
    done + bytes.take_while(|(a, b)| a == b).count()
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
        let origin = self.first_row.origin.wrapping_add(self.rows.layer(end) * self.width);
        SteadyRow { origin, ..self.first_row }
    }
}

impl<V> SteadyRow<V> {
    /// The indices of its present items.
    #[inline(always)]
    pub fn window(self) -> Window {
        Window::new(self.first, self.first + self.len as i64 - 1)
    }

    /// Whether an item is one of them.
    #[inline(always)]
    pub fn holds(self, at: i64) -> bool {
        at.wrapping_sub(self.first).cast_unsigned() < self.len as u64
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
        unsafe { &*self.origin.wrapping_add(at as usize) }
    }

    /// Runs `body` on this row in such a way that the compiler knows that writing it changes nothing
    /// else. The closure must be an `#[inline(always)]` one.
    ///
    /// # Safety
    /// Nothing borrows the table, and `body` reaches the row only through its argument.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn alone<G: Grammar, A: Algebra<G>>(
        self,
        (simd, job): (Simd, &Job<'_, '_, G, A>),
        body: impl FnOnce(Self) -> bool,
    ) -> bool {
        let (first, start) = (self.first, self.origin.wrapping_add(self.first as usize).cast());
        // SAFETY: `Table::steady` has found the run in the table, and the caller has it alone.
        let values = unsafe { core::slice::from_raw_parts_mut::<MaybeUninit<V>>(start, self.len) };
        #[rustfmt::skip]
        let body = identity(#[inline(always)] move |values: &mut [MaybeUninit<V>], _: &mut [()], _: &A, _: &G, _| {
            let origin = values.as_mut_ptr().cast::<V>().wrapping_sub(first as usize);
            body(Self { origin, first, len: values.len() })
        });
        if const { cfg!(debug_assertions) } {
            body(values, &mut [], job.algebra, job.scene.grammar, simd)
        } else {
            simd.run_within(values, &mut [], job.algebra, job.scene.grammar, body)
        }
    }

    /// Gives an item its value.
    ///
    /// # Safety
    /// The row holds the item, and nothing borrows its table.
    #[inline(always)]
    pub unsafe fn set(self, at: i64, value: V) {
        debug_assert!(self.holds(at));
        // SAFETY: the slot lies in the run. A small value that it had needs no drop.
        unsafe { self.origin.wrapping_add(at as usize).write(value) }
    }
}
