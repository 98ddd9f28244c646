//! Which terms and guards leave the vector loop for a table, and the code that evaluates them.
//!
//! A term of one track is evaluated once for each row, or for each column. A costly one of both
//! tracks is evaluated once for each row and distinct token of the second track. Each runs only at
//! an instance: in an inner cell, of a step whose child is always there, and under its guard.

use super::grid::places;
use super::plan::{EachStep, Plan, Presence, Step, TwoTracks};
use crate::fixpoint::Job;
use crate::grammar::{Cut, Model, Piece, Symbol};
use crate::weight::{Algebra, Arms, MOST_TERMS, TermValue, term_at, term_bytes};
use core::marker::PhantomData;

/// The most tables of one axis, and the most that one step reads.
pub(super) const MOST_TABLES: usize = 16;
pub(super) const MOST_IN_A_STEP: usize = 6;
/// The most that all steps read.
const MOST_USES: usize = 64;

/// The axes: a table has an entry for each row, for each column, or for each pair of the two.
pub(super) const ROWS: usize = 0;
pub(super) const COLUMNS: usize = 1;
pub(super) const PAIRS: usize = 2;

/// How many of those axes a loop has tables for.
pub(super) const NO_AXES: usize = 0;
pub(super) const SINGLE_AXES: usize = 2;
pub(super) const ALL_AXES: usize = 3;

/// A step's use of a table.
#[derive(Clone, Copy)]
pub(super) struct Hoisted {
    step: usize,
    /// The number of the term; `None` for the guard.
    pub term: Option<usize>,
    pub axis: usize,
    /// The number of the table on its axis.
    pub table: usize,
    /// Whether this step fills the table, or an earlier one does.
    fills: bool,
    /// The pieces that the term and the guard read.
    pieces: u64,
}

/// All that is hoisted for a grammar and an algebra.
pub(super) struct Hoisting {
    uses: [Option<Hoisted>; MOST_USES],
    count: usize,
    /// The number of tables on each axis.
    pub tables: [usize; 3],
    /// Whether the tables of pairs read no more of the second track than the column's own token.
    pub is_by_token: bool,
}

/// The hoisting for a loop that has tables for so many axes.
pub(super) struct Choice<G, A, const AXES: usize>(PhantomData<(G, A)>);

impl<G: TwoTracks, A: Algebra<G>, const AXES: usize> Choice<G, A, AXES> {
    pub const MADE: &'static Hoisting = &Hoisting::of(G::PLAN, G::MODEL, &A::ARMS, AXES);
}

impl Hoisting {
    const fn of(plan: &Plan, model: &Model, arms: &Arms, axes: usize) -> Self {
        let mut all = Self { uses: [None; MOST_USES], count: 0, tables: [0; 3], is_by_token: true };
        let mut at = 0;
        while at < plan.steps.len() {
            let step = &plan.steps[at];
            let is_sure = match step.child {
                Some(child) => matches!(plan.planes[child].presence, Presence::Always),
                None => true,
            };
            if let (Some(rule), true) = (step.rule, step.is_inner && is_sure && axes > 0) {
                all.add_step(plan, model, arms, [at, rule], axes);
            }
            at += 1;
        }
        all
    }

