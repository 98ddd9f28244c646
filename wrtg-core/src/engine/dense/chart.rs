//! All the memory of one parse, and the way from an item to its slot.

use super::layout::{Layout, Row};
use super::map::HoistedTerms;
use super::memo::Memo;
use super::plan::{KeyDigit, MOST_INDICES};
use super::sizes::{Keep, Sizes};
use super::sweep::Planned;
use super::table::Table;
use super::weights::{WeightPart, Weights};
use crate::fixpoint::{Account, Entry, Job, accounts};
use crate::grammar::{Cut, Interval, MOST_TRACKS, NonterminalId};
use crate::language::Grammar;
use crate::run::Arena;
use crate::weight::{Algebra, Monoid, Weighing};

/// The most parts of a weight that are kept for one rule. With more, each is computed anew.
const MOST_KEPT: usize = 1 << 20;

/// The spans of a cell on each track, in the coordinates of the sweep.
pub(super) type CellSpans = [[i64; 2]; MOST_TRACKS];

/// How the positions of the input relate to those of the sweep.
#[derive(Clone, Copy)]
pub(super) struct Tracks {
    pub tokens: [i64; MOST_TRACKS],
    pub mirrored: [bool; MOST_TRACKS],
}

impl Tracks {
    /// A span in the other coordinates: the sweep's for the input's, and the reverse.
    #[inline(always)]
    pub fn mirror(&self, track: usize, [start, end]: [i64; 2]) -> [i64; 2] {
        let tokens = self.tokens[track];
        if self.mirrored[track] { [tokens - end, tokens - start] } else { [start, end] }
    }

    /// Writes the spans of a cell to the first of `places`.
    #[inline(always)]
    pub fn write<G: Grammar>(&self, spans: &[[i64; 2]], places: &mut [usize]) {
        for track in 0..G::MODEL.tracks {
            let span = self.mirror(track, spans[track]).map(|position| position as usize);
            places[2 * track..][..2].copy_from_slice(&span);
        }
    }

    /// Where a table has the item whose spans and indices are at `cuts` of `places`.
    #[inline]
    pub fn locate<G: Grammar>(
        &self,
        layout: &Layout,
        cuts: &[Cut],
        places: &[usize],
    ) -> (Row, i64) {
        let (mut spans, mut indices) = (CellSpans::default(), [0; MOST_INDICES]);
        let (ends, picks) = cuts.split_at(2 * G::MODEL.tracks);
        for track in 0..G::MODEL.tracks {
            let span = [0, 1].map(|side| ends[2 * track + side].at(places) as i64);
            spans[track] = self.mirror(track, span);
        }
        indices.iter_mut().zip(picks).for_each(|(index, cut)| *index = cut.at(places));
        layout.locate(&spans[..G::MODEL.tracks], &indices[..picks.len()])
    }
}

/// What the generated sweep keeps beside the tables. See [`super::sweep::Aids`].
pub(super) struct Scratch<'m> {
    pub masks: &'m mut [&'m mut [u8]],
    pub memos: &'m mut [Memo<'m>],
    pub kept: &'m mut [&'m mut [WeightPart]],
}

/// The tables of a parse. It drops their values, also after a panic.
pub(super) struct Chart<'m, V> {
    pub tables: &'m mut [Table<'m, V>],
    pub tracks: Tracks,
    pub ranges: &'m [Interval],
    /// Room for the places of any rule.
    pub places: &'m mut [usize],
    /// Room for solving a cycle in lent memory.
    pub accounts: &'m mut [Account],
}

impl<V> Drop for Chart<'_, V> {
    fn drop(&mut self) {
        self.tables.iter_mut().for_each(Table::clear);
    }
}

/// An array of what `make` cuts from the arena. While that measures, it is made but not kept.
fn nested<'m, T>(
    arena: &mut Arena<'m>,
    count: usize,
    mut make: impl FnMut(usize, &mut Arena<'m>) -> T,
) -> &'m mut [T] {
    let mut own = arena.split::<T>(count);
    if arena.is_measuring() {
        (0..count).for_each(|at| drop(make(at, arena)));
    }
    own.made(count, |at| make(at, arena))
}

impl<'m, V: Clone + PartialEq> Chart<'m, V> {
    /// Empty tables. With `is_lent`, there is room to solve cycles too.
    pub fn new<G: Planned<VARIANT>, A: Weighing<G, V>, const VARIANT: usize>(
        job: &Job<'_, '_, G, A>,
        (keep, is_lent): (Keep, bool),
        arena: &mut Arena<'m>,
    ) -> Self {
        let (sizes, model) = (Sizes::new(job, G::PLAN), G::MODEL);
        let count = match keep {
            Keep::Interpreted => model.nonterminals.len(),
            _ => G::PLAN.tables.len(),
        };
        let mut members = 0_usize;
        let tables = nested(arena, count, |table, arena| {
            // Only a backward pass reads the sweep's own tables afterwards.
            let is_own = table >= model.nonterminals.len();
            let layout = sizes.layout(
                table,
                if is_own && keep == Keep::All && A::Monoid::SUMS == 0 {
                    Keep::Swept
                } else {
                    keep
                },
            );
            if is_lent && !is_own && model.nonterminals[NonterminalId::new(table)].loops > 0 {
                members = members.saturating_add(layout.members());
            }
            Table::new(layout, arena)
        });
        let places = const { model_places::<G>() };
        Self {
            tables,
            tracks: Tracks {
                tokens: super::sizes::signed(job.scene.lengths()),
                mirrored: G::PLAN.mirrored,
            },
            ranges: arena.made(model.ranges, |range| job.scene.grammar.range(range)),
            places: arena.filled(places, 0),
            accounts: match members {
                0 => &mut [],
                _ => arena.filled(accounts::<A, A::Monoid>(members), Account::default()),
            },
        }
    }

