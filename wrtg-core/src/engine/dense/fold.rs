//! The loop that adds up the instances of one item, whose children lie along rows.
//!
//! A few splits go one by one. Many go by way of partial sums:
//!
//! ```text
//! splits      0 1 2 3 | 4 5 6 7 | 8 9
//! partial     a b c d                     each piece of the splits is a map onto these,
//!             a b c d <-'         |       so that even a sum of floats, or one with a guard,
//!             a b <---------------'       is vectorised
//! sum = sum ⊕ a ⊕ b ⊕ c ⊕ d
//! ```

use super::bounds::distance;
use super::sums::add;
use super::table::{View, is_small};
use super::window::Window;
use crate::const_if::const_if;
use crate::fixpoint::Job;
use crate::language::{Grammar, Scene};
use crate::run::simd::Simd;
use crate::weight::{Algebra, Monoid, Value};
use core::array::from_fn;
use core::convert::identity;
use core::hint::select_unpredictable;

/// The most partial sums.
const PARTIAL: usize = 128;

/// The fewest splits that are worth a vector loop.
pub const FEWEST_SPLITS: usize = 48;

/// Whether a sum of many values goes by way of partial sums.
const fn spreads<V>() -> bool {
    is_small::<V>() && matches!(size_of::<V>(), 1..=8)
}

/// Whether values are plain integers.
#[inline(always)]
pub(super) fn is_integer<V>() -> bool {
    matches!(
        core::any::type_name::<V>().as_bytes(),
        [b'i' | b'u', b'0'..=b'9', ..] | b"usize" | b"isize"
    )
}

