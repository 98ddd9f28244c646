//! Tables, and views of their rows.

use crate::engine::dense::layout::{Layout, Row, Slot};
use crate::engine::dense::window::Window;
use crate::fixpoint::{Entry, Job};
use crate::language::Grammar;
use crate::run::Arena;
use crate::weight::{Algebra, Monoid, Value};
use core::cell::Cell;
use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};
use core::ops::Range;
use core::ptr::NonNull;

pub(super) const ABSENT: u8 = 0;
pub(super) const PRESENT: u8 = 1;
/// The state of the first fault; see [`Entry::Diverged`].
const DIVERGED: u8 = 2;

/// The items of one nonterminal. Whoever makes one must [`Table::clear`] it to drop its values.
pub struct Table<'m, V> {
    /// Its axes.
    pub layout: Layout,
    values: NonNull<MaybeUninit<V>>,
    states: NonNull<u8>,
    len: usize,
    /// For each row, its run as numbers of slots.
    runs: &'m [Cell<Window>],
    /// The slots and the rows of one column, if columns take each other's place.
    column: [usize; 2],
    /// The values of the last axis that this handle may read, and the one before which it may write.
    readable: i64,
    writable: i64,
    memory: PhantomData<&'m mut ()>,
}

/// A row to read.
pub struct Line<'t, V> {
    pub(super) values: &'t [MaybeUninit<V>],
    pub(super) states: &'t [u8],
    pub(super) row: Row,
    pub(super) run: &'t Cell<Window>,
}

/// A row to add to.
pub struct Sums<'t, V> {
    pub(super) values: &'t mut [MaybeUninit<V>],
    pub(super) states: &'t mut [u8],
    pub(super) row: Row,
    pub(super) run: &'t Cell<Window>,
}

/// The rest of a table of which some slots are being added to.
pub struct Others<'t, 'm, V> {
    table: &'t Table<'m, V>,
    open: Range<usize>,
}

impl<V> Clone for Line<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Line<'_, V> {}

impl<'m, V> Table<'m, V> {
    /// A table without values. While the arena measures it has no slots either.
    #[inline]
    pub(in crate::engine::dense) fn new(layout: Layout, arena: &mut Arena<'m>) -> Self {
        let (slots, rows) = (layout.slots(), layout.rows());
        let values = arena.take(slots);
        let states = arena.filled(slots, ABSENT);
        // Rows outside the table share the last run, which stays empty.
        let runs = arena.made(rows.saturating_add(1), |_| Cell::new(Window::EMPTY));
        let columns = layout.ring.saturating_add(1);
        Self {
            layout,
            values,
            len: states.len(),
            states: NonNull::from(states).cast(),
            runs,
            column: [slots / columns, rows / columns],
            readable: i64::MIN,
            writable: i64::MAX,
            memory: PhantomData,
        }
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
    pub(in crate::engine::dense) fn len(&self) -> usize {
        self.len
    }

    /// Whether an item has a value, and if so which.
    #[inline(always)]
    pub(in crate::engine::dense) fn entry(&self, Slot(slot): Slot) -> Entry<&V> {
        assert!(slot < self.len);
        // SAFETY: the slot is in both arrays, and holds a value if its state says so.
        unsafe {
            match self.states.add(slot).read() {
                ABSENT => Entry::Absent,
                PRESENT => Entry::Value(self.values.add(slot).as_ref().assume_init_ref()),
                state => Entry::Diverged(state - DIVERGED),
            }
        }
    }

    /// Puts an entry into a slot, and gives the one that was there. It knows nothing of runs.
    #[inline(always)]
    fn replace(&mut self, Slot(slot): Slot, entry: Entry<V>) -> Entry<V> {
        assert!(slot < self.len);
        // SAFETY: the slot is in both arrays. The old value is moved out only if its state says
        // that there is one, and the state is then overwritten to fit the new entry.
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

    /// The value of an item.
    #[inline(always)]
    pub fn get(&self, row: Row, at: i64) -> Option<&V> {
        self.entry(row.slot(at)?).value()
    }

    /// Puts an entry into the table, and gives the one that was there. Both count towards the
    /// memory limit. Outside the row nothing happens.
    #[inline(always)]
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
        if !matches!(entry, Entry::Value(_)) {
            self.runs[row.number].set(Window::EMPTY);
        }
        let new = bytes(&entry);
        let old = self.replace(slot, entry);
        job.scene.meter.exchange(bytes(&old), new);
        old
    }

    /// Empties the slots that this column takes over from an earlier one.
    #[inline(always)]
    pub fn begin_column<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        column: i64,
    ) {
        let Some(layer) = self.layout.reused(column) else { return };
        let [slots, rows] = self.column.map(|size| layer * size..(layer + 1) * size);
        self.runs[rows].iter().for_each(|run| run.set(Window::EMPTY));
        if needs_drop::<V>() {
            for slot in slots {
                if let Entry::Value(old) = self.replace(Slot(slot), Entry::Absent) {
                    job.scene.meter.exchange(A::Monoid::bytes(&old), 0);
                }
            }
            return;
        }
        assert!(slots.end <= self.len);
        // SAFETY: the states are in the array. Absent slots promise nothing, and their runs are gone.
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
        self.runs.iter().for_each(|run| run.set(Window::EMPTY));
        for slot in 0..self.len {
            if let Entry::Value(old) = self.replace(Slot(slot), Entry::Absent)
                && needs_drop::<V>()
            {
                job.scene.meter.exchange(A::Monoid::bytes(&old), 0);
            }
        }
    }

