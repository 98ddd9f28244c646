//! Which terms and guards leave the vector loop for a table.
//!
//! A term of one track is evaluated once for each row, or for each column. A costly one of both
//! tracks is evaluated once for each row and distinct token of the second track. Each runs only at
//! an instance: in an inner cell, of a step whose child is always there, and under its guard.

use super::plan::{LanesPlan, PlaneContent, Presence, Step, TwoTracks};
use crate::grammar::{Cut, Model, Piece, PieceSymbol, Rule, RuleId, Term};
use crate::weight::{Algebra, Arms, MOST_TERMS, term_bytes};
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
pub(super) struct TableUse {
    step: usize,
    /// The number of the term; `None` for the guard.
    pub term: Option<usize>,
    pub axis: usize,
    /// The number of the table on its axis.
    pub table: usize,
    /// Whether this step fills the table, or an earlier one does.
    pub fills: bool,
}

/// All that is hoisted for a grammar and an algebra.
pub(super) struct Hoisting {
    uses: [Option<TableUse>; MOST_USES],
    pub count: usize,
    /// The number of tables on each axis.
    pub tables: [usize; 3],
    /// Whether the tables of pairs read no more of the first track than a row's own token.
    pub is_by_tokens: bool,
}

/// The hoisting for a loop that has tables for so many axes.
pub(super) struct HoistingOf<G, A, const AXES: usize>(PhantomData<(G, A)>);

impl<G: TwoTracks, A: Algebra<G>, const AXES: usize> HoistingOf<G, A, AXES> {
    pub const MADE: &'static Hoisting = &Hoisting::of(G::PLAN, G::MODEL, &A::ARMS, AXES);
}

impl Hoisting {
    const fn of(plan: &LanesPlan, model: &Model, arms: &Arms, axes: usize) -> Self {
        let mut all =
            Self { uses: [None; MOST_USES], count: 0, tables: [0; 3], is_by_tokens: true };
        let mut at = 0;
        while at < plan.steps.len() {
            let step = &plan.steps[at];
            let is_sure = match step.child {
                Some(child) => matches!(plan.planes[child].presence, Presence::Always),
                None => true,
            };
            if let (Some(rule), true) = (step.rule, step.is_inner && is_sure && axes > 0) {
                all.add_step(plan, model, arms, (at, rule), axes);
            }
            at += 1;
        }
        all
    }

