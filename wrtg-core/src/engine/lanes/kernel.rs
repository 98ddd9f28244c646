//! The vector loop: each lane goes down its rows of one column.
//!
//! ```text
//! (up, diagonal) = (the row above, the same before this column)
//! for row in the lane's rows:
//!     for lane in 0..L:                         -- this loop becomes vector instructions
//!         left = row[lane]
//!         up[lane] = row[lane] = cell(diagonal[lane], up[lane], left)
//!         diagonal[lane] = left
//! ```
//!
//! `up` and `diagonal` stay in registers, and a plane that only the cell below reads is not stored.

use super::hoist::{ALL_AXES, COLUMNS, HoistingOf, PAIRS, ROWS};
use super::lane::{Computed, LaneCell, Surroundings, compute};
use super::plan::{EachStep, Presence, TwoTracks};
use super::tabulate::read_bits;
use super::term_tables::pitch;
use crate::const_if::const_if;
use crate::language::Scene;
use crate::run::simd::Simd;
use crate::weight::Stripe;
use crate::weight::{Algebra, LaneMarks, Monoid, MonoidOf, Value};
use core::marker::PhantomData;
use core::ops::Range;

/// The most steps of a plan: two for each rule that gathers.
pub const MOST_STEPS: usize = 80;

/// The number of lanes: at least two vectors of AVX2, so that one works while the other waits for
/// the cell above. A large tile gets twice as many under AVX-512.
#[inline(always)]
pub(super) const fn lanes<V>() -> usize {
    if size_of::<V>() <= 2 { 32 } else { 16 }
}

/// The lanes that go down the rows together without AVX-512. There are then 16 registers of 32 bytes,
/// and a value that is carried from row to row in memory would make each row wait for it.
const fn lanes_in_a_pass<G: TwoTracks, A: Algebra<G>>() -> usize {
    let (mut carried, mut steps) = (2 * A::ARMS.is_checked() as usize, G::PLAN.steps);
    while let [step, later @ ..] = steps {
        (carried, steps) =
            (carried + (step.is_inner && step.back[0] == 1 && step.back[1] <= 1) as usize, later);
    }
    // The compiler does not vectorise a loop over fewer than 16 lanes.
    if size_of::<Value<G, A>>() == 2 && carried > 4 { 16 } else { lanes::<Value<G, A>>() }
}

/// The values of one plane in all lanes.
pub(super) type PlaneValues<G, A, const L: usize> = <MonoidOf<G, A> as Monoid<A>>::Stripe<L>;

/// One cell of each lane.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct LaneRow<S, F, const N: usize> {
    pub values: [S; N],
    /// It counts only in the planes that are [`Presence::Sometimes`] there.
    pub present: [F; N],
}

impl<S: Stripe, F: Stripe, const N: usize> LaneRow<S, F, N> {
    #[inline(always)]
    fn copy_lane(&mut self, lane: usize, source: &Self, from: usize) {
        for plane in 0..N {
            self.values[plane].set(lane, source.values[plane].get(from));
            self.present[plane].set(lane, source.present[plane].get(from));
        }
    }
}

pub(super) type RowOf<G, A, const L: usize, const N: usize> =
    LaneRow<PlaneValues<G, A, L>, <G as TwoTracks>::Flags<L>, N>;

/// What the loop reads, beside its rows.
pub(super) struct KernelInput<
    's,
    'a,
    G: TwoTracks + 'a,
    A: Algebra<G>,
    const L: usize,
    const N: usize,
> {
    /// The input of each lane, its lengths, and the lane's first cell.
    pub scenes: &'s [&'s Scene<'s, 'a, G>; L],
    pub lengths: &'s [[u32; L]; 2],
    pub cells: &'s [[u32; L]; 2],
    /// The tokens of the rows, after those that the first row's window reaches back to.
    pub down: &'s [G::DownStripe<'a, L>],
    /// The column's token, then those before it.
    pub across: &'s [G::AcrossStripe<'a, L>],
    pub tables: [&'s [u8]; 3],
    /// For each row, where its entries are in the tables of pairs.
    pub classes: &'s [u16],
    /// A ring of earlier columns, and the place in it of the last one.
    pub history: &'s [RowOf<G, A, L, N>],
    pub newest: usize,
    pub filler: &'s Value<G, A>,
}

