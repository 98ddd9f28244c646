//! The inner cells of one anti-diagonal of a tile.
//!
//! They go in chunks of a constant length, so that the compiler makes each a few whole vectors
//! with no loop for what is left over. The last chunk overlaps the one before it, and finds the
//! same values again.

use super::step::{Step, is_idle, is_tracked, store};
use crate::chart::slots::{ABSENT, PRESENT, Slots};
use crate::fixpoint::Job;
use crate::grammar::program::{EachNonterminal, Program, Rules};
use crate::language::Grammar;
use crate::weight::{Algebra, Value};
use core::mem::{MaybeUninit, needs_drop};

/// Where a diagonal lies.
#[derive(Clone, Copy)]
pub(super) struct Diagonal {
    /// Its topmost cell, and the slot of that in the first plane.
    pub cell: [usize; 2],
    pub slot: usize,
    pub len: usize,
    /// Its place in the ring of diagonals, the size of that, and the slots of one diagonal.
    pub place: usize,
    pub ring: usize,
    pub pitch: usize,
}

impl Diagonal {
    /// The slot of the cell some steps back from the topmost.
    #[inline(always)]
    fn back(&self, back: [usize; 2]) -> usize {
        let diagonals = back[0] + back[1];
        let wrap = if self.place < diagonals { self.ring } else { 0 };
        self.slot.wrapping_add(wrap.wrapping_sub(diagonals).wrapping_mul(self.pitch)) - back[0]
    }
}

/// The cells of a chunk, on long diagonals and on short ones.
const LONG: usize = 32;
const SHORT: usize = 8;

/// Computes `LEN` cells, from `skip` below the top on, for each nonterminal.
pub(super) struct Chunk<'k, 's, 'a, G: Grammar, A: Algebra<G>, const LEN: usize> {
    pub job: &'k Job<'s, 'a, G, A>,
    pub slots: Slots<Value<G, A>>,
    pub size: [usize; 2],
    pub plane: usize,
    pub diagonal: Diagonal,
    pub skip: usize,
}

impl<G: Grammar, A: Algebra<G>> Chunk<'_, '_, '_, G, A, 1> {
    /// Computes the whole diagonal.
    ///
    /// # Safety
    /// Its cells are inner ones and this thread's to write, and all a step back are written.
    #[inline(always)]
    pub unsafe fn all(self) {
        if const { needs_drop::<Value<G, A>>() || size_of::<Value<G, A>>() > 32 } {
            self.in_chunks::<1>();
        } else if self.diagonal.len >= LONG {
            self.in_chunks::<LONG>();
        } else if self.diagonal.len >= SHORT {
            self.in_chunks::<SHORT>();
        } else {
            self.in_chunks::<1>();
        }
    }

    /// The diagonal has at least `LEN` cells.
    #[inline(always)]
    fn in_chunks<const LEN: usize>(self) {
        let Self { job, slots, size, plane, diagonal, .. } = self;
        let (mut skip, last) = (0, diagonal.len - LEN);
        loop {
            G::Program::each(
                G::MODEL,
                &mut Chunk::<G, A, LEN> { job, slots, size, plane, diagonal, skip },
            );
            if skip == last {
                return;
            }
            skip = last.min(skip + LEN);
        }
    }
}

impl<G: Grammar, A: Algebra<G>, const LEN: usize> EachNonterminal for Chunk<'_, '_, '_, G, A, LEN> {
    #[inline(always)]
    fn nonterminal<const N: usize, L: Rules>(&mut self, _: usize) {
        if const { is_idle(G::MODEL, N, true) } {
            return;
        }
        let Self { job, slots, size, plane, diagonal, skip } = *self;
        let (first, tracked) = (
            N * plane + diagonal.slot + skip,
            const { is_tracked::<Value<G, A>>(G::MODEL.fill(N)) },
        );
        // SAFETY: that of `all`. A cell of this diagonal in an earlier plane is written too.
        unsafe {
            if const { LEN == 1 } {
                return store(
                    job,
                    slots,
                    first,
                    tracked,
                    value::<G, A, L>(job, slots, size, plane, &diagonal, N, skip),
                );
            }
            // The compiler sees that no operand can be in these, which it needs to vectorise.
            let (mut values, mut states) = ([const { MaybeUninit::uninit() }; LEN], [ABSENT; LEN]);
            for at in 0..LEN {
                if let Some(value) =
                    value::<G, A, L>(job, slots, size, plane, &diagonal, N, skip + at)
                {
                    values[at].write(value);
                    states[at] = PRESENT;
                }
            }
            slots.write_run(first, values, tracked.then_some(states));
        }
    }
}

/// The value of a nonterminal, whose rules are `L`, in the cell `at` below the top.
#[inline(always)]
unsafe fn value<G: Grammar, A: Algebra<G>, L: Rules>(
    job: &Job<'_, '_, G, A>,
    slots: Slots<Value<G, A>>,
    size: [usize; 2],
    plane: usize,
    diagonal: &Diagonal,
    nonterminal: usize,
    at: usize,
) -> Option<Value<G, A>> {
    let (scene, algebra, cell) =
        (&job.scene, job.algebra, [diagonal.cell[0] + at, diagonal.cell[1] - at]);
    let child = move |nonterminal: usize, back| nonterminal * plane + diagonal.back(back) + at;
    // SAFETY: the caller's.
    unsafe {
        Step::<G, A, _, true> { scene, algebra, slots, size, cell, child, sum: None }
            .sum::<L>(nonterminal)
    }
}
