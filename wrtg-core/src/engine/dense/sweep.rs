//! The contract between the engine and the loops that the macro generates for a grammar.

use super::backward::Expectations;
use super::memo::Memo;
use super::plan::DensePlan;
use super::table::{Table, is_small};
use super::weights::WeightPart;
use super::window::Window;
use crate::fixpoint::Job;
use crate::grammar::{Interval, NonterminalId, RuleId, Weight};
use crate::language::{Grammar, Scene, Site};
use crate::run::simd::Simd;
use crate::weight::{Algebra, Value, lookup};
use core::convert::identity;

/// A grammar with a plan for this engine. It may have several, which take different things for
/// granted about the algebra.
///
/// # Safety
/// Only `wrtg!` implements it. Given tables of the plan's shapes, the loops keep to what each
/// unsafe function that they call asks for.
pub unsafe trait Planned<const VARIANT: usize>: Grammar {
    /// The plan.
    const PLAN: &'static DensePlan;

    /// Finishes some columns of all tables. Those before them are finished.
    ///
    /// `self` and `algebra` are the job's. As parameters, the compiler knows them to be constant.
    ///
    /// # Safety
    /// The tables and the aids were made for this plan and for the job's input.
    unsafe fn sweep<'x, 'm, A: Algebra<Self>>(
        &self,
        _algebra: &A,
        _simd: Simd,
        _job: &Job<'x, '_, Self, A>,
        _tables: &mut [Table<'m, Value<Self, A>>],
        _aids: Aids<'x, 'm, Value<Self, A>>,
        _columns: Window,
    ) -> Result<(), Abandoned> {
        Err(Abandoned::Cycle)
    }

    /// Hands the expected numbers of the items in some columns of finished tables down to their
    /// children. The later columns have done so.
    ///
    /// # Safety
    /// As for [`Self::sweep`].
    #[allow(clippy::too_many_arguments)]
    unsafe fn backward<'x, 'm, A: Algebra<Self>>(
        &self,
        _algebra: &A,
        _simd: Simd,
        _job: &Job<'x, '_, Self, A>,
        _tables: &[Table<'m, Value<Self, A>>],
        _aids: Aids<'x, 'm, Value<Self, A>>,
        _expected: Expectations<'x, 'm>,
        _columns: Window,
    ) {
    }
}

/// Runs the generated loops, compiled for the processor's vectors if they have a use for those. The
/// tables and the aids must be those of a `Filling` of this job.
#[inline(never)]
pub(super) fn run_sweep<'x, 'm, G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
    job: &Job<'x, '_, G, A>,
    tables: &mut [Table<'m, Value<G, A>>],
    aids: Aids<'x, 'm, Value<G, A>>,
    columns: Window,
) -> Result<(), Abandoned> {
    #[rustfmt::skip]
    let body = identity(#[inline(always)] |tables: &mut [Table<'m, _>], _: &mut [()], algebra: &A, grammar: &G, simd| {
        // SAFETY: `sweep` asks for tables and aids of this plan and input. Both callers, in `fill` and
        // in `threads`, take them from a `Chart` and a `Scratch` made with the same `G`, `VARIANT`
        // and job.
        unsafe { grammar.sweep(algebra, simd, job, tables, aids, columns) }
    });
    let (simd, algebra, grammar) =
        (Simd::new(job.settings.instructions), job.algebra, job.scene.grammar);
    if const {
        let has_vectors = matches!(&G::PLAN.sweep, Some(sweep) if !sweep.maps.is_empty() || sweep.has_steady_rows);
        has_vectors && is_small::<Value<G, A>>() && !cfg!(debug_assertions)
    } {
        simd.run::<false, _, _, _, _, _>(tables, &mut [], algebra, grammar, body)
    } else {
        simd.run_as_is(tables, &mut [], algebra, grammar, body)
    }
}

/// The same for the backward sweep, whose aids and expectations must be made for it.
#[cfg(feature = "alloc")]
pub(super) fn run_backward<'x, 'm, G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
    job: &Job<'x, '_, G, A>,
    tables: &[Table<'m, Value<G, A>>],
    aids: Aids<'x, 'm, Value<G, A>>,
    expected: Expectations<'x, 'm>,
    columns: Window,
) {
    #[rustfmt::skip]
    let body = identity(#[inline(always)] |_: &mut [()], _: &mut [()], algebra: &A, grammar: &G, simd| {
        // SAFETY: `backward` asks for tables and aids of this plan and input. The only caller,
        // `expect`, passes the chart that the sweep has filled, and a `Scratch` made with the same
        // `G`, `VARIANT` and job.
        unsafe { grammar.backward(algebra, simd, job, tables, aids, expected, columns) };
    });
    let (simd, algebra, grammar) =
        (Simd::new(job.settings.instructions), job.algebra, job.scene.grammar);
    if const { cfg!(debug_assertions) } {
        simd.run_as_is(&mut [], &mut [], algebra, grammar, body);
    } else {
        simd.run::<false, _, _, _, _, _>(&mut [], &mut [], algebra, grammar, body);
    }
}

