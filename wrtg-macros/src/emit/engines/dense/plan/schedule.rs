//! The loops around the statements, by Allen and Kennedy's method for vectorising a nest.
//!
//! ```text
//! schedule(tables, axis):
//!     for each set of tables that need each other where all outer axes are equal, children first:
//!         run along the row each statement that reads none of them there        (maps)
//!         for each value of the axis:
//!             schedule(the set with its other statements, the next axis)
//!             push the items just finished to the rest of the row
//! ```

use super::Program;
use super::axes::{Axis, levels};
use super::geometry::Geometry;
use super::statement::{Statement, Stretch, total};
use wrtg_core::__private::dense::is_changed;
use wrtg_core::__private::{Bounds, Choice, Shift, components};

/// A part of the nest.
pub enum Block {
    /// A loop over an axis.
    Loop(Box<Loop>),
    /// One item of a table, from the statements that did not run along its row.
    Item(usize, Vec<Statement>),
    /// Items of one cell that derive each other, which the solver finishes.
    Cycle(Vec<(usize, Vec<Statement>)>),
}

/// The direction of a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
    /// The run tries one, and then the other.
    Open,
}

/// A loop over one axis of some tables.
pub struct Loop {
    pub axis: Axis,
    pub direction: Direction,
    pub tables: Vec<usize>,
    /// The statements that run along the row before the loop.
    pub maps: Vec<Statement>,
    pub body: Vec<Block>,
    /// The statements that run along the row after each turn, each with the stretch of the operand
    /// that the turn has finished.
    pub pushes: Vec<(Statement, usize)>,
    /// In place of the loop: a statement that reads its own row at a distance, in pieces that long.
    pub chunked: Option<Statement>,
}

impl Loop {
    /// Its statement, if it scans a row of spans with just one, whose one operand is the item before.
    pub fn neighbourly(&self, program: &Program<'_>) -> Option<&Statement> {
        let [Block::Item(table, statements)] = &self.body[..] else { return None };
        let [statement] = &statements[..] else { return None };
        let is_neighbour = |track: usize| {
            let moves = [Axis::Start(track), Axis::End(track)].map(|axis| axis == self.axis);
            statement.around(0, track) == moves.map(|moves| Bounds::exactly(moves.into()))
        };
        let fits = self.pushes.is_empty()
            && program.tables[*table].row_axis() == self.axis
            && program.tables[*table].indices == 0
            && matches!(&statement.operands[..], [operand] if operand.table == *table)
            && statement.tracks.iter().flatten().all(|stretch| stretch.range.is_none())
            && (0..statement.tracks.len()).all(is_neighbour);
        fits.then_some(statement)
    }
}

/// The body of the loop over the columns; `None` if no order of loops is known to fit.
pub(super) fn column(program: &Program<'_>) -> Option<Vec<Block>> {
    let most = program.tables.iter().map(|table| table.indices).max().unwrap_or(0);
    let scheduler = Scheduler { program, levels: levels(program.model.tracks, most) };
    let tables = program.model.order.iter().map(|nonterminal| nonterminal.index());
    let tables: Vec<usize> =
        tables.chain(program.model.nonterminals.len()..program.tables.len()).collect();
    scheduler.blocks(&tables, program.statements.clone(), 1)
}

/// Whether a statement can run along the rows of its head. Then each operand is one item for all
/// lanes, or moves along a row of its own.
pub fn can_map(program: &Program<'_>, statement: &Statement, pivot: Option<usize>) -> bool {
    let head = &program.tables[statement.head];
    let geometry = Geometry::new(program, statement, Some(head.row_axis()), (pivot, false));
    let along = geometry.changes(program, statement, None);
    let picks = program.model.rules[statement.rule]
        .picks
        .iter()
        .zip(&program.expressions[statement.rule].picks);
    let are_picks_even =
        picks.filter(|_| statement.applies).all(|(pick, &reads)| match pick.choice {
            Choice::Within => {
                matches!(head.row_axis(), Axis::Index(_)) && !is_changed(reads, along)
            }
            Choice::Offset(index, _) if head.row_axis() == Axis::Index(index) => true,
            Choice::Offset(..) | Choice::Computed => !is_changed(reads, along),
            _ => true,
        });
    let is_straight = |operand: usize| {
        let coordinates = geometry.coordinates(program, statement, operand);
        coordinates[..coordinates.len() - 1].iter().all(|(_, point)| !point.is_lane)
    };
    !head.has_short_rows() && are_picks_even && (0..statement.operands.len()).all(is_straight)
}

