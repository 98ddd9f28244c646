//! The loop that pushes right children to rows that all have values.

use super::slots::Slots;
use super::tables::triangle;
use crate::grammar::program::ANY;
use crate::grammar::{Push, Sweep};
use crate::language::{Grammar, Scene};
use crate::run::simd::Kernel;
use crate::weight::{Algebra, Monoid, Value, lookup};
use core::mem::MaybeUninit;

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

/// Adds the instances of the right children at `starts` to the first `rows` items.
pub(super) struct Map<'k, 's, 'a, G: Grammar, A: Algebra<G>, const R: usize> {
    pub scene: &'k Scene<'s, 'a, G>,
    pub slots: Slots<Value<G, A>>,
    pub stream: Stream,
    /// The slots of the right child that would start at 0, and of the item in the first row.
    pub right: usize,
    pub target: usize,
    pub rows: usize,
    pub starts: &'k [u32],
}

impl<G: Grammar, A: Algebra<G>, const R: usize> Map<'_, '_, '_, G, A, R> {
    /// Adds the instances of one right child to `sums`, which are those from row `first` on.
    #[inline(always)]
    unsafe fn add(
        &self,
        scene: &Scene<'_, '_, G>,
        algebra: &A,
        sums: &mut [MaybeUninit<Value<G, A>>],
        first: usize,
        start: usize,
    ) {
        let Self { slots, stream, .. } = *self;
        let (number, push) = (stream.number, plan::<G, R>(stream.number));
        let left = stream.left(start - push.gaps[1]) + first;
        // SAFETY: the caller's. The values need no drop, so a panic cannot free one twice.
        unsafe {
            let right = slots.value(self.right.wrapping_add(start)).clone();
            for (at, sum) in sums.iter_mut().enumerate() {
                let places = places::<G, R>(stream, first + at, start);
                let (site, values) =
                    (scene.trusted_site(&places), (slots.value(left + at), &right));
                let children = lookup(
                    #[inline(always)]
                    move |child| if child == push.left { values.0 } else { values.1 },
                );
                if site.admits::<R>(number) {
                    let term = A::apply::<R>(algebra, number, site, &children);
                    sum.write(A::Monoid::plus(algebra, sum.assume_init_read(), term));
                }
            }
        }
    }

    /// Adds all instances to as many whole blocks of `N` rows as there are from row `first` on,
    /// and gives the row after them. A block stays in registers meanwhile.
    #[inline(always)]
    unsafe fn blocks<const N: usize>(
        &self,
        scene: &Scene<'_, '_, G>,
        algebra: &A,
        mut first: usize,
    ) -> usize {
        while first + N <= self.rows {
            // SAFETY: the caller's.
            unsafe {
                let mut sums = self.slots.read_run::<N>(self.target + first);
                for &start in self.starts {
                    self.add(scene, algebra, &mut sums, first, start as usize);
                }
                self.slots.write_run(self.target + first, sums, None);
            }
            first += N;
        }
        first
    }
}

impl<G: Grammar, A: Algebra<G>, const R: usize> Kernel<A> for Map<'_, '_, '_, G, A, R> {
    /// # Safety
    /// The items and all operands hold values that need no drop, and each row is an instance.
    #[inline(always)]
    unsafe fn run(&self, algebra: &A) {
        let input = self.scene.input.clone();
        let scene = Scene { input: &input, ..*self.scene };
        // SAFETY: the caller's.
        unsafe {
            let first = match const { size_of::<Value<G, A>>() } {
                ..=4 => self.blocks::<64>(&scene, algebra, 0),
                5..=8 => self.blocks::<32>(&scene, algebra, 0),
                _ => 0,
            };
            if first < self.rows {
                for &start in self.starts {
                    self.add(
                        &scene,
                        algebra,
                        self.slots.run(self.target + first, self.rows - first),
                        first,
                        start as usize,
                    );
                }
            }
        }
    }
}