/// A handle with which the sweep fills the items of a table that have these `starts`. The strips of
/// one table must not overlap, and each column of a strip must wait for those with later starts.
#[cfg(feature = "rayon")]
pub(super) fn strip_of<'m, V>(
    table: &'m Table<'_, V>,
    starts: Window,
    arena: &mut crate::run::Arena<'m>,
) -> Table<'m, V> {
    // SAFETY: `threads::fill`, the only caller, keeps to that and has the tables to itself. The
    // sweep reads only items that lie within the one that it writes.
    unsafe { table.alias(starts, arena) }
}

/// Solves a cycle within a cell, given the tables, a nonterminal on the cycle and the spans.
pub type Close<'c, 'm, V> =
    &'c mut dyn FnMut(&mut [Table<'m, V>], NonterminalId, &[[i64; 2]]) -> Result<(), Abandoned>;

/// What a sweep needs beside the tables.
pub struct Aids<'x, 'm, V> {
    /// The ranges of the families, and the lengths that are expressions.
    pub ranges: &'x [Interval],
    /// A bit for each index that goes downwards, of those whose direction the plan leaves open.
    pub descending: u8,
    /// The starts on the first track that this thread is to finish.
    pub strip: Window,
    /// For each map, a byte for each lane, which says whether a part of the guard holds there.
    pub masks: &'x mut [&'m mut [u8]],
    /// Two for each map, then one for each part of a weight.
    pub memos: &'x mut [Memo<'m>],
    /// One for each part of a weight.
    pub kept: &'x mut [&'m mut [WeightPart]],
    /// See [`Close`].
    pub close: Close<'x, 'm, V>,
}

/// Why a sweep has given up. It has assumed an order of the items, and the input does not keep it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abandoned {
    /// A child comes after its parent in the direction of this index.
    Against(usize),
    /// An item needs itself, or its cycle has no value.
    Cycle,
}

/// A copy of the input, to keep in a local variable.
#[inline(always)]
pub fn input<'a, G: Grammar, A: Algebra<G>>(job: &Job<'_, 'a, G, A>) -> G::Input<'a> {
    job.scene.input.clone()
}

/// The same job through other references, of which the compiler knows more.
#[inline(always)]
pub fn pinned<'s, 'a, G: Grammar, A: Algebra<G>>(
    job: &Job<'s, 'a, G, A>,
    (grammar, algebra): (&'s G, &'s A),
    input: &'s G::Input<'a>,
) -> Job<'s, 'a, G, A> {
    Job { scene: Scene { grammar, input, ..job.scene }, algebra, ..*job }
}

/// The grammar of a job.
#[inline(always)]
pub fn grammar<'s, G: Grammar, A: Algebra<G>>(job: &Job<'s, '_, G, A>) -> &'s G {
    job.scene.grammar
}

/// The number of tokens on a track.
#[inline(always)]
pub fn tokens<G: Grammar, A: Algebra<G>>(job: &Job<'_, '_, G, A>, track: usize) -> i64 {
    job.scene.lengths()[track] as i64
}

/// The instance at `places`.
#[inline(always)]
pub fn site<'p, 'a, G: Grammar, A: Algebra<G>>(
    job: &'p Job<'_, 'a, G, A>,
    places: &'p [usize],
) -> Site<'p, 'a, G> {
    job.scene.site(places)
}

/// The same site, with the compiler told that a token lies on the input. It then drops the check
/// of bounds, which would keep a loop from vectorising.
///
/// # Safety
/// The track has a token at this distance from the place.
#[cfg_attr(not(debug_assertions), inline(always))]
pub unsafe fn with_token<'p, 'a, G: Grammar>(
    site: Site<'p, 'a, G>,
    track: usize,
    (place, offset): (usize, isize),
) -> Site<'p, 'a, G> {
    // SAFETY: the track has a token at this position, by the contract, and `has_token` tests no more.
    unsafe {
        core::hint::assert_unchecked(site.scene.has_token(track, site.position(place, offset)))
    };
    site
}

/// The value of an instance of the rule `R`. Without a `weight`, the rule computes its own.
#[inline(always)]
pub fn apply<'s, G: Grammar, A: Algebra<G>, const R: usize, const N: usize>(
    job: &Job<'s, '_, G, A>,
    site: Site<'s, '_, G>,
    weight: Option<Weight>,
    children: [&Value<G, A>; N],
) -> Value<G, A> {
    let children = lookup(
        #[inline(always)]
        move |child| children[child],
    );
    A::apply::<R>(job.algebra, RuleId::new(R), Site { given: weight, ..site }, &children)
}

/// Tells the compiler that a region lies on a track of so many `tokens`, and has at least `least`.
///
/// # Safety
/// That is so.
#[inline(always)]
pub unsafe fn assume_region([start, end]: [usize; 2], least: usize, tokens: i64) {
    // SAFETY: a region of at least `least` tokens ends no earlier than it starts, and later if that
    // is not 0. One that lies on the track ends at `tokens` at the latest.
    unsafe {
        core::hint::assert_unchecked(if least > 0 { start < end } else { start <= end });
        core::hint::assert_unchecked(end <= tokens as usize);
    }
}