/// How an operand lies to its head along one axis.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Distance {
    /// It may have the same value, and otherwise comes first.
    Near,
    /// It always comes first.
    Apart,
    /// Only the run can tell.
    Unknown,
}

struct Scheduler<'s, 'p> {
    program: &'s Program<'p>,
    levels: Vec<Axis>,
}

impl Scheduler<'_, '_> {
    fn distance(
        &self,
        statement: &Statement,
        operand: usize,
        axis: Axis,
        direction: Direction,
    ) -> Distance {
        let is_near = match axis {
            Axis::End(track) => statement.around(operand, track)[1].min == 0,
            Axis::Start(track) => statement.around(operand, track)[0].min == 0,
            Axis::Index(index) => {
                return match statement.choice(self.program, operand, index) {
                    Choice::Head(own) | Choice::Offset(own, Shift::By(0)) if own == index => {
                        Distance::Near
                    }
                    Choice::Offset(own, Shift::By(by))
                        if own == index
                            && direction != Direction::Open
                            && (by > 0) == (direction == Direction::Down) =>
                    {
                        Distance::Apart
                    }
                    _ => Distance::Unknown,
                };
            }
        };
        if is_near { Distance::Near } else { Distance::Apart }
    }

    /// Whether an operand is one of `tables` and may equal its head on all axes before `level`.
    fn is_close(
        &self,
        statement: &Statement,
        operand: usize,
        tables: &[usize],
        level: usize,
    ) -> bool {
        let own = &statement.operands[operand];
        let is_apart = |&axis: &Axis| match axis {
            Axis::Index(_) => false,
            _ => self.distance(statement, operand, axis, Direction::Up) == Distance::Apart,
        };
        tables.contains(&own.table) && !own.is_behind && !self.levels[..level].iter().any(is_apart)
    }

    /// The operands for which [`Self::is_close`] holds.
    fn close(&self, statement: &Statement, tables: &[usize], level: usize) -> Vec<usize> {
        (0..statement.operands.len())
            .filter(|&at| self.is_close(statement, at, tables, level))
            .collect()
    }

    /// The sets of `tables` that need each other through the operands that `edges` gives, each
    /// after those that it needs, and whether it has a cycle.
    fn sets(
        tables: &[usize],
        statements: &[Statement],
        edges: impl Fn(&Statement) -> Vec<usize>,
    ) -> Vec<(Vec<usize>, bool)> {
        let place = |table: usize| tables.iter().take_while(|&&other| other != table).count();
        let pairs = statements.iter().flat_map(|statement| {
            edges(statement)
                .into_iter()
                .map(move |at| (place(statement.head), place(statement.operands[at].table)))
        });
        let sets = components(tables.len(), &pairs.collect::<Vec<_>>()).into_iter();
        sets.map(|(places, is_cyclic)| {
            (places.into_iter().map(|at| tables[at]).collect(), is_cyclic)
        })
        .collect()
    }

    /// The blocks that finish `tables` where all axes before `level` are fixed.
    fn blocks(
        &self,
        tables: &[usize],
        statements: Vec<Statement>,
        level: usize,
    ) -> Option<Vec<Block>> {
        let mut blocks = Vec::new();
        for (set, is_cyclic) in
            Self::sets(tables, &statements, |own| self.close(own, tables, level))
        {
            let own: Vec<Statement> =
                statements.iter().filter(|own| set.contains(&own.head)).cloned().collect();
            let Some(&axis) = self.levels.get(level) else {
                blocks.extend(self.items(&set, own, is_cyclic)?);
                continue;
            };
            match set
                .iter()
                .filter(|&&table| self.program.tables[table].axes().contains(&axis))
                .count()
            {
                0 => blocks.extend(self.blocks(&set, own, level + 1)?),
                count if count == set.len() => {
                    blocks.push(Block::Loop(Box::new(self.looped(set, own, level)?)))
                }
                _ => return None,
            }
        }
        Some(blocks)
    }

