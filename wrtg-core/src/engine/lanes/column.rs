//! One column of each lane, and how cells get from a frontier into it and back.
//!
//! ```text
//!               lane 0  lane 1  ..
//! rows[0]       the row above the lane's, in the last column
//! rows[1..=P]   the halo: the P rows above the lane's, in this column
//! rows[P+1..]   the lane's own rows
//! ```
//!
//! No lane is ever idle. One that has no cells of its own *repeats* another: it has a copy of all
//! that the other has, and computes the same cells. So operators see only real instances, and the
//! loop needs no masks.

use super::frontier::Frontier;
use super::grid::{Rectangle, token_at, tokens};
use super::hoist::{ALL_AXES, COLUMNS, HoistingOf, PAIRS, ROWS, reads_positions};
#[cfg(feature = "alloc")]
use super::kernel::PlaneValues;
use super::kernel::{KernelInput, LaneRow, RowOf};
use super::plan::{Presence, TwoTracks};
use super::tabulate::{TermCells, tabulate};
use super::term_tables::{TableSize, Tables, pitch};
use crate::fixpoint::Job;
use crate::language::Scene;
use crate::run::Arena;
use crate::run::simd::Simd;
use crate::weight::Stripe;
use crate::weight::{Algebra, Value};
use core::ops::Range;

impl<S: Stripe<Item: Clone>, F: Stripe<Item = bool>, const N: usize> LaneRow<S, F, N> {
    #[inline(always)]
    fn get(&self, plane: usize, presence: Presence, lane: usize) -> Option<S::Item> {
        match presence {
            Presence::Always => Some(self.values[plane].get(lane)),
            Presence::Sometimes if self.present[plane].get(lane) => {
                Some(self.values[plane].get(lane))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn set(&mut self, plane: usize, presence: Presence, lane: usize, value: &Option<S::Item>) {
        if let Some(value) = value {
            self.values[plane].set(lane, value.clone());
        }
        if presence == Presence::Sometimes {
            self.present[plane].set(lane, value.is_some());
        }
    }

    #[inline(always)]
    fn repeat(&mut self, plane: usize, presence: Presence, model: usize, lanes: Range<usize>) {
        self.values[plane].repeat(model, lanes.clone());
        if presence == Presence::Sometimes {
            self.present[plane].repeat(model, lanes);
        }
    }

    #[inline(always)]
    fn copy_plane(&mut self, plane: usize, presence: Presence, source: &Self) {
        self.values[plane] = source.values[plane].clone();
        if presence == Presence::Sometimes {
            self.present[plane] = source.present[plane].clone();
        }
    }

    #[inline(always)]
    fn shift_plane(
        &mut self,
        plane: usize,
        presence: Presence,
        source: &Self,
        lanes: Range<usize>,
    ) {
        self.values[plane].shift_from(&source.values[plane], lanes.clone());
        if presence == Presence::Sometimes {
            self.present[plane].shift_from(&source.present[plane], lanes);
        }
    }
}

/// Some value that the cells before `area` have, if they have all that its inner cells rely on.
pub(super) fn filler<G: TwoTracks, V: Clone, const N: usize>(
    frontier: &Frontier<'_, V, N>,
    Rectangle { rows, columns }: &Rectangle,
) -> Option<V> {
    let mut found = None;
    for (at, plane) in G::PLAN.planes.iter().enumerate().filter(|plane| plane.1.is_inner()) {
        let [top, left] = [rows.start - plane.reach[0], columns.start - plane.reach[1]];
        let mut is_whole = true;
        let mut look = |cell: [usize; 2]| match &frontier.at(G::PLAN, cell)[at] {
            Some(value) => found = Some(value),
            None => is_whole = false,
        };
        (top..rows.start)
            .for_each(|row| (left..columns.end).for_each(|column| look([row, column])));
        (left..columns.start).for_each(|column| rows.clone().for_each(|row| look([row, column])));
        if plane.presence == Presence::Always && !is_whole {
            return None;
        }
    }
    found.cloned()
}

/// A value and a token of each track, to fill new stripes with.
pub(super) struct Sample<'a, G: TwoTracks + 'a, V> {
    value: V,
    tokens: (Option<G::Down<'a>>, Option<G::Across<'a>>),
}

impl<'a, G: TwoTracks, V> Sample<'a, G, V> {
    pub fn new(scene: &Scene<'_, 'a, G>, value: V) -> Self {
        let (down, across) = G::tracks(scene);
        Self { value, tokens: (down.first().copied(), across.first().copied()) }
    }
}

pub(super) struct Column<'m, 'a, G: TwoTracks + 'a, A: Algebra<G>, const L: usize, const N: usize> {
    rows: &'m mut [RowOf<G, A, L, N>],
    /// A ring of copies of `rows`, for steps that look further back, and the last one's place.
    history: &'m mut [RowOf<G, A, L, N>],
    newest: usize,
    down: &'m mut [G::DownStripe<'a, L>],
    across: &'m mut [G::AcrossStripe<'a, L>],
    tables: Tables<'m, L>,
    /// For each lane: the lengths of its input, and its first cell in this column.
    lengths: [[u32; L]; 2],
    cells: [[u32; L]; 2],
}

