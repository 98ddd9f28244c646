//! The cells that later cells still need: the last few of each diagonal.
//!
//! In whatever order cells are computed, the finished ones end in a staircase, which crosses each
//! diagonal once. So a new cell takes the place of an older one of its diagonal, and tiles need no
//! edges of their own. With steps of one token:
//!
//! ```text
//!     . . . d e f       finished: . a b c d e f
//!     . . b c x         memory:   a b c d e f, from the lowest diagonal up
//!     a b               x reads c (left), d (above left) and e (above), and replaces d
//! ```

use super::grid::{Cell, Grid, diagonal, empty, meet};
use super::plan::LanesPlan;
use crate::run::Arena;
use core::ops::Range;

/// The last `depth` cells of each of some diagonals. Outside the band they have no values.
pub(super) struct Frontier<'f, V, const N: usize> {
    /// Diagonal by diagonal. Within one, row `i` is at `i % depth`.
    pub cells: &'f mut [Cell<V, N>],
    /// The lowest diagonal.
    pub first: isize,
    pub grid: &'f Grid,
    /// The first cell, if that is outside the band.
    pub origin: &'f Cell<V, N>,
}

/// The number of cells that hold so many diagonals.
#[inline(always)]
pub(super) fn cells_for(plan: &LanesPlan, grid: &Grid, diagonals: usize) -> usize {
    diagonals.saturating_mul(grid.depth(plan))
}

/// Cells in an arena, whose values are dropped with them.
pub(super) struct OwnedCells<'m, V, const N: usize>(pub &'m mut [Cell<V, N>]);

impl<'m, V, const N: usize> OwnedCells<'m, V, N> {
    #[inline(always)]
    pub fn new(arena: &mut Arena<'m>, count: usize) -> Self {
        Self(arena.made(count, |_| empty()))
    }
}

impl<V, const N: usize> Drop for OwnedCells<'_, V, N> {
    #[inline(always)]
    fn drop(&mut self) {
        if const { core::mem::needs_drop::<V>() } {
            self.0.fill_with(empty);
        }
    }
}

impl<V: Clone, const N: usize> Frontier<'_, V, N> {
    /// Where a cell is. The plan is a parameter so that its numbers are constants here.
    #[inline(always)]
    pub fn index(&self, plan: &LanesPlan, cell: [usize; 2]) -> usize {
        let depth = self.grid.depth(plan);
        let diagonals = diagonal(cell).wrapping_sub(self.first).cast_unsigned();
        diagonals.wrapping_mul(depth).wrapping_add(cell[0] & (depth - 1))
    }

    #[inline(always)]
    pub fn at(&self, plan: &LanesPlan, cell: [usize; 2]) -> &Cell<V, N> {
        &self.cells[self.index(plan, cell)]
    }

    #[inline(always)]
    pub fn at_mut(&mut self, plan: &LanesPlan, cell: [usize; 2]) -> &mut Cell<V, N> {
        &mut self.cells[self.index(plan, cell)]
    }

    /// A value of any cell that a step reaches, even outside the band.
    #[inline]
    pub fn value(&self, plan: &LanesPlan, cell: [usize; 2], plane: usize) -> Option<&V> {
        if self.grid.is_in_band(cell) {
            self.at(plan, cell)[plane].as_ref()
        } else {
            self.origin[plane].as_ref().filter(|_| cell == [0, 0])
        }
    }

    /// The cells of those of these diagonals that it holds.
    #[inline]
    pub fn part(&mut self, plan: &LanesPlan, diagonals: &Range<isize>) -> &mut [Cell<V, N>] {
        let depth = self.grid.depth(plan);
        let held = self.first..self.first + (self.cells.len() / depth).cast_signed();
        let Range { start, end } = meet(&held, diagonals);
        let [start, end] = [start, end].map(|diagonal| diagonal.abs_diff(self.first) * depth);
        self.cells.get_mut(start..end).unwrap_or_default()
    }

    /// Moves on so that `first` is its lowest diagonal. `forget` gets each cell that it leaves.
    pub fn slide(&mut self, plan: &LanesPlan, first: isize, mut forget: impl FnMut(Cell<V, N>)) {
        let (length, distance) = (self.cells.len(), first.abs_diff(self.first));
        let distance = distance.saturating_mul(self.grid.depth(plan));
        for at in 0..if distance > 0 { length } else { 0 } {
            // It goes from the end that is left to the end that is new.
            let index = |at: usize| if first > self.first { at } else { length - 1 - at };
            let cell = core::mem::replace(&mut self.cells[index(at)], empty());
            match at.checked_sub(distance) {
                Some(to) => self.cells[index(to)] = cell,
                None => forget(cell),
            }
        }
        self.first = first;
    }
}