/// Adds the `term` of each of some `splits` that has one to a sum. Each child lies in a row at the
/// split plus an offset. With `IS_TOTAL`, a split has a term if its children are present. Only with
/// `IS_LONG` can there be many.
#[cfg_attr(not(debug_assertions), inline(always))]
#[rustfmt::skip]
pub fn add_each<'s, 'a, const IS_TOTAL: bool, const IS_LONG: bool, const N: usize, G: Grammar, A: Algebra<G>>(
    (simd, job): (Simd, &Job<'s, 'a, G, A>),
    sum: &mut Option<Value<G, A>>,
    mut splits: Window,
    rows: [(View<'s, Value<G, A>>, i64); N],
    mut term: impl FnMut(&Job<'_, 'a, G, A>, i64, [&Value<G, A>; N]) -> Option<Value<G, A>>,
) {
    // A row that keeps only some columns wraps round, so the splits may come in two segments.
    while !splits.is_empty() {
        let segments: [_; N] = from_fn(#[inline(always)] |child| {
            rows[child].0.segment(splits.plus(Window::at(rows[child].1)))
        });
        let (first, mut count) = (splits.first, (splits.last + 1 - splits.first) as usize);
        for segment in &segments {
            count = count.min(segment.len());
        }
        let segments: [_; N] = from_fn(#[inline(always)] |child| segments[child].cut(count));
        splits.first += count as i64;

        let is_long = const { IS_LONG && N > 0 && spreads::<Value<G, A>>() } && count >= FEWEST_SPLITS;
        if is_long && splits.is_empty() {
            let present: [_; N] = from_fn(#[inline(always)] |child| segments[child].present());
            if present.iter().all(Option::is_some) {
                let rows = from_fn(#[inline(always)] |child| present[child].unwrap_or_default());
                // With a copy for the call, the loop below can keep the input in registers.
                let input = &job.scene.input.clone();
                let copy = &Job { scene: Scene { input, ..job.scene }, ..*job };
                let partial = const_if!(IS_LONG && N > 0 && spreads::<Value<G, A>>() => {
                    in_vectors::<IS_TOTAL, 0, N, G, A>((simd, copy), first, rows, term)
                });
                if let Some(partial) = partial.flatten() {
                    add(job, sum, partial);
                }
                return;
            }
        }
        if const { N == 1 && is_small::<Value<G, A>>() } && let Some(row) = segments[0].present() {
            for (child, split) in row.iter().zip(first..) {
                if let Some(term) = term(job, split, [child; N]) {
                    add(job, sum, term);
                }
            }
            continue;
        }
        for at in 0..count {
            let found: [_; N] = from_fn(#[inline(always)] |child| segments[child].get(at));
            if found.iter().all(Option::is_some) && !job.is_spent() {
                let children = from_fn(#[inline(always)] |child| found[child].expect("it is present"));
                if let Some(term) = term(job, first + at as i64, children) {
                    add(job, sum, term);
                }
            }
        }
    }
}

/// Adds the `term` of each of some `picks` that has one to a sum, if the children are present for a
/// stretch of them and absent elsewhere. If not, it adds nothing and gives `false`.
///
/// Each child comes with its index at the first pick. That grows with the pick, or shrinks if the
/// child has a bit in `REVERSED`. Only one with a bit in `FINISHED` can be known to be absent.
#[cfg_attr(not(debug_assertions), inline(always))]
#[rustfmt::skip]
pub fn add_present<'a, const IS_TOTAL: bool, const REVERSED: u64, const FINISHED: u64, const N: usize, G: Grammar, A: Algebra<G>>(
    (simd, job): (Simd, &Job<'_, 'a, G, A>),
    sum: &mut Option<Value<G, A>>,
    picks: Window,
    rows: [(View<'_, Value<G, A>>, i64); N],
    mut term: impl FnMut(&Job<'_, 'a, G, A>, i64, [&Value<G, A>; N]) -> Option<Value<G, A>>,
) -> bool {
    if const { !is_small::<Value<G, A>>() } {
        return false;
    }
    // A step is the distance from the first pick.
    let mut steps = picks.minus(Window::at(picks.first));
    let is_reversed = |child: usize| REVERSED >> child & 1 == 1;
    for (child, (row, index)) in rows.iter().enumerate() {
        let ahead = Window::at(distance(row.window().first, *index)).plus(Window::new(0, row.window().len() as i64 - 1));
        steps = steps.meet(if is_reversed(child) { Window::at(0).minus(ahead) } else { ahead });
    }
    let segment = identity(#[inline(always)] |child: usize, steps: Window| {
        let (row, index) = (&rows[child].0, Window::at(rows[child].1));
        row.segment(if is_reversed(child) { index.minus(steps) } else { index.plus(steps) })
    });
    for child in 0..N {
        if FINISHED >> child & 1 == 1 && !steps.is_empty() {
            let found = segment(child, steps).occupied();
            let found = Window::new(found.start as i64, found.end as i64 - 1);
            steps = if is_reversed(child) { Window::at(steps.last).minus(found) } else { Window::at(steps.first).plus(found) };
        }
    }
    if steps.is_empty() {
        return true;
    }
    let (first, count) = (picks.first + steps.first, steps.len());
    let mut rows: [&[Value<G, A>]; N] = [&[]; N];
    for (child, row) in rows.iter_mut().enumerate() {
        let Some(present) = segment(child, steps).present() else { return false };
        *row = &present[..count];
    }
    if const { spreads::<Value<G, A>>() } && count >= FEWEST_SPLITS {
        let input = &job.scene.input.clone();
        let copy = &Job { scene: Scene { input, ..job.scene }, ..*job };
        let partial = const_if!(spreads::<Value<G, A>>() => {
            in_vectors::<IS_TOTAL, REVERSED, N, G, A>((simd, copy), first, rows, term)
        });
        partial.flatten().into_iter().for_each(|partial| add(job, sum, partial));
        return true;
    }
    for at in 0..count {
        let children = from_fn(#[inline(always)] |child| nth::<REVERSED, _>(&rows, child, at));
        if let Some(term) = term(job, first + at as i64, children) {
            add(job, sum, term);
        }
    }
    true
}

/// An element of a child's row, counted from its end if the child has a bit in `REVERSED`.
#[inline(always)]
fn nth<'r, const REVERSED: u64, V>(rows: &[&'r [V]], child: usize, at: usize) -> &'r V {
    let row = rows[child];
    &row[if REVERSED >> child & 1 == 1 { row.len() - 1 - at } else { at }]
}

/// The sum of the terms of the splits from `first` on, whose children are the elements of `rows`.
#[cfg_attr(not(debug_assertions), inline(always))]
#[rustfmt::skip]
fn in_vectors<'a, const IS_TOTAL: bool, const REVERSED: u64, const N: usize, G: Grammar, A: Algebra<G>>(
    (simd, job): (Simd, &Job<'_, 'a, G, A>),
    first: i64,
    rows: [&[Value<G, A>]; N],
    mut term: impl FnMut(&Job<'_, 'a, G, A>, i64, [&Value<G, A>; N]) -> Option<Value<G, A>>,
) -> Option<Value<G, A>> {
    let (count, filler) = (rows[0].len(), rows[0][0].clone());
    let sums: &mut [_; PARTIAL] = &mut core::array::repeat(filler.clone());
    let (begun, algebra, grammar) = (&mut [false; PARTIAL], job.algebra, job.scene.grammar);
    simd.run_within(sums, begun, algebra, grammar, #[inline(always)] move |sums, begun, algebra, grammar, _| {
        let input = &job.scene.input.clone();
        let job = &Job { scene: Scene { grammar, input, ..job.scene }, algebra, ..*job };
        let rows: [_; N] = from_fn(#[inline(always)] |child| &rows[child][..count]);
        let mut term = identity(#[inline(always)] |rows: &[&[Value<G, A>]; N], from: usize, at: usize| {
            term(job, first + (from + at) as i64, from_fn(#[inline(always)] |child| nth::<REVERSED, _>(rows, child, at)))
        });
        // The compiler may add integers in any order, and keeps its partial sums in registers.
        if IS_TOTAL && is_integer::<Value<G, A>>() {
            let mut sum = term(&rows, 0, 0)?;
            for at in 1..count {
                if let Some(term) = term(&rows, 0, at) {
                    sum = A::Monoid::plus(algebra, sum, term);
                }
            }
            return Some(sum);
        }
        let mut partial = Partial::<IS_TOTAL, A, A::Monoid> { algebra, sums, begun, filler };
        for from in (0..count).step_by(PARTIAL) {
            let len = PARTIAL.min(count - from);
            let piece: [_; N] = from_fn(#[inline(always)] |child| {
                &rows[child][if REVERSED >> child & 1 == 1 { count - from - len } else { from }..][..len]
            });
            partial.spread(len, from > 0, #[inline(always)] |at| term(&piece, from, at));
        }
        partial.total(count)
    })
}

/// Partial sums. One that has not `begun` holds any value, such as the `filler`.
struct Partial<'p, const IS_TOTAL: bool, A, M: Monoid<A>> {
    algebra: &'p A,
    sums: &'p mut [M::Value],
    begun: &'p mut [bool],
    filler: M::Value,
}

impl<const IS_TOTAL: bool, A, M: Monoid<A>> Partial<'_, IS_TOTAL, A, M> {
    /// Adds a term to each of the first `len` sums. `is_later` says that it is not their first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn spread(
        &mut self,
        len: usize,
        is_later: bool,
        mut term: impl FnMut(usize) -> Option<M::Value>,
    ) {
        for (at, (sum, begun)) in
            self.sums[..len].iter_mut().zip(&mut self.begun[..len]).enumerate()
        {
            let had_sum = if IS_TOTAL { is_later } else { *begun };
            // Were the old sum written back as it is, the store would be a slow one under a mask.
            let mut new = select_unpredictable(had_sum, sum.clone(), self.filler.clone());
            let term = term(at);
            if !IS_TOTAL {
                *begun = had_sum | term.is_some();
            }
            if let Some(term) = term {
                new = if had_sum { M::plus(self.algebra, new, term) } else { term };
            }
            *sum = new;
        }
    }

    /// The sum of the sums of `count` terms. It adds their upper half to the lower, again and again.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn total(self, count: usize) -> Option<M::Value> {
        let mut len = count.min(PARTIAL);
        while len > 1 {
            let (kept, added) = self.sums[..len].split_at_mut(len.div_ceil(2));
            let (had_sums, are_terms) = self.begun[..len].split_at_mut(kept.len());
            let flags = had_sums.iter_mut().zip(&*are_terms);
            for ((sum, term), (had_sum, &is_term)) in kept.iter_mut().zip(&*added).zip(flags) {
                let (old, term) = (sum.clone(), term.clone());
                *sum = match (IS_TOTAL || *had_sum, IS_TOTAL || is_term) {
                    (true, true) => M::plus(self.algebra, old, term),
                    (had_sum, _) => select_unpredictable(had_sum, old, term),
                };
                if !IS_TOTAL {
                    *had_sum |= is_term;
                }
            }
            len = kept.len();
        }
        (IS_TOTAL || self.begun[0]).then(|| self.sums[0].clone())
    }
}
