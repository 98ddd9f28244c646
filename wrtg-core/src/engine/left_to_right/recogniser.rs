//! The two recognisers as one, and the race against the next engine.

use super::super::interface::Stop;
use super::earley::{Aim, Earley};
use super::lr::{Replay, ShiftReduce};
use super::plan::{Cost, Plan};
use super::reading::{Budget, Outcome, Task};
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
        (steps >= LEAST_STEPS.max(2 * length as u64)).then_some(Self(Some(steps)))
    }

    /// Half the steps are spread evenly over the input. Work that grows faster than the input so shows
    /// after a small part of it, while little is lost.
    fn budget(self, length: usize) -> Budget {
        self.0.map_or(Budget::UNLIMITED, |steps| Budget {
            initial: steps / 64,
            per_token: steps / 2 / (length as u64 + 1),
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
    /// Recognises an input.
    pub fn run(&mut self, task: Task<'_>, aim: Aim, rivalry: Rivalry) -> Result<Parse, Stop> {
        let Self { classes, lr, earley, .. } = self;
        let reading = &mut task.reading(classes);
        reading.budget = rivalry.budget(task.length);
        let parse = lr.run(reading, aim == Aim::Forest).map_err(Stop::Failed).and_then(|outcome| {
            if outcome != Outcome::Undecided {
                return conclude(outcome, Parse::Trace, lr.trace.bytes(), task.meter);
            }
            conclude(earley.run(reading, aim)?, Parse::Forest, earley.forest.bytes(), task.meter)
        });
        parse
            .map_err(|stop| if let Stop::Failed(error) = stop { rivalry.stop(error) } else { stop })
    }

    /// Recognises an input if the shift-reduce parser can.
    pub fn run_fast(&mut self, task: Task<'_>) -> Result<Parse, Stop> {
        let outcome = self.lr.run(&mut task.reading(&mut self.classes), true)?;
        conclude(outcome, Parse::Trace, self.lr.trace.bytes(), task.meter)
    }

    /// Makes a forest of the trace.
    pub fn plant(&mut self, plan: &Plan, meter: &Meter) -> Result<(), Error> {
        self.earley.forest.plant(plan, &self.lr.trace, &mut self.replay, meter)?;
        self.earley.work = self.earley.forest.goal.index() as u64 + 1;
        Ok(())
    }
}

/// What a recogniser's outcome means. If it has `found` something, the meter is charged with that.
fn conclude(outcome: Outcome, found: Parse, bytes: usize, meter: &Meter) -> Result<Parse, Stop> {
    match outcome {
        Outcome::Undecided => Err(Stop::Declined),
        Outcome::Rejected(_) => Ok(Parse::Nothing),
        Outcome::Accepted => Ok(meter.reserve(bytes).map(|()| found)?),
    }
}
