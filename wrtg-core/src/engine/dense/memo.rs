//! Values that are computed when an instance first needs them, and then kept.
//!
//! ```text
//! key 0:  ready   1 1 0 1      a byte for each lane
//!         value 0 [. . . .]    a column for each value, at the value's own width
//!         value 1 [. . . .]
//! key 1:  …
//! ```

use super::table::{Column, Step};
use super::window::Window;
use crate::run::Arena;

/// The most bytes that one memo takes. Past that, all keys share one row.
const MOST_BYTES: usize = 32 << 20;

/// Rows of values, one for each key, with an entry for each lane.
pub struct Memo<'m> {
    bytes: &'m mut [u8],
    ready: &'m mut [u8],
    /// For each row, lanes that are known to be ready.
    complete: &'m mut [Window],
    lanes: usize,
    columns: usize,
    /// Whether the keys share a row, which is then filled anew for each.
    is_shared: bool,
}

/// One lane of a memo, to be written.
pub(super) struct Blank<'b> {
    bytes: &'b mut [u8],
    lanes: usize,
    at: usize,
}

impl Blank<'_> {
    /// Sets one value, of this `width` in bytes.
    #[inline(always)]
    pub fn set(&mut self, column: usize, width: usize, bits: u64) {
        let to = &mut self.bytes[8 * column * self.lanes + self.at * width..][..width];
        match width {
            0 => {}
            1 => to[0] = bits as u8,
            2 => to.copy_from_slice(&(bits as u16).to_ne_bytes()),
            4 => to.copy_from_slice(&(bits as u32).to_ne_bytes()),
            _ => to.copy_from_slice(&bits.to_ne_bytes()),
        }
    }
}

/// The row of a memo, for the lanes of a step.
#[derive(Clone, Copy)]
pub(super) struct Filled<'f> {
    bytes: &'f [u8],
    lanes: usize,
    from: usize,
    len: usize,
}

impl<'f> Filled<'f> {
    /// One value of each lane.
    #[inline(always)]
    pub fn column(self, column: usize, width: usize) -> Column<'f> {
        Column::new(&self.bytes[8 * column * self.lanes + self.from * width..], self.len)
    }
}

impl<'m> Memo<'m> {
    /// An empty memo of `columns` values for each of `keys` and `lanes`.
    pub(super) fn new(arena: &mut Arena<'m>, keys: usize, lanes: usize, columns: usize) -> Self {
        let lanes = if columns == 0 { 0 } else { lanes };
        let row = lanes.saturating_mul(8 * columns);
        let is_shared = keys.saturating_mul(row + 16) > MOST_BYTES;
        let rows = if columns == 0 {
            0
        } else if is_shared {
            1
        } else {
            keys
        };
        Self {
            bytes: arena.filled(rows * row, 0),
            ready: arena.filled(rows * lanes, 0),
            complete: arena.filled(rows, Window::EMPTY),
            lanes,
            columns,
            is_shared,
        }
    }

    /// Forgets all values.
    #[inline(always)]
    pub fn forget(&mut self) {
        self.ready.fill(0);
        self.complete.fill(Window::EMPTY);
    }

    /// Computes what is missing for the instances of a step, in the row of `key`. `origin` is the
    /// first lane that a row can have.
    #[inline(always)]
    pub(super) fn fill<V, const N: usize>(
        &mut self,
        [key, origin]: [i64; 2],
        step: &Step<'_, V, N>,
        holds: impl Fn(i64) -> bool,
        mut compute: impl FnMut(i64, Blank<'_>),
    ) -> Filled<'_> {
        let mut row = key as usize;
        if self.is_shared {
            self.forget();
            row = 0;
        }
        let (lanes, wanted, len) = (self.lanes, step.lanes(), step.len());
        let from = (wanted.first - origin) as usize;
        let bytes = &mut self.bytes[8 * row * self.columns * lanes..][..8 * self.columns * lanes];
        if !self.complete[row].covers(wanted) {
            let ready = &mut self.ready[row * lanes + from..][..len];
            let (mut is_lacking, mut is_complete) = (false, true);
            for at in 0..len {
                is_lacking |= step.is_ready(at) & (ready[at] == 0);
                is_complete &= ready[at] != 0;
            }
            for at in 0..if is_lacking { len } else { 0 } {
                let lane = wanted.first + at as i64;
                if (ready[at] == 0) & step.is_ready(at) && holds(lane) {
                    compute(lane, Blank { bytes, lanes, at: from + at });
                    ready[at] = 1;
                }
            }
            if is_complete || (is_lacking && !ready.contains(&0)) {
                let known = &mut self.complete[row];
                let touches = !known.meet(wanted.plus(Window::new(-1, 1))).is_empty();
                *known = if touches { known.hull(wanted) } else { wanted };
            }
        }
        Filled { bytes, lanes, from, len }
    }
}
