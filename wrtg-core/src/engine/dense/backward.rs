//! The backward pass: how often a derivation uses each item and rule, on average by weight.
//!
//! The macro writes the sweep a second time, with every loop and every sequence reversed. So an
//! item is reached after all that use it:
//!
//! ```text
//! expected[goal] = 1
//! for each instance, backwards:
//!     share = expected[head] · value of the instance / value of the head
//!     add the share to its rule, and to expected[child] for each child
//! ```
//!
//! `expected` has one `f64` beside each slot of each table. Shares are at most the expected number
//! of their head, so they need no logarithms however long the input is.

use super::table::{Table, VectorStep};
use super::window::Window;
use crate::grammar::RuleId;

/// Takes a rule, the places of one of its instances, and the expected number of that.
pub type VisitInstance<'v> = &'v mut dyn FnMut(RuleId, &[usize], f64);

/// What a backward sweep adds to.
pub struct Expectations<'x, 'm> {
    /// For each table, the expected number of each slot's item.
    pub(super) items: &'x mut [&'m mut [f64]],
    /// The same for each rule of the model.
    pub(super) rules: &'x mut [f64],
    /// The shares of the lanes of one step.
    pub(super) shares: &'x mut [f64],
    /// A 1 for each of those.
    pub(super) ones: &'x mut [f64],
    pub(super) visit: Option<VisitInstance<'x>>,
}

impl Expectations<'_, '_> {
    /// An item of the table with this `number`, and its expected number, unless that is zero.
    #[inline(always)]
    pub fn head<'t, V>(
        &self,
        number: usize,
        table: &Table<'_, V>,
        item: Option<&'t V>,
    ) -> Option<(&'t V, f64)> {
        let expected = self.items[number][table.slot_of(item?).index()];
        item.zip((expected > 0.0).then_some(expected))
    }

    /// The expected numbers from the first head of a step on, in the table with this `number`, and
    /// room for the shares of its lanes.
    #[inline(always)]
    pub fn heads_and_shares<V, const N: usize>(
        &mut self,
        number: usize,
        table: &Table<'_, V>,
        step: &VectorStep<'_, V, N>,
    ) -> [&mut [f64]; 2] {
        let first = table.slot_of(step.first_child(N - 1));
        [&mut self.items[number][first.index()..], self.shares]
    }

    /// The same with 1 for each head, so that the shares come out as fractions of their heads.
    #[inline(always)]
    pub fn ones_and_shares(&mut self) -> [&mut [f64]; 2] {
        [self.ones, self.shares]
    }

    /// Turns such fractions into shares and hands them down, where the one child of each lane is
    /// the head of its neighbour.
    #[inline(always)]
    pub fn pass_along<V>(
        &mut self,
        number: usize,
        table: &Table<'_, V>,
        step: &VectorStep<'_, V, 2>,
    ) {
        let [child, head] = [0, 1].map(|at| table.slot_of(step.first_child(at)).index());
        let len = step.lanes().len();
        let (items, shares) =
            (&mut self.items[number][child.min(head)..][..=len], &mut self.shares[..len]);
        let mut expected = items[if child < head { len } else { 0 }];
        let mut pass = |(item, share): (&mut f64, &mut f64)| {
            // A head that nothing uses may be zero, and the fraction NaN.
            *share = expected * if share.is_finite() { *share } else { 0.0 };
            expected = *item + *share;
            *item = expected;
        };
        if child < head {
            items[..len].iter_mut().zip(shares).rev().for_each(&mut pass);
        } else {
            items[1..].iter_mut().zip(shares).for_each(&mut pass);
        }
    }

    /// Adds a share to an item of the table with this `number`.
    #[inline(always)]
    pub fn add<V>(&mut self, number: usize, table: &Table<'_, V>, item: &V, share: f64) {
        self.items[number][table.slot_of(item).index()] += share;
    }

    /// Adds the shares of `lanes` to the items of a table from the one at `first` on.
    #[inline(always)]
    pub fn add_lanes<V>(
        &mut self,
        number: usize,
        table: &Table<'_, V>,
        first: *const V,
        lanes: Window,
    ) {
        let items = &mut self.items[number][table.slot_of(first).index()..][..lanes.len()];
        items.iter_mut().zip(&*self.shares).for_each(|(item, share)| *item += share);
    }

    /// The sum of the shares of `lanes`.
    #[inline(always)]
    pub fn total(&self, lanes: Window) -> f64 {
        let (chunks, rest) = self.shares[..lanes.len()].as_chunks::<8>();
        let mut sums = [0.0; 8];
        for chunk in chunks {
            sums.iter_mut().zip(chunk).for_each(|(sum, share)| *sum += share);
        }
        let [a, b, c, d] = [0, 1, 2, 3].map(|at| sums[at] + sums[at + 4]);
        (a + c) + (b + d) + rest.iter().sum::<f64>()
    }

    /// Adds a share to a rule.
    #[inline(always)]
    pub fn count(&mut self, rule: RuleId, share: f64) {
        self.rules[rule] += share;
    }

    /// Reports an instance, if the caller wants each.
    #[inline(always)]
    pub fn report<const P: usize>(
        &mut self,
        rule: RuleId,
        share: f64,
        places: impl FnOnce() -> [usize; P],
    ) {
        if let Some(visit) = self.visit.as_mut().filter(|_| share > 0.0) {
            visit(rule, &places(), share);
        }
    }

    /// The same for the instance in each of `lanes`.
    #[inline(always)]
    pub fn report_lanes<const P: usize>(
        &mut self,
        rule: RuleId,
        lanes: Window,
        places: impl Fn(i64) -> [usize; P],
    ) {
        for (at, lane) in
            lanes.up().enumerate().take(if self.visit.is_some() { usize::MAX } else { 0 })
        {
            self.report(rule, self.shares[at], || places(lane));
        }
    }
}
