//! One rule as a loop along a row, with the terms of its operators taken out of that loop.
//!
//! | A term depends on | It is computed |
//! |---|---|
//! | nothing that changes with the lane | once for each step |
//! | the lane, and nothing that changes with the step | once for each item of the row |
//! | only indices | once for the parse |
//!
//! Each runs first where an instance needs it, so never where its operator would not have.

use super::memo::{Memo, MemoRow};
use super::plan::{MOST_MAPS, MapPlan};
use super::sweep::Planned;
use super::table::{Lane, Mode, PerLane, VectorStep, has_full_loop};
use super::weights::Weights;
use crate::fixpoint::Job;
use crate::grammar::{Model, RuleId, Weight};
use crate::language::Site;
use crate::weight::{Algebra, Arms, Marks, Monoid, Operands, Reads, Value, term_at, term_bytes};
use core::cell::Cell;
use core::convert::identity;
use core::marker::PhantomData;

/// The most terms of each kind.
const MOST: usize = 6;

/// The terms of a map that are computed outside its loop, each a bit.
#[derive(Clone, Copy)]
pub(super) struct HoistedTerms {
    by_step: u64,
    pub by_row: u64,
    pub by_index: u64,
    /// Whether a lookup or a call stays in the loop.
    is_opaque: bool,
}

/// Whether what `reads` names changes when what `changes` names does.
pub const fn is_changed(reads: Reads, changes: Reads) -> bool {
    let pieces = reads.whole & (changes.start | changes.end)
        | reads.start & changes.start
        | reads.end & changes.end
        | reads.length & changes.length;
    pieces | reads.places & changes.places != 0
}

/// The number of the `nth` member of a set, or 64 if it has fewer.
const fn member(mut set: u64, mut nth: usize) -> usize {
    while nth > 0 {
        set &= set.wrapping_sub(1);
        nth -= 1;
    }
    set.trailing_zeros() as usize
}

impl HoistedTerms {
    pub const fn of(arms: &Arms, model: &Model, plan: &MapPlan) -> Self {
        let Some(rule) = plan.rule else {
            let is_opaque = matches!(arms, Arms::Unknown);
            return Self { by_step: 0, by_row: 0, by_index: 0, is_opaque };
        };
        let all = arms.terms(model, rule);
        let (mut kinds, mut nth) = ([0_u64; 3], 0);
        while member(all, nth) < 64 {
            let number = member(all, nth);
            let term = arms.term(model, rule, number);
            let bit = 1 << number;
            if !is_changed(term.reads, plan.along) {
                kinds[0] |= bit;
            } else if term.reads.pieces() == 0 && term.is_costly && plan.has_many_spans {
                kinds[2] |= bit;
            } else if plan.has_steps && !is_changed(term.reads, plan.across) {
                kinds[1] |= bit;
            }
            nth += 1;
        }
        let mut supplied = 0;
        if all != 0 {
            let (outermost, mut kind) =
                (arms.outermost(model, rule, kinds[0] | kinds[1] | kinds[2]), 0);
            while kind < 3 {
                kinds[kind] &= outermost;
                kinds[kind] &=
                    1_u64.unbounded_shl(member(kinds[kind], MOST) as u32).wrapping_sub(1);
                supplied |= kinds[kind];
                kind += 1;
            }
        }
        // A term that holds others is costly if they are, so only the innermost ones tell.
        let (left, mut outer, mut costly) = (all & !supplied, 0, 0);
        nth = 0;
        while member(all, nth) < 64 {
            let number = member(all, nth);
            let term = arms.term(model, rule, number);
            outer |= term.within;
            if term.is_costly && term.within & supplied == 0 {
                costly |= 1 << number;
            }
            nth += 1;
        }
        let is_opaque = left & costly & !outer != 0 || matches!(arms, Arms::Unknown);
        Self { by_step: kinds[0], by_row: kinds[1], by_index: kinds[2], is_opaque }
    }
}

