//! Filling the tables of one parse, column by column.
//!
//! ```text
//! loop:
//!     run the generated sweep
//!     if it finishes: done
//!     if a child lay ahead along an index whose direction is open: turn that round, start again
//!     else: break
//! run the interpreter
//! ```

use super::chart::{Chart, Scratch};
use super::group::Solve;
use super::sizes::{Keep, diagonals};
use super::sweep::{Abandoned, Aids, Planned, run_sweep};
use super::table::Table;
use super::window::Window;
use crate::Error;
use crate::const_if::const_if;
use crate::fixpoint::{Entry, Job, fault_of_rounds};
use crate::grammar::NonterminalId;
use crate::run::Arena;
use crate::weight::{Algebra, Value};

/// Is called with the tables after each column.
pub(super) type AfterColumn<'c, V> = &'c mut dyn FnMut(&Chart<'_, V>, i64) -> Result<(), Error>;

/// What fills the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    /// The generated loops, with a bit for each index that goes downwards.
    Sweep(u8),
    Interpreter,
}

/// One parse.
pub(super) struct Filling<'m, G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize> {
    pub chart: Chart<'m, Value<G, A>>,
    scratch: Scratch<'m>,
    method: Method,
    keeps_all: bool,
}

impl<'m, G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize> Filling<'m, G, A, VARIANT> {
    /// Whether some input may need the interpreter.
    const MAY_INTERPRET: bool =
        G::PLAN.sweep.is_none() || !G::MODEL.class.nonlooping || G::MODEL.tracks == 2;

    /// Cuts empty tables from the arena, which keep at least the columns that are `wanted`.
    #[inline]
    pub fn new(
        job: &Job<'_, '_, G, A>,
        (wanted, is_lent): (Keep, bool),
        arena: &mut Arena<'m>,
    ) -> Self {
        let can_sweep = G::PLAN.sweep.as_ref().is_some_and(|sweep| {
            // The loops do not skip the gap between a band and a corner outside it.
            let keeps_to_band = || {
                diagonals(job, G::PLAN).is_some_and(|band| {
                    band.window.contains(0) && band.window.contains(band.corner[1] - band.corner[0])
                })
            };
            (job.settings.band.is_none() || (sweep.takes_band && keeps_to_band()))
                && !(is_lent && G::MODEL.class.looping)
        });
        let (method, keep) = match can_sweep {
            true => (Method::Sweep(0), Keep::Swept),
            false => (Method::Interpreter, Keep::Interpreted),
        };
        let keeps_all = wanted != Keep::Swept;
        let keep = if keeps_all { wanted } else { keep };
        let chart = Chart::new::<G, A, VARIANT>(job, (keep, is_lent), arena);
        Self { chart, scratch: Scratch::new::<G, A, VARIANT, false>(job, arena), method, keeps_all }
    }

    /// The bytes that [`Self::new`] cuts.
    #[inline]
    pub fn size(job: &Job<'_, '_, G, A>, flags: (Keep, bool)) -> usize {
        let mut arena = Arena::measuring();
        Filling::<G, A, VARIANT>::new(job, flags, &mut arena);
        arena.size()
    }

