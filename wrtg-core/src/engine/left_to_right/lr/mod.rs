//! The fast path: a shift-reduce parser on the LALR(1) automaton.
//!
//! ```text
//! stack = [first state]
//! loop:
//!     match action[class of the next token][top of the stack]:
//!         shift(state)  => push state; go to the next token
//!         reduce(A -> w) => pop one state for each symbol of w; push goto[top][A]; log it
//!         several moves => follow all on the tokens ahead, until one is left; make that one
//! ```
//!
//! It builds no item and weighs nothing. Its memory is the stack, and the [`Trace`] of its
//! reductions, which is the input's one derivation in postorder:
//!
//! ```text
//! input   1 + 2
//! trace   (Number -> digit, 1) (Atom -> Number, 1) … (Sum -> Sum '+' Product, 3)
//! ```
//!
//! Where several moves stay possible, it gives up, and Earley's algorithm takes the input.

mod actions;
mod forks;
mod stack;
mod trace;

pub(super) use trace::{Reduced, Replay, Trace};

use super::plan::{FlatProduction, Move, Plan, ProductionId, StateId};
use super::reading::{Expectation, Outcome, Reading};
use super::tokens::ClassId;
use crate::Error;
use crate::grammar::NonterminalId;
use actions::{Action, Actions, Handle};
use alloc::vec::Vec;
use forks::{Forks, Verdict};
use stack::{StackEntry, goto, is_admitted};
use trace::Reduction;

/// The reductions between two checks of the limits.
const REDUCTIONS_PER_CHECK: usize = 8192;

/// With more reductions than this for each token, the automaton is taken to be in a cycle.
const MOST_REDUCTIONS_PER_TOKEN: usize = 256;

/// The parser, in reusable memory.
#[derive(Default)]
pub(super) struct ShiftReduce {
    /// After [`Outcome::Accepted`], the derivation.
    pub trace: Trace,
    stack: Vec<StackEntry>,
    actions: Actions,
    forks: Forks,
    places: Vec<usize>,
}

impl ShiftReduce {
    /// Recognises the input. Without `is_traced` it forgets its reductions as it goes.
    pub fn run(&mut self, reading: &mut Reading<'_>, is_traced: bool) -> Result<Outcome, Error> {
        self.run_to(reading, usize::MAX, is_traced)
    }

    /// What could stand at a position that the parser reaches, unless it gives up.
    pub fn expectation(
        &mut self,
        reading: &mut Reading<'_>,
        position: usize,
    ) -> Result<Option<Expectation>, Error> {
        let outcome = self.run_to(reading, position, false)?;
        let found = Expectation { position, ..core::mem::take(&mut self.forks.expected) };
        Ok((outcome == Outcome::Rejected(position)).then_some(found))
    }

    /// Runs until the end, or until the `horizon`: a position whose token it must not look at.
    fn run_to(
        &mut self,
        reading: &mut Reading<'_>,
        horizon: usize,
        is_traced: bool,
    ) -> Result<Outcome, Error> {
        if reading.plan.automaton.moves.len() == 0 {
            return Ok(Outcome::Undecided);
        }
        self.trace.reductions.clear();
        self.trace.reductions.reserve(64);
        self.stack.clear();
        self.stack.reserve(32);
        self.stack.push(StackEntry { state: StateId(0), position: 0 });
        self.forks.begin();
        let (mut position, mut forgotten) = (0, 0);
        // The position and the length of the trace at which the limits are checked next.
        let (mut stop, mut full) = (0, 0);
        loop {
            if position >= stop || self.trace.reductions.len() >= full {
                reading.checkpoint(position, self.trace.bytes() + size_of_val(&self.stack[..]))?;
                if (forgotten + self.trace.reductions.len()) / MOST_REDUCTIONS_PER_TOKEN > position
                {
                    return Ok(Outcome::Undecided);
                }
                if !is_traced {
                    forgotten += self.trace.reductions.drain(..).len();
                }
                reading.classes.pass(position);
                reading.class(position);
                stop = reading.classes.end();
                full = self.trace.reductions.len() + REDUCTIONS_PER_CHECK;
            }
            position = self.run_plain(reading, position, stop.min(horizon), full);
            if position >= stop || self.trace.reductions.len() >= full {
                continue;
            }
            let chosen = match self.choose(reading, position, horizon) {
                Verdict::Take(chosen) => chosen,
                Verdict::Stop(outcome) => return Ok(outcome),
            };
            match chosen {
                Move::Shift(state) => {
                    position += 1;
                    self.stack.push(StackEntry { state, position: position as u32 });
                }
                Move::Reduce(number) => {
                    self.reduce(reading.plan, Handle::of(reading.plan, number), position);
                }
                Move::Accept => return Ok(Outcome::Accepted),
                Move::Guess => return Ok(Outcome::Undecided),
            }
        }
    }

