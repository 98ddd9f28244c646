//! The loop that pushes right children to rows that all have values.

use super::slots::Slots;
use super::tables::triangle;
use crate::grammar::program::ANY;
use crate::grammar::{Push, Sweep};
use crate::language::{Grammar, Scene};
use crate::run::simd::Kernel;
use crate::weight::{Algebra, Monoid, Value, lookup};
use core::mem::MaybeUninit;
use core::ops::Range;

/// The right children of one pass, for which each sum is loaded and stored once.
const TOGETHER: usize = 4;

/// A rule that pushes, on one column of a strip.
#[derive(Clone, Copy)]
pub(super) struct Stream {
    pub number: usize,
    pub tokens: usize,
    /// The first row that the left side has in the strip.
    pub row: usize,
    pub column: usize,
    /// The slot that the left child of that row would have in column 0.
    pub left: usize,
}

impl Stream {
    /// The rows from the first on that the right child at `start` could reach.
    #[inline(always)]
    pub fn rows<G: Grammar, const R: usize>(self, start: usize) -> usize {
        start + 1 - plan::<G, R>(self.number).reach - self.row
    }

    /// The slot of the first row's left child that stops at `end`. Its table is a triangle.
    #[inline(always)]
    pub fn left(self, end: usize) -> usize {
        self.left + triangle(end)
    }
}

/// The plan of a rule that pushes.
#[inline(always)]
pub(super) fn plan<G: Grammar, const R: usize>(number: usize) -> &'static Push {
    match &G::MODEL.rules[if R == ANY { number } else { R }].sweep {
        Sweep::Push(push) => push,
        _ => unreachable!("the rule pushes"),
    }
}

/// The places of the instance `at` rows below the first whose right child begins at `start`.
#[inline(always)]
pub(super) fn places<G: Grammar, const R: usize>(
    stream: Stream,
    at: usize,
    start: usize,
) -> [usize; 3] {
    let Stream { number, tokens, row, column, .. } = stream;
    match G::MODEL.schedule.mirrored[0] {
        true => [tokens - column, tokens - (row + at), tokens - start],
        false => [row + at, column, start - plan::<G, R>(number).gaps[1]],
    }
}

/// Adds the instances of the right children at `starts`, which descend, to the items from the first row on.
pub(super) struct Map<'k, 's, 'a, G: Grammar, A: Algebra<G>, const R: usize> {
    pub scene: &'k Scene<'s, 'a, G>,
    pub slots: Slots<Value<G, A>>,
    pub stream: Stream,
    /// The slot of the right child that would start at 0.
    pub right: usize,
    pub starts: &'k [u32],
}

impl<G: Grammar, A: Algebra<G>, const R: usize> Map<'_, '_, '_, G, A, R> {
    /// Adds the instances of one right child, or of `TOGETHER`, to some rows.
    #[inline(always)]
    unsafe fn pass<const N: usize>(
        &self,
        job: (&Scene<'_, '_, G>, &A),
        sums: &mut [MaybeUninit<Value<G, A>>],
        rows: Range<usize>,
        starts: &[u32; N],
    ) {
        // SAFETY: the caller's. The values need no drop, so a panic cannot free one twice.
        unsafe {
            for at in rows {
                let mut sum =
                    self.add(job, sums.get_unchecked(at).assume_init_read(), at, starts[0]);
                // With a long operator a loop would stay one, and only innermost loops vectorise.
                if const { N == TOGETHER } {
                    sum = self.add(job, sum, at, starts[1]);
                    sum = self.add(job, sum, at, starts[2]);
                    sum = self.add(job, sum, at, starts[3]);
                }
                sums.get_unchecked_mut(at).write(sum);
            }
        }
    }

    /// Adds the instance of one right child to the sum of one row.
    #[inline(always)]
    unsafe fn add(
        &self,
        (scene, algebra): (&Scene<'_, '_, G>, &A),
        sum: Value<G, A>,
        at: usize,
        start: u32,
    ) -> Value<G, A> {
        let Self { slots, stream, right, .. } = *self;
        let (number, push, start) = (stream.number, plan::<G, R>(stream.number), start as usize);
        let (places, left) = (places::<G, R>(stream, at, start), stream.left(start - push.gaps[1]));
        // SAFETY: the caller's.
        let (site, values) = unsafe {
            (
                scene.trusted_site(&places),
                (slots.value(left + at), slots.value(right.wrapping_add(start))),
            )
        };
        let children = lookup(
            #[inline(always)]
            move |child| if child == push.left { values.0 } else { values.1 },
        );
        if !site.admits::<R>(number) {
            return sum;
        }
        A::Monoid::plus(algebra, sum, A::apply::<R>(algebra, number, site, &children))
    }
}

impl<G: Grammar, A: Algebra<G>, const R: usize> Kernel<Value<G, A>, A>
    for Map<'_, '_, '_, G, A, R>
{
    /// # Safety
    /// The sums and all operands hold values that need no drop, and each row that a right child
    /// reaches is an instance.
    #[inline(always)]
    unsafe fn run(&self, sums: &mut [MaybeUninit<Value<G, A>>], algebra: &A) {
        let input = self.scene.input.clone();
        let (job, height) = ((&Scene { input: &input, ..*self.scene }, algebra), sums.len());
        let rows = |start: u32| height.min(self.stream.rows::<G, R>(start as usize));
        // SAFETY: the caller's.
        unsafe {
            for starts in self.starts.chunks(TOGETHER) {
                let mut shared = 0;
                // Larger values seldom vectorise, and would only make the code longer.
                if const { size_of::<Value<G, A>>() <= 8 }
                    && let Ok(starts) = <&[u32; TOGETHER]>::try_from(starts)
                {
                    shared = rows(starts[TOGETHER - 1]) / 8 * 8;
                    self.pass(job, sums, 0..shared, starts);
                }
                if shared < height {
                    for start in starts {
                        self.pass(job, sums, shared..rows(*start), core::array::from_ref(start));
                    }
                }
            }
        }
    }
}
