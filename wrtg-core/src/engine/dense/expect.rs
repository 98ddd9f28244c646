//! Running the backward sweep over finished tables, and reporting what it has found.

use super::backward::Expectations;
use super::chart::{Chart, Scratch};
use super::posteriors::ItemUses;
use super::sweep::{Abandoned, Aids, Planned, run_backward};
use super::table::Table;
use super::window::Window;
use crate::Error;
use crate::fixpoint::{Expected, Job};
use crate::run::{Arena, Heap};
use crate::weight::{Algebra, Value};
use alloc::{boxed::Box, vec, vec::Vec};

/// The columns between two reports of progress.
const COLUMNS: i64 = 32;

/// Answers `wanted` from tables that the sweep has filled, with these indices `descending`. It
/// says whether it could.
pub(super) fn expect<'s, G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
    job: &Job<'s, '_, G, A>,
    chart: &Chart<'_, Value<G, A>>,
    descending: u8,
    mut wanted: Expected<'s>,
) -> Result<bool, Error> {
    // Running sums and binarised rules have no instances of the rules as written.
    let hides_instances = !G::PLAN.premises.is_empty();
    if G::PLAN.backward.is_none() || (hides_instances && matches!(wanted, Expected::Instances(_))) {
        return Ok(false);
    }
    let longest = chart.tables.iter().map(|table| table.layout.row_length()).max().unwrap_or(0);
    let mut measure = Arena::measuring();
    Scratch::new::<G, A, VARIANT, true>(job, &mut measure);
    let count = 2 * longest + chart.tables.iter().map(Table::len).sum::<usize>();
    job.allow(measure.size().saturating_add(count.saturating_mul(size_of::<f64>())))?;
    let mut heap = Heap::default();
    let mut scratch = Scratch::new::<G, A, VARIANT, true>(job, &mut heap.arena(measure.size())?);
    let mut numbers = zeros(count)?;
    let mut rest = &mut numbers[..];
    let slots = |table: &Table<'_, _>| rest.split_off_mut(..table.len()).unwrap_or_default();
    let mut items: Vec<&mut [f64]> = chart.tables.iter().map(slots).collect();
    let (shares, ones) = rest.split_at_mut(longest);
    ones.fill(1.0);
    let mut rules = vec![0.0; G::MODEL.rules.len()];
    let (row, at) = chart.goal_row::<G>();
    row.slot(at).into_iter().for_each(|goal| items[G::MODEL.start][goal.index()] = 1.0);

    let all = Window::new(0, chart.tracks.tokens[0]);
    for (done, columns) in all.chunks(COLUMNS, true).enumerate() {
        let visit = match &mut wanted {
            Expected::Instances(visit) => Some(&mut **visit as _),
            _ => None,
        };
        let expected = Expectations { items: &mut items, rules: &mut rules, shares, ones, visit };
        let Scratch { masks, memos, kept } = &mut scratch;
        let close = &mut |_: &mut [_], _, _: &[_]| Err(Abandoned::Cycle);
        let aids = Aids {
            ranges: chart.ranges,
            descending,
            strip: Window::ALL,
            masks,
            memos,
            kept,
            close,
        };
        run_backward::<G, A, VARIANT>(job, chart.tables, aids, expected, columns);
        job.settings.report(done + 1, Some(all.len().div_ceil(COLUMNS as usize)))?;
    }

    match wanted {
        Expected::Rules(counts) => {
            let (own, copies) = rules.split_at(counts.len());
            counts.copy_from_slice(own);
            G::SHORTENED.iter().zip(copies).for_each(|(&rule, count)| counts[rule] += count);
        }
        Expected::Items(sink) => {
            let own = G::MODEL.nonterminals.iter().take_while(|nonterminal| !nonterminal.helper);
            let layouts = chart.tables.iter().take(own.count()).map(|table| table.layout);
            sink.tables(Box::new(ItemUses::new(chart.tracks, layouts.collect(), numbers)));
        }
        Expected::Instances(_) => {}
    }
    Ok(true)
}

/// So many zeros. A machine that refuses the memory gives the same error as the limit.
fn zeros(count: usize) -> Result<Vec<f64>, Error> {
    let (mut zeros, needed) = (Vec::new(), count.saturating_mul(size_of::<f64>()));
    zeros.try_reserve_exact(count).map_err(|_| Error::TooLarge { needed, limit: 0 })?;
    zeros.resize(count, 0.0);
    Ok(zeros)
}