    /// The blocks for the items of `set` where all axes are fixed.
    fn items(
        &self,
        set: &[usize],
        mut statements: Vec<Statement>,
        is_cyclic: bool,
    ) -> Option<Vec<Block>> {
        let level = self.levels.len();
        let mut order = set.to_vec();
        if is_cyclic && self.program.tables[set[0]].indices > 0 {
            // The operands with the head's own indices set the order. The run checks the others.
            let certain = |own: &Statement| {
                let close = self.close(own, set, level).into_iter();
                close.filter(|&at| own.operands[at].check.is_none()).collect()
            };
            let sets = Self::sets(set, &statements, certain);
            order = sets
                .iter()
                .map(|(set, is_cyclic)| (!is_cyclic).then_some(set[0]))
                .collect::<Option<_>>()?;
            let place = |table: usize| order.iter().position(|&other| other == table);
            for statement in &mut statements {
                for at in self.close(statement, set, level) {
                    let is_earlier = place(statement.operands[at].table) < place(statement.head);
                    statement.operands[at].check.iter_mut().for_each(|check| check.1 = is_earlier);
                }
            }
        }
        let of = |table: usize| {
            (table, statements.iter().filter(|own| own.head == table).cloned().collect())
        };
        let items = order.iter().copied().map(of);
        if !is_cyclic || self.program.tables[set[0]].indices > 0 {
            return Some(items.map(|(table, statements)| Block::Item(table, statements)).collect());
        }
        // The solver takes a whole group of the model, and knows none of the planner's own tables.
        let model = self.program.model;
        let size = model.nonterminals.get(set[0])?.loops;
        let is_group =
            size == set.len() && set.iter().all(|&table| table < model.nonterminals.len());
        is_group.then(|| vec![Block::Cycle(items.collect())])
    }

    /// The direction in which the operands that are close come first, as far as the rules show it.
    fn direction(
        &self,
        axis: Axis,
        set: &[usize],
        statements: &[Statement],
        level: usize,
    ) -> Direction {
        let index = match axis {
            Axis::End(_) => return Direction::Up,
            Axis::Start(_) => return Direction::Down,
            Axis::Index(index) => index,
        };
        let (mut votes, mut is_open) = ([false; 2], false);
        for statement in statements {
            for at in self.close(statement, set, level) {
                match statement.choice(self.program, at, index) {
                    Choice::Head(own) | Choice::Offset(own, Shift::By(0)) if own == index => {}
                    Choice::Offset(own, Shift::By(..0) | Shift::Down) if own == index => {
                        votes[0] = true
                    }
                    Choice::Offset(own, Shift::By(_) | Shift::Up) if own == index => {
                        votes[1] = true
                    }
                    _ => is_open = true,
                }
            }
        }
        match votes {
            [true, false] => Direction::Up,
            [false, true] => Direction::Down,
            [false, false] if !is_open => Direction::Up,
            _ => Direction::Open,
        }
    }

    /// The loop over the axis at `level`, which all of `set` have.
    fn looped(&self, set: Vec<usize>, statements: Vec<Statement>, level: usize) -> Option<Loop> {
        let (program, axis) = (self.program, self.levels[level]);
        let direction = self.direction(axis, &set, &statements, level);
        let (mut maps, mut pushes, mut inner) = (Vec::new(), Vec::new(), Vec::new());
        let mut open: Vec<Statement> = statements.into_iter().rev().collect();
        while let Some(mut statement) = open.pop() {
            let close = self.close(&statement, &set, level);
            let is_row = program.tables[statement.head].row_axis() == axis
                && statement.operands.iter().all(|operand| operand.check.is_none());
            if is_row && close.is_empty() && can_map(program, &statement, None) {
                maps.push(statement);
                continue;
            }
            if is_row && axis == Axis::Start(0) && !close.is_empty() {
                match self.pushed(&statement, &close) {
                    Pushed::InCases(cases) => {
                        open.extend(cases);
                        continue;
                    }
                    Pushed::From(pivot, rest) => {
                        pushes.push((statement, pivot));
                        inner.extend(rest);
                        continue;
                    }
                    Pushed::Not => {}
                }
            }
            if is_row
                && matches!(axis, Axis::Index(_))
                && let Some(cases) = close.first().and_then(|&at| statement.by_emptiness(at))
                && can_map(program, &cases[1], None)
            {
                open.extend(cases);
                continue;
            }
            if let Axis::Index(index) = axis {
                for at in close {
                    let distance = self.distance(&statement, at, axis, direction);
                    let operand = &mut statement.operands[at];
                    if distance == Distance::Unknown || operand.check.is_some() {
                        operand.check = Some((index + 1, true));
                    }
                    operand.is_behind = distance == Distance::Apart;
                }
            }
            inner.push(statement);
        }
        // A map that covers its row goes first, so that the others find sums to add to.
        maps.sort_by_key(|map| {
            let variable = map.tracks.iter().flatten().filter(|stretch| !stretch.length.is_fixed());
            let least = map.tracks.last().map(|stretches| total(stretches).min);
            let is_sparse =
                map.operands.iter().any(|operand| program.tables[operand.table].is_sparse);
            (!map.tests.is_empty(), is_sparse, variable.count() != map.tracks.len(), least)
        });
        let mut whole =
            Loop { axis, direction, tables: set, maps, body: Vec::new(), pushes, chunked: None };
        if let [only] = &inner[..]
            && self.can_chunk(only, &whole)
        {
            whole.chunked = inner.pop();
        } else if !inner.is_empty() || program.model.class.looping {
            let has_checks =
                inner.iter().flat_map(|own| &own.operands).any(|it| it.check.is_some());
            let joins = |map: &mut Statement| {
                inner.iter().any(|own| own.head == map.head) && self.gains_in_scan(map, has_checks)
            };
            let joining: Vec<Statement> = whole.maps.extract_if(.., joins).collect();
            inner.splice(..0, joining);
            whole.body = self.blocks(&whole.tables, inner, level + 1)?;
        }
        Some(whole)
    }

