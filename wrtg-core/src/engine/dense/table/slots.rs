//! Tables, and views of their rows.

use super::runs::{Note, Rest, is_all_set};
use crate::engine::dense::layout::{Layout, Row, SlotId};
use crate::engine::dense::window::Window;
use crate::fixpoint::{Entry, Job};
use crate::language::Grammar;
use crate::run::Arena;
use crate::weight::{Algebra, Monoid};
use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};
use core::ops::Range;
use core::ptr::NonNull;

pub(super) const ABSENT: u8 = 0;
pub(super) const PRESENT: u8 = 1;
/// The state of the first fault; see [`Entry::Diverged`].
const DIVERGED: u8 = 2;

/// Whether values are cheap to copy, so that they may gain from vectors and registers.
pub const fn is_small<V>() -> bool {
    !needs_drop::<V>() && size_of::<V>() <= 16
}

/// The items of one nonterminal. Whoever makes one must [`Table::clear`] it to drop its values.
pub struct Table<'m, V> {
    /// Its axes.
    pub layout: Layout,
    pub(super) values: NonNull<MaybeUninit<V>>,
    pub(super) states: NonNull<u8>,
    pub(super) len: usize,
    /// One for each row.
    pub(super) notes: &'m [Note],
    /// The slots and the rows of one column, if columns take each other's place.
    column: [usize; 2],
    /// The values of the last axis that this handle may read, and the one before which it may write.
    readable: i64,
    writable: i64,
    memory: PhantomData<&'m mut ()>,
}

/// A row to read.
pub struct RowRef<'t, V> {
    cursor: Cursor<V>,
    /// Its run, as far as this view knows it.
    pub(super) run: Window,
    note: &'t Note,
    /// The least value of the last axis that this thread may read.
    readable: &'t i64,
}

/// A row to add to.
pub struct RowSums<'t, V> {
    pub(super) values: &'t mut [MaybeUninit<V>],
    pub(super) states: &'t mut [u8],
    pub(super) first: i64,
    pub(super) run: Window,
    pub(super) note: &'t Note,
}

/// Where a row lies in memory. Unlike a view it borrows nothing, so a loop can keep it in registers
/// while it reads and writes through the table.
pub struct Cursor<V> {
    values: NonNull<MaybeUninit<V>>,
    states: NonNull<u8>,
    first: i64,
    len: usize,
    ring: usize,
}

/// The rest of a table of which some slots are being added to.
pub struct Others<'t, 'm, V> {
    pub(super) table: &'t Table<'m, V>,
    pub(super) open: Range<usize>,
}

impl<V> Clone for RowRef<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for RowRef<'_, V> {}

impl<V> Clone for Cursor<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Cursor<V> {}

impl<V> Cursor<V> {
    const EMPTY: Self = Self {
        values: NonNull::dangling(),
        states: NonNull::dangling(),
        first: 0,
        len: 0,
        ring: usize::MAX,
    };

    /// The values of the last axis.
    #[inline(always)]
    pub fn window(self) -> Window {
        Window::new(self.first, self.first + self.len as i64 - 1)
    }

    /// Whether the row has an item there, present or not.
    #[inline(always)]
    pub fn holds(self, at: i64) -> bool {
        at.wrapping_sub(self.first).cast_unsigned() < self.len as u64
    }

    /// The slot of an item.
    ///
    /// # Safety
    /// The row holds the item.
    #[inline(always)]
    unsafe fn slot(self, at: i64) -> (NonNull<MaybeUninit<V>>, NonNull<u8>) {
        let offset = (at - self.first) as usize & self.ring;
        // SAFETY: the row holds the item, so the offset is below `len`, and it is at most `ring`.
        // Only `Table::checked` makes a cursor that holds items, and it has asserted that both
        // arrays have `min(len, ring + 1)` slots from these pointers on.
        unsafe { (self.values.add(offset), self.states.add(offset)) }
    }

    /// The value of an item.
    ///
    /// # Safety
    /// The row holds the item, and the table is not written for `'t`.
    #[inline(always)]
    pub(super) unsafe fn get<'t>(self, at: i64) -> Option<&'t V> {
        // SAFETY: the row holds the item, as `slot` asks. The value is borrowed only if its state
        // is `PRESENT`, and nothing writes it for `'t`.
        unsafe {
            let (value, state) = self.slot(at);
            if state.read() == PRESENT { Some(value.as_ref().assume_init_ref()) } else { None }
        }
    }
}