/// Runs `$body` for each member of a constant set, with its rank and its number as constants.
macro_rules! each_term {
    ($set:expr, |$rank:ident, $number:ident| $body:expr) => {
        each_term!($set, |$rank, $number| $body, 0 1 2 3 4 5)
    };
    ($set:expr, |$rank:ident, $number:ident| $body:expr, $($nth:literal)+) => {{$(
        if const { member($set, $nth) < 64 } {
            let ($rank, $number) = ($nth, const { member($set, $nth) });
            $body;
        }
    )+}};
}

/// The hoisted terms of one step.
#[derive(Clone, Copy)]
pub struct Terms {
    by_step: [u64; MOST],
    by_row: [PerLane; MOST],
    by_index: [PerLane; MOST],
}

/// The map with the number `M` of a plan. `R` is its rule.
pub struct Map<G, A, const VARIANT: usize, const M: usize, const R: usize>(PhantomData<(G, A)>);

impl<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize, const M: usize, const R: usize> Mode
    for Map<G, A, VARIANT, M, R>
{
    const IS_FIRST: bool = Self::PLAN.is_first;
    const IS_TOTAL: bool = Self::PLAN.is_total;
    const SEEKS_RUNS: bool = !Self::PLAN.has_gaps;
    const IS_OPAQUE: bool = Self::HOISTED.is_opaque;
    const PICKS_OUT: bool = Self::PLAN.is_sparse
        && (Self::HOISTED.is_opaque
            || Self::PLAN.is_opaque[0]
            || (Self::PLAN.is_opaque[1] && Weights::<G, A>::ARE_READ));
}

impl<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize, const M: usize, const R: usize>
    Map<G, A, VARIANT, M, R>
{
    const PLAN: &'static MapPlan = match G::PLAN.swept(M >= MOST_MAPS) {
        Some(sweep) => &sweep.maps[M % MOST_MAPS],
        None => panic!("a plan with a map has a sweep"),
    };
    const HOISTED: HoistedTerms = HoistedTerms::of(&A::ARMS, G::MODEL, Self::PLAN);

    /// Whether [`Self::terms`] needs a lane that has an instance.
    pub const NEEDS_INSTANCE: bool = Self::HOISTED.by_step != 0;

    /// Whether its steps can be [`Waiting`](super::table::Waiting). Those need no memo, which a later
    /// step would change. Large answers and calls do not vectorise, and would only gain code.
    pub const CAN_WAIT: bool = has_full_loop::<Self, Value<G, A>>()
        && !Self::PLAN.is_first
        && size_of::<Value<G, A>>() <= 8
        && Self::HOISTED.by_row | Self::HOISTED.by_index == 0
        && !Self::HOISTED.is_opaque
        // Four sums of logarithms in a row would make one long chain, which is slower.
        && !(<A::Monoid as Monoid<A>>::SUMS > 0 && A::ARMS.converts(false))
        && !(Self::PLAN.is_opaque[1] && Weights::<G, A>::ARE_READ);

    /// Begins a row, given the memo of the terms that are kept for one.
    #[inline(always)]
    pub fn begin(by_row: &mut Memo<'_>) {
        if const { Self::HOISTED.by_row != 0 } {
            by_row.forget();
        }
    }

    /// The bits of the term with this `number` at a site.
    #[inline(always)]
    pub fn term<'s>(job: &Job<'s, '_, G, A>, number: usize, site: Site<'s, '_, G>) -> u64 {
        if const { Self::HOISTED.by_step | Self::HOISTED.by_row | Self::HOISTED.by_index == 0 } {
            return 0;
        }
        let term = term_at::<G, A, R>(job.algebra, number, site);
        if term.overflowed {
            job.scene.meter.overflow();
        }
        term.bits
    }

    /// Computes the terms that the instances of a step need. `instance` is a lane that has one,
    /// and `key` the number of the indices and the first lane of the row.
    /// `value` gives [`Self::term`] in a lane.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn terms<'s, 'm, const N: usize>(
        job: &Job<'s, '_, G, A>,
        memos: (&mut Memo<'m>, &mut Memo<'m>),
        [key, origin]: [i64; 2],
        (step, instance): (&VectorStep<'s, Value<G, A>, N>, i64),
        holds: impl Fn(i64) -> bool + Copy,
        value: impl Fn(usize, i64) -> u64 + Copy,
    ) -> Terms {
        let width = identity(
            #[inline(always)]
            move |number| term_bytes::<G, A, R>(job.algebra, number),
        );
        let (by_row, by_index) = ([PerLane::EMPTY; MOST], [PerLane::EMPTY; MOST]);
        let mut terms = Terms { by_step: [0; MOST], by_row, by_index };
        each_term!(Self::HOISTED.by_step, |rank, number| terms.by_step[rank] =
            value(number, instance));

        macro_rules! fill {
            ($kind:ident, $memo:expr, $key:expr) => {
                if const { Self::HOISTED.$kind != 0 } {
                    $memo.fill(
                        [$key, origin],
                        step,
                        #[inline(always)]
                        move |lane, at, row: &mut MemoRow<'_>| {
                            if !holds(lane) {
                                return false;
                            }
                            each_term!(Self::HOISTED.$kind, |rank, number| {
                                row.set(at, rank, width(number), value(number, lane));
                            });
                            true
                        },
                        #[inline(always)]
                        |row, lanes| {
                            each_term!(Self::HOISTED.$kind, |rank, number| {
                                terms.$kind[rank] = row.column(lanes, rank, width(number));
                            });
                        },
                    );
                }
            };
        }
        fill!(by_row, memos.0, 0);
        fill!(by_index, memos.1, key);
        terms
    }

    /// The value of the instance in a lane. `marks` notes overflow.
    #[inline(always)]
    pub fn apply<'s, const N: usize>(
        job: &Job<'s, '_, G, A>,
        (mut site, weight): (Site<'s, '_, G>, Option<Weight>),
        children: [&Value<G, A>; N],
        (terms, at): (&Terms, Lane),
        marks: &Cell<Marks>,
    ) -> Value<G, A> {
        site.given = weight;
        let operands = InLane::<Self, _, N> { children, terms, at, marks, map: PhantomData };
        A::apply::<R>(job.algebra, RuleId::new(R), site, &operands)
    }

    /// Ends a row.
    #[inline(always)]
    pub fn end(job: &Job<'_, '_, G, A>, marks: &Cell<Marks>) {
        if const { A::ARMS.is_checked() } && marks.get().overflowed() {
            job.scene.meter.overflow();
        }
    }
}

