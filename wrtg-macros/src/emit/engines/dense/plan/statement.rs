//! A statement: one way to add to the items of a table. Each rule is one to begin with.

use super::axes::{self, Table};
use super::expressions::Expressions;
use wrtg_core::__private::dense::FEWEST_SPLITS;
use wrtg_core::__private::{Bounds, Choice, Model, PieceSymbol, RuleId, Shape, Shift};

/// A part of the head's span on one track. Between two of them lies a *boundary*.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub length: Bounds,
    /// If its length is an expression, the number of that range.
    pub range: Option<usize>,
    /// The operand that covers it, unless tokens do.
    pub operand: Option<usize>,
}

impl Stretch {
    /// Any tokens, this many.
    pub fn tokens(length: Bounds) -> Self {
        Self { length, range: None, operand: None }
    }

    /// The span of an operand.
    pub fn of(operand: usize, length: Bounds) -> Self {
        Self { length, range: None, operand: Some(operand) }
    }
}

/// The lengths of some stretches together.
pub fn total(stretches: &[Stretch]) -> Bounds {
    stretches.iter().fold(Bounds::exactly(0), |sum, stretch| sum.then(stretch.length))
}

/// Where a boundary of the rule as written lies.
#[derive(Clone, Copy, Debug)]
pub enum Position {
    /// At a distance from the statement's boundary with this number.
    At(usize, i64),
    /// This many tokens before the end of the track.
    FromEnd(i64),
}

/// An item that a statement reads.
#[derive(Clone, Debug)]
pub struct Operand {
    pub table: usize,
    /// The number of its first pick in the rule; `None` if it has the head's indices.
    pub first_pick: Option<usize>,
    /// If only the run shows whether it is finished: how many indices decide that, and whether it
    /// is finished when they equal the head's.
    pub check: Option<(usize, bool)>,
    /// Whether a loop over an index around the statement has always passed it.
    pub is_behind: bool,
}

/// One way to add to the items of a table, in the coordinates of the sweep.
#[derive(Clone, Debug)]
pub struct Statement {
    pub head: usize,
    /// The rule that it comes from.
    pub rule: RuleId,
    /// Whether it weighs that rule. If not, it hands on the value of its one operand.
    pub applies: bool,
    /// The stretches of each track.
    pub tracks: Vec<Vec<Stretch>>,
    /// On each track, where the boundaries between the rule's own pieces lie. They are left out if
    /// it runs none of the user's code.
    pub positions: Vec<Vec<Position>>,
    pub operands: Vec<Operand>,
    /// The numbers of the rule's tests that it runs, in order.
    pub tests: Vec<usize>,
}

/// A grammar as tables and statements.
#[derive(Clone)]
pub struct Program<'p> {
    pub model: &'p Model,
    /// The guard and the weight of each rule; none if the grammar is too large for loops.
    pub expressions: &'p [Expressions],
    pub mirrored: Vec<bool>,
    /// One for each nonterminal, then the planner's own.
    pub tables: Vec<Table>,
    pub statements: Vec<Statement>,
    /// Each rule with pieces that its operators must not read.
    pub unread: Vec<(RuleId, u64)>,
}

impl<'p> Program<'p> {
    pub(super) fn new(model: &'p Model, expressions: &'p [Expressions]) -> Self {
        let (mirrored, tables) = axes::of(model, expressions);
        let (statements, unread) = Default::default();
        let mut program = Self { model, expressions, mirrored, tables, statements, unread };
        let rules = model.order.iter().flat_map(|&at| model.nonterminals[at].rules.iter());
        program.statements = rules.filter_map(|&rule| Statement::of(&program, rule)).collect();
        for statement in &program.statements {
            for (at, operand) in statement.operands.iter().enumerate() {
                let reach = statement.reach(at, &program.tables);
                let table = &mut program.tables[operand.table];
                table.reach = table.reach.max(reach);
            }
        }
        program
    }