    /// Fills the tables. Calling it again goes straight to the method that has worked.
    pub fn fill<'s>(
        &mut self,
        job: &Job<'s, '_, G, A>,
        solve: &mut Solve<'_, Value<G, A>>,
        mut after: Option<AfterColumn<'s, Value<G, A>>>,
    ) -> Result<(), Error> {
        let last = self.chart.tracks.tokens[0];
        let layouts = self.chart.tables.iter().map(|table| &table.layout);
        let is_thin = layouts.clone().all(|layout| layout.slots_in_column() <= 4);
        let is_small = layouts.clone().all(|layout| layout.slots_in_column() <= 256);
        let has_registers = G::PLAN.sweep.as_ref().is_some_and(|sweep| sweep.has_registers);
        let between_reports = match (is_thin, is_small && last > 1024) {
            (true, _) => 1 << 14,
            (_, true) => 128,
            _ => 8,
        };
        let at_once =
            if after.is_some() || (self.keeps_all && has_registers) { 1 } else { between_reports };
        let total = (last / between_reports + 1) as usize;
        let mut next = 0;
        while next <= last {
            let columns = Window::new(next, last.min(next + at_once - 1));
            let outcome = self.fill_columns(job, solve, columns)?;
            job.scene.meter.check()?;
            if let Err(reason) = outcome {
                self.give_up(job, solve, reason);
                next = 0;
                continue;
            }
            after.as_mut().map_or(Ok(()), |after| after(&self.chart, next))?;
            next = columns.last + 1;
            if next & (between_reports - 1) == 0 || next > last {
                job.settings.report((columns.last / between_reports + 1) as usize, Some(total))?;
            }
        }
        Ok(())
    }

    #[inline]
    fn fill_columns(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solve: &mut Solve<'_, Value<G, A>>,
        columns: Window,
    ) -> Result<Result<(), Abandoned>, Error> {
        let Method::Sweep(descending) = self.method else {
            const_if!(Self::MAY_INTERPRET => {
                columns.up().try_for_each(|column| self.chart.interpret(job, column, solve))
            })
            .transpose()?;
            return Ok(Ok(()));
        };
        let Chart { tables, tracks, ranges, places, .. } = &mut self.chart;
        let close = &mut |tables: &mut [Table<'m, _>],
                          nonterminal: NonterminalId,
                          spans: &[[i64; 2]]| {
            #[cfg(feature = "alloc")]
            if let Solve::With(solver) = solve {
                let room = (&*tracks, *ranges, &mut **places);
                let closed = const_if!(G::MODEL.class.looping => {
                    super::group::OpenGroup::new(job, tables, room, nonterminal, spans).close(solver)
                });
                if closed == Some(Ok(true)) {
                    return Ok(());
                }
            }
            let _ = (tables, nonterminal, spans, &tracks, &places, &solve);
            Err(Abandoned::Cycle)
        };
        let Scratch { masks, memos, kept } = &mut self.scratch;
        let aids = Aids { ranges, descending, strip: Window::ALL, masks, memos, kept, close };
        Ok(run_sweep::<G, A, VARIANT>(job, tables, aids, columns))
    }

    /// If the sweep fills the tables, a bit for each index that goes downwards.
    #[cfg(feature = "alloc")]
    pub fn descending(&self) -> Option<u8> {
        if let Method::Sweep(descending) = self.method { Some(descending) } else { None }
    }

    /// Chooses the next method to try.
    #[cold]
    fn give_up(
        &mut self,
        job: &Job<'_, '_, G, A>,
        solve: &mut Solve<'_, Value<G, A>>,
        reason: Abandoned,
    ) {
        self.method = match (self.method, reason) {
            (Method::Sweep(descending), Abandoned::Against(index))
                if descending >> index & 1 == 0 =>
            {
                Method::Sweep(descending | 1 << index)
            }
            _ => Method::Interpreter,
        };
        self.restart(job, solve);
    }

    /// Forgets all values.
    pub fn restart(&mut self, job: &Job<'_, '_, G, A>, solve: &mut Solve<'_, Value<G, A>>) {
        self.chart.tables.iter_mut().for_each(|table| table.empty(job));
        match solve {
            #[cfg(feature = "alloc")]
            Solve::With(solver) => solver.begin(),
            Solve::InRounds(_) => {}
        }
    }

    /// The value of the goal, once the tables are filled.
    pub fn goal(
        &self,
        job: &Job<'_, '_, G, A>,
        solve: &Solve<'_, Value<G, A>>,
    ) -> Result<Option<Value<G, A>>, Error> {
        match (self.chart.goal::<G>(), solve) {
            #[cfg(feature = "alloc")]
            (Entry::Diverged(fault), Solve::With(solver)) => {
                Err(solver.faults.error(G::MODEL, fault))
            }
            (Entry::Diverged(fault), _) => Err(fault_of_rounds(job, fault)),
            (entry, _) => Ok(entry.cloned().value()),
        }
    }
}
