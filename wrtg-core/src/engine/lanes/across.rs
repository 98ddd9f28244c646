//! Lanes across inputs: one input in each lane, all in the same column.
//!
//! ```text
//! sort the inputs by their lengths, and cut them into groups of L
//! for each group:
//!     for each input: compute the frame above and left of its inner cells
//!     for each column: all lanes compute the rows that all inputs have
//!     for each input: compute what is left, one by one
//! ```
//!
//! If all have the same rows, the frame may go in lanes too (`edge`), and no input needs a frontier.
//!
//! A lane without an input, or past its last column, repeats the lane of the widest input. Inputs
//! that share their first track share its profile. A group in which anything fails is left to be
//! parsed one by one, so that each input gets its own error.

use super::cell::first_cell;
use super::column::{Column, Sample, filler};
use super::edge::{Edge, EdgeCell, has_plain_edges};
use super::frontier::{Frontier, OwnedCells, cells_for};
use super::goal::{Totals, row_end, start_plane};
use super::grid::{Cell, Grid, Rectangle, empty};
use super::hoist::{ALL_AXES, HoistingOf};
use super::plan::TwoTracks;
use super::rows;
use super::tabulate::widths;
use super::term_tables::TableSize;
use crate::const_if::const_if;
use crate::engine::interface::{Batch, BatchResult};
use crate::fixpoint::Job;
use crate::language::{Scene, Text, lengths};
use crate::run::simd::Simd;
use crate::run::{Arena, Heap, Meter};
use crate::weight::{Algebra, Value};
use alloc::{boxed::Box, vec::Vec};
use core::array::from_fn;
use core::ops::Range;

/// With more rows, a column leaves the cache, and lanes down the rows waste little.
const MOST_ROWS: usize = 400;
/// With more columns, the frontiers of a group would take much memory.
const MOST_COLUMNS: usize = 1 << 13;
/// The lines of the profile that are kept for each distinct first track.
const KEPT_LINES: usize = 32;

/// An input, with its fields in the order by which inputs are sorted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    rows: u32,
    /// The address of its first track if its neighbours share that, else 0.
    family: usize,
    columns: u32,
    number: usize,
    address: usize,
}

/// Sorts inputs so that neighbours are alike.
fn sort(members: &mut [Member], lanes: usize) {
    for run in members.chunk_by_mut(|a, b| a.address == b.address) {
        if 2 * run.len() >= lanes {
            run.iter_mut().for_each(|member| member.family = member.address);
        }
    }
    members.sort_unstable();
}

/// How many of the first sorted inputs make a group that is quicker than they are alone.
fn group_size(members: &[Member], lanes: usize) -> Option<usize> {
    // Rows that not all have go one by one, and so does the frame then.
    let has_alike = members.get(lanes / 3).is_some_and(|other| other.rows == members[0].rows);
    let most_rows = members[0].rows + if has_alike { 0 } else { members[0].rows / 8 + 1 };
    let count = members.iter().take(lanes).take_while(|member| member.rows <= most_rows).count();
    let columns = members[..count].iter().map(|member| member.columns as usize);
    (4 * columns.clone().sum::<usize>() >= lanes * columns.max()?).then_some(count)
}

/// Fills in the results of those inputs that go in groups.
pub(super) fn values<G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize>(
    batch: &Batch<'_, '_, G, A>,
    heap: &mut Heap,
    results: &mut [Option<BatchResult<G, A>>],
) {
    let mut members = Vec::with_capacity(results.len());
    for (number, input) in
        batch.inputs.iter().enumerate().filter(|input| results[input.0].is_none())
    {
        let Ok([rows, columns, ..]) = lengths::<G>(input) else { continue };
        let has_inner = !Grid::new(G::PLAN, [rows, columns], None).inner(G::PLAN).is_empty();
        if has_inner && rows <= MOST_ROWS && columns <= MOST_COLUMNS {
            let (rows, columns, address) = (rows as u32, columns as u32, G::address(input));
            members.push(Member { rows, family: 0, columns, number, address });
        }
    }
    sort(&mut members, L);
    let mut rest = &members[..];
    while !rest.is_empty() {
        let count = group_size(rest, L);
        if let Some(count) = count {
            group::<G, A, L, N>(batch, heap, &rest[..count], results);
        }
        rest = &rest[count.unwrap_or(1)..];
    }
}