    /// Makes the moves that need no test, from `position` until `stop` or until the trace is
    /// `full`. It gives the position that it has reached. Nearly all time is spent here.
    fn run_plain(
        &mut self,
        reading: &Reading<'_>,
        mut position: usize,
        stop: usize,
        full: usize,
    ) -> usize {
        let (plan, first, classes) =
            (reading.plan, position, reading.classes.known(position..stop));
        let mut state = self.top();
        while let Some(&class) = classes.get(position - first) {
            let handle = match self.actions.known(class, state) {
                Action::Shift(next) => {
                    position += 1;
                    state = StateId(next.into());
                    self.stack.push(StackEntry { state, position: position as u32 });
                    continue;
                }
                Action::Reduce(handle) => handle,
                Action::Finish(handle) => {
                    position += 1;
                    Handle { symbols: handle.symbols - 1, ..handle }
                }
                // The whole run of such tokens is one reduction, which replaces the top frame.
                Action::Repeat(production) => {
                    let repeats = |&&class: &&ClassId| matches!(self.actions.known(class, state), Action::Repeat(same) if same == production);
                    position +=
                        1 + classes[position - first + 1..].iter().take_while(repeats).count();
                    self.stack.pop();
                    self.push_reduced(state, production, position);
                    continue;
                }
                Action::Other => break,
            };
            state = self.reduce(plan, handle, position);
            if self.trace.reductions.len() >= full {
                break;
            }
        }
        position
    }

    fn top(&self) -> StateId {
        self.stack.last().map_or(StateId(0), |frame| frame.state)
    }

    /// Reduces by a production whose symbols are on the stack, and gives the new state.
    #[inline(always)]
    fn reduce(&mut self, plan: &Plan, handle: Handle, position: usize) -> StateId {
        let below = self.stack.len() - 1 - usize::from(handle.symbols);
        let state = goto(plan, self.stack[below].state, NonterminalId::new(handle.lhs.into()));
        self.stack.truncate(below + 1);
        self.push_reduced(state, handle.production, position);
        state
    }

    /// Enters the state after a production, and logs that.
    #[inline(always)]
    fn push_reduced(&mut self, state: StateId, production: u16, position: usize) {
        let (production, end) = (ProductionId(production.into()), position as u32);
        self.stack.push(StackEntry { state, position: end });
        self.trace.reductions.push(Reduction { production, end });
    }

    /// Finds the move where [`Self::run_plain`] has stopped.
    fn choose(&mut self, reading: &mut Reading<'_>, position: usize, horizon: usize) -> Verdict {
        let (state, class) = (self.top(), reading.class(position));
        let passes = |production: &FlatProduction, places: &mut Vec<usize>| {
            let frames = &self.stack[self.stack.len() - 1 - production.symbols as usize..];
            is_admitted(reading, production, frames, places)
        };
        match *self.actions.moves(reading, class, state) {
            [Move::Reduce(number)] if position < horizon => {
                match passes(&reading.plan.productions[number.index()], &mut self.places) {
                    true => Verdict::Take(Move::Reduce(number)),
                    false => Verdict::Stop(Outcome::Rejected(position)),
                }
            }
            [only] if position < horizon => Verdict::Take(only),
            _ => self.forks.explore(reading, &mut self.actions, &self.stack, [position, horizon]),
        }
    }
}
