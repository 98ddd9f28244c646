//! The vector loop along one antidiagonal.
//!
//! ```text
//! for each chunk of C rows of the run:
//!     for lane in 0..C:                         -- this loop becomes vector instructions
//!         ring[sum][row] = cell(ring[sum - up - left][row - up] for each step)
//! ```
//!
//! The last chunk overlaps the one before it, and finds the same values again.

use super::grid::{token_at, tokens};
use super::hoist::{ROWS, SINGLE_AXES};
use super::kernel::MOST_STEPS;
use super::lane::{LaneCell, Surroundings, compute};
use super::plan::{EachStep, Presence, TwoTracks};
use super::tabulate::read_bits;
use crate::language::Scene;
use crate::weight::{Algebra, LaneMarks, Value};
use core::array::{from_fn, repeat};
use core::marker::PhantomData;
use core::ops::Range;

/// The number of antidiagonals in the ring.
#[inline(always)]
pub(super) const fn turns<G: TwoTracks>() -> usize {
    (G::PLAN.reach[0] + G::PLAN.reach[1] + 1).next_power_of_two()
}

/// Some rows of the antidiagonal `sum`.
pub(super) struct AntidiagonalRun<'s, 'a, G: TwoTracks> {
    pub scene: &'s Scene<'s, 'a, G>,
    pub tables: [&'s [u8]; 2],
    /// The first row and column that the ring has room for, and how many.
    pub first: [usize; 2],
    pub size: [usize; 2],
    pub sum: usize,
    pub rows: Range<usize>,
}

/// The antidiagonals of a ring other than the one that is written.
struct OtherAntidiagonals<'r, T> {
    before: &'r [T],
    after: &'r [T],
}

impl<'r, T> OtherAntidiagonals<'r, T> {
    /// Parts a ring into those, and `count` rows from `top` on of each plane of one antidiagonal.
    #[inline(always)]
    fn of<const N: usize>(
        ring: &'r mut [T],
        [turn, height]: [usize; 2],
        top: usize,
        count: usize,
    ) -> (Self, [&'r mut [T]; N]) {
        let (before, rest) = ring.split_at_mut(turn * N * height);
        let (mut own, after) = rest.split_at_mut(N * height);
        let planes = from_fn(
            #[inline(always)]
            |_| &mut own.split_off_mut(..height).unwrap_or_default()[top..][..count],
        );
        (Self { before, after }, planes)
    }

    /// `count` entries from an index of the whole ring on, where `hole` are missing.
    #[inline(always)]
    fn get(&self, index: usize, hole: usize, count: usize) -> &'r [T] {
        let (part, index) = match index.checked_sub(self.before.len() + hole) {
            Some(index) => (self.after, index),
            None => (self.before, index),
        };
        &part[index..][..count]
    }
}