/// A cursor whose table is borrowed.
pub struct View<'t, V>(Cursor<V>, PhantomData<&'t V>);

impl<'t, V> View<'t, V> {
    /// The values of the last axis.
    #[inline(always)]
    pub fn window(&self) -> Window {
        self.0.window()
    }

    /// As many of some items, from the first on, as the row holds side by side. It must hold that one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn segment(&self, items: Window) -> Segment<'t, V> {
        let cursor = self.0;
        assert!(cursor.holds(items.first));
        let offset = (items.first - cursor.first) as usize;
        let before_wrap = (cursor.ring - (offset & cursor.ring)).saturating_add(1);
        let len = items.len().min(cursor.len - offset).min(before_wrap);
        // SAFETY: the row holds the first item, by the assertion. `len` stops at the row's end and
        // at the ring's, so the slots are neighbours. The view borrows their table for `'t`.
        unsafe {
            let (values, states) = cursor.slot(items.first);
            Segment {
                values: NonNull::slice_from_raw_parts(values, len).as_ref(),
                states: NonNull::slice_from_raw_parts(states, len).as_ref(),
            }
        }
    }
}

/// Neighbouring slots of a row.
pub struct Segment<'t, V> {
    values: &'t [MaybeUninit<V>],
    states: &'t [u8],
}

impl<'t, V> Segment<'t, V> {
    /// Their number.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.states.len()
    }

    /// The first `len`. The compiler then knows that bound.
    #[inline(always)]
    pub fn cut(&self, len: usize) -> Self {
        Self { values: &self.values[..len], states: &self.states[..len] }
    }

    /// The value in one of them.
    #[inline(always)]
    pub fn get(&self, at: usize) -> Option<&'t V> {
        // SAFETY: the state at the same index is `PRESENT`, so the slot holds a value.
        (self.states[at] == PRESENT).then(|| unsafe { self.values[at].assume_init_ref() })
    }

    /// The least range of them that holds all that are present.
    #[inline(always)]
    pub fn occupied(&self) -> Range<usize> {
        match self.states {
            [PRESENT] | [PRESENT, .., PRESENT] => 0..self.len(),
            states => super::runs::occupied(states),
        }
    }

    /// The values, if all are present.
    #[inline(always)]
    pub fn present(&self) -> Option<&'t [V]> {
        // SAFETY: the two slices are equally long, and each state is `PRESENT`.
        is_all_set(self.states).then(|| unsafe { self.values.assume_init_ref() })
    }
}

impl<'m, V> Table<'m, V> {
    /// A table without values. While the arena measures it has no slots either.
    #[inline]
    pub(in crate::engine::dense) fn new(layout: Layout, arena: &mut Arena<'m>) -> Self {
        let (slots, rows) = (layout.slots(), layout.rows());
        let values = arena.take(slots);
        let states = arena.filled(slots, ABSENT);
        let notes = arena.made(rows, |_| Note::new());
        let columns = layout.ring.saturating_add(1);
        Self {
            layout,
            values,
            len: states.len(),
            states: NonNull::from(states).cast(),
            notes,
            column: [slots / columns, rows / columns],
            readable: i64::MIN,
            writable: i64::MAX,
            memory: PhantomData,
        }
    }

