//! The two recognisers as one, and the race against the next engine.

use super::super::interface::Stop;
use super::earley::{Aim, Budget, Earley};
use super::lr::{Replay, ShiftReduce};
use super::plan::{Cost, Plan};
use super::reading::{Outcome, Task};
use super::tokens::Classes;
use crate::Error;
use crate::run::Meter;

/// With fewer steps than this to spend, the engine would lose more by starting than it can win.
const LEAST_STEPS: u64 = 128;

/// The time that the next engine would take on an input, in steps of this one.
#[derive(Clone, Copy)]
pub(super) struct Rivalry(Option<u64>);

impl Rivalry {
    /// There is no next engine.
    pub const NONE: Self = Self(None);

    /// The race on an input of this length, if it is worth entering.
    pub fn against(rival: Cost, length: usize) -> Option<Self> {
        let steps = rival.steps(length);
        (steps >= LEAST_STEPS.max(length as u64)).then_some(Self(Some(steps)))
    }

    /// The steps are spread evenly over the input. Work that grows faster than the input so shows
    /// after a small part of it, while little is lost.
    fn budget(self, length: usize) -> Budget {
        self.0.map_or(Budget::UNLIMITED, |steps| Budget {
            initial: steps / 16,
            per_token: steps / (length as u64 + 1),
        })
    }

    /// The most instances to weigh, after recognition has taken this much `work`. There are more
    /// instances than steps only where a long rule splits in many ways, which tables do better.
    pub fn most_instances(self, work: u64) -> u64 {
        self.0.map_or(u64::MAX, |steps| (steps / 64).max(4 * work))
    }

    /// What an error means: another engine may do with less memory.
    pub fn stop(self, error: Error) -> Stop {
        match error {
            Error::TooLarge { .. } if self.0.is_some() => Stop::Declined,
            error => Stop::Failed(error),
        }
    }
}

/// What the recognisers have found.
#[derive(Clone, Copy)]
pub(super) enum Parse {
    /// No derivation.
    Nothing,
    /// The one derivation, as the shift-reduce parser's trace.
    Trace,
    /// Some derivations, as Earley's forest.
    Forest,
}

/// Both, in reusable memory.
#[derive(Default)]
pub(super) struct Recogniser {
    pub classes: Classes,
    pub lr: ShiftReduce,
    pub replay: Replay,
    pub earley: Earley,
}

impl Recogniser {
    /// Recognises an input. The meter is then charged with what was found.
    pub fn run(&mut self, task: Task<'_>, aim: Aim, rivalry: Rivalry) -> Result<Parse, Stop> {
        let parse = self.run_fast(task, aim == Aim::Forest).and_then(|parse| {
            parse.map_or_else(|| self.run_general(task, aim, rivalry), |parse| Ok(Some(parse)))
        });
        parse.map_err(|error| rivalry.stop(error))?.ok_or(Stop::Declined)
    }

    /// Runs the shift-reduce parser alone, which may leave the input undecided.
    pub fn run_fast(&mut self, task: Task<'_>, is_traced: bool) -> Result<Option<Parse>, Error> {
        self.earley.work = 0;
        match self.lr.run(&mut task.reading(&mut self.classes), is_traced)? {
            Outcome::Undecided => Ok(None),
            Outcome::Rejected(_) => Ok(Some(Parse::Nothing)),
            Outcome::Accepted => {
                task.meter.reserve(self.classes.bytes() + self.lr.trace.bytes())?;
                Ok(Some(Parse::Trace))
            }
        }
    }

    fn run_general(
        &mut self,
        task: Task<'_>,
        aim: Aim,
        rivalry: Rivalry,
    ) -> Result<Option<Parse>, Error> {
        let mut reading = task.resume(&mut self.classes);
        match self.earley.run(&mut reading, aim, rivalry.budget(task.length))? {
            Outcome::Undecided => Ok(None),
            Outcome::Rejected(_) => Ok(Some(Parse::Nothing)),
            Outcome::Accepted => {
                task.meter.reserve(self.classes.bytes() + self.earley.forest.bytes())?;
                Ok(Some(Parse::Forest))
            }
        }
    }

    /// Makes a forest of the trace.
    pub fn plant(&mut self, plan: &Plan, meter: &Meter) -> Result<(), Error> {
        self.earley.forest.plant(plan, &self.lr.trace, &mut self.replay, meter)?;
        self.earley.work = self.earley.forest.goal as u64 + 1;
        Ok(())
    }
}