    const fn add_step(
        &mut self,
        plan: &LanesPlan,
        model: &Model,
        arms: &Arms,
        (at, rule): (usize, RuleId),
        axes: usize,
    ) {
        let (step, mut guarded) = (&plan.steps[at], 0);
        if let Some(guard) = step.guard {
            guarded = guard.pieces;
            if guard.is_costly
                && let Some(axis) = axis_of(plan, model, at, guarded, true, axes)
            {
                self.is_by_tokens &= axis != PAIRS || is_by_token(plan, model, at, guarded, 0);
                let hoisted = TableUse { step: at, term: None, axis, table: 0, fills: true };
                self.add(plan, model, arms, hoisted);
            }
        }
        let (mut chosen, mut rest) = (0, arms.terms(model, rule));
        while rest != 0 {
            let number = rest.trailing_zeros() as usize;
            let term = arms.term(model, rule, number);
            if axis_of(plan, model, at, term.reads.pieces() | guarded, term.is_costly, axes)
                .is_some()
            {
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
            if let Some(axis) = axis_of(plan, model, at, read | guarded, true, axes) {
                self.is_by_tokens &=
                    axis != PAIRS || is_by_token(plan, model, at, read | guarded, 0);
                let term = Some(number);
                self.add(
                    plan,
                    model,
                    arms,
                    TableUse { step: at, term, axis, table: 0, fills: true },
                );
            }
            rest &= rest - 1;
        }
    }

    /// Gives a use its table, if there is room for one.
    const fn add(&mut self, plan: &LanesPlan, model: &Model, arms: &Arms, mut new: TableUse) {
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
        self.uses[self.count] = Some(new);
        self.count += 1;
    }

    /// One of the uses of a step. The guard's comes first.
    pub const fn nth(&self, step: usize, mut nth: usize) -> Option<TableUse> {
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

const fn rule_of<'m>(plan: &LanesPlan, model: &'m Model, step: usize) -> &'m Rule {
    &model.rules.as_slice()[plan.steps[step].rule.expect("a step with terms has a rule").index()]
}

/// The axis of a table for what reads these pieces of a step, if one pays.
const fn axis_of(
    plan: &LanesPlan,
    model: &Model,
    step: usize,
    read: u64,
    is_costly: bool,
    axes: usize,
) -> Option<usize> {
    let (pieces, mut tracks) = (rule_of(plan, model, step).pieces.as_slice(), [false; 2]);
    let mut at = 0;
    while at < pieces.len() {
        tracks[pieces[at].component] |= read >> at & 1 == 1;
        at += 1;
    }
    // A table of pairs pays only if it serves all columns that end with the same token.
    let is_by_token = plan.has_codes && is_by_token(plan, model, step, read, 1);
    match tracks {
        [true, false] => Some(ROWS),
        [false, true] => Some(COLUMNS),
        // The loop holds a column's entries in registers.
        [false, false] if is_costly => Some(COLUMNS),
        [true, true] if is_costly && is_by_token && axes > PAIRS => Some(PAIRS),
        _ => None,
    }
}

/// Whether these pieces of a step hold no more of a track than the token that ends the cell.
const fn is_by_token(
    plan: &LanesPlan,
    model: &Model,
    step: usize,
    read: u64,
    track: usize,
) -> bool {
    let pieces = rule_of(plan, model, step).pieces.as_slice();
    let last = if plan.mirrored[track] { Cut(2 * track, 0) } else { Cut(2 * track + 1, -1) };
    let (mut is_so, mut at) = (plan.steps[step].is_windowed, 0);
    while at < pieces.len() {
        let Piece { component, symbol, start, .. } = pieces[at];
        if read >> at & 1 == 1 && component == track {
            is_so &=
                start.0 == last.0 && start.1 == last.1 && matches!(symbol, PieceSymbol::Token(..));
        }
        at += 1;
    }
    is_so
}

/// Whether an inner step reads more of its cell than the tokens in its lane's window. If none does,
/// any inner cell can stand in for that cell.
pub(super) const fn reads_positions(plan: &LanesPlan, model: &Model, arms: &Arms) -> bool {
    let (mut is_so, mut steps) = (false, plan.steps);
    while let [step, later @ ..] = steps {
        if let (Some(rule), true) = (step.rule, step.is_inner) {
            let mut read = arms.reads(model, rule).pieces();
            read |= if let Some(guard) = step.guard { guard.pieces } else { 0 };
            read |= if let Some(weight) = step.weight { weight.pieces } else { 0 };
            let (pieces, mut at) = (model.rules.as_slice()[rule.index()].pieces.as_slice(), 0);
            while at < pieces.len() {
                let is_near =
                    step.is_windowed && matches!(pieces[at].symbol, PieceSymbol::Token(..));
                is_so |= at >= 64 || (read >> at & 1 == 1 && !is_near);
                at += 1;
            }
        }
        steps = later;
    }
    is_so
}

/// Whether an operator or a weight looks something up by a position and the other track, as in a grid
/// of tolls. Each lane would then read another row of that.
pub(super) const fn scatters(plan: &LanesPlan, model: &Model, arms: &Arms) -> bool {
    const fn is_by_cell(pieces: &[Piece], read: u64) -> bool {
        let (mut tracks, mut has_position, mut at) = ([false; 2], false, 0);
        while at < pieces.len() {
            if read >> at & 1 == 1 {
                tracks[pieces[at].component] = true;
                has_position |= !matches!(pieces[at].symbol, PieceSymbol::Token(..));
            }
            at += 1;
        }
        tracks[0] && tracks[1] && has_position
    }
    let (mut is_so, mut steps) = (false, plan.steps);
    while let [step, later @ ..] = steps {
        if let (Some(rule), true) = (step.rule, step.is_inner) {
            let pieces = model.rules.as_slice()[rule.index()].pieces.as_slice();
            let (mut rest, mut outer, mut found) = (arms.terms(model, rule), 0, 0);
            while rest != 0 {
                let number = rest.trailing_zeros() as usize;
                let term = arms.term(model, rule, number);
                // A term that holds others may only add up lookups of one track each.
                outer |= if term.is_indexed { term.within } else { 0 };
                found |=
                    ((term.is_indexed && is_by_cell(pieces, term.reads.pieces())) as u64) << number;
                rest &= rest - 1;
            }
            is_so |= found & !outer != 0;
            if let Some(weight) = step.weight {
                let is_read = arms.weights(false) != arms.weights(true);
                is_so |= is_read && weight.is_costly && is_by_cell(pieces, weight.pieces);
            }
        }
        steps = later;
    }
    is_so
}

/// Whether two uses have the same value in every cell: one function of pieces that lie alike.
const fn is_same(plan: &LanesPlan, model: &Model, arms: &Arms, a: &TableUse, b: &TableUse) -> bool {
    const fn is_plain(plan: &LanesPlan, step: &Step) -> bool {
        step.guard.is_none()
            && matches!(plan.planes[step.plane].subject, PlaneContent::Nonterminal(_))
    }
    const fn is_at(a: Cut, b: Cut) -> bool {
        a.0 == b.0 && a.1 == b.1
    }
    let (Some(first), Some(second)) = (a.term, b.term) else { return false };
    let (ours, theirs) = (rule_of(plan, model, a.step), rule_of(plan, model, b.step));
    let mut is_so = is_plain(plan, &plan.steps[a.step])
        && is_plain(plan, &plan.steps[b.step])
        && arms.weights(false) & (1 << first | 1 << second) == 0
        && arms.are_alike(first, second)
        && ours.terms.as_slice().len() == theirs.terms.as_slice().len();
    // The arguments follow the one operator.
    let mut at = 1;
    while is_so && at < ours.terms.as_slice().len() {
        is_so = match (ours.terms.as_slice()[at], theirs.terms.as_slice()[at]) {
            (Term::Child(_), Term::Child(_)) => true,
            (Term::Piece(x), Term::Piece(y)) => {
                let (x, y) = (&ours.pieces.as_slice()[x], &theirs.pieces.as_slice()[y]);
                let is_token = matches!(x.symbol, PieceSymbol::Token(..));
                is_at(x.start, y.start)
                    && is_at(x.end, y.end)
                    && is_token == matches!(y.symbol, PieceSymbol::Token(..))
            }
            _ => false,
        };
        at += 1;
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
    hoisted: TableUse,
) -> usize {
    match hoisted.term {
        Some(term) => term_bytes::<G, A, R>(algebra, term),
        None => 1,
    }
}
