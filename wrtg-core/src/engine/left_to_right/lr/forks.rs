//! Choosing among several moves, by following them all on the tokens ahead.
//!
//! Each *fork* is a stack that shares its lower part with the parser's, which is left as it is.
//! As soon as all forks that are still alive go back to one move, that move is the right one. So a
//! grammar that needs a few more tokens of lookahead, or a guard, stays on the fast path.

use super::super::plan::{DotId, Move, StateId};
use super::super::reading::{Budget, Expectation, Outcome, Reading};
use super::super::tokens::ClassId;
use super::actions::Actions;
use super::stack::{StackEntry, goto, is_admitted};
use alloc::vec::Vec;

/// The moves that all forks of a parse may make: so many to begin with, and so many more for each
/// token that the parser has passed. That keeps the whole linear.
const MOVES: Budget = Budget { initial: 2048, per_token: 48 };

/// The forks that may be alive at once. Where there are more, the input is likely ambiguous.
const MOST_FORKS: usize = 32;

/// What the parser should do.
pub(super) enum Verdict {
    Take(Move),
    Stop(Outcome),
}

/// A stack. A frame is named by its place in the parser's stack or, past that, in `Forks::frames`.
#[derive(Clone, Copy)]
struct Fork {
    top: usize,
    /// The move with which it left the parser's stack.
    choice: Option<Move>,
}

/// Reusable memory.
#[derive(Default)]
pub(super) struct Forks {
    /// What the forks that have reached the horizon could take there.
    pub expected: Expectation,
    /// The frames that forks have pushed, each with the one below it.
    frames: Vec<(StackEntry, usize)>,
    /// The forks that are before the token at hand, and those that have taken it.
    before: Vec<Fork>,
    after: Vec<Fork>,
    moves_made: u64,
    popped: Vec<StackEntry>,
    places: Vec<usize>,
}

impl Forks {
    /// Starts on an input.
    pub fn begin(&mut self) {
        self.moves_made = 0;
        self.expected = Expectation::default();
    }

    /// Follows all moves that `stack` has at the position `from`. At the `horizon` it makes every
    /// move that any token would allow, notes what could be shifted, and stops.
    pub fn explore(
        &mut self,
        reading: &mut Reading<'_>,
        actions: &mut Actions,
        stack: &[StackEntry],
        [from, horizon]: [usize; 2],
    ) -> Verdict {
        let most_moves = MOVES.at(from).min(reading.budget.at(from));
        self.frames.clear();
        self.before.clear();
        self.before.push(Fork { top: stack.len() - 1, choice: None });
        for position in from..=reading.length() {
            let class = if position == horizon { ClassId::EVERY } else { reading.class(position) };
            self.after.clear();
            while let Some(fork) = self.before.pop() {
                for &next in actions.moves(reading, class, self.frame(stack, fork.top).0.state) {
                    self.moves_made += 1;
                    let choice = fork.choice.or(Some(next));
                    match next {
                        Move::Guess => return Verdict::Stop(Outcome::Undecided),
                        Move::Reduce(number) => {
                            let top = self.reduce(reading, stack, fork.top, number.index());
                            self.before.extend(top.map(|top| Fork { top, choice }));
                        }
                        Move::Shift(state) if position == horizon => self.expect(reading, state),
                        Move::Accept if position == horizon => self.expected.may_end = true,
                        Move::Shift(state) => {
                            let frame = StackEntry { state, position: position as u32 + 1 };
                            let top = self.push(stack, frame, fork.top);
                            self.after.push(Fork { top, choice });
                        }
                        Move::Accept => self.after.push(Fork { choice, ..fork }),
                    }
                }
                if self.moves_made > most_moves || self.after.len() > MOST_FORKS {
                    return Verdict::Stop(Outcome::Undecided);
                }
            }
            let Some(choice) = self.after.first().and_then(|fork| fork.choice) else {
                return Verdict::Stop(Outcome::Rejected(position));
            };
            if self.after.iter().all(|fork| fork.choice == Some(choice)) {
                return Verdict::Take(choice);
            }
            core::mem::swap(&mut self.before, &mut self.after);
        }
        // Two forks have accepted.
        Verdict::Stop(Outcome::Undecided)
    }

    /// A frame, and the one below it.
    fn frame(&self, stack: &[StackEntry], at: usize) -> (StackEntry, usize) {
        match at.checked_sub(stack.len()) {
            Some(own) => self.frames[own],
            None => (stack[at], at.saturating_sub(1)),
        }
    }

    fn push(&mut self, stack: &[StackEntry], frame: StackEntry, below: usize) -> usize {
        self.frames.push((frame, below));
        stack.len() + self.frames.len() - 1
    }

    /// The top of a fork after a reduction, if the production's tests allow it.
    fn reduce(
        &mut self,
        reading: &Reading<'_>,
        stack: &[StackEntry],
        mut top: usize,
        production: usize,
    ) -> Option<usize> {
        let production = &reading.plan.productions[production];
        let position = self.frame(stack, top).0.position;
        self.popped.clear();
        for _ in 0..production.symbols {
            let (frame, below) = self.frame(stack, top);
            self.popped.push(frame);
            top = below;
        }
        let base = self.frame(stack, top).0;
        self.popped.push(base);
        self.popped.reverse();
        let state = goto(reading.plan, base.state, production.lhs());
        is_admitted(reading, production, &self.popped, &mut self.places)
            .then(|| self.push(stack, StackEntry { state, position }, top))
    }

    /// Notes the terminals that a shift into `state` passes.
    fn expect(&mut self, reading: &Reading<'_>, state: StateId) {
        let kernel = reading.plan.automaton.kernels.get(state.index());
        self.expected.dots.extend(kernel.iter().map(|&after| DotId(after - 1)));
    }
}
