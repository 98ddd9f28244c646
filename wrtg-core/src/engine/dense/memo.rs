//! Values that are computed when an instance first needs them, and then kept.
//!
//! ```text
//! key 0:  done    1 1 0 1      a byte for each lane
//!         value 0 [. . . .]    a column for each value, at the value's own width
//!         value 1 [. . . .]
//! key 1:  …
//! ```

use super::table::{Flags, PerLane, VectorStep, around};
use super::window::Window;
use crate::run::Arena;

/// The most bytes that one memo takes. Past that, all keys share one row.
const MOST_BYTES: usize = 64 << 20;

/// Rows of values, one for each key, with an entry for each lane.
pub struct Memo<'m> {
    rows: &'m mut [MemoRow<'m>],
    /// Whether the keys share a row, which is then filled anew for each.
    is_shared: bool,
    /// Whether it is forgotten with each row of the table, so that what a mask rules out stays so.
    is_brief: bool,
}

/// The values of one key.
pub(super) struct MemoRow<'m> {
    /// Lanes that are all done.
    complete: Window,
    done: &'m mut [u8],
    /// Each column has room for 8 bytes in each lane.
    bytes: &'m mut [u8],
}

impl MemoRow<'_> {
    /// Sets one value, of this `width` in bytes, in the lane numbered `at`.
    #[inline(always)]
    pub fn set(&mut self, at: usize, column: usize, width: usize, bits: u64) {
        let to = &mut self.bytes[8 * column * self.done.len() + at * width..][..width];
        match width {
            0 => {}
            1 => to[0] = bits as u8,
            2 => to.copy_from_slice(&(bits as u16).to_ne_bytes()),
            4 => to.copy_from_slice(&(bits as u32).to_ne_bytes()),
            _ => to.copy_from_slice(&bits.to_ne_bytes()),
        }
    }

    /// One value of each of some `lanes`, which are counted from the first that a row can have.
    #[inline(always)]
    pub fn column(&self, lanes: Window, column: usize, width: usize) -> PerLane {
        PerLane::new(self.bytes, 8 * column * self.done.len() + lanes.first as usize * width)
    }

    #[inline]
    fn forget(&mut self) {
        self.done.fill(0);
        self.complete = Window::EMPTY;
    }

    /// Notes the done lanes around the middle of `lanes` as complete.
    fn settle(&mut self, lanes: Window) {
        let middle = (lanes.first + lanes.last) / 2;
        let seed = if self.complete.contains(middle) { self.complete } else { Window::at(middle) };
        if self.done[middle as usize] == 1 {
            let found = around(self.done, seed.first as usize..seed.last as usize + 1);
            self.complete = Window::new(found.start as i64, found.end as i64 - 1);
        }
    }
}

impl<'m> Memo<'m> {
    /// An empty memo of `columns` values for each of `keys` and `lanes`. Without keys it is brief.
    pub(super) fn new(
        arena: &mut Arena<'m>,
        keys: Option<usize>,
        lanes: usize,
        columns: usize,
    ) -> Self {
        let (size, count) = (lanes.saturating_mul(8 * columns), keys.unwrap_or(1));
        let is_shared = count.saturating_mul(size.saturating_add(64)) > MOST_BYTES && count > 1;
        let count = if is_shared { 1 } else { count.min(columns.saturating_mul(count)) };
        let mut bytes = arena.filled(count.saturating_mul(size), 0).chunks_mut(size.max(1));
        let mut done = arena.filled(count.saturating_mul(lanes), 0).chunks_mut(lanes.max(1));
        let rows = arena.made(count, |_| MemoRow {
            complete: Window::EMPTY,
            done: done.next().unwrap_or_default(),
            bytes: bytes.next().unwrap_or_default(),
        });
        Self { rows, is_shared, is_brief: keys.is_none() }
    }

    /// Forgets all values.
    #[inline]
    pub fn forget(&mut self) {
        self.rows.iter_mut().for_each(MemoRow::forget);
    }

    /// Completes the row of `key` for the instances of a step, and hands it and their lanes to `columns`.
    /// `origin` is the first lane that a row can have. `compute` gets a lane and its number in the
    /// row, and says whether there is an instance.
    #[inline(always)]
    pub(super) fn fill<V, const N: usize, T>(
        &mut self,
        [key, origin]: [i64; 2],
        step: &VectorStep<'_, V, N>,
        compute: impl FnMut(i64, usize, &mut MemoRow<'_>) -> bool,
        columns: impl FnOnce(&MemoRow<'m>, Window) -> T,
    ) -> T {
        let (key, lanes) = (key as usize, step.lanes().minus(Window::at(origin)));
        if self.rows.get(key).is_some_and(|row| row.complete.covers(lanes)) {
            return columns(&self.rows[key], lanes);
        }
        core::hint::cold_path();
        let key = self.complete(key, (origin, lanes), step.flags(), compute);
        columns(&self.rows[key], lanes)
    }

    /// Computes what is missing, and gives the number of the row.
    #[inline(never)]
    fn complete<const N: usize>(
        &mut self,
        key: usize,
        (origin, lanes): (i64, Window),
        flags: Flags<'_, N>,
        mut compute: impl FnMut(i64, usize, &mut MemoRow<'_>) -> bool,
    ) -> usize {
        let (key, from) = (if self.is_shared { 0 } else { key }, lanes.first as usize);
        let row = &mut self.rows[key];
        assert!(Window::new(0, row.done.len() as i64 - 1).covers(lanes));
        if self.is_shared {
            row.forget();
        } else if let Some(mask) = flags.extra.filter(|_| self.is_brief) {
            row.done[from..].iter_mut().zip(mask).for_each(|(done, mask)| *done |= mask ^ 1);
        }
        for chunk in (0..flags.len).step_by(64) {
            let done = Flags { len: flags.len, arrays: [&row.done[from..]], extra: None };
            let mut missing = !done.bits(chunk) & flags.bits(chunk);
            while missing != 0 {
                let at = from + chunk + missing.trailing_zeros() as usize;
                missing &= missing - 1;
                row.done[at] = u8::from(compute(origin + at as i64, at, row));
            }
        }
        if !self.is_shared {
            row.settle(lanes);
        }
        key
    }
}