impl<'a, G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize>
    KernelInput<'_, 'a, G, A, L, N>
{
    /// Replaces the last column by the next, and tells whether an operator has overflowed.
    ///
    /// `rows` are the row above as it was in the last column, the rows above as they are in this
    /// one, and the lanes' own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn dispatch(&self, simd: Simd, rows: &mut [RowOf<G, A, L, N>], algebra: &A) -> bool {
        let grammar = self.scenes[0].grammar;
        if simd.is_widest() {
            return simd.run_widest(
                rows,
                algebra,
                grammar,
                #[inline(always)]
                |rows, _, algebra, grammar, _| self.run(rows, algebra, grammar, 0..L),
            );
        }
        const_if!(L <= lanes::<Value<G, A>>() => simd.run::<false, _, (), _, _, _>(
            rows,
            &mut [],
            algebra,
            grammar,
            #[inline(always)]
            |rows, _, algebra, grammar, _| {
                let (count, mut overflowed) = (const { lanes_in_a_pass::<G, A>() }, false);
                for pass in 0..L / count {
                    overflowed |= self.run(rows, algebra, grammar, pass * count..(pass + 1) * count);
                }
                overflowed
            },
        ))
        .expect("only AVX-512 gets twice the lanes")
    }

    /// One pass down the rows, for some of the lanes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(
        &self,
        rows: &mut [RowOf<G, A, L, N>],
        algebra: &A,
        grammar: &G,
        lanes: Range<usize>,
    ) -> bool {
        let (first, width) = (lanes.start, lanes.end - lanes.start);
        let (window, halo, history) =
            const { (G::PLAN.window, G::PLAN.reach[0], G::PLAN.history()) };
        let counts = const { HoistingOf::<G, A, ALL_AXES>::MADE.tables };
        let (height, meter) = (rows.len(), self.scenes[0].meter);
        // These two start with the first lane of the pass, so that they can be in registers.
        let (mut diagonal, mut up) = (rows[0].clone(), rows[halo].clone());
        if width < L {
            for at in 0..width {
                diagonal.copy_lane(at, &rows[0], first + at);
                up.copy_lane(at, &rows[halo], first + at);
            }
        }
        let (across, filler) = (&self.across[..window[1]], self.filler.clone());
        let columns = &self.tables[COLUMNS][..counts[COLUMNS] * pitch(L)];
        let mut marks = LaneMarks::<L>::NONE;
        let count = rows[halo + 1..].len();
        let down = &self.down[..if window[0] > 0 { count + window[0] - 1 } else { 0 }];
        let classes = &self.classes[..if counts[PAIRS] > 0 { count } else { 0 }];
        let token = across.first().cloned();
        for at in halo + 1..height {
            let row = at - halo - 1;
            let class = if counts[PAIRS] > 0 { usize::from(classes[row]) } else { 0 };
            let (above, rest) = rows.split_at_mut(at);
            let (own, down) =
                (&mut rest[0], if window[0] > 0 { &down[row..row + window[0]] } else { &[] });
            let bytes = [counts[ROWS] * pitch(L), counts[PAIRS] * pitch(L)];
            let tables = [
                &self.tables[ROWS][row * bytes[0]..][..bytes[0]],
                columns,
                &self.tables[PAIRS][class * bytes[1]..][..bytes[1]],
            ];
            let find = |[up, left]: [usize; 2]| match left {
                0 => &above[at - up],
                _ => &self.history[(self.newest + left - 1) % history.max(1) * height + at - up],
            };
            let mut far =
                FarRows::<G, _, _> { rows: [None; MOST_STEPS], find, grammar: PhantomData };
            if const { G::PLAN.reach[0] > 1 || G::PLAN.reach[1] > 1 } {
                G::each_step(&mut far);
            }
            for held in 0..width {
                let lane = first + held;
                let place = LaneCell {
                    scene: Scene { grammar, meter, ..*self.scenes[lane] },
                    lengths: [self.lengths[0][lane] as usize, self.lengths[1][lane] as usize],
                    cell: [self.cells[0][lane] as usize + row, self.cells[1][lane] as usize],
                };
                let near = LaneChildren::<G, _, L, N> {
                    diagonal: &diagonal,
                    up: &up,
                    left: own,
                    far: &far.rows,
                    tables,
                    lane,
                    held,
                    grammar: PhantomData,
                };
                let computed = compute::<G, A, N, ALL_AXES>(
                    place,
                    algebra,
                    &filler,
                    &near,
                    #[inline(always)]
                    |back| down[window[0] - 1 - back].get(lane),
                    #[inline(always)]
                    |back| token.as_ref().filter(|_| back == 0).unwrap_or(&across[back]).get(lane),
                );
                if const { A::ARMS.is_checked() } {
                    marks.note(held, computed.marks);
                }
                let (diagonal, up, own, computed) = (&mut diagonal, &mut up, &mut *own, &computed);
                G::each_step(&mut Store::<G, _, L, N> {
                    diagonal,
                    up,
                    own,
                    computed,
                    lane,
                    held,
                    grammar: PhantomData,
                });
            }
            // The next lane starts below one of the last two rows.
            if at + 2 >= height {
                G::each_step(&mut Spill::<G, _, L, N> {
                    up: &up,
                    own,
                    first,
                    width,
                    grammar: PhantomData,
                });
            }
        }
        marks.any() && const { A::ARMS.is_checked() }
    }
}