/// The children and the terms of the instance in one lane.
struct InLane<'l, M, V, const N: usize> {
    children: [&'l V; N],
    terms: &'l Terms,
    at: Lane,
    marks: &'l Cell<Marks>,
    map: PhantomData<M>,
}

impl<G, A, V, const VARIANT: usize, const M: usize, const R: usize, const N: usize> Operands<V>
    for InLane<'_, Map<G, A, VARIANT, M, R>, V, N>
where
    G: Planned<VARIANT>,
    A: Algebra<G>,
{
    const SUPPLIED: u64 = {
        let HoistedTerms { by_step, by_row, by_index, .. } = Map::<G, A, VARIANT, M, R>::HOISTED;
        by_step | by_row | by_index
    };
    const KEEPS_OVERFLOW: bool = true;

    #[inline(always)]
    fn get(&self, child: usize) -> &V {
        self.children[child]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn term(&self, number: usize, bytes: usize) -> u64 {
        let HoistedTerms { by_step, by_row, by_index, .. } = Map::<G, A, VARIANT, M, R>::HOISTED;
        let rank = |set: u64| (set & ((1 << number) - 1)).count_ones() as usize;
        let column = if by_step >> number & 1 == 1 {
            return self.terms.by_step[rank(by_step)];
        } else if by_row >> number & 1 == 1 {
            self.terms.by_row[rank(by_row)]
        } else {
            assert!(by_index >> number & 1 == 1, "the term is not supplied");
            self.terms.by_index[rank(by_index)]
        };
        column.get(self.at, bytes)
    }

    #[inline(always)]
    fn note(&self, marks: Marks) {
        self.marks.set(self.marks.get().join(marks));
    }
}