    /// Another handle to the slots of a table on one track, which writes only items with these
    /// `starts` and reads none with earlier ones. It drops no values.
    ///
    /// # Safety
    /// While one handle writes a slot, no other touches it.
    #[cfg(feature = "rayon")]
    pub(in crate::engine::dense) unsafe fn alias<'s>(
        &'s self,
        starts: Window,
        arena: &mut Arena<'s>,
    ) -> Table<'s, V> {
        let window = match (self.layout.free_starts, starts.contains(0)) {
            (0, true) => Window::ALL,
            (0, false) => Window::EMPTY,
            _ => starts,
        };
        // It cannot know which rows the other handles have touched.
        let notes = arena.made(self.notes.len(), |_| Note::new());
        notes.iter().for_each(Note::touch);
        Table { notes, readable: window.first, writable: window.last, memory: PhantomData, ..*self }
    }

    /// Its axes.
    #[inline(always)]
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The values of the last axis that this handle may write.
    #[inline(always)]
    pub fn writable(&self) -> Window {
        Window::new(self.readable, self.writable)
    }

    /// The number of its slots.
    #[cfg(feature = "alloc")]
    pub(in crate::engine::dense) fn len(&self) -> usize {
        self.len
    }

    /// The slot that holds a value.
    #[inline(always)]
    pub(in crate::engine::dense) fn slot_of(&self, value: *const V) -> SlotId {
        SlotId::new(value.addr().wrapping_sub(self.values.addr().get()) / size_of::<V>().max(1))
    }

    /// Whether an item has a value, and if so which.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::engine::dense) fn entry(&self, slot: SlotId) -> Entry<&V> {
        let slot = slot.index();
        assert!(slot < self.len);
        // SAFETY: both arrays have `len` slots, so by the assertion they have this one. The value
        // is borrowed only if its state is `PRESENT`.
        unsafe {
            match self.states.add(slot).read() {
                ABSENT => Entry::Absent,
                PRESENT => Entry::Value(self.values.add(slot).as_ref().assume_init_ref()),
                state => Entry::Diverged(state - DIVERGED),
            }
        }
    }

    /// Puts an entry into a slot, and gives the one that was there. It knows nothing of runs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn replace(&mut self, slot: SlotId, entry: Entry<V>) -> Entry<V> {
        let slot = slot.index();
        assert!(slot < self.len);
        // SAFETY: both arrays have `len` slots, so by the assertion they have this one. The old
        // value is moved out only if its state is `PRESENT`, and the state is then overwritten to
        // fit the new entry.
        unsafe {
            let (value, state) = (self.values.add(slot).as_mut(), self.states.add(slot).as_mut());
            let old = match *state {
                ABSENT => Entry::Absent,
                PRESENT => Entry::Value(value.assume_init_read()),
                state => Entry::Diverged(state - DIVERGED),
            };
            *state = match entry {
                Entry::Absent => ABSENT,
                Entry::Value(new) => {
                    value.write(new);
                    PRESENT
                }
                Entry::Diverged(fault) => fault + DIVERGED,
            };
            old
        }
    }

    /// Puts an entry into the table, and gives the one that was there. Both count towards the
    /// memory limit. Outside the row nothing happens.
    #[inline]
    pub(in crate::engine::dense) fn exchange<
        G: Grammar,
        A: Algebra<G, Monoid: Monoid<A, Value = V>>,
    >(
        &mut self,
        job: &Job<'_, '_, G, A>,
        (row, at): (Row, i64),
        entry: Entry<V>,
    ) -> Entry<V> {
        let Some(slot) = row.slot(at) else { return Entry::Absent };
        let bytes = |entry: &Entry<V>| match entry {
            Entry::Value(value) if needs_drop::<V>() => A::Monoid::bytes(value),
            _ => 0,
        };
        self.notes[row.number].touch();
        if !matches!(entry, Entry::Value(_)) {
            self.notes[row.number].set(Window::EMPTY);
        }
        let new = bytes(&entry);
        let old = self.replace(slot, entry);
        job.scene.meter.exchange(bytes(&old), new);
        old
    }

    /// Empties the slots that this column takes over from an earlier one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_column<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        column: i64,
    ) {
        let Some(layer) = self.layout.reused(column) else { return };
        let [slots, rows] = self.column.map(|size| layer * size..(layer + 1) * size);
        // A row along the columns has no note of its own for each.
        if !rows.is_empty() && !self.notes[rows].iter().fold(false, |any, note| any | note.reset())
        {
            return;
        }
        if needs_drop::<V>() {
            for slot in slots {
                if let Entry::Value(old) = self.replace(SlotId::new(slot), Entry::Absent) {
                    job.scene.meter.exchange(A::Monoid::bytes(&old), 0);
                }
            }
            return;
        }
        assert!(slots.end <= self.len);
        // SAFETY: the states are in the array, by the assertion. An absent slot promises nothing,
        // and no run covers these: the notes of their rows were reset above, or else the rows
        // wrap round, and have no runs.
        unsafe {
            match slots.len() {
                1 => self.states.add(slots.start).write(ABSENT),
                len => self.states.add(slots.start).write_bytes(ABSENT, len),
            }
        }
    }

    /// Forgets all values.
    pub(in crate::engine::dense) fn empty<
        G: Grammar,
        A: Algebra<G, Monoid: Monoid<A, Value = V>>,
    >(
        &mut self,
        job: &Job<'_, '_, G, A>,
    ) {
        self.notes.iter().for_each(|note| _ = note.reset());
        for slot in 0..self.len {
            if let Entry::Value(old) = self.replace(SlotId::new(slot), Entry::Absent)
                && needs_drop::<V>()
            {
                job.scene.meter.exchange(A::Monoid::bytes(&old), 0);
            }
        }
    }

    /// Drops all values that need it.
    pub(in crate::engine::dense) fn clear(&mut self) {
        if needs_drop::<V>() {
            (0..self.len).for_each(|slot| drop(self.replace(SlotId::new(slot), Entry::Absent)));
        }
    }

    /// The slots of a row, which are checked, where they lie, and its note; `None` if it has none.
    #[inline(always)]
    fn checked(&self, row: Row) -> Option<(Range<usize>, Cursor<V>, &'m Note)> {
        let Row { slot, first, len, ring, number } = row;
        let count = core::num::NonZero::new(len)?.get().min(ring.saturating_add(1));
        assert!(slot <= self.len && count <= self.len - slot);
        // SAFETY: both arrays have `self.len` slots, and `slot` is at most that by the assertion.
        let (values, states) = unsafe { (self.values.add(slot), self.states.add(slot)) };
        Some((slot..slot + count, Cursor { values, states, first, len, ring }, &self.notes[number]))
    }

    /// Where a row lies, to read it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn cursor(&self, row: Row) -> Cursor<V> {
        self.checked(row).map_or(Cursor::EMPTY, |found| found.1)
    }

    /// The slots from `first` to `last`, which must be those of items on the same spans.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::engine::dense) fn between(&self, first: SlotId, last: SlotId) -> Segment<'_, V> {
        let (first, last) = (first.index(), last.index());
        assert!(first <= last && last < self.len);
        // SAFETY: both arrays have `self.len` slots, so they hold these by the assertion. The table is
        // borrowed, and other threads write only items on other spans.
        unsafe {
            Segment {
                values: NonNull::slice_from_raw_parts(self.values.add(first), last - first + 1)
                    .as_ref(),
                states: NonNull::slice_from_raw_parts(self.states.add(first), last - first + 1)
                    .as_ref(),
            }
        }
    }

    /// Where a row lies, to write it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn writer(&self, row: Row) -> Cursor<V> {
        let Some((_, cursor, note)) = self.checked(row.within(self.writable())) else {
            return Cursor::EMPTY;
        };
        note.touch();
        cursor
    }

    /// The value of an item.
    ///
    /// # Safety
    /// The cursor is one of this table.
    #[inline(always)]
    pub unsafe fn read(&self, cursor: Cursor<V>, at: i64) -> Option<&V> {
        // SAFETY: `holds` has found the item in the row. The row is one of this table, which cannot
        // be written while the result borrows it.
        if cursor.holds(at) { unsafe { cursor.get(at) } } else { None }
    }

    /// The same without a check of bounds.
    ///
    /// # Safety
    /// The cursor is one of this table, runs along an index, and holds the item.
    #[inline(always)]
    pub unsafe fn read_held(&self, cursor: Cursor<V>, at: i64) -> Option<&V> {
        debug_assert!(cursor.holds(at));
        // SAFETY: the table is borrowed, and rows along an index do not wrap round.
        unsafe { Cursor { ring: usize::MAX, ..cursor }.get(at) }
    }

    /// The row of a cursor, to read.
    ///
    /// # Safety
    /// The cursor is one of this table.
    #[inline(always)]
    pub unsafe fn view(&self, cursor: Cursor<V>) -> View<'_, V> {
        View(cursor, PhantomData)
    }

    /// A row to read, unless it is known to be empty.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn line(&self, row: Row) -> Option<RowRef<'_, V>> {
        self.line_apart(row, 0..0)
    }

    /// The same, which must lie apart from some slots.
    #[inline(always)]
    fn line_apart(&self, row: Row, open: Range<usize>) -> Option<RowRef<'_, V>> {
        let (slots, cursor, note) = self.checked(row)?;
        assert!(slots.start >= open.end || slots.end <= open.start);
        (note.rest() != Rest::Untouched).then_some(RowRef {
            cursor,
            run: Window::EMPTY,
            note,
            readable: &self.readable,
        })
    }

    /// The `lanes` of a row to add to, which this handle may write, and the rest of the table to
    /// read meanwhile.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn open(&mut self, row: Row, lanes: Window) -> Option<(RowSums<'_, V>, Others<'_, 'm, V>)> {
        let (open, Cursor { values, states, first, .. }, note) =
            self.checked(Row { ring: usize::MAX, ..row }.within(lanes))?;
        note.touch();
        let len = open.end - open.start;
        // SAFETY: without a ring, `checked` has asserted that all `len` slots are in both arrays.
        // The table stays borrowed mutably, and `Others::line` refuses rows that meet them.
        let (values, states) = unsafe {
            (
                NonNull::slice_from_raw_parts(values, len).as_mut(),
                NonNull::slice_from_raw_parts(states, len).as_mut(),
            )
        };
        Some((
            RowSums { values, states, first, run: Window::EMPTY, note },
            Others { table: self, open },
        ))
    }
}