/// Finds the row that each far step reads, so that the loop over the lanes has no bounds to check.
struct FarRows<'r, G, T, F> {
    rows: [Option<&'r T>; MOST_STEPS],
    find: F,
    grammar: PhantomData<G>,
}

impl<'r, G: TwoTracks, T, F: Fn([usize; 2]) -> &'r T> EachStep for FarRows<'r, G, T, F> {
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        if const { G::PLAN.steps[S].is_inner && G::PLAN.steps[S].is_far() } {
            self.rows[S] = Some((self.find)(const { G::PLAN.steps[S].back }));
        }
    }
}

/// What one lane reads.
struct LaneChildren<'r, G: TwoTracks, V, const L: usize, const N: usize> {
    diagonal: &'r LaneRow<V, G::Flags<L>, N>,
    up: &'r LaneRow<V, G::Flags<L>, N>,
    left: &'r LaneRow<V, G::Flags<L>, N>,
    far: &'r [Option<&'r LaneRow<V, G::Flags<L>, N>>; MOST_STEPS],
    tables: [&'r [u8]; 3],
    /// The lane, and its place in `diagonal` and `up`.
    lane: usize,
    held: usize,
    grammar: PhantomData<G>,
}

impl<G: TwoTracks, V: Stripe, const L: usize, const N: usize> Surroundings<V::Item>
    for LaneChildren<'_, G, V, L, N>
{
    #[inline(always)]
    fn child<const S: usize>(&self) -> (V::Item, bool) {
        let (back, child) = const { (G::PLAN.steps[S].back, G::PLAN.steps[S].child) };
        let (row, lane) = match back {
            [1, 1] => (self.diagonal, self.held),
            [1, 0] => (self.up, self.held),
            [0, 1] => (self.left, self.lane),
            _ => (self.far[S].unwrap_or(self.left), self.lane),
        };
        let plane = child.unwrap_or(0);
        (row.values[plane].get(lane), row.present[plane].get(lane))
    }

    #[inline(always)]
    fn entry(&self, axis: usize, table: usize, width: usize) -> u64 {
        read_bits(&self.tables[axis][table * pitch(L)..][..8 * L], width, self.lane)
    }
}

/// Puts a lane's new cell in its place, plane by plane.
struct Store<'r, G: TwoTracks, V: Stripe, const L: usize, const N: usize> {
    diagonal: &'r mut LaneRow<V, G::Flags<L>, N>,
    up: &'r mut LaneRow<V, G::Flags<L>, N>,
    own: &'r mut LaneRow<V, G::Flags<L>, N>,
    computed: &'r Computed<V::Item, N>,
    /// The lane, and its place in `diagonal` and `up`.
    lane: usize,
    held: usize,
    grammar: PhantomData<G>,
}

impl<G: TwoTracks, V: Stripe<Item: Clone>, const L: usize, const N: usize> EachStep
    for Store<'_, G, V, L, N>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<const S: usize, const R: usize>(&mut self) {
        if const { !G::PLAN.is_last_inner(S) } {
            return;
        }
        let (at, plane) =
            const { (G::PLAN.steps[S].plane, G::PLAN.planes[G::PLAN.steps[S].plane]) };
        let (lane, held, value) = (self.lane, self.held, &self.computed.values[at]);
        let (is_stored, is_tracked) =
            (plane.is_stored(), matches!(plane.presence, Presence::Sometimes));
        if plane.reach[0] > 0 && plane.reach[1] > 0 {
            self.diagonal.values[at].set(held, self.own.values[at].get(lane));
            if is_tracked {
                self.diagonal.present[at].set(held, self.own.present[at].get(lane));
            }
        }
        self.up.values[at].set(held, value.clone());
        if is_stored {
            self.own.values[at].set(lane, value.clone());
        }
        if is_tracked {
            self.up.present[at].set(held, self.computed.present[at]);
            self.own.present[at].set(lane, self.computed.present[at]);
        }
    }
}

/// Stores the planes that are otherwise only in registers.
struct Spill<'r, G: TwoTracks, V, const L: usize, const N: usize> {
    up: &'r LaneRow<V, G::Flags<L>, N>,
    own: &'r mut LaneRow<V, G::Flags<L>, N>,
    /// The first lane of the pass, and how many it has.
    first: usize,
    width: usize,
    grammar: PhantomData<G>,
}

impl<G: TwoTracks, V: Stripe, const L: usize, const N: usize> EachStep for Spill<'_, G, V, L, N> {
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        if const { G::PLAN.is_last_inner(S) && !G::PLAN.planes[G::PLAN.steps[S].plane].is_stored() }
        {
            let at = const { G::PLAN.steps[S].plane };
            for held in 0..self.width {
                self.own.values[at].set(self.first + held, self.up.values[at].get(held));
            }
        }
    }
}