    /// What the start holds on the whole input.
    pub fn goal<G: Grammar>(&self) -> Entry<&V> {
        let (row, at) = self.goal_row::<G>();
        row.slot(at).map_or(Entry::Absent, |slot| self.tables[G::MODEL.start].entry(slot))
    }

    pub fn goal_row<G: Grammar>(&self) -> (Row, i64) {
        let spans = self.tracks.tokens.map(|tokens| [0, tokens]);
        self.tables[G::MODEL.start].layout.locate(&spans[..G::MODEL.tracks], &[])
    }
}

/// The most places that a rule has.
const fn model_places<G: Grammar>() -> usize {
    let (mut rules, mut most) = (G::MODEL.rules.as_slice(), 0);
    while let [rule, later @ ..] = rules {
        most = if rule.places() > most { rule.places() } else { most };
        rules = later;
    }
    most
}

impl<'m> Scratch<'m> {
    /// Empty memos for the sweep, or for the backward one.
    pub fn new<
        G: Planned<VARIANT>,
        A: Algebra<G>,
        const VARIANT: usize,
        const IS_BACKWARD: bool,
    >(
        job: &Job<'_, '_, G, A>,
        arena: &mut Arena<'m>,
    ) -> Self {
        let Some(plan) = G::PLAN.swept(IS_BACKWARD) else {
            return Self { masks: &mut [], memos: &mut [], kept: &mut [] };
        };
        let sizes = Sizes::new(job, G::PLAN);
        let lanes = |table: usize| sizes.layout(table, Keep::Swept).row_length();
        let count = |keys: &[KeyDigit]| {
            let size = |key: &KeyDigit| match *key {
                KeyDigit::Byte => 256,
                KeyDigit::Index(range) => job.scene.grammar.range(range).len(),
            };
            keys.iter().map(size).fold(1, usize::saturating_mul)
        };
        let masks = nested(arena, plan.maps.len(), |map, arena| {
            let map = &plan.maps[map];
            arena.filled(if map.is_sparse { lanes(map.table) } else { 0 }, 0)
        });
        let hoisted = const { &hoisted::<G, A, VARIANT>(IS_BACKWARD) };
        let memos = nested(arena, 2 * plan.maps.len() + plan.weights.len(), |memo, arena| {
            let (table, keys, columns) = match plan.maps.get(memo / 2) {
                Some(map) if memo % 2 == 0 => (Some(map.table), None, hoisted[memo].into()),
                Some(map) => (Some(map.table), Some(map.keys), hoisted[memo].into()),
                None => {
                    let part = &plan.weights[memo - 2 * plan.maps.len()];
                    (part.along, part.keys, Weights::<G, A>::COLUMNS)
                }
            };
            match table.filter(|_| columns > 0) {
                Some(table) => Memo::new(arena, keys.map(count), lanes(table), columns),
                None => Memo::new(arena, None, 0, 0),
            }
        });
        let kept = nested(arena, plan.weights.len(), |part, arena| {
            let part = &plan.weights[part];
            let keys = part.keys.unwrap_or_default();
            let is_by_index = keys.iter().any(|key| matches!(key, KeyDigit::Index(_)));
            let pays = if is_by_index {
                Weights::<G, A>::ARE_CONVERTED
            } else {
                Weights::<G, A>::ARE_READ
            };
            let is_kept = pays && part.along.is_none();
            let entries = Some(count(keys)).filter(|&count| is_kept && count <= MOST_KEPT);
            arena.filled(entries.unwrap_or(0), WeightPart::UNKNOWN)
        });
        Self { masks, memos, kept }
    }
}

/// For each map, the number of terms that are kept for a row, and of those kept for the parse.
const fn hoisted<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>(
    is_backward: bool,
) -> [u8; 2 * super::plan::MOST_MAPS] {
    let (mut counts, mut at) = ([0; 2 * super::plan::MOST_MAPS], 0);
    while let Some(sweep) = G::PLAN.swept(is_backward)
        && at < sweep.maps.len()
    {
        let hoisted = HoistedTerms::of(&A::ARMS, G::MODEL, &sweep.maps[at]);
        counts[2 * at] = hoisted.by_row.count_ones() as u8;
        counts[2 * at + 1] = hoisted.by_index.count_ones() as u8;
        at += 1;
    }
    counts
}