impl<'m, 'a, G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize>
    Column<'m, 'a, G, A, L, N>
{
    /// The index of a lane's first row.
    const OWN: usize = G::PLAN.reach[0] + 1;
    const TABLES: [usize; 3] = HoistingOf::<G, A, ALL_AXES>::MADE.tables;

    /// Only an arena that measures needs no sample.
    #[inline(never)]
    pub fn new(
        arena: &mut Arena<'m>,
        size: TableSize,
        sample: Option<&Sample<'a, G, Value<G, A>>>,
    ) -> Self {
        const SOME: &str = "an inner cell has a value before it, and the tokens of its window";
        let (height, window) = (Self::OWN + size.lane_rows, G::PLAN.window);
        let row = |_| LaneRow {
            values: core::array::repeat(Stripe::splat(&sample.expect(SOME).value)),
            present: core::array::repeat(Stripe::splat(&false)),
        };
        let (rows, history) = arena
            .made(height * (1 + const { G::PLAN.history() }), row)
            .split_at_mut_checked(height)
            .unwrap_or_default();
        let down = if window[0] > 0 { size.lane_rows + window[0] - 1 } else { 0 };
        Self {
            rows,
            history,
            newest: 0,
            down: arena
                .made(down, |_| Stripe::splat(&sample.and_then(|it| it.tokens.0).expect(SOME))),
            across: arena.made(window[1], |_| {
                Stripe::splat(&sample.and_then(|it| it.tokens.1).expect(SOME))
            }),
            tables: Tables::new(arena, size),
            lengths: [[0; L]; 2],
            cells: [[0; L]; 2],
        }
    }

    /// The rows of the column so many before the last.
    #[inline(always)]
    fn earlier(&mut self, age: usize) -> &mut [RowOf<G, A, L, N>] {
        if const { G::PLAN.history() == 0 } || age == 0 {
            return self.rows;
        }
        let place = (self.newest + age - 1) % const { G::PLAN.history() }.max(1);
        &mut self.history[place * self.rows.len()..][..self.rows.len()]
    }

    /// Gives a lane the rows from `cell` down, which is the first that it will compute. `offset` is
    /// the number of that row in the profile.
    #[inline(never)]
    pub fn load(
        &mut self,
        lane: usize,
        job: &Job<'_, 'a, G, A>,
        frontier: &Frontier<'_, Value<G, A>, N>,
        cell: [usize; 2],
        offset: usize,
    ) {
        for (at, plane) in G::PLAN.planes.iter().enumerate().filter(|plane| plane.1.is_inner()) {
            for age in 0..plane.reach[1] {
                let rows = self.earlier(age)[Self::OWN - plane.reach[0]..].iter_mut();
                for (row, i) in rows.zip(cell[0] - plane.reach[0]..) {
                    row.set(
                        at,
                        plane.presence,
                        lane,
                        &frontier.at(G::PLAN, [i, cell[1] - 1 - age])[at],
                    );
                }
            }
        }
        self.load_tokens(lane, job, cell, offset);
    }

    /// Gives all lanes the cell of a plan without history in one of their `rows`, where 0 is the row
    /// above their own. It tells whether that has each plane which is read `along` a track.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub fn load_edge(
        &mut self,
        row: usize,
        (values, present): (&[PlaneValues<G, A, L>; N], &[bool; N]),
        along: usize,
    ) -> bool {
        let mut is_whole = true;
        for (at, plane) in G::PLAN.planes.iter().enumerate().take(N) {
            if plane.is_inner() && plane.reach[along] > 0 {
                self.rows[Self::OWN - 1 + row].values[at] = values[at].clone();
                is_whole &= present[at] || (row == 0 && plane.reach[0] == 0);
            }
        }
        is_whole
    }

    /// The same as [`Self::load`] without the cells.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load_tokens(
        &mut self,
        lane: usize,
        job: &Job<'_, 'a, G, A>,
        cell: [usize; 2],
        offset: usize,
    ) {
        let (down, across) = G::tracks(&job.scene);
        let (count, stride) = (self.rows.len() - Self::OWN, Self::TABLES[ROWS] * pitch(L));
        let own = tokens(down, G::PLAN.mirrored[0], cell[0], count, G::PLAN.window[0]);
        for (stripe, position) in self.down[..own.len()].iter_mut().zip(1..) {
            stripe.set(lane, token_at(own, G::PLAN.mirrored[0], position));
        }
        let entries = TermCells { cell, count, rows: &[], pitch: pitch(L), index: lane, stride };
        tabulate::<G, A, ROWS, ALL_AXES>(job, entries, self.tables.entries[ROWS]);
        (self.lengths[0][lane], self.lengths[1][lane]) = (down.len() as u32, across.len() as u32);
        (self.cells[0][lane], self.tables.offsets[lane]) = (cell[0] as u32, offset as u32);
    }

    /// Lets each of `lanes` repeat the rows of the lane `model`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn repeat_rows(&mut self, model: usize, lanes: Range<usize>) {
        for (at, plane) in G::PLAN.planes.iter().enumerate().filter(|plane| plane.1.is_stored()) {
            let history = if plane.has_history() { &mut *self.history } else { &mut [] };
            self.rows
                .iter_mut()
                .for_each(|row| row.repeat(at, plane.presence, model, lanes.clone()));
            history.iter_mut().for_each(|row| row.repeat(at, plane.presence, model, lanes.clone()));
        }
        self.down.iter_mut().for_each(|stripe| stripe.repeat(model, lanes.clone()));
        if const { Self::TABLES[ROWS] > 0 } {
            self.tables.repeat(ROWS, model, lanes.clone());
        }
        self.tables.offsets.repeat(model, lanes.clone());
        let [rows, columns] = &mut self.lengths;
        for numbers in [rows, columns, &mut self.cells[0]] {
            numbers.repeat(model, lanes.clone());
        }
    }

    /// Keeps what the next column overwrites and still needs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin(&mut self) {
        let (height, history) = (self.rows.len(), const { G::PLAN.history() });
        self.newest = (self.newest + history).saturating_sub(1) % history.max(1);
        for (at, plane) in G::PLAN.planes.iter().enumerate().filter(|plane| plane.1.is_inner()) {
            if plane.has_history() {
                let copies = self.history[self.newest * height..].iter_mut();
                copies
                    .zip(&*self.rows)
                    .for_each(|(copy, row)| copy.copy_plane(at, plane.presence, row));
            }
            if plane.reach[0] > 0 && plane.reach[1] > 0 {
                let (before, halo) = self.rows.split_at_mut(1);
                before[0].copy_plane(at, plane.presence, &halo[Self::OWN - 2]);
            }
        }
    }

    /// Hands each lane's column on to the next lane, whose rows start below its own. From the lane
    /// `overlapping` on, they start with its last row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn shift(&mut self, overlapping: usize) {
        let count = self.rows.len() - Self::OWN;
        for (at, plane) in G::PLAN.planes.iter().enumerate().filter(|plane| plane.1.is_inner()) {
            for halo in Self::OWN - plane.reach[0]..Self::OWN {
                let (target, below) = self.rows[halo..].split_at_mut(1);
                let target = &mut target[0];
                let old = (count == 1).then(|| target.clone());
                target.shift_plane(at, plane.presence, &below[count - 1], 1..L);
                if overlapping < L {
                    let source = old.as_ref().unwrap_or_else(|| &below[count - 2]);
                    target.shift_plane(at, plane.presence, source, overlapping..L);
                }
            }
        }
        for stripe in &mut self.across[..G::PLAN.window[1]] {
            stripe.shift_from(&stripe.clone(), 1..L);
        }
        if const { reads_positions(G::PLAN, G::MODEL, &A::ARMS) } {
            self.cells[1].shift_from(&{ self.cells[1] }, 1..L);
        }
        if const { Self::TABLES[COLUMNS] + Self::TABLES[PAIRS] > 0 } {
            self.tables.shift();
        }
    }

    /// Gives a lane the cells above `cell`, which is the first that it will compute.
    #[inline(always)]
    pub fn load_halo(
        &mut self,
        lane: usize,
        frontier: &Frontier<'_, Value<G, A>, N>,
        cell: [usize; 2],
    ) {
        for (at, plane) in G::PLAN.planes.iter().enumerate().filter(|plane| plane.1.is_inner()) {
            for up in 1..plane.reach[0] + 1 {
                let value = &frontier.at(G::PLAN, [cell[0] - up, cell[1]])[at];
                self.rows[Self::OWN - up].set(at, plane.presence, lane, value);
            }
        }
    }

    /// Gives some lanes a column, and its tokens from the second track of each.
    #[inline(always)]
    pub fn load_column(&mut self, tracks: &[&[G::Across<'a>]], column: usize) {
        for (back, stripe) in self.across[..G::PLAN.window[1]].iter_mut().enumerate() {
            for (lane, track) in tracks.iter().enumerate() {
                stripe.set(lane, token_at(track, G::PLAN.mirrored[1], column - back));
            }
        }
        self.cells[1][..tracks.len()].fill(column as u32);
    }

    /// Gives a lane the terms of a column whose tokens it has. `rows` are those of the profile,
    /// `owner` numbers the job's first track, and no other lane may still need the `spare` line.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load_terms(
        &mut self,
        lane: usize,
        job: &Job<'_, 'a, G, A>,
        (rows, column): (&Range<usize>, usize),
        [owner, spare]: [usize; 2],
    ) {
        let entries = TermCells {
            cell: [rows.start, column],
            count: 1,
            rows: &[],
            pitch: pitch(L),
            index: lane,
            stride: 0,
        };
        tabulate::<G, A, COLUMNS, ALL_AXES>(job, entries, self.tables.entries[COLUMNS]);
        if const { Self::TABLES[PAIRS] > 0 } {
            let code = G::code(self.across[0].get(lane));
            self.tables.load_line(lane, (owner, code), spare, |rows, pitch, line| {
                let entries = TermCells { count: rows.len(), rows, pitch, index: 0, ..entries };
                fill_line(job, job.algebra, entries, line);
            });
        }
    }

    /// Finds the classes of the profile's rows, which start at `first` on each of some first tracks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn classify(&mut self, tracks: &[&[G::Down<'a>]], first: usize) {
        if const { Self::TABLES[PAIRS] > 0 && HoistingOf::<G, A, ALL_AXES>::MADE.is_by_tokens }
            && tracks.len() <= 8
        {
            self.tables.classify(|row| {
                tracks.iter().try_fold(0, |key, track| {
                    let code = G::down_code(token_at(track, G::PLAN.mirrored[0], first + row))?;
                    Some(key << 8 | u64::from(code))
                })
            });
        }
    }

    /// Lets each of `lanes` repeat the cells above the lane `model`.
    #[inline(always)]
    pub fn repeat_halo(&mut self, model: usize, lanes: Range<usize>) {
        for (at, plane) in G::PLAN.planes.iter().enumerate().filter(|plane| plane.1.is_inner()) {
            for row in &mut self.rows[Self::OWN - plane.reach[0]..Self::OWN] {
                row.repeat(at, plane.presence, model, lanes.clone());
            }
        }
    }

    /// Lets each of `lanes` repeat the tokens and terms of the column of the lane `model`.
    #[inline(always)]
    pub fn repeat_column(&mut self, model: usize, lanes: Range<usize>) {
        self.across.iter_mut().for_each(|stripe| stripe.repeat(model, lanes.clone()));
        self.cells[1].repeat(model, lanes.clone());
        for axis in [COLUMNS, PAIRS].into_iter().filter(|&axis| Self::TABLES[axis] > 0) {
            self.tables.repeat(axis, model, lanes.clone());
        }
    }

    /// Computes the column in all lanes, and tells whether an operator has overflowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compute(
        &mut self,
        simd: Simd,
        algebra: &A,
        scenes: &[&Scene<'_, 'a, G>; L],
        sample: &Sample<'a, G, Value<G, A>>,
    ) -> bool {
        if const { Self::TABLES[PAIRS] > 0 } {
            self.tables.gather(simd, const { Self::TABLES[PAIRS] });
        }
        let Self { history, newest, down, across, tables, lengths, cells, .. } = self;
        let ([rows, columns, pairs], classes) = (&tables.entries, tables.places());
        let (tables, filler) = ([&**rows, columns, pairs], &sample.value);
        let pass = KernelInput {
            scenes,
            lengths,
            cells,
            down,
            across,
            tables,
            classes,
            history,
            newest: *newest,
            filler,
        };
        pass.dispatch(simd, self.rows, algebra)
    }

    /// A value of a lane's last row.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub fn last(&self, lane: usize, plane: usize) -> Option<Value<G, A>> {
        self.rows[self.rows.len() - 1].get(plane, G::PLAN.planes[plane].presence, lane)
    }

    /// Hands the frontier what the cells below a lane need of this column. `rows` are inner ones,
    /// and end with the lane's.
    #[inline(always)]
    pub fn store_bottom(
        &self,
        lane: usize,
        frontier: &mut Frontier<'_, Value<G, A>, N>,
        rows: &Range<usize>,
        column: usize,
    ) {
        for (at, plane) in G::PLAN.planes.iter().enumerate() {
            // The goal may be the last cell, which nothing else reads.
            for up in 1..plane.reach[0].min(rows.len()).max(1) + 1 {
                let row = &self.rows[self.rows.len().saturating_sub(up)];
                frontier.at_mut(G::PLAN, [rows.end - up, column])[at] =
                    row.get(at, plane.presence, lane);
            }
        }
    }

    /// Hands the frontier what the cells right of a lane need. `columns` are inner ones, and end
    /// with this one.
    #[inline(never)]
    pub fn store_right(
        &mut self,
        lane: usize,
        frontier: &mut Frontier<'_, Value<G, A>, N>,
        columns: &Range<usize>,
    ) {
        let first = self.cells[0][lane] as usize;
        for (at, plane) in G::PLAN.planes.iter().enumerate() {
            for age in 0..plane.reach[1].min(columns.len()) {
                let rows = self.earlier(if plane.has_history() { age } else { 0 });
                for (row, i) in rows[Self::OWN..].iter().zip(first..) {
                    frontier.at_mut(G::PLAN, [i, columns.end - 1 - age])[at] =
                        row.get(at, plane.presence, lane);
                }
            }
        }
    }
}

/// Fills a line of the profile.
#[inline(never)]
fn fill_line<G: TwoTracks, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    algebra: &A,
    entries: TermCells<'_>,
    line: &mut [u8],
) {
    // With a local copy, the compiler need not read the input's addresses for each row.
    let input = &job.scene.input.clone();
    let job = &Job { scene: Scene { input, ..job.scene }, algebra, ..*job };
    tabulate::<G, A, PAIRS, ALL_AXES>(job, entries, line);
}
