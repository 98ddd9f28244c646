//! One rectangle of cells: its frame one by one, and its inner cells in vectors where that pays.

use super::column::filler;
use super::frontier::Frontier;
use super::grid::{Grid, Rectangle};
use super::hoist::{ALL_AXES, HoistingOf, PAIRS, ROWS};
use super::kernel::lanes;
use super::plan::TwoTracks;
use super::rows::{self, Observer};
use super::{diagonals, down};
use crate::const_if::const_if;
use crate::fixpoint::Job;
use crate::run::Arena;
use crate::run::simd::Simd;
use crate::weight::{Algebra, Value};
use core::mem::{MaybeUninit, needs_drop};

/// With fewer rows, what a column costs beside its cells outweighs the vectors.
const LEAST_ROWS: usize = 24;
/// The cells of an antidiagonal that go together.
const CHUNK: usize = 16;
/// The memory that a column may take, so as to stay in the first-level cache.
const CACHED: usize = 26 << 10;

/// Whether values can be in lanes at all. A debug build would only be slower for them, to compile
/// and to run.
pub(super) const fn has_lanes<G: TwoTracks, V>() -> bool {
    let (mut has_inner, mut at) = (false, 0);
    while at < G::PLAN.planes.len() {
        has_inner |= G::PLAN.planes[at].is_inner();
        at += 1;
    }
    let is_compiled = !cfg!(debug_assertions) || G::PLAN.is_tested;
    is_compiled && has_inner && !needs_drop::<V>() && size_of::<V>() <= 32
}

/// `$body` with the constant `$L` as [`lanes`] has it for the values `$V`, or as so many `$times` that.
macro_rules! with_lanes {
    ($V:ty, $L:ident $(* $times:literal)? => $body:expr) => {
        $crate::const_if::const_if!(
            $crate::engine::lanes::kernel::lanes::<$V>() == 32 => {
                const $L: usize = 32 $(* $times)?;
                $body
            },
            else {
                const $L: usize = 16 $(* $times)?;
                $body
            },
        )
    };
}

#[cfg(feature = "alloc")]
pub(super) use with_lanes;

/// The rows of a tile whose column stays in the cache.
pub(super) const fn cached_rows<G: TwoTracks, A: Algebra<G>>() -> usize {
    let (lanes, tables) = (lanes::<Value<G, A>>(), HoistingOf::<G, A, ALL_AXES>::MADE.tables);
    let stripe = lanes * size_of::<Value<G, A>>();
    let (mut bytes, mut at) = (64 + (tables[ROWS] + tables[PAIRS]) * stripe, 0);
    while at < G::PLAN.planes.len() {
        let plane = &G::PLAN.planes[at];
        bytes += stripe * (plane.is_stored() as usize + 2 * plane.has_history() as usize);
        at += 1;
    }
    let rows = CACHED / bytes;
    lanes
        * if rows > 192 {
            192
        } else if rows < 16 {
            16
        } else {
            rows
        }
}

/// Whether so many inner rows and columns go in vectors.
#[inline(always)]
fn is_worth<V>(grid: &Grid, [rows, columns]: [usize; 2]) -> bool {
    rows >= LEAST_ROWS && columns >= lanes::<V>() && grid.band.len() > 2 * CHUNK + 2
}

/// Whether twice the lanes are compiled. Wider values fill two vectors of AVX-512 as it is.
const fn can_double<V>() -> bool {
    cfg!(all(target_arch = "x86_64", not(debug_assertions))) && size_of::<V>() <= 4
}

/// Whether so many inner rows and columns keep twice the lanes busy.
#[inline(always)]
fn fills_double<V>([rows, columns]: [usize; 2]) -> bool {
    can_double::<V>() && rows >= 24 * lanes::<V>() && columns >= 24 * lanes::<V>()
}

/// The bytes beside the frontier, for tiles of at most so many inner rows and columns.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn scratch_bytes<G: TwoTracks, A: Algebra<G>, const N: usize>(
    algebra: &A,
    grid: &Grid,
    size: [usize; 2],
) -> usize {
    if !is_worth::<Value<G, A>>(grid, size) {
        return 0;
    }
    const_if!(has_lanes::<G, Value<G, A>>() => {
        let banded = if grid.has_band() { diagonals::bytes::<G, A>(size) } else { 0 };
        let doubled = const_if!(can_double::<Value<G, A>>() => match fills_double::<Value<G, A>>(size) {
            true => with_lanes!(Value<G, A>, L * 2 => down::bytes::<G, A, L, N>(algebra, size)),
            false => 0,
        });
        let plain = with_lanes!(Value<G, A>, L => down::bytes::<G, A, L, N>(algebra, size));
        plain.max(banded).max(doubled.unwrap_or(0))
    })
    .unwrap_or(0)
}

/// Computes those cells of `area` that are in the band. The observer sees all of the frame, and the
/// last cell of each row if the start gathers.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn fill<'s, G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'s, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    area: Rectangle,
    scratch: &'s mut [MaybeUninit<u8>],
    mut observer: Option<&mut Observer<'s, Value<G, A>, N>>,
) {
    if const { has_lanes::<G, Value<G, A>>() } {
        let inner = area.meet(&frontier.grid.inner(G::PLAN));
        if is_worth::<Value<G, A>>(frontier.grid, [inner.rows.len(), inner.columns.len()]) {
            let [above, left, right, below] = area.around(&inner);
            rows::fill(job, frontier, above, observer.as_deref_mut());
            rows::fill(job, frontier, left, observer.as_deref_mut());
            const_if!(has_lanes::<G, Value<G, A>>() => {
                fill_inner(job, frontier, inner, Arena::new(scratch), observer.as_deref_mut());
            });
            rows::fill(job, frontier, right, observer.as_deref_mut());
            return rows::fill(job, frontier, below, observer);
        }
    }
    rows::fill(job, frontier, area, observer);
}

#[inline(never)]
fn fill_inner<'s, G: TwoTracks, A: Algebra<G>, const N: usize>(
    job: &Job<'s, '_, G, A>,
    frontier: &mut Frontier<'_, Value<G, A>, N>,
    area: Rectangle,
    arena: Arena<'s>,
    observer: Option<&mut Observer<'s, Value<G, A>, N>>,
) {
    let (grid, diagonals) = (frontier.grid, area.diagonals());
    // No row may end in it.
    let is_within = grid.band.start <= diagonals.start && diagonals.end < grid.band.end;
    if is_within && let Some(filler) = filler::<G, _, N>(frontier, &area) {
        let size = [area.rows.len(), area.columns.len()];
        if fills_double::<Value<G, A>>(size) && Simd::new(job.settings.instructions).is_widest() {
            const_if!(can_double::<Value<G, A>>() => {
                with_lanes!(Value<G, A>, L * 2 => down::fill::<G, A, L, N>(job, frontier, &area, filler, arena));
            });
            return;
        }
        return with_lanes!(Value<G, A>, L => down::fill::<G, A, L, N>(job, frontier, &area, filler, arena));
    }
    let near = frontier.part(G::PLAN, &grid.diagonals_near(G::PLAN, &area));
    match near.as_flattened().iter().flatten().next().cloned() {
        Some(filler) if grid.has_band() => {
            diagonals::fill::<G, A, CHUNK, N>(job, frontier, &area, filler, arena, observer)
        }
        _ => rows::fill(job, frontier, area, observer),
    }
}
