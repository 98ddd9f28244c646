//! The loop that adds up the instances of one item, whose children lie along rows.
//!
//! ```text
//! splits      0 1 2 3 | 4 5 6 7 | 8 9
//! partial     a b c d                     each piece of the splits is a map onto these,
//!             a b c d <-'         |       so that even a sum of floats is vectorised
//!             a b <---------------'
//! sum = sum ⊕ a ⊕ b ⊕ c ⊕ d
//! ```

use super::sums::{add, plus};
use super::table::{View, is_small};
use super::window::Window;
use crate::fixpoint::Job;
use crate::language::{Grammar, Scene};
use crate::run::simd::Simd;
use crate::weight::{Algebra, Monoid, Value};
use core::array::from_fn;
use core::convert::identity;

/// The most partial sums.
const PARTIAL: usize = 128;

/// The fewest splits that are worth a vector loop.
const FEWEST: usize = 48;

/// The fewest for which it pays to find out beforehand that all children are present.
const FEWEST_FULL: usize = 12;

/// Whether a sum of many values goes by way of partial sums.
const fn spreads<V>() -> bool {
    is_small::<V>() && matches!(size_of::<V>(), 1..=8)
}

/// Adds the `term` of each of some `splits` that has one to a sum. Each child lies in a row at the
/// split plus an offset. With `IS_TOTAL`, a split has a term if its children are present.
#[cfg_attr(not(debug_assertions), inline(always))]
#[rustfmt::skip]
pub fn add_each<const IS_TOTAL: bool, const N: usize, G: Grammar, A: Algebra<G>>(
    (simd, job): (Simd, &Job<'_, '_, G, A>),
    sum: &mut Option<Value<G, A>>,
    splits: Window,
    rows: [(View<'_, Value<G, A>>, i64); N],
    mut term: impl FnMut(&Job<'_, '_, G, A>, i64, [&Value<G, A>; N]) -> Option<Value<G, A>>,
) {
    let found = identity(#[inline(always)] |split: i64| {
        let found: [_; N] = from_fn(#[inline(always)] |at| rows[at].0.get(split + rows[at].1));
        let children = identity(#[inline(always)] || from_fn(#[inline(always)] |at| found[at].expect("it is present")));
        found.iter().all(Option::is_some).then(children)
    });
    let mut first = splits.first;
    while first <= splits.last && (sum.is_none() || !is_small::<Value<G, A>>()) && !job.is_spent() {
        if let Some(children) = found(first) && let Some(term) = term(job, first, children) {
            add(job, sum, term);
        }
        first += 1;
    }
    if const { !is_small::<Value<G, A>>() } || first > splits.last {
        return;
    }

    // The sum has begun. If all children are present too, the loop needs no test of either.
    let Some(mut total) = sum.take() else { return };
    let (rest, count) = (Window::new(first, splits.last), (splits.last + 1 - first) as usize);
    let (mut is_full, mut slices) = (count >= if IS_TOTAL { FEWEST_FULL } else { FEWEST }, [&[][..]; N]);
    for child in 0..if is_full { N } else { 0 } {
        let slice = rows[child].0.present(rest.plus(Window::at(rows[child].1)));
        (is_full, slices[child]) = (is_full && slice.is_some(), slice.unwrap_or_default());
    }
    if !is_full {
        for split in rest.up() {
            if let Some(children) = found(split) && let Some(term) = term(job, split, children) {
                total = plus(job, total, term);
            }
        }
        *sum = Some(total);
        return;
    }
    let slices: [_; N] = from_fn(#[inline(always)] |child| &slices[child][..count]);
    if const { IS_TOTAL && spreads::<Value<G, A>>() } && count >= FEWEST {
        let room: &mut [_; PARTIAL] = &mut core::array::repeat(total.clone());
        let (algebra, grammar) = (job.algebra, job.scene.grammar);
        let partial = simd.run_within(room, &mut [(); 0], algebra, grammar, #[inline(always)] move |room, _, algebra, grammar, _| {
            let input = &job.scene.input.clone();
            let job = &Job { scene: Scene { grammar, input, ..job.scene }, algebra, ..*job };
            spread::<A, A::Monoid>(algebra, room, count, #[inline(always)] |at| {
                let children = from_fn(#[inline(always)] |child| &slices[child][at]);
                term(job, first + at as i64, children).expect("the rule has no test")
            })
        });
        total = plus(job, total, partial);
    } else {
        #[expect(clippy::needless_range_loop, reason = "`at` indexes each of the slices")]
        for at in 0..count {
            let children = from_fn(#[inline(always)] |child| &slices[child][at]);
            if let Some(term) = term(job, first + at as i64, children) {
                total = plus(job, total, term);
            }
        }
    }
    *sum = Some(total);
}

/// The sum of `count` terms, of which there is at least one, by way of partial sums in `room`.
#[inline(always)]
fn spread<A, M: Monoid<A>>(
    algebra: &A,
    room: &mut [M::Value],
    count: usize,
    mut term: impl FnMut(usize) -> M::Value,
) -> M::Value {
    let (mut len, mut from) = (count.min(room.len()), 0);
    while from < count {
        for (at, partial) in room[..len.min(count - from)].iter_mut().enumerate() {
            let term = term(from + at);
            *partial = if from == 0 { term } else { M::plus(algebra, partial.clone(), term) };
        }
        from += len;
    }
    while len > 1 {
        let (kept, added) = room[..len].split_at_mut(len.div_ceil(2));
        for (sum, term) in kept.iter_mut().zip(&*added) {
            *sum = M::plus(algebra, sum.clone(), term.clone());
        }
        len = kept.len();
    }
    room[0].clone()
}