    const fn add_step(
        &mut self,
        plan: &Plan,
        model: &Model,
        arms: &Arms,
        [at, rule]: [usize; 2],
        axes: usize,
    ) {
        let (step, pieces) = (&plan.steps[at], pieces(model, rule));
        let mut guarded = 0;
        if let Some(guard) = step.guard {
            guarded = guard.pieces;
            if guard.is_costly
                && let Some(axis) = axis_of(pieces, guarded, true, axes)
            {
                let hoisted =
                    Hoisted { step: at, term: None, axis, table: 0, fills: true, pieces: guarded };
                self.add(plan, model, arms, hoisted);
            }
        }
        let (mut chosen, mut rest) = (0, arms.terms(model, rule));
        while rest != 0 {
            let number = rest.trailing_zeros() as usize;
            let term = arms.term(model, rule, number);
            if axis_of(pieces, term.reads.pieces() | guarded, term.is_costly, axes).is_some() {
                chosen |= 1 << number;
            }
            rest &= rest - 1;
        }
        let mut rest = arms.outermost(model, rule, chosen) | arms.weights(step.weight.is_none());
        while rest != 0 {
            let number = rest.trailing_zeros() as usize;
            let read = match (arms.weights(false) >> number & 1, step.weight) {
                (0, _) => arms.term(model, rule, number).reads.pieces(),
                (_, Some(weight)) if arms.weights(true) >> number & 1 == 0 => weight.pieces,
                _ => 0,
            };
            // Even a cheap weight has to be tested, and perhaps to have its logarithm taken.
            if let Some(axis) = axis_of(pieces, read | guarded, true, axes) {
                let (term, pieces) = (Some(number), read | guarded);
                self.add(
                    plan,
                    model,
                    arms,
                    Hoisted { step: at, term, axis, table: 0, fills: true, pieces },
                );
            }
            rest &= rest - 1;
        }
    }

    /// Gives a use its table, if there is room for one.
    const fn add(&mut self, plan: &Plan, model: &Model, arms: &Arms, mut new: Hoisted) {
        if self.count == MOST_USES || self.nth(new.step, MOST_IN_A_STEP - 1).is_some() {
            return;
        }
        new.table = self.tables[new.axis];
        let mut at = 0;
        while let Some(old) = self.uses[at] {
            if is_same(plan, model, arms, &old, &new) {
                (new.table, new.fills) = (old.table, false);
            }
            at += 1;
        }
        if new.table == MOST_TABLES {
            return;
        }
        self.tables[new.axis] += new.fills as usize;
        if new.axis == PAIRS {
            self.is_by_token &= is_by_token(plan, model, &new);
        }
        self.uses[self.count] = Some(new);
        self.count += 1;
    }

    /// One of the uses of a step. The guard's comes first.
    pub const fn nth(&self, step: usize, mut nth: usize) -> Option<Hoisted> {
        let mut at = 0;
        while at < self.count {
            if let Some(hoisted) = self.uses[at]
                && hoisted.step == step
            {
                if nth == 0 {
                    return Some(hoisted);
                }
                nth -= 1;
            }
            at += 1;
        }
        None
    }

    /// The terms that a step takes from tables, each as a bit.
    pub const fn terms(&self, step: usize) -> u64 {
        let (mut set, mut nth) = (0, 0);
        while let Some(hoisted) = self.nth(step, nth) {
            if let Some(term) = hoisted.term {
                set |= 1 << term;
            }
            nth += 1;
        }
        set
    }

    /// For each of those terms, which use of the step it is.
    pub const fn positions(&self, step: usize) -> [u8; MOST_TERMS] {
        let (mut positions, mut nth) = ([0; MOST_TERMS], 0);
        while let Some(hoisted) = self.nth(step, nth) {
            if let Some(term) = hoisted.term {
                positions[term] = nth as u8;
            }
            nth += 1;
        }
        positions
    }
}

const fn pieces(model: &Model, rule: usize) -> &[Piece] {
    model.rules.as_slice()[rule].pieces.as_slice()
}

/// The axis of a table for what reads these pieces, if one pays.
const fn axis_of(pieces: &[Piece], read: u64, is_costly: bool, axes: usize) -> Option<usize> {
    let (mut tracks, mut at) = ([false; 2], 0);
    while at < pieces.len() {
        tracks[pieces[at].component] |= at >= 64 || read >> at & 1 == 1;
        at += 1;
    }
    match tracks {
        [true, false] => Some(ROWS),
        [false, true] => Some(COLUMNS),
        // The loop holds a column's entries in registers.
        [false, false] if is_costly => Some(COLUMNS),
        [true, true] if is_costly && axes > PAIRS => Some(PAIRS),
        _ => None,
    }
}

/// The lowest piece of a set.
const fn lowest<'m>(plan: &Plan, model: &'m Model, step: usize, set: u64) -> Option<&'m Piece> {
    let Some(rule) = plan.steps[step].rule else { return None };
    let (pieces, at) = (pieces(model, rule), set.trailing_zeros() as usize);
    if at < pieces.len() && set != 0 { Some(&pieces[at]) } else { None }
}

