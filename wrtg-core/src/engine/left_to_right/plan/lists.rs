//! Lists of numbers in two flat arrays, which the macro can write as constants.

use crate::grammar::components::Adjacency;
use crate::list::List;
use alloc::vec::Vec;

/// Lists of numbers, one after another.
#[derive(Clone, Debug)]
pub struct NumberLists {
    /// Where each list ends.
    pub ends: List<u32>,
    /// The numbers.
    pub values: List<u32>,
}

impl NumberLists {
    pub(super) const EMPTY: Self = Self { ends: List::EMPTY, values: List::EMPTY };

    pub(super) fn new<R: IntoIterator<Item = u32>>(rows: impl IntoIterator<Item = R>) -> Self {
        let (mut ends, mut values) = (Vec::new(), Vec::new());
        for row in rows {
            values.extend(row);
            ends.push(values.len() as u32);
        }
        Self { ends: ends.into(), values: values.into() }
    }

    /// Groups `pairs` of a row and a number.
    pub(super) fn grouped(rows: usize, pairs: &[(usize, usize)]) -> Self {
        let lists = Adjacency::of(rows, pairs.iter().copied());
        Self::new((0..rows).map(|row| lists.get(row).iter().map(|&value| value as u32)))
    }

    pub(in super::super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(in super::super) fn get(&self, row: usize) -> &[u32] {
        let start = row.checked_sub(1).map_or(0, |last| self.ends[last]);
        &self.values[start as usize..self.ends[row] as usize]
    }
}