impl<V: Clone> Table<'_, V> {
    /// The values of some items of a row, if it holds them side by side and all are present.
    #[inline(always)]
    pub(in crate::engine::dense) fn present_mut(
        &mut self,
        row: Row,
        items: Window,
    ) -> Option<&mut [V]> {
        if row.ring != usize::MAX {
            return None;
        }
        let (sums, _) = self.open(row, items.meet(self.writable()))?;
        let is_whole = sums.states.len() == items.len() && is_all_set(sums.states);
        // SAFETY: the two slices are equally long, and each state is `PRESENT`.
        is_whole.then(|| unsafe { sums.values.assume_init_mut() })
    }

    /// The sum that an item has so far, to go on with and to [`Self::write`]. If that owns memory,
    /// the item has no value meanwhile.
    ///
    /// # Safety
    /// The cursor is one of this table, and holds the item.
    #[inline(always)]
    pub unsafe fn resume<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        cursor: Cursor<V>,
        at: i64,
    ) -> Option<V> {
        // SAFETY: both calls ask for a cursor of this table that holds the item, as this function
        // does. `remove` also needs the item to lie in no run, and values that need a drop have
        // none. What `get` lends is cloned before the table can be written.
        unsafe {
            if needs_drop::<V>() { self.remove(job, cursor, at) } else { cursor.get(at).cloned() }
        }
    }

    /// The value of an item in a run, to go on with and to [`Self::replace_present`].
    ///
    /// # Safety
    /// The cursor is one of this table, and the item lies in [`Self::run`] of its row.
    #[inline(always)]
    pub unsafe fn present(&self, cursor: Cursor<V>, at: i64) -> Option<V> {
        // SAFETY: a run lies within its row, so the cursor holds the item. All slots of a run hold
        // values, except that `run` gives the whole row for values without a size; for those, `get`
        // tests the state.
        unsafe {
            match size_of::<V>() {
                0 => cursor.get(at).cloned(),
                _ => Some(cursor.slot(at).0.as_ref().assume_init_ref().clone()),
            }
        }
    }

    /// Gives an item in a run its new sum.
    ///
    /// # Safety
    /// As for [`Self::present`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn replace_present(&mut self, cursor: Cursor<V>, at: i64, sum: Option<V>) {
        let Some(sum) = sum else { return };
        // SAFETY: a run lies within its row, so the cursor holds the item, and `&mut self` keeps
        // readers away. The slot is present and holds a value afterwards. The old one needs no
        // drop, as only small values have runs.
        unsafe {
            let (value, state) = cursor.slot(at);
            value.write(MaybeUninit::new(sum));
            if size_of::<V>() == 0 {
                state.write(PRESENT);
            }
        }
    }

    /// Takes an item's value out.
    ///
    /// # Safety
    /// The cursor is one of this table, and holds the item. That lies in no run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn remove<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        cursor: Cursor<V>,
        at: i64,
    ) -> Option<V> {
        // SAFETY: the cursor holds the item, and `&mut self` keeps readers away. The value is moved
        // out only if the state was `PRESENT`. That becomes `ABSENT`, which breaks no run, as the
        // item lies in none.
        let old = unsafe {
            let (value, state) = cursor.slot(at);
            (state.replace(ABSENT) == PRESENT).then(|| value.as_ref().assume_init_read())
        };
        if let Some(old) = old.as_ref().filter(|_| needs_drop::<V>()) {
            job.scene.meter.exchange(A::Monoid::bytes(old), 0);
        }
        old
    }

    /// Gives an item its sum, if there is one. A value that it has is not dropped.
    ///
    /// # Safety
    /// The cursor is one of this table, and holds the item.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn write<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        cursor: Cursor<V>,
        at: i64,
        sum: Option<V>,
    ) {
        let Some(sum) = sum else { return };
        if needs_drop::<V>() {
            job.scene.meter.exchange(0, A::Monoid::bytes(&sum));
        }
        // SAFETY: the cursor holds the item, and `&mut self` keeps readers away. The value is
        // written before the state becomes `PRESENT`.
        unsafe {
            let (value, state) = cursor.slot(at);
            value.write(MaybeUninit::new(sum));
            state.write(PRESENT);
        }
    }
}