    /// Whether a map along an index is better off in a scan that its table has anyway. Either it
    /// has few instances, or its guard would keep it from vectorising, or the scan `has_checks` of the
    /// order, which it can drop if no item has a sum before it is finished.
    fn gains_in_scan(&self, map: &Statement, has_checks: bool) -> bool {
        let (program, head) = (self.program, &self.program.tables[map.head]);
        let geometry = Geometry::new(program, map, Some(head.row_axis()), (None, false));
        let along = geometry.changes(program, map, None);
        let mut tests = map.tests.iter().map(|&test| &program.expressions[map.rule].tests[test]);
        let is_opaque = tests.any(|test| test.is_opaque && is_changed(test.reads, along));
        head.has_index_rows()
            && geometry.depth == 0
            && (is_opaque || has_checks || map.is_base_case(program))
    }

    /// Whether a statement reads its own row at a distance that is the same in each lane, and
    /// nothing else.
    fn can_chunk(&self, statement: &Statement, around: &Loop) -> bool {
        let ([operand], Axis::Index(index)) = (&statement.operands[..], around.axis) else {
            return false;
        };
        let is_own_row = operand.table == statement.head
            && statement.tracks.iter().all(|stretches| stretches.len() == 1)
            && (0..index)
                .all(|outer| statement.choice(self.program, 0, outer) == Choice::Head(outer));
        let is_shifted = matches!(statement.choice(self.program, 0, index),
            Choice::Offset(own, shift) if own == index && !matches!(shift, Shift::By(_)));
        around.tables.len() == 1
            && self.program.tables[statement.head].row_axis() == around.axis
            && is_own_row
            && is_shifted
            && can_map(self.program, statement, None)
    }

    /// How to push a statement of one track whose `close` operands may lie in its own column.
    fn pushed(&self, statement: &Statement, close: &[usize]) -> Pushed {
        let stretches = &statement.tracks[0];
        let pivot = close.iter().map(|&at| statement.stretch_of(at, 0)).min().unwrap_or(0);
        let is_long = |stretch: &&Stretch| {
            !stretch.length.is_fixed() && (stretch.operand.is_some() || !stretch.length.is_finite())
        };
        let has_short_rows = self.program.tables[statement.head].has_short_rows();
        if stretches.iter().filter(is_long).count() < 2 || has_short_rows {
            return Pushed::Not;
        }
        let with = |changed: std::ops::Range<usize>, length: Bounds| {
            let mut case = statement.clone();
            for stretch in &mut case.tracks[0][changed] {
                stretch.length = stretch.length.meet(length);
            }
            case.tracks[0].iter().all(|stretch| !stretch.length.is_empty()).then_some(case)
        };
        // What follows the first such operand is either empty, or keeps it out of the column.
        if let Some(at) = (pivot + 1..stretches.len()).rfind(|&at| stretches[at].length.max > 0) {
            let cases =
                [with(at..at + 1, Bounds::exactly(0)), with(at..at + 1, super::at_least(1))];
            return Pushed::InCases(cases.into_iter().flatten().collect());
        }
        if !stretches[..pivot].iter().any(|stretch| is_long(&stretch))
            || !can_map(self.program, statement, Some(pivot))
        {
            return Pushed::Not;
        }
        Pushed::From(pivot, with(0..pivot, Bounds::exactly(0)))
    }
}

/// What becomes of a statement that reads its own column.
enum Pushed {
    /// It stays in the scan.
    Not,
    /// It is pushed from this stretch. If that can begin where the head does, the statement for
    /// that case stays in the scan.
    From(usize, Option<Statement>),
    /// It is replaced by these, which have the same instances.
    InCases(Vec<Statement>),
}
