//! The loop that adds up the instances of one item, whose children lie along rows.
//!
//! ```text
//! splits      0 1 2 3 | 4 5 6 7 | 8 9
//! partial     a b c d                     each piece of the splits is a map onto these,
//!             a b c d <-'         |       so that even a sum of floats is vectorised
//!             a b <---------------'
//! sum = sum ⊕ a ⊕ b ⊕ c ⊕ d
//! ```

use super::runs::is_all_set;
use super::slots::{Cursor, is_small};
use crate::engine::dense::sweep::{add, plus};
use crate::engine::dense::window::Window;
use crate::fixpoint::Job;
use crate::language::{Grammar, Scene};
use crate::run::simd::Simd;
use crate::weight::{Algebra, Monoid, Value};
use core::array::from_fn;
use core::mem::MaybeUninit;

/// The most partial sums.
const PARTIAL: usize = 128;

/// The fewest splits that are worth a vector loop.
const FEWEST: usize = 48;

/// Adds the `term` of each of some `splits` that has one to a sum. Each child lies in a row at the
/// split plus an offset. With `IS_TOTAL`, a split has a term if its children are present.
///
/// # Safety
/// Each cursor holds its child at each split, and its table is not written meanwhile.
#[cfg_attr(not(debug_assertions), inline(always))]
pub unsafe fn add_each<const IS_TOTAL: bool, const N: usize, G: Grammar, A: Algebra<G>>(
    (simd, job): (Simd, &Job<'_, '_, G, A>),
    sum: &mut Option<Value<G, A>>,
    splits: Window,
    rows: [(Cursor<Value<G, A>>, i64); N],
    mut term: impl FnMut(&Job<'_, '_, G, A>, i64, [&Value<G, A>; N]) -> Option<Value<G, A>>,
) {
    let mut is_full = const { is_small::<Value<G, A>>() } && splits.len() >= 4;
    for (cursor, offset) in rows {
        // SAFETY: as the caller promises.
        is_full = is_full
            && unsafe { cursor.states(splits.plus(Window::at(offset))) }.is_some_and(is_all_set);
    }
    let mut first = splits.first;
    while first <= splits.last && !(is_full && sum.is_some()) {
        // SAFETY: as the caller promises.
        let children: [_; N] = from_fn(
            #[inline(always)]
            |at| unsafe { rows[at].0.get(first + rows[at].1) },
        );
        if !job.is_spent()
            && children.iter().all(Option::is_some)
            && let Some(term) = term(
                job,
                first,
                children.map(
                    #[inline(always)]
                    |child| child.expect("it is present"),
                ),
            )
        {
            add(job, sum, term);
        }
        first += 1;
    }
    if const { !is_small::<Value<G, A>>() } || first > splits.last {
        return;
    }
    let Some(mut total) = sum.take() else { return };

    // SAFETY: the rows have these children.
    let starts: [_; N] = from_fn(
        #[inline(always)]
        |at| unsafe { rows[at].0.value(first + rows[at].1) },
    );
    let mut term = identity(
        #[inline(always)]
        move |job, at| {
            // SAFETY: it is asked only for the splits that are left. Their children lie side by side
            // and are present.
            let children = from_fn(
                #[inline(always)]
                |child| unsafe { starts[child].add(at).as_ref().assume_init_ref() },
            );
            term(job, first + at as i64, children)
        },
    );
    let count = (splits.last + 1 - first) as usize;
    if const { IS_TOTAL && size_of::<Value<G, A>>() > 0 && size_of::<Value<G, A>>() <= 8 }
        && count >= FEWEST
    {
        let room = &mut [const { MaybeUninit::uninit() }; PARTIAL];
        let (algebra, grammar) = (job.algebra, job.scene.grammar);
        let partial = simd.run::<false, _, (), _, _, _>(
            room,
            &mut [],
            algebra,
            grammar,
            #[inline(always)]
            move |room, _, algebra, grammar, _| {
                let input = &job.scene.input.clone();
                let job = &Job { scene: Scene { grammar, input, ..job.scene }, algebra, ..*job };
                spread::<A, A::Monoid>(
                    algebra,
                    room,
                    count,
                    #[inline(always)]
                    |at| term(job, at).expect("the rule has no test"),
                )
            },
        );
        total = plus(job, total, partial);
    } else {
        for at in 0..count {
            if let Some(term) = term(job, at) {
                total = plus(job, total, term);
            }
        }
    }
    *sum = Some(total);
}

/// Gives a closure its signature.
#[inline(always)]
fn identity<
    G: Grammar,
    A: Algebra<G>,
    F: FnMut(&Job<'_, '_, G, A>, usize) -> Option<Value<G, A>>,
>(
    term: F,
) -> F {
    term
}

/// The sum of `count` terms, of which there is at least one, by way of partial sums in `room`.
#[inline(always)]
fn spread<A, M: Monoid<A>>(
    algebra: &A,
    room: &mut [MaybeUninit<M::Value>],
    count: usize,
    mut term: impl FnMut(usize) -> M::Value,
) -> M::Value {
    let mut len = count.min(room.len());
    let room = &mut room[..len];
    let mut from = 0;
    while from < count {
        for (at, partial) in room[..len.min(count - from)].iter_mut().enumerate() {
            let term = term(from + at);
            // SAFETY: the first piece has written all of `room`.
            partial.write(if from == 0 {
                term
            } else {
                M::plus(algebra, unsafe { partial.assume_init_read() }, term)
            });
        }
        from += len;
    }
    // SAFETY: as above.
    let partial = unsafe { room.assume_init_mut() };
    while len > 1 {
        let (kept, added) = partial[..len].split_at_mut(len.div_ceil(2));
        for (sum, term) in kept.iter_mut().zip(&*added) {
            *sum = M::plus(algebra, sum.clone(), term.clone());
        }
        len = kept.len();
    }
    partial[0].clone()
}