impl<'t, V> Others<'t, '_, V> {
    /// The axes of the table.
    #[inline(always)]
    pub fn layout(&self) -> &'t Layout {
        &self.table.layout
    }

    /// A row to read, other than the open one, unless it is known to be empty.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn line(&self, row: Row) -> Option<RowRef<'t, V>> {
        self.table.line_apart(row, self.open.clone())
    }
}

impl<'t, V> RowRef<'t, V> {
    /// The values of the last axis.
    #[inline(always)]
    pub fn window(&self) -> Window {
        self.cursor.window()
    }

    /// Whether its items lie side by side, and do not wrap round.
    #[inline(always)]
    pub(super) fn is_straight(&self) -> bool {
        self.cursor.ring == usize::MAX
    }

    /// The values and the states of some items.
    ///
    /// # Safety
    /// It is straight, and has those items.
    #[inline(always)]
    pub(super) unsafe fn part(&self, items: Window) -> (*const MaybeUninit<V>, &'t [u8]) {
        let len = (items.last + 1 - items.first) as usize;
        // SAFETY: a straight row has a slot for each of its items, side by side, and `items` are
        // among those. They cannot change while the table is borrowed for `'t`, except through
        // `RowSums`, which `Others` keeps apart.
        unsafe {
            let (values, states) = Cursor { ring: usize::MAX, ..self.cursor }.slot(items.first);
            (values.as_ptr(), NonNull::slice_from_raw_parts(states, len).as_ref())
        }
    }