/// Whether two uses have the same value in every cell: one expression on pieces that lie alike.
const fn is_same(plan: &Plan, model: &Model, arms: &Arms, a: &Hoisted, b: &Hoisted) -> bool {
    const fn is_plain(plan: &Plan, step: &Step) -> bool {
        step.guard.is_none()
            && matches!(plan.planes[step.plane].subject, super::Subject::Nonterminal(_))
    }
    const fn is_at(a: Cut, b: Cut) -> bool {
        a.0 == b.0 && a.1 == b.1
    }
    let (Some(first), Some(second)) = (a.term, b.term) else { return false };
    if !(is_plain(plan, &plan.steps[a.step]) && is_plain(plan, &plan.steps[b.step]))
        || arms.weights(false) & (1 << first | 1 << second) != 0
        || first != second
    {
        return false;
    }
    let (mut ours, mut theirs) = (a.pieces, b.pieces);
    loop {
        match (lowest(plan, model, a.step, ours), lowest(plan, model, b.step, theirs)) {
            (None, None) => return true,
            (Some(x), Some(y)) if is_at(x.start, y.start) && is_at(x.end, y.end) => {}
            _ => return false,
        }
        (ours, theirs) = (ours & (ours - 1), theirs & (theirs - 1));
    }
}

/// Whether all that a use reads of the second track is the token that ends its column.
const fn is_by_token(plan: &Plan, model: &Model, hoisted: &Hoisted) -> bool {
    let step = &plan.steps[hoisted.step];
    let (mut rest, mut is_so) = (hoisted.pieces, step.is_windowed);
    while let Some(piece) = lowest(plan, model, hoisted.step, rest) {
        let is_own = match piece.start {
            Cut(2, 0) => plan.mirrored[1],
            Cut(3, -1) => !plan.mirrored[1],
            _ => false,
        };
        is_so &= piece.component == 0 || (is_own && matches!(piece.symbol, Symbol::Token(..)));
        rest &= rest - 1;
    }
    is_so
}

/// Calls `$self.$method::<$S, $R, NTH>()` for each use of a step that a constant condition picks.
macro_rules! each_use {
    ($self:ident.$method:ident::<$S:ident, $R:ident>() in $hoisting:expr) => {
        each_use!(@ $self $method $S $R ($hoisting) 0 1 2 3 4 5)
    };
    (@ $self:ident $method:ident $S:ident $R:ident ($hoisting:expr) $($nth:literal)+) => {$(
        if const { $hoisting.nth($S, $nth).is_some() } {
            $self.$method::<$S, $R, $nth>();
        }
    )+};
}

pub(super) use each_use;

/// The bytes of an entry; 0 for a term that is no plain number, and so stays in the loop.
#[inline(always)]
pub(super) fn width<G: TwoTracks, A: Algebra<G>, const R: usize>(
    algebra: &A,
    hoisted: Hoisted,
) -> usize {
    match hoisted.term {
        Some(term) => term_bytes::<G, A, R>(algebra, term),
        None => 1,
    }
}

/// The width of each table of each axis.
pub(super) type Widths = [[u8; MOST_TABLES]; 3];

/// Finds the widths.
pub(super) fn widths<G: TwoTracks, A: Algebra<G>, const AXES: usize>(algebra: &A) -> Widths {
    struct Measure<'s, G, A, const AXES: usize>(&'s A, Widths, PhantomData<G>);

    impl<G: TwoTracks, A: Algebra<G>, const AXES: usize> Measure<'_, G, A, AXES> {
        #[inline(always)]
        fn one<const S: usize, const R: usize, const NTH: usize>(&mut self) {
            if let Some(hoisted) = const { Choice::<G, A, AXES>::MADE.nth(S, NTH) } {
                self.1[hoisted.axis][hoisted.table] = width::<G, A, R>(self.0, hoisted) as u8;
            }
        }
    }

    impl<G: TwoTracks, A: Algebra<G>, const AXES: usize> EachStep for Measure<'_, G, A, AXES> {
        #[inline(always)]
        fn step<const S: usize, const R: usize>(&mut self) {
            each_use!(self.one::<S, R>() in Choice::<G, A, AXES>::MADE);
        }
    }

    let mut measure = Measure::<G, A, AXES>(algebra, Widths::default(), PhantomData);
    if const { Choice::<G, A, AXES>::MADE.count > 0 } {
        G::each_step(&mut measure);
    }
    measure.1
}