    /// How many columns before the current one a table is read.
    pub(super) fn lookback(&self, table: usize) -> usize {
        if self.tables.len() == self.model.nonterminals.len() {
            return self.tables.get(table).map_or(0, |table| table.reach);
        }
        self.uses(table).map(|(statement, at)| statement.reach(at, &self.tables)).max().unwrap_or(0)
    }

    /// Whether a table may keep only some of its columns.
    pub fn rolls(&self, table: usize) -> bool {
        self.lookback(table) != usize::MAX
    }

    /// Each statement that has a table as an operand, with the number of that.
    pub fn uses(&self, table: usize) -> impl Iterator<Item = (&Statement, usize)> {
        self.statements.iter().flat_map(move |statement| {
            let operands = 0..statement.operands.len();
            operands
                .filter(move |&at| statement.operands[at].table == table)
                .map(move |at| (statement, at))
        })
    }

    /// The pieces of a rule on a track, in the order of the sweep.
    pub fn pieces(&self, rule: RuleId, track: usize) -> Vec<usize> {
        let pieces = &self.model.rules[rule].pieces;
        let mut own: Vec<usize> =
            (0..pieces.len()).filter(|&at| pieces[at].component == track).collect();
        if self.mirrored[track] {
            own.reverse();
        }
        own
    }
}

impl Statement {
    /// The statement of a rule, unless the shapes of its children leave it no instance.
    pub(super) fn of(program: &Program<'_>, number: RuleId) -> Option<Self> {
        let rule = &program.model.rules[number];
        let stretch = |at: usize| {
            let piece = &rule.pieces[at];
            let PieceSymbol::Child(child, track) = piece.symbol else {
                return Stretch { range: piece.range, ..Stretch::tokens(piece.length) };
            };
            let table = &program.tables[rule.children[child].nonterminal];
            Stretch {
                range: piece.range,
                ..Stretch::of(child, piece.length.meet(table.shapes[track].length))
            }
        };
        let tracks: Vec<Vec<Stretch>> = (0..program.model.tracks)
            .map(|track| program.pieces(number, track).into_iter().map(stretch).collect())
            .collect();
        let mut operands = Vec::new();
        let mut picks = 0;
        for child in rule.children.iter() {
            operands.push(Operand {
                table: child.nonterminal.index(),
                first_pick: Some(picks),
                check: None,
                is_behind: false,
            });
            picks += program.tables[child.nonterminal].indices;
        }
        let own = |stretches: &Vec<Stretch>| {
            (0..=stretches.len()).map(|at| Position::At(at, 0)).collect()
        };
        let tests =
            program.expressions.get(number.index()).map_or(0, |written| written.tests.len());
        tracks.iter().flatten().all(|stretch| !stretch.length.is_empty()).then(|| Self {
            head: rule.lhs.index(),
            rule: number,
            applies: true,
            positions: tracks.iter().map(own).collect(),
            tracks,
            operands,
            tests: (0..tests).collect(),
        })
    }

    /// Which stretch of a track an operand covers.
    pub fn stretch_of(&self, operand: usize, track: usize) -> usize {
        self.tracks[track].iter().take_while(|stretch| stretch.operand != Some(operand)).count()
    }

    /// The lengths of what lies before an operand on a track, and of what lies after it.
    pub fn around(&self, operand: usize, track: usize) -> [Bounds; 2] {
        let (before, from) = self.tracks[track].split_at(self.stretch_of(operand, track));
        [total(before), total(&from[1..])]
    }