/// What the inputs of a group have in common.
struct InputGroup<const L: usize> {
    /// The cells of each input, and of the widest again in the lanes that have none. Where the frame
    /// goes in lanes, those of the widest alone.
    grids: Vec<Grid>,
    count: usize,
    widest: usize,
    /// For each lane, the number of its first track among the distinct ones.
    owners: [usize; L],
}

/// Parses a group, and tells whether it has.
fn group<G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize>(
    batch: &Batch<'_, '_, G, A>,
    heap: &mut Heap,
    members: &[Member],
    results: &mut [Option<BatchResult<G, A>>],
) -> Option<()> {
    let (count, widest) =
        (members.len(), (0..members.len()).max_by_key(|&at| members[at].columns)?);
    let member = |lane: usize| &members[if lane < count { lane } else { widest }];
    let lengths = |lane: usize| [member(lane).rows as usize, member(lane).columns as usize];
    let input = |lane: usize| &batch.inputs[member(lane).number];
    let mut owners = [0; L];
    for lane in 1..count {
        let track = |lane: usize| (members[lane].address, members[lane].rows);
        owners[lane] = owners[lane - 1] + usize::from(track(lane) != track(lane - 1));
    }
    let has_edges = const { has_plain_edges::<G>() } && members[0].rows == members[count - 1].rows;
    let with_grids = if has_edges { widest..widest + 1 } else { 0..L };
    let group = InputGroup::<L> {
        grids: with_grids.map(|lane| Grid::new(G::PLAN, lengths(lane), None)).collect(),
        count,
        widest,
        owners,
    };
    let rows = group.grids[0].inner(G::PLAN).rows.len();
    let size = TableSize {
        lanes: L,
        counts: const { HoistingOf::<G, A, ALL_AXES>::MADE.tables },
        widths: widths::<G, A, ALL_AXES>(batch.algebra),
        lane_rows: rows,
        line_rows: rows,
        owners: owners[count - 1] + 1,
        kept_lines: (owners[count - 1] + 1) * KEPT_LINES.min(lengths(widest)[1]),
    };
    let cells = |lane: usize| match lane < count && !has_edges {
        true => cells_for(
            G::PLAN,
            &group.grids[lane],
            group.grids[lane].diagonals_near(G::PLAN, &group.grids[lane].whole()).len(),
        ),
        false => 0,
    };
    let all_cells =
        if has_edges { 0 } else { (0..count).map(cells).fold(0, usize::saturating_add) };

    let mut measure = Arena::measuring();
    (0..L).for_each(|lane| _ = Text::decode::<G>(input(lane), &lengths(lane), &mut measure));
    measure.room::<Cell<Value<G, A>, N>>(all_cells);
    Column::<G, A, L, N>::new(&mut measure, size, None);
    let meter = &Meter::new(batch.settings.memory_limit);
    meter.reserve(measure.size()).ok()?;
    let mut arena = heap.arena(measure.size()).ok()?;

    // An array of jobs would be copied several times before it is in place.
    let jobs = Vec::from_iter((0..L).map(|lane| {
        let text = Text::decode::<G>(input(lane), &lengths(lane), &mut arena);
        let scene = Scene { grammar: batch.grammar, input: input(lane), text, leaves: &[], meter };
        Job { scene, algebra: batch.algebra, settings: batch.settings }
    }));
    let jobs = jobs.as_array()?;
    let goals = if has_edges {
        const_if!(has_plain_edges::<G>() => group.run_with_edges::<G, A, N>(jobs, arena, size))??
    } else {
        let (memory, origin) = (OwnedCells::<_, N>::new(&mut arena, all_cells), &empty());
        let mut rest = &mut *memory.0;
        let frontiers = &mut from_fn(|lane| {
            let grid = &group.grids[lane];
            let first = grid.diagonals_near(G::PLAN, &grid.whole()).start;
            let cells = rest.split_off_mut(..cells(lane)).unwrap_or_default();
            Frontier { cells, first, grid, origin }
        });
        group.run(jobs, frontiers, arena, size)?
    };
    meter.check().ok()?;
    for (member, goal) in members.iter().zip(goals) {
        results[member.number] =
            Some(batch.settings.report(1, Some(1)).map(|()| goal).map_err(Box::new));
    }
    Some(())
}