    /// Drops all values that need it.
    pub(in crate::engine::dense) fn clear(&mut self) {
        if needs_drop::<V>() {
            self.runs.iter().for_each(|run| run.set(Window::EMPTY));
            (0..self.len).for_each(|slot| drop(self.replace(Slot(slot), Entry::Absent)));
        }
    }

    /// The part of a row within `window`, its slots, which are checked, and its run.
    #[inline(always)]
    fn checked(&self, row: Row, window: Window) -> (Row, Range<usize>, &'m Cell<Window>) {
        let part = row.window().meet(window);
        let len = part.len().min(row.ring.saturating_add(1));
        let (slot, number) = match len {
            0 => (0, self.runs.len() - 1),
            _ => (row.slot.wrapping_add((part.first - row.first) as usize), row.number),
        };
        assert!(slot <= self.len && len <= self.len - slot);
        (
            Row { slot, first: part.first, len: part.len(), ..row },
            slot..slot + len,
            &self.runs[number],
        )
    }

    /// A row to read.
    #[inline(always)]
    pub fn line(&self, row: Row) -> Line<'_, V> {
        self.part(row, Window::new(self.readable, i64::MAX))
    }

    #[inline(always)]
    fn part(&self, row: Row, window: Window) -> Line<'_, V> {
        let (row, slots, run) = self.checked(row, window);
        // SAFETY: the slots are in both arrays. They cannot change while `self` is borrowed, but
        // through `Sums`, which `Others` keeps apart.
        let (values, states) = unsafe {
            (
                NonNull::slice_from_raw_parts(self.values.add(slots.start), slots.len()).as_ref(),
                NonNull::slice_from_raw_parts(self.states.add(slots.start), slots.len()).as_ref(),
            )
        };
        Line { values, states, row, run }
    }

    /// The `lanes` of a row to add to, and the rest of the table to read meanwhile.
    #[inline(always)]
    pub fn open(&mut self, row: Row, lanes: Window) -> (Sums<'_, V>, Others<'_, 'm, V>) {
        let lanes = lanes.meet(Window::new(self.readable, self.writable));
        let (row, open, run) = self.checked(Row { ring: usize::MAX, ..row }, lanes);
        // SAFETY: the slots are in both arrays. The table stays borrowed, and `Others` refuses them.
        let (values, states) = unsafe {
            (
                NonNull::slice_from_raw_parts(self.values.add(open.start), open.len()).as_mut(),
                NonNull::slice_from_raw_parts(self.states.add(open.start), open.len()).as_mut(),
            )
        };
        (Sums { values, states, row, run }, Others { table: self, open })
    }
}

impl<V: Clone> Table<'_, V> {
    /// The sum that an item has so far, to go on with and to [`Self::save`].
    #[inline(always)]
    pub fn load<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        row: Row,
        at: i64,
    ) -> Option<V> {
        if needs_drop::<V>() { self.take(job, row, at) } else { self.get(row, at).cloned() }
    }

    /// The same, and leaves the item without a value meanwhile.
    #[inline(always)]
    pub fn take<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        row: Row,
        at: i64,
    ) -> Option<V> {
        self.exchange(job, (row, at), Entry::Absent).value()
    }

    /// Gives an item its sum, if there is one.
    #[inline(always)]
    pub fn save<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        row: Row,
        at: i64,
        sum: Option<Value<G, A>>,
    ) {
        if let Some(sum) = sum {
            self.exchange(job, (row, at), Entry::Value(sum));
        }
    }
}

impl<'t, V> Others<'t, '_, V> {
    /// The axes of the table.
    #[inline(always)]
    pub fn layout(&self) -> &'t Layout {
        &self.table.layout
    }

    /// A row to read, other than the open one.
    #[inline(always)]
    pub fn line(&self, row: Row) -> Line<'t, V> {
        self.part(row, Window::new(self.table.readable, i64::MAX))
    }

    /// A part of a row to read, which must not be open.
    #[inline(always)]
    pub fn part(&self, row: Row, window: Window) -> Line<'t, V> {
        let (_, slots, _) = self.table.checked(row, window);
        assert!(slots.end <= self.open.start || slots.start >= self.open.end);
        self.table.part(row, window)
    }
}

impl<'t, V> Line<'t, V> {
    /// The values of the last axis.
    #[inline(always)]
    pub fn window(&self) -> Window {
        self.row.window()
    }

    /// Whether any of its items has a value.
    #[inline]
    pub fn has_any(&self) -> bool {
        self.states.chunks(64).any(|chunk| chunk.iter().fold(0, |any, state| any | state) != 0)
    }

    /// The same row, in which the item at `at + shift` is found at `at`.
    #[inline(always)]
    pub fn shifted(mut self, shift: i64) -> Self {
        self.row.first -= shift;
        self
    }

    /// The value of an item.
    #[inline(always)]
    pub fn get(&self, at: i64) -> Option<&'t V> {
        let offset = at.wrapping_sub(self.row.first).cast_unsigned();
        if offset >= self.row.len as u64 {
            return None;
        }
        let offset = offset as usize & self.row.ring;
        // SAFETY: both slices have `row.len` elements, or one more than the ring's mask if that is
        // fewer. A present slot holds a value.
        unsafe {
            (*self.states.get_unchecked(offset) == PRESENT)
                .then(|| self.values.get_unchecked(offset).assume_init_ref())
        }
    }
}
