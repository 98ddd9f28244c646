//! Running the backward sweep over finished tables, and reporting what it has found.

use super::backward::Expectations;
use super::chart::{Chart, Scratch, Spans};
use super::plan::MOST_INDICES;
use super::sweep::{Abandoned, Aids, Planned, run_backward};
use super::window::Window;
use crate::Error;
use crate::fixpoint::{Expected, Job};
use crate::grammar::MOST_TRACKS;
use crate::language::Grammar;
use crate::run::{Arena, Heap};
use crate::weight::{Algebra, Value};
use alloc::{vec, vec::Vec};

/// The columns between two reports of progress.
const COLUMNS: i64 = 32;

/// Answers `wanted` from tables that the sweep has filled, with these indices `descending`. It
/// says whether it could.
pub(super) fn expect<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
    job: &Job<'_, '_, G, A>,
    chart: &Chart<'_, Value<G, A>>,
    descending: u8,
    mut wanted: Expected<'_>,
) -> Result<bool, Error> {
    // Running sums and binarised rules have no instances of the rules as written.
    let hides_instances = !G::PLAN.premises.is_empty();
    if G::PLAN.backward.is_none() || (hides_instances && matches!(wanted, Expected::Instances(_))) {
        return Ok(false);
    }
    let longest = chart.tables.iter().map(|table| table.layout.row_length()).max().unwrap_or(0);
    let mut measure = Arena::measuring();
    Room::new::<G, A, VARIANT>(job, chart, longest, &mut measure);
    job.allow(measure.size())?;
    let mut heap = Heap::default();
    let Room { mut items, shares, mut scratch } =
        Room::new::<G, A, VARIANT>(job, chart, longest, &mut heap.arena(measure.size())?);
    let mut rules = vec![0.0; G::MODEL.rules.len()];
    let (row, at) = chart.goal_row::<G>();
    row.slot(at).into_iter().for_each(|goal| items[G::MODEL.start][goal.0] = 1.0);

    let all = Window::new(0, chart.tracks.tokens[0]);
    for (done, columns) in all.chunks(COLUMNS, true).enumerate() {
        let visit = match &mut wanted {
            Expected::Instances(visit) => Some(&mut **visit as _),
            _ => None,
        };
        let expected = Expectations { items: &mut items, rules: &mut rules, shares, visit };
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
        Expected::Items(visit) => {
            for (table, items) in items.iter().enumerate().take(G::MODEL.nonterminals.len()) {
                if !G::MODEL.nonterminals[table].helper && !items.is_empty() {
                    chart.each_span::<G>(table, 0, &mut Spans::default(), &mut |spans| {
                        chart.report::<G>(table, spans, items, visit);
                    });
                }
            }
        }
        Expected::Instances(_) => {}
    }
    Ok(true)
}

/// The memory of a backward pass.
struct Room<'m> {
    items: Vec<&'m mut [f64]>,
    shares: &'m mut [f64],
    scratch: Scratch<'m>,
}

impl<'m> Room<'m> {
    fn new<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
        job: &Job<'_, '_, G, A>,
        chart: &Chart<'_, Value<G, A>>,
        longest: usize,
        arena: &mut Arena<'m>,
    ) -> Self {
        Self {
            items: chart.tables.iter().map(|table| arena.filled(table.len(), 0.0)).collect(),
            shares: arena.filled(longest, 0.0),
            scratch: Scratch::new::<G, A, VARIANT, true>(job, arena),
        }
    }
}

impl<V> Chart<'_, V> {
    /// Visits the spans of a table from a `track` on, by their starts and then by their ends in the
    /// input. Those on the earlier tracks are in `spans`.
    fn each_span<G: Grammar>(
        &self,
        table: usize,
        track: usize,
        spans: &mut Spans,
        visit: &mut impl FnMut(&Spans),
    ) {
        let (plane, is_mirrored) =
            (&self.tables[table].layout.planes[track], self.tracks.mirrored[track]);
        // In a mirrored track the input's starts are the sweep's ends, and go the other way.
        for first in if is_mirrored { plane.ends } else { plane.starts }.directed(is_mirrored) {
            let seconds = match is_mirrored {
                true => plane.starts_at(first),
                false => Window::at(first)
                    .plus(plane.lengths)
                    .meet(self.tables[table].layout.ends(track, spans[0][1])),
            };
            for second in seconds.directed(is_mirrored) {
                spans[track] = if is_mirrored { [second, first] } else { [first, second] };
                match track + 1 == G::MODEL.tracks {
                    true => visit(spans),
                    false => self.each_span::<G>(table, track + 1, spans, visit),
                }
            }
        }
    }

    /// Hands each item of a table with these `spans` that is used at all to `visit`.
    #[inline]
    fn report<G: Grammar>(
        &self,
        table: usize,
        spans: &Spans,
        items: &[f64],
        visit: &mut dyn FnMut(usize, &[usize], f64),
    ) {
        let (layout, ends) = (&self.tables[table].layout, 2 * G::MODEL.tracks);
        let mut key = [0; 2 * MOST_TRACKS + MOST_INDICES];
        let first = &layout.member(0)[..layout.rank];
        let (row, at) = layout.locate(&spans[..G::MODEL.tracks], first);
        let Some(slot) = row.slot(at) else { return };
        self.tracks.write::<G>(spans, &mut key);
        // The items of one cell lie side by side.
        for (member, &expected) in items[slot.0..][..layout.members()].iter().enumerate() {
            if expected > 0.0 {
                match layout.rank {
                    0 => {}
                    1 => key[ends] = first[0] + member,
                    rank => key[ends..][..rank].copy_from_slice(&layout.member(member)[..rank]),
                }
                visit(table, &key[..ends + layout.rank], expected);
            }
        }
    }
}