impl<const L: usize> InputGroup<L> {
    /// A column that knows which rows have the same tokens in all inputs.
    #[inline(always)]
    fn column<'m, 'a, G: TwoTracks, A: Algebra<G>, const N: usize>(
        &self,
        jobs: [&Job<'_, 'a, G, A>; L],
        arena: Arena<'m>,
        size: TableSize,
        sample: &Sample<'a, G, Value<G, A>>,
    ) -> Column<'m, 'a, G, A, L, N> {
        let mut lanes = Column::new(&mut { arena }, size, Some(sample));
        let mut tracks = [&[][..]; L];
        for (&owner, job) in self.owners[..self.count].iter().zip(jobs) {
            tracks[owner] = G::tracks(&job.scene).0;
        }
        lanes.classify(&tracks[..size.owners], G::PLAN.leading[0]);
        lanes
    }

    /// The value of each lane's goal, where all have the same rows and the frame goes in lanes too.
    fn run_with_edges<'s, G: TwoTracks, A: Algebra<G>, const N: usize>(
        &self,
        jobs: &[Job<'s, '_, G, A>; L],
        arena: Arena<'s>,
        size: TableSize,
    ) -> Option<[Option<Value<G, A>>; L]> {
        let (count, widest, algebra) = (self.count, self.widest, jobs[0].algebra);
        let Rectangle { rows, columns } = self.grids[0].inner(G::PLAN);
        let filler = first_cell::<G, A, N>(&jobs[0]).into_iter().flatten().next()?;
        let (mut jobs, mut owners) = (jobs.each_ref(), self.owners);
        owners[count..].fill(self.owners[widest]);
        let (mut left, mut top) =
            (Edge::<G, A, L, N, 0>::new(&filler), Edge::<G, A, L, N, 1>::new(&filler));
        let sample = Sample::new(&jobs[widest].scene, filler);
        let mut lanes = self.column(jobs, arena, size, &sample);
        for row in 0..rows.end {
            let EdgeCell { values, present } = left.advance(&jobs, algebra);
            if let Some(row) = (row + 1).checked_sub(rows.start) {
                lanes.load_edge(row, (values, present), 1).then_some(())?;
            }
        }
        (0..L).for_each(|lane| lanes.load_tokens(lane, jobs[lane], [rows.start, columns.start], 0));
        (0..columns.start).for_each(|_| _ = top.advance(&jobs, algebra));

        let mut scenes = jobs.map(|job| &job.scene);
        let mut tracks = scenes.map(|scene| G::tracks(scene).1);
        let ends = tracks.map(|track| track.len() as u32);
        let (mut goals, simd) = ([const { None }; L], Simd::new(jobs[0].settings.instructions));
        for column in columns.clone() {
            lanes.begin();
            lanes.load_column(&tracks, column);
            let EdgeCell { values, present } = top.advance(&jobs, algebra);
            lanes.load_edge(0, (values, present), 0).then_some(())?;
            for lane in 0..L {
                lanes.load_terms(lane, jobs[lane], (&rows, column), [owners[lane], lane]);
            }
            if lanes.compute(simd, algebra, &scenes, &sample) {
                return None;
            }
            if !ends.iter().fold(false, |any, &end| any | (end == column as u32)) {
                continue;
            }
            for lane in (0..count).filter(|&lane| ends[lane] == column as u32) {
                goals[lane] = lanes.last(lane, const { start_plane::<G>() }?);
                if column + 1 < columns.end {
                    lanes.repeat_rows(widest, lane..lane + 1);
                    top.repeat(widest, lane);
                    (jobs[lane], owners[lane]) = (jobs[widest], owners[widest]);
                    (scenes[lane], tracks[lane]) = (scenes[widest], tracks[widest]);
                }
            }
        }
        Some(goals)
    }

    /// The same with a frontier for each input, in which its frame goes cell by cell.
    fn run<'s, G: TwoTracks, A: Algebra<G>, const N: usize>(
        &self,
        jobs: &[Job<'s, '_, G, A>; L],
        frontiers: &mut [Frontier<'_, Value<G, A>, N>; L],
        arena: Arena<'s>,
        size: TableSize,
    ) -> Option<[Option<Value<G, A>>; L]> {
        let Self { count, widest, .. } = *self;
        let rows = self.grids[0].inner(G::PLAN).rows;
        let inner =
            |lane: usize| Rectangle::new(rows.clone(), self.grids[lane].inner(G::PLAN).columns);
        let mut totals: [Totals<Value<G, A>, N>; L] = from_fn(|_| Totals::default());
        let mut fill =
            |lane: usize, frontier: &mut Frontier<'_, Value<G, A>, N>, parts: Range<usize>| {
                let mut observer =
                    |frontier: &Frontier<'_, Value<G, A>, N>, row: usize, columns: Range<usize>| {
                        if let Some(cell) = row_end::<G, _, N>(frontier, row, &columns) {
                            totals[lane].add(&jobs[lane], cell);
                        }
                    };
                for area in &self.grids[lane].whole().around(&inner(lane))[parts] {
                    rows::fill(
                        &jobs[lane],
                        frontier,
                        area.clone(),
                        G::PLAN.gathers.then_some(&mut observer as _),
                    );
                }
            };

        let mut value = None;
        for (lane, frontier) in frontiers[..count].iter_mut().enumerate() {
            fill(lane, frontier, 0..2);
            value = Some(filler::<G, _, N>(frontier, &inner(lane))?);
        }
        let (sample, columns) = (Sample::new(&jobs[widest].scene, value?), inner(widest).columns);
        let mut lanes = self.column(jobs.each_ref(), arena, size, &sample);
        let first = [rows.start, columns.start];
        for lane in 0..count {
            lanes.load(lane, &jobs[lane], &frontiers[lane], first, 0);
        }
        lanes.repeat_rows(widest, count..L);

        // The lane whose input each lane works on.
        let mut sources: [usize; L] = from_fn(|lane| if lane < count { lane } else { widest });
        let mut scenes = sources.map(|source| &jobs[source].scene);
        let mut tracks = scenes.map(|scene| G::tracks(scene).1);
        let ends: [usize; L] = from_fn(|lane| inner(lane).columns.end);
        let simd = Simd::new(jobs[0].settings.instructions);
        for column in columns.clone() {
            lanes.begin();
            lanes.load_column(&tracks, column);
            for (lane, &source) in sources.iter().enumerate() {
                lanes.load_halo(lane, &frontiers[source], [rows.start, column]);
                lanes.load_terms(lane, &jobs[source], (&rows, column), [self.owners[source], lane]);
            }
            if lanes.compute(simd, jobs[0].algebra, &scenes, &sample) {
                return None;
            }
            for lane in (0..count).filter(|&lane| sources[lane] == lane) {
                lanes.store_bottom(lane, &mut frontiers[lane], &rows, column);
            }
            if !ends.iter().fold(false, |any, &end| any | (end == column + 1)) {
                continue;
            }
            for lane in (0..count).filter(|&lane| ends[lane] == column + 1) {
                lanes.store_right(lane, &mut frontiers[lane], &inner(lane).columns);
                if column + 1 < columns.end {
                    lanes.repeat_rows(widest, lane..lane + 1);
                    (sources[lane], scenes[lane], tracks[lane]) =
                        (widest, scenes[widest], tracks[widest]);
                }
            }
        }
        (0..count).for_each(|lane| fill(lane, &mut frontiers[lane], 2..4));
        let mut goals = [const { None }; L];
        for (lane, totals) in totals.into_iter().enumerate().take(count) {
            let last = frontiers[lane].at(G::PLAN, self.grids[lane].lengths);
            goals[lane] = totals.finish(&jobs[lane], last);
        }
        Some(goals)
    }
}
