//! The dense planner: from the rule model to tables, statements and a nest of loops.
//!
//! | Step | File | Gives |
//! |---|---|---|
//! | 1 | `axes` | a direction for each track, and a box of items for each nonterminal |
//! | 2 | `statement` | for each rule, the stretches that it cuts its spans into |
//! | 3 | `sums` | helper tables that make a long region cost O(1) for each item |
//! | 4 | `schedule` | the loops around the statements, and which of them run along a row |
//!
//! `geometry` bounds the loops within one statement, and `expressions` tells what the user's
//! guards and weights read.

pub mod axes;
pub mod expressions;
pub mod geometry;
pub mod schedule;
pub mod statement;
mod sums;

use axes::Table;
use expressions::Expressions;
use schedule::Block;
use statement::Statement;
use wrtg_core::__private::dense::MOST_MAPS;
use wrtg_core::__private::{Bounds, Model, RuleId};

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

/// A program with its loops, if it can have any.
pub struct Plan<'p> {
    pub program: Program<'p>,
    /// The body of the loop over the columns.
    pub column: Option<Vec<Block>>,
    /// For each table, how many columns back the sweep reads it, and the interpreter.
    pub lookbacks: Vec<[usize; 2]>,
}

impl<'p> Plan<'p> {
    /// The plan that suits every algebra or, `with_sums`, one for those that leave the long
    /// regions unread. There is none of the second kind if it would be no different.
    pub fn new(model: &'p Model, expressions: &'p [Expressions], with_sums: bool) -> Option<Self> {
        let plain = Program::new(model, expressions);
        let mut program = plain.clone();
        let mut column = None;
        if !expressions.is_empty() {
            program.gather_goals();
            if with_sums {
                program.sum_regions();
            }
            column = schedule::column(&program).filter(|blocks| maps(blocks) <= MOST_MAPS);
        }
        if with_sums && (program.unread.is_empty() || column.is_none()) {
            return None;
        } else if column.is_none() {
            program = plain.clone();
        }
        let lookback = |table: usize| {
            let (swept, interpreted) = (program.lookback(table), plain.lookback(table));
            // Where the sweep may give up, the interpreter takes over its tables.
            [if model.class.nonlooping { swept } else { swept.max(interpreted) }, interpreted]
        };
        let lookbacks = (0..program.tables.len()).map(lookback).collect();
        Some(Self { program, column, lookbacks })
    }
}

impl<'p> Program<'p> {
    fn new(model: &'p Model, expressions: &'p [Expressions]) -> Self {
        let (mirrored, tables) = axes::of(model);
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
    fn lookback(&self, table: usize) -> usize {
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
}

/// The lengths from `min` up.
fn at_least(min: usize) -> Bounds {
    Bounds { min, max: usize::MAX }
}

/// The number of statements in some blocks that run along a row.
fn maps(blocks: &[Block]) -> usize {
    let count = |block: &Block| match block {
        Block::Loop(own) => {
            own.maps.len() + own.pushes.len() + own.chunked.iter().len() + maps(&own.body)
        }
        _ => 0,
    };
    blocks.iter().map(count).sum()
}
