//! The loop that adds up the instances of one item, if a child's earlier index moves with the pick.
//!
//! In `M[i, k] M[k + 1, j]` the second child goes down a column of its table. Its slots then lie a
//! fixed *stride* apart, so the loop need not find its row anew for each `k`.

use super::layout::SlotId;
use super::sums::add;
use super::table::{Table, is_small};
use super::window::Window;
use crate::fixpoint::Job;
use crate::language::Grammar;
use crate::weight::{Algebra, Value};
use core::array::from_fn;
use core::convert::identity;

/// The fewest picks that are worth finding the strides.
const FEWEST: usize = 4;

/// Adds the `term` of each of some `picks` that has one to a sum. `slots` gives the children's for
/// a pick, which must change evenly with that. It adds nothing and gives `false` if a child leaves
/// its table, or is absent without a bit in `FINISHED`.
#[inline(never)]
#[rustfmt::skip]
pub fn add_strided<'a, const FINISHED: u64, const N: usize, G: Grammar, A: Algebra<G>>(
    job: &Job<'_, 'a, G, A>,
    sum: &mut Option<Value<G, A>>,
    picks: Window,
    (tables, slots): ([&Table<'_, Value<G, A>>; N], impl Fn(i64) -> [Option<SlotId>; N]),
    mut term: impl FnMut(&Job<'_, 'a, G, A>, i64, [&Value<G, A>; N]) -> Option<Value<G, A>>,
) -> bool {
    if const { !is_small::<Value<G, A>>() } || picks.len() < FEWEST {
        return false;
    }
    let ends = [slots(picks.first), slots(picks.first + 1), slots(picks.last)];
    if !ends.as_flattened().iter().all(Option::is_some) {
        return false;
    }
    let end = identity(#[inline(always)] |end: usize, child: usize| ends[end][child].map_or(0, SlotId::index));
    let lowest: [_; N] = from_fn(#[inline(always)] |child| end(0, child).min(end(2, child)));
    let segments: [_; N] = from_fn(#[inline(always)] |child| {
        tables[child].between(SlotId::new(lowest[child]), SlotId::new(end(0, child).max(end(2, child))))
    });
    let strides: [_; N] = from_fn(#[inline(always)] |child| end(1, child).wrapping_sub(end(0, child)));
    let mut places: [_; N] = from_fn(#[inline(always)] |child| end(0, child) - lowest[child]);
    let mut own = sum.clone();
    for pick in picks.up() {
        let found: [_; N] = from_fn(#[inline(always)] |child| segments[child].get(places[child]));
        places = from_fn(#[inline(always)] |child| places[child].wrapping_add(strides[child]));
        if found.iter().all(Option::is_some) {
            let children = from_fn(#[inline(always)] |child| found[child].expect("it is present"));
            if let Some(term) = term(job, pick, children) {
                add(job, &mut own, term);
            }
        } else if (0..N).any(|child| found[child].is_none() && FINISHED >> child & 1 == 0) {
            return false;
        }
    }
    *sum = own;
    true
}