impl<G: TwoTracks> AntidiagonalRun<'_, '_, G> {
    /// Computes at least `C` cells, and tells whether an operator has overflowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compute<A: Algebra<G>, const C: usize, const N: usize>(
        &self,
        (values, present): (&mut [Value<G, A>], &mut [bool]),
        algebra: &A,
        grammar: &G,
        filler: &Value<G, A>,
    ) -> bool {
        let Self { sum, first, size, tables, .. } = *self;
        let (window, mirrored) = const { (G::PLAN.window, G::PLAN.mirrored) };
        let (scene, filler) = (Scene { grammar, ..*self.scene }, filler.clone());
        // The lowest cell has the first column.
        let (count, corner) = (self.rows.len(), [self.rows.start, sum + 1 - self.rows.end]);
        let (down, across) = G::tracks(&scene);
        let lengths = [down.len(), across.len()];
        let down = tokens(down, mirrored[0], corner[0], count, window[0]);
        let across = tokens(across, mirrored[1], corner[1], count, window[1]);

        let (place, top) = ([sum % turns::<G>(), size[0]], corner[0] - first[0]);
        let (values, own_values) = OtherAntidiagonals::of::<N>(values, place, top, count);
        let (present, own_present) = match const { G::PLAN.has_flags() } {
            true => OtherAntidiagonals::of::<N>(present, place, top, count),
            false => {
                (OtherAntidiagonals { before: &[], after: &[] }, from_fn(|_| Default::default()))
            }
        };
        let mut children =
            ChunkChildren::<G, _> { found: [None; MOST_STEPS], values, present, run: self };
        G::each_step(&mut children);

        let mut marks = LaneMarks::<C>::NONE;
        let last = count.checked_sub(C).unwrap_or_else(|| crate::__private::unreachable());
        for chunk in 0..count.div_ceil(C) {
            let skip = (chunk * C).min(last);
            let down = tokens(down, mirrored[0], window[0] + skip, C, window[0]);
            let across = tokens(across, mirrored[1], window[1] + last - skip, C, window[1]);
            let corner = [corner[0] + skip, corner[1] + last - skip];
            let from_first = [corner[0] - first[0], corner[1] - first[1]];
            let mut near = Chunk::<G, _, C> {
                children: &children.found,
                tables,
                size,
                from_first,
                skip,
                lane: 0,
                grammar: PhantomData,
            };
            // The compiler sees that no child can be in these, which it needs to vectorise.
            let mut new_values: [[Value<G, A>; C]; N] = repeat(repeat(filler.clone()));
            let mut new_present = [[false; C]; N];
            for lane in 0..C {
                near.lane = lane;
                let computed = compute::<G, A, N, SINGLE_AXES>(
                    LaneCell { scene, lengths, cell: [corner[0] + lane, corner[1] + C - 1 - lane] },
                    algebra,
                    &filler,
                    &near,
                    #[inline(always)]
                    |back| token_at(down, mirrored[0], window[0] + lane - back),
                    #[inline(always)]
                    |back| token_at(across, mirrored[1], window[1] + C - 1 - lane - back),
                );
                if const { A::ARMS.is_checked() } {
                    marks.note(lane, computed.marks);
                }
                for at in 0..N {
                    new_values[at][lane] = computed.values[at].clone();
                    new_present[at][lane] = computed.present[at];
                }
            }
            for (at, plane) in G::PLAN.planes.iter().enumerate().take(N) {
                if plane.is_inner() {
                    own_values[at][skip..][..C].clone_from_slice(&new_values[at]);
                }
                if plane.presence == Presence::Sometimes {
                    own_present[at][skip..][..C].copy_from_slice(&new_present[at]);
                }
            }
        }
        marks.any() && const { A::ARMS.is_checked() }
    }
}

/// For each step, the children of a run, and whether they are there.
type ChildSlices<'r, V> = [Option<(&'r [V], &'r [bool])>; MOST_STEPS];

/// Finds them. All have the length of the run, so that one check of bounds does for all.
struct ChunkChildren<'r, 'a, G: TwoTracks, V> {
    found: ChildSlices<'r, V>,
    values: OtherAntidiagonals<'r, V>,
    present: OtherAntidiagonals<'r, bool>,
    run: &'r AntidiagonalRun<'r, 'a, G>,
}

impl<G: TwoTracks, V> EachStep for ChunkChildren<'_, '_, G, V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<const S: usize, const R: usize>(&mut self) {
        let (step, planes) = const { (&G::PLAN.steps[S], G::PLAN.planes.len()) };
        if let (Some(plane), true) = (step.child, step.is_inner && step.back != [0, 0]) {
            let AntidiagonalRun { first, size, sum, rows, .. } = self.run;
            let turn = (sum - step.back[0] - step.back[1]) % turns::<G>();
            let index = (turn * planes + plane) * size[0] + rows.start - first[0] - step.back[0];
            let present = match G::PLAN.planes[plane].presence {
                Presence::Sometimes => self.present.get(index, planes * size[0], rows.len()),
                _ => &[],
            };
            self.found[S] = Some((self.values.get(index, planes * size[0], rows.len()), present));
        }
    }
}

/// What the lanes of a chunk read.
struct Chunk<'r, G, V, const C: usize> {
    children: &'r ChildSlices<'r, V>,
    tables: [&'r [u8]; 2],
    size: [usize; 2],
    /// Its first row and column, counted from the ring's.
    from_first: [usize; 2],
    /// The rows of the run before it.
    skip: usize,
    lane: usize,
    grammar: PhantomData<G>,
}

impl<G: TwoTracks, V: Clone, const C: usize> Surroundings<V> for Chunk<'_, G, V, C> {
    #[inline(always)]
    fn child<const S: usize>(&self) -> (V, bool) {
        let (values, present) = self.children[S].unwrap_or_else(|| crate::__private::unreachable());
        let plane = const { G::PLAN.steps[S].child }.unwrap_or(0);
        let is_sure = G::PLAN.planes[plane].presence == Presence::Always;
        (
            values[self.skip..][..C][self.lane].clone(),
            is_sure || present[self.skip..][..C][self.lane],
        )
    }

    #[inline(always)]
    fn entry(&self, axis: usize, table: usize, width: usize) -> u64 {
        let start = table * self.size[axis] * 8 + self.from_first[axis] * width;
        let entries = &self.tables[axis][start..][..C * width];
        read_bits(entries, width, if axis == ROWS { self.lane } else { C - 1 - self.lane })
    }
}