    /// The states that this thread may read, and the last axis of the first.
    #[inline(always)]
    pub(super) fn states(&self) -> (&'t [u8], i64) {
        let items = self.window().meet(Window::new(*self.readable, i64::MAX));
        // SAFETY: the row is straight by the test, and `items` is cut from its window.
        let states =
            (self.is_straight() && !items.is_empty()).then(|| unsafe { self.part(items).1 });
        (states.unwrap_or_default(), items.first)
    }

    /// Brings its run up to date.
    #[inline(always)]
    pub(super) fn find_run(&mut self) {
        self.run = self.window().meet(self.note.get());
        // A last item at either end is not worth a search.
        if self.run.last - self.run.first + 3 < self.cursor.len as i64 || self.run.is_empty() {
            let (states, first) = self.states();
            self.run = self.window().meet(self.note.refresh(states, first));
        }
    }

    /// Finds the run of a whole row that is finished. If no other item is present, it shrinks to that.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn find_final_run(&mut self) {
        self.run = self.window().meet(self.note.get());
        if self.run == self.window() {
            return;
        } else if self.note.rest() == Rest::Unknown {
            let (states, first) = self.states();
            self.note.survey(states, first);
            self.run = self.window().meet(self.note.get());
        }
        if self.note.rest() == Rest::Absent {
            let Cursor { values, states, first, .. } = self.cursor;
            let (len, skipped) = (self.run.len(), (self.run.first - first) as usize);
            let skipped = if len == 0 { 0 } else { skipped };
            // SAFETY: the run is a part of the row, since it has been met with its window.
            let (values, states) = unsafe { (values.add(skipped), states.add(skipped)) };
            self.cursor = Cursor { values, states, first: self.run.first, len, ..self.cursor };
        }
    }

    /// The same row for a loop, in which the item at `at + shift` is found at `at`.
    #[inline(always)]
    pub fn shifted(mut self, shift: i64) -> Self {
        self.cursor.first -= shift;
        self.run = self.run.minus(Window::at(shift));
        self
    }

    /// The value of an item.
    #[inline(always)]
    pub fn get(&self, at: i64) -> Option<&'t V> {
        // SAFETY: `holds` has found the item in the row, which borrows its table for `'t`.
        if self.cursor.holds(at) { unsafe { self.cursor.get(at) } } else { None }
    }
}
