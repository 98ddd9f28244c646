//! The items and instances of a finished parse, for reading derivations.
//!
//! An item gets its number when it is first met, and keeps its value from then on. So numbers stay
//! small however many cells there are, and a value is there even once the memory limit is passed.

use super::goal::{gathering, start_plane};
use super::grid::{applies, meet, places};
use super::kept::Kept;
use super::plan::TwoTracks;
use crate::fixpoint::{Deduction, Instances, Job, PASS};
use crate::grammar::{ANY, ItemId};
use crate::weight::{Algebra, Monoid, Value, Weighing};
use alloc::{vec, vec::Vec};
use core::ops::Range;
use hashbrown::HashMap;

/// What an item stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ItemKey {
    /// A plane in a cell.
    Cell(u32, [u32; 2]),
    /// What a plane has gathered from a row.
    Row(u32, u32),
    /// A start that gathers.
    Goal,
}

pub(super) struct TileReader<V, const N: usize> {
    kept: Kept<V, N>,
    items: Vec<(ItemKey, V)>,
    numbers: HashMap<ItemKey, ItemId>,
}

/// Rows or columns in the order of their positions in the input.
fn forwards<G: TwoTracks>(track: usize, range: Range<usize>) -> impl Iterator<Item = usize> {
    let is_mirrored = G::PLAN.mirrored[track];
    range.clone().map(move |at| if is_mirrored { range.start + range.end - 1 - at } else { at })
}

impl<V: Clone + PartialEq, const N: usize> TileReader<V, N> {
    pub fn new<G: TwoTracks>(kept: Kept<V, N>, goal: V) -> Self {
        let last = kept.grid.lengths.map(|length| length as u32);
        let key =
            start_plane::<G>().map_or(ItemKey::Goal, |plane| ItemKey::Cell(plane as u32, last));
        Self { kept, items: vec![(key, goal)], numbers: HashMap::new() }
    }