    /// The same instances in two statements: those in which a stretch beside an operand is empty,
    /// and those in which it is not. `None` if no stretch can be both.
    pub fn by_emptiness(&self, operand: usize) -> Option<[Self; 2]> {
        let is_open = |own: &Stretch| {
            own.operand != Some(operand) && own.length.min == 0 && own.length.max > 0
        };
        let mut tracks = self.tracks.iter().enumerate();
        let (track, at) =
            tracks.find_map(|(track, own)| Some((track, own.iter().position(is_open)?)))?;
        Some([Bounds::exactly(0), at_least(1)].map(|length| {
            let mut case = self.clone();
            case.tracks[track][at].length = length.meet(self.tracks[track][at].length);
            case
        }))
    }

    /// How many columns before the head's an operand can end.
    pub fn reach(&self, operand: usize, tables: &[Table]) -> usize {
        let most = self.around(operand, 0)[1].max;
        // A table of one length is read along its row, which must not wrap round.
        let table = &tables[self.operands[operand].table];
        let is_line = !table.free_starts[0] && tables[self.head].free_starts[0];
        if is_line && !self.around(operand, 0)[1].is_fixed() {
            return usize::MAX;
        }
        most.min(tables[self.head].shapes[0].length.max)
    }

    /// The values of the head's last index that its comparisons with literals admit.
    pub fn fixed_indices(&self, program: &Program<'_>) -> Bounds {
        let tests = self.tests.iter().map(|&test| &program.expressions[self.rule].tests[test]);
        tests.filter_map(|test| test.fixed).fold(Bounds::ANY, Bounds::meet)
    }

    /// Whether one item may have enough instances of it for a vector loop.
    pub fn may_have_many_instances(&self, program: &Program<'_>) -> bool {
        // A split is free only between two stretches that are long.
        let is_long =
            |own: &&Stretch| own.length.max.saturating_sub(own.length.min) >= FEWEST_SPLITS;
        !program.model.rules[self.rule].picks.is_empty()
            || self.tracks.iter().any(|track| track.iter().filter(is_long).count() > 1)
    }

    /// Whether it is for only a few short spans of a table that has longer ones.
    pub fn is_short(&self, program: &Program<'_>) -> bool {
        let is_short = |(stretches, shape): (&Vec<Stretch>, &Shape)| {
            total(stretches).is_bounded() && !shape.length.is_finite()
        };
        self.tracks.iter().zip(&program.tables[self.head].shapes).any(is_short)
    }

    /// Whether it is a base case of a family: one for a few indices, or for a few short spans.
    pub fn is_base_case(&self, program: &Program<'_>) -> bool {
        program.tables[self.head].has_index_rows()
            && (self.fixed_indices(program).is_bounded() || self.is_short(program))
    }

    /// How an operand gets one of its indices.
    pub fn choice(&self, program: &Program<'_>, operand: usize, index: usize) -> Choice {
        match self.operands[operand].first_pick {
            Some(first) => program.model.rules[self.rule].picks[first + index].choice,
            None => Choice::Head(index),
        }
    }

    /// Whether an index of an operand other than its last takes the user's code to find.
    pub fn has_computed_row(&self, program: &Program<'_>, operand: usize) -> bool {
        let indices = program.tables[self.operands[operand].table].indices;
        (1..indices).any(|index| {
            let choice = self.choice(program, operand, index - 1);
            choice.is_computed() && fixed_offset(choice).is_none()
        })
    }

    /// Whether an operand has an index that is computed after the guard.
    pub fn is_computed(&self, program: &Program<'_>, operand: usize) -> bool {
        let indices = program.tables[self.operands[operand].table].indices;
        (0..indices).any(|index| self.choice(program, operand, index).is_computed())
    }
}

/// The lengths from `min` up.
pub(super) fn at_least(min: usize) -> Bounds {
    Bounds { min, max: usize::MAX }
}

/// The index of the head that a pick lies at a fixed distance from, and that distance.
pub fn fixed_offset(choice: Choice) -> Option<(usize, i64)> {
    match choice {
        Choice::Offset(index, Shift::By(by)) if by.unsigned_abs() < 1 << 30 => {
            Some((index, by as i64))
        }
        _ => None,
    }
}
