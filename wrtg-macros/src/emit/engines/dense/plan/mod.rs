//! The dense planner: from the rule model to tables, statements and a nest of loops.
//!
//! | Step | File | Gives |
//! |---|---|---|
//! | 1 | `axes` | a direction for each track, and a box of items for each nonterminal |
//! | 2 | `statement` | for each rule, the stretches that it cuts its spans into |
//! | 3 | `sums` | helper tables that make a long region cost O(1) for each item |
//! | 4 | `schedule` | the loops around the statements, and which of them run along a row |
//! | 5 | `steady` | a second body for the loop around the short rows of a family |
//!
//! `geometry` bounds the loops within one statement, and `expressions` and `indices` tell what the
//! user's guards and weights read.

pub mod axes;
pub mod expressions;
pub mod geometry;
pub mod indices;
pub mod schedule;
pub mod statement;
pub mod steady;
mod sums;

pub use statement::Program;

use expressions::Expressions;
use schedule::Block;
use statement::at_least;
use wrtg_core::__private::Model;
use wrtg_core::__private::dense::MOST_MAPS;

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
            column =
                schedule::column(&program).filter(|blocks| maps(&program, blocks) <= MOST_MAPS);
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

/// The number of statements in some blocks that run along a row, forwards or backwards.
fn maps(program: &Program<'_>, blocks: &[Block]) -> usize {
    let count = |block: &Block| match block {
        Block::Loop(own) => {
            let scans = own.chunked.iter().len() + usize::from(own.neighbourly(program).is_some());
            own.maps.len() + own.pushes.len() + scans + maps(program, &own.body)
        }
        _ => 0,
    };
    blocks.iter().map(count).sum()
}
