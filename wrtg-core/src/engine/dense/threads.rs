//! One parse on several threads, for tables of spans on one track.
//!
//! The starts are cut into strips, and the ends into groups of columns. An item needs only those
//! that lie within it, so a tile can run once the tiles to its left and below it are done:
//!
//! ```text
//!           ends →
//! starts    [ 5 ][ 6 ][ 7 ][ 8 ]      strip 2
//!   ↓            [ 4 ][ 5 ][ 6 ]      strip 1      tiles with one number can run at once
//!                     [ 3 ][ 4 ]      strip 0
//! ```
//!
//! Each strip runs the ordinary sweep, on handles to the tables that write only its own starts.

use super::chart::{Chart, Scratch};
use super::sweep::{Abandoned, Aids, Planned, run_sweep, strip_of};
use super::table::Table;
use super::window::Window;
use crate::Error;
use crate::fixpoint::Job;
use crate::run::{Arena, Heap, each_tile};
use crate::weight::{Algebra, Value};
use alloc::vec::Vec;
use core::cell::RefCell;

/// The fewest starts in a strip. Narrower ones would leave the vector loops too short.
const NARROWEST: i64 = 128;

/// The columns of a tile.
const COLUMNS: i64 = 32;

/// Whether a plan can run in strips, and has enough work for each item to gain from that.
pub(super) const fn can_divide<G: Planned<VARIANT>, const VARIANT: usize>() -> bool {
    let Some(sweep) = &G::PLAN.sweep else { return false };
    let (mut tables, mut maps, mut has_splits) = (G::PLAN.tables, sweep.maps, false);
    while let [table, later @ ..] = tables {
        // Without a free start, the table must lie wholly in the last strip.
        let is_anchored = table.shapes[0].before.max < NARROWEST as usize;
        let has_indices = G::MODEL.nonterminals.as_slice()[table.indices_of.index()].indices > 0;
        if has_indices || (table.free_starts == 0 && !is_anchored) {
            return false;
        }
        tables = later;
    }
    while let [map, later @ ..] = maps {
        (has_splits, maps) = (has_splits || map.has_steps, later);
    }
    has_splits && G::MODEL.tracks == 1 && G::MODEL.class.nonlooping
}

/// Whether a job asks for threads, and its input has more than one strip.
pub(super) fn is_worthwhile<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
    job: &Job<'_, '_, G, A>,
) -> bool {
    job.settings.threads
        && job.scene.lengths()[0] as i64 >= 2 * NARROWEST
        && rayon::current_num_threads() > 1
}

/// What one strip has for itself.
struct Strip<'m, V> {
    tables: Vec<Table<'m, V>>,
    scratch: Scratch<'m>,
}

/// Fills empty tables that hold all their columns.
pub(super) fn fill<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
    job: &Job<'_, '_, G, A>,
    chart: &mut Chart<'_, Value<G, A>>,
) -> Result<(), Error> {
    let all = Window::new(0, chart.tracks.tokens[0]);
    let share = all.len().div_ceil(3 * rayon::current_num_threads()).next_multiple_of(64);
    let mut starts: Vec<Window> = all.chunks((share as i64).max(NARROWEST), false).collect();
    starts.reverse();
    let mut measure = Arena::measuring();
    strips::<G, A, VARIANT>(job, chart, &starts, &mut measure);
    job.scene.meter.reserve(measure.size())?;
    let mut heap = Heap::default();
    let strips = strips::<G, A, VARIANT>(job, chart, &starts, &mut heap.arena(measure.size())?);
    let groups: Vec<Window> = all.chunks(COLUMNS, false).collect();
    each_tile(job.settings, [strips.len(), groups.len()], &|strip, group| {
        let Strip { tables, scratch: Scratch { masks, memos, kept } } =
            &mut *strips[strip].borrow_mut();
        let close = &mut |_: &mut [_], _, _: &[_]| Err(Abandoned::Cycle);
        let aids = Aids {
            ranges: chart.ranges,
            descending: 0,
            strip: starts[strip],
            masks,
            memos,
            kept,
            close,
        };
        let columns = groups[group].meet(Window::new(starts[strip].first, all.last));
        // Without cycles and indices, a sweep never gives up.
        if !columns.is_empty() {
            _ = run_sweep::<G, A, VARIANT>(job, tables, aids, columns);
        }
        job.scene.meter.check()
    })
}

fn strips<'m, G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
    job: &Job<'m, '_, G, A>,
    chart: &'m Chart<'_, Value<G, A>>,
    starts: &[Window],
    arena: &mut Arena<'m>,
) -> Vec<RefCell<Strip<'m, Value<G, A>>>> {
    let strip = |&starts: &Window| {
        let tables = chart.tables.iter().map(|table| strip_of(table, starts, arena)).collect();
        RefCell::new(Strip { tables, scratch: Scratch::new::<G, A, VARIANT, false>(job, arena) })
    };
    starts.iter().map(strip).collect()
}
