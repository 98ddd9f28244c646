//! One value for each lane, laid out so that a loop over the lanes becomes vector instructions.

use core::ops::Range;

/// One item for each lane.
pub trait Stripe: Clone {
    /// What a lane holds.
    type Item;

    /// Has `item` in every lane.
    fn splat(item: &Self::Item) -> Self;

    /// The item of a lane.
    fn get(&self, lane: usize) -> Self::Item;

    /// Replaces the item of a lane.
    fn set(&mut self, lane: usize, item: Self::Item);

    /// Gives each of `lanes` the item that the lane before it has in `source`.
    fn shift_from(&mut self, source: &Self, lanes: Range<usize>);

    /// Gives each of `lanes` the item of the lane `model`.
    #[inline(always)]
    fn repeat(&mut self, model: usize, lanes: Range<usize>) {
        for lane in lanes {
            self.set(lane, self.get(model));
        }
    }
}

impl<T: Clone, const L: usize> Stripe for [T; L] {
    type Item = T;

    #[inline(always)]
    fn splat(item: &T) -> Self {
        core::array::repeat(item.clone())
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> T {
        self[lane].clone()
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, item: T) {
        self[lane] = item;
    }

    #[inline(always)]
    fn shift_from(&mut self, source: &Self, lanes: Range<usize>) {
        let before = &source[lanes.start - 1..lanes.end - 1];
        self[lanes].clone_from_slice(before);
    }

    #[inline(always)]
    fn repeat(&mut self, model: usize, lanes: Range<usize>) {
        let item = self[model].clone();
        self[lanes].fill(item);
    }
}

/// Pairs as a pair of stripes, so that neither half has to be picked out from between the other's.
impl<S: Stripe, T: Stripe> Stripe for (S, T) {
    type Item = (S::Item, T::Item);

    #[inline(always)]
    fn splat(item: &Self::Item) -> Self {
        (S::splat(&item.0), T::splat(&item.1))
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> Self::Item {
        (self.0.get(lane), self.1.get(lane))
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, item: Self::Item) {
        self.0.set(lane, item.0);
        self.1.set(lane, item.1);
    }

    #[inline(always)]
    fn shift_from(&mut self, source: &Self, lanes: Range<usize>) {
        self.0.shift_from(&source.0, lanes.clone());
        self.1.shift_from(&source.1, lanes);
    }
}
