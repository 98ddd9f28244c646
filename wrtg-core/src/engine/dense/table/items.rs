//! Items and rows by their places, through the checked methods of a table.

use super::runs::{Flags, occupied};
use super::slots::{RowRef, Table, is_small};
use crate::engine::dense::layout::Row;
use crate::engine::dense::window::Window;
use crate::fixpoint::{Entry, Job};
use crate::language::Grammar;
use crate::weight::{Algebra, Monoid, Value};

impl<V> Table<'_, V> {
    /// The value of an item.
    #[inline(always)]
    pub fn get(&self, row: Row, at: i64) -> Option<&V> {
        self.entry(row.slot(at)?).value()
    }

    /// The run of a row, brought up to date, for [`Self::present`]. Values without a size are
    /// nothing but their states, so for them it gives the whole row.
    #[inline]
    pub fn run(&self, row: Row) -> Window {
        match self.line(row.within(self.writable())) {
            Some(line) if is_small::<V>() && size_of::<V>() == 0 => line.window(),
            Some(mut line) if is_small::<V>() && line.is_straight() => {
                line.find_run();
                line.run
            }
            _ => Window::EMPTY,
        }
    }

    /// The least window that holds the present items of a row.
    #[inline]
    pub fn occupied(&self, row: Row) -> Window {
        let Some(line) = self.line(row).filter(RowRef::is_straight) else { return Window::EMPTY };
        let (states, first) = line.states();
        let found = occupied(states);
        Window::new(first + found.start as i64, first + found.end as i64 - 1)
    }
}

impl<V: Clone> Table<'_, V> {
    /// Takes an item's value out.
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

impl<'t, V> RowRef<'t, V> {
    /// The numbers of a `window`, upwards, without most of those at which, plus `shift`, the row has
    /// no item. It reads 64 states at once, so that no branch hangs on a single one.
    #[inline(always)]
    pub fn candidates(&self, window: Window, shift: i64) -> Candidates<'t> {
        let (states, first) = self.states();
        let items = window.plus(Window::at(shift)).meet(self.window());
        let known = usize::try_from(items.first - first).ok().and_then(|from| states.get(from..));
        let extra = known.and_then(|states| states.get(..items.len()));
        let flags = Flags { len: items.len(), arrays: [], extra };
        Candidates { flags, first: items.first - shift, end: 0, bits: 0 }
    }
}

/// See [`RowRef::candidates`].
pub struct Candidates<'t> {
    /// The states of the numbers from `first` on, if they can be read.
    flags: Flags<'t, 0>,
    first: i64,
    /// The candidates that are left among the 64 places before `end`.
    bits: u64,
    end: usize,
}

impl Iterator for Candidates<'_> {
    type Item = i64;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<i64> {
        while self.bits == 0 {
            if self.end >= self.flags.len {
                return None;
            }
            (self.bits, self.end) = (self.flags.bits(self.end), self.end + 64);
        }
        let at = self.end - 64 + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        Some(self.first + at as i64)
    }
}