    fn number<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        key: ItemKey,
        value: V,
    ) -> ItemId {
        *self.numbers.entry(key).or_insert_with(|| {
            let bytes = size_of::<(ItemKey, V)>()
                + size_of::<(ItemKey, ItemId)>()
                + A::Monoid::bytes(&value);
            job.scene.meter.exchange(0, bytes);
            self.items.push((key, value));
            ItemId::new(self.items.len() - 1)
        })
    }

    /// Adds the instance of a step in a cell, if there is one.
    fn offer<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        (item, number): (ItemId, usize),
        cell: [usize; 2],
        out: &mut Instances,
    ) -> Option<()> {
        let (step, grid) = (&G::PLAN.steps[number], &self.kept.grid);
        let rule = step.rule.filter(|_| applies::<G>(number, grid.lengths, cell))?;
        let places = places::<G>(number, grid.lengths, cell);
        let places = &places[..G::MODEL.rules[rule].places()];
        let mut child = None;
        if let Some(plane) = step.child {
            let (at, tile) =
                ([cell[0] - step.back[0], cell[1] - step.back[1]], self.kept.tile_of(cell));
            // A tile that a derivation only touches need not be filled again.
            let is_on_edge =
                grid.is_in_band(cell) && grid.is_in_band(at) && self.kept.tile_of(at) != tile;
            let value = if is_on_edge {
                self.kept.before::<G>(tile, at, plane)
            } else {
                self.kept.get(job, at, plane)
            };
            child = Some((
                ItemKey::Cell(plane as u32, at.map(|position| position as u32)),
                value?.clone(),
            ));
        }
        if job.scene.site(places).admits::<ANY>(rule) {
            let child = child.map(|(key, value)| self.number(job, key, value));
            out.push(item, rule, child, places);
        }
        Some(())
    }

    /// Adds the instances of an item. Of a row's, it takes only those in some `columns`, and those
    /// outside the band.
    fn expand<G: TwoTracks, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        item: ItemId,
        columns: Range<usize>,
        out: &mut Instances,
    ) {
        let lengths = self.kept.grid.lengths;
        let steps = |plane: u32| {
            G::PLAN
                .written
                .iter()
                .copied()
                .filter(move |&at| G::PLAN.steps[at].plane == plane as usize)
        };
        match self.items[item].0 {
            ItemKey::Cell(plane, cell) => {
                for step in steps(plane) {
                    self.offer(job, (item, step), cell.map(|position| position as usize), out);
                }
            }
            ItemKey::Row(plane, row) => {
                let (row, Some(step)) = (row as usize, steps(plane).next()) else { return };
                let after = G::PLAN.steps[step].after[1];
                let live = lengths[1].saturating_sub(after.max)..lengths[1] + 1;
                let columns = meet(&meet(&columns, &live), &self.kept.grid.columns(row));
                let apart = |cell: [usize; 2]| {
                    (cell[0] == row && !self.kept.grid.is_in_band(cell)).then_some(cell[1])
                };
                let mut ends = [apart([0, 0]), apart(lengths).filter(|_| lengths != [0, 0])];
                if G::PLAN.mirrored[1] {
                    ends.reverse();
                }
                if let Some(last) = columns.clone().last() {
                    self.kept.get(job, [row, last], 0);
                }
                let mut all: Vec<usize> = forwards::<G>(1, columns).collect();
                all.splice(..0, ends[0]);
                for column in all.into_iter().chain(ends[1]) {
                    self.offer(job, (item, step), [row, column], out);
                }
            }
            ItemKey::Goal => {
                for plane in gathering::<G>() {
                    for row in forwards::<G>(0, 0..lengths[0] + 1) {
                        if let Some(sum) = self.kept.sum::<G>(row, plane).cloned() {
                            let child =
                                self.number(job, ItemKey::Row(plane as u32, row as u32), sum);
                            out.push(item, PASS, [child], &[]);
                        }
                    }
                }
            }
        }
    }

    /// The columns of a row among which its first best instance is. Each tile's edge has the sum
    /// of the columns before it, which shows the tile in which the best value is first met.
    fn best_columns<G: TwoTracks, A: Weighing<G, V>>(
        &self,
        job: &Job<'_, '_, G, A>,
        item: ItemId,
    ) -> Range<usize> {
        let (Kept { grid, tiling, .. }, (key, best)) = (&self.kept, &self.items[item]);
        let mut columns = 0..grid.lengths[1] + 1;
        let ItemKey::Row(plane, row) = *key else { return columns };
        let (plane, row, strip) = (plane as usize, row as usize, tiling.holding(0, row as usize));
        let in_band = meet(&grid.columns(row), &columns);
        // Sums are handed on only in the last columns if only those can count.
        let live = columns.end.saturating_sub(G::PLAN.planes[plane].after[1].saturating_add(1));
        let first_block = tiling.holding(1, in_band.start.max(live));
        for block in first_block + 1..=tiling.holding(1, in_band.end.saturating_sub(1)) {
            let start = tiling.area(grid, [strip, block]).columns.start;
            let sum = self.kept.before::<G>([strip, block], [row, start - 1], plane);
            if sum.is_some_and(|sum| job.compare(sum, best).is_le()) {
                // On a mirrored track the first of those that tie may be in any later tile.
                columns.end = if G::PLAN.mirrored[1] { columns.end } else { start };
                break;
            }
            columns.start = start;
        }
        columns
    }
}

impl<G: TwoTracks, A: Algebra<G>, const N: usize> Deduction<G, A> for TileReader<Value<G, A>, N> {
    fn goal(&self) -> ItemId {
        ItemId::new(0)
    }

    fn value(&mut self, _: &Job<'_, '_, G, A>, item: ItemId) -> Value<G, A> {
        self.items[item].1.clone()
    }

    fn instances(&mut self, job: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances) {
        self.expand(job, item, 0..usize::MAX, out);
    }

    fn contenders(&mut self, job: &Job<'_, '_, G, A>, item: ItemId, out: &mut Instances) {
        self.expand(job, item, self.best_columns(job, item), out);
    }

    fn may_cycle(&self, _: &Job<'_, '_, G, A>, _: ItemId, _: ItemId) -> bool {
        false
    }
}