/// Some inner cells of one column, and where their entries go.
#[derive(Clone, Copy)]
pub(super) struct Entries {
    /// The topmost.
    pub cell: [usize; 2],
    pub count: usize,
    /// The bytes from one table to the next.
    pub pitch: usize,
    /// The number of the topmost cell's entry in each table.
    pub index: usize,
    /// On the axis of rows, the bytes from one cell's entry to the next's. Others are neighbours.
    pub stride: usize,
}

/// Evaluates all tables of an axis.
#[inline(always)]
pub(super) fn tabulate<G: TwoTracks, A: Algebra<G>, const AXIS: usize, const AXES: usize>(
    job: &Job<'_, '_, G, A>,
    entries: Entries,
    out: &mut [u8],
) {
    if const { Choice::<G, A, AXES>::MADE.tables[AXIS] > 0 } {
        let lengths = [job.scene.lengths()[0], job.scene.lengths()[1]];
        G::each_step(&mut Tabulate::<G, A, AXIS, AXES> { job, lengths, entries, out });
    }
}

struct Tabulate<'s, 'a, G: TwoTracks, A: Algebra<G>, const AXIS: usize, const AXES: usize> {
    job: &'s Job<'s, 'a, G, A>,
    lengths: [usize; 2],
    entries: Entries,
    out: &'s mut [u8],
}

impl<G: TwoTracks, A: Algebra<G>, const AXIS: usize, const AXES: usize> EachStep
    for Tabulate<'_, '_, G, A, AXIS, AXES>
{
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        each_use!(self.one::<S, R>() in Choice::<G, A, AXES>::MADE);
    }
}

impl<G: TwoTracks, A: Algebra<G>, const AXIS: usize, const AXES: usize>
    Tabulate<'_, '_, G, A, AXIS, AXES>
{
    #[inline(always)]
    fn one<const S: usize, const R: usize, const NTH: usize>(&mut self) {
        if const {
            !matches!(Choice::<G, A, AXES>::MADE.nth(S, NTH), Some(it) if it.fills && it.axis == AXIS)
        } {
            return;
        }
        let Some(hoisted) = (const { Choice::<G, A, AXES>::MADE.nth(S, NTH) }) else { return };
        let (job, Entries { cell, count, pitch, index, stride }) = (self.job, self.entries);
        let width = width::<G, A, R>(job.algebra, hoisted);
        let stride = if AXIS == ROWS { stride } else { width };
        let (out, mut overflowed) = (&mut self.out[hoisted.table * pitch + index * width..], false);
        for row in 0..if width > 0 { count } else { 0 } {
            let places = places::<G>(S, self.lengths, [cell[0] + row, cell[1]]);
            let site = job.scene.site(&places);
            let value = match (site.admits::<R>(R), hoisted.term) {
                (true, Some(term)) => term_at::<G, A, R>(job.algebra, term, site),
                (holds, _) => TermValue { bits: holds.into(), ..TermValue::default() },
            };
            overflowed |= value.overflowed;
            write_bits(&mut out[row * stride..], width, value.bits);
        }
        if overflowed {
            job.scene.meter.overflow();
        }
    }
}

#[inline(always)]
fn write_bits(entry: &mut [u8], width: usize, bits: u64) {
    entry[..width].copy_from_slice(&bits.to_le_bytes()[..width]);
}

/// The entry with this index in a table of this width.
#[inline(always)]
pub(super) fn read_bits(table: &[u8], width: usize, index: usize) -> u64 {
    match width {
        0 => 0,
        1 => table[index].into(),
        2 => u16::from_le_bytes(table.as_chunks().0[index]).into(),
        4 => u32::from_le_bytes(table.as_chunks().0[index]).into(),
        _ => u64::from_le_bytes(table.as_chunks().0[index]),
    }
}
