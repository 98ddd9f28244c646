//! The dense engine: a table for each nonterminal, and the loops that a person would write.
//!
//! It takes every grammar on sequences without layouts, with any number of tracks and indices. All
//! its memory is sized before the first item is deduced. The macro's planner generates the loops:
//!
//! ```text
//! for each end on the first track (a column):
//!     empty the slots of the column that is no longer needed
//!     for each value of the further axes but the last (a row):
//!         maps:  for each rule whose children lie in finished rows, and each of its splits:
//!                    one vector loop along the row
//!         scan:  for each item of the row in turn:
//!                    add the rules whose children lie in this row
//!                    push the item, as one child of a split, to the rest of the row: a map again
//! ```
//!
//! | File | Job |
//! |---|---|
//! | `plan`, `sweep` | what the macro writes, and how it is run |
//! | `bounds`, `sums`, `fold`, `prefix` | what its code calls |
//! | `window`, `layout`, `sizes` | which slot holds which item |
//! | `table` | the slots and the vector loops: all uninitialised memory |
//! | `map`, `weights`, `memo` | taking terms and weights out of the loops |
//! | `chart`, `fill` | one parse |
//! | `cells`, `instances`, `interpret`, `group` | the same without generated code, and cycles |
//! | `threads` | one parse on several cores |
//! | `read` | derivations |
//! | `backward`, `share`, `expect`, `posteriors` | expected counts and posteriors |

mod backward;
mod bounds;
mod cells;
mod chart;
mod fill;
mod fold;
mod group;
mod instances;
mod interpret;
mod layout;
mod lengths;
mod map;
mod memo;
mod plan;
mod prefix;
mod share;
mod sizes;
mod strided;
mod sums;
mod sweep;
mod table;
mod weights;
mod window;

#[cfg(feature = "alloc")]
mod expect;
#[cfg(feature = "alloc")]
mod posteriors;
#[cfg(feature = "alloc")]
mod read;
#[cfg(feature = "rayon")]
mod threads;

use super::interface::{Engine, Offer, Offers, Stop};
use crate::Error;
use crate::fixpoint::Job;
#[cfg(feature = "alloc")]
use crate::grammar::NonterminalId;
use crate::run::Arena;
use crate::weight::{Algebra, Cycles, Monoid, Value};
use core::marker::PhantomData;
use fill::Filling;
use group::Solve;
use plan::Premise;
use sizes::Keep;
use sweep::Planned;
#[cfg(feature = "alloc")]
use {
    super::interface::{Deduced, Estimate, Visit},
    crate::fixpoint::{Entry, Solver},
    crate::run::Heap,
    alloc::boxed::Box,
};

#[cfg(feature = "rayon")]
use crate::const_if::const_if;

/// All that generated code names, with the few things of the standard prelude that it needs.
pub mod generated {
    pub use super::Dense;
    pub use super::backward::Expectations;
    pub use super::bounds::*;
    pub use super::fold::{FEWEST_SPLITS, add_each, add_present};
    pub use super::map::{Map, is_changed};
    pub use super::plan::*;
    pub use super::prefix::running_sums;
    pub use super::share::share;
    pub use super::strided::add_strided;
    pub use super::sums::*;
    pub use super::sweep::*;
    pub use super::table::{Lane, PerLane, Steps, Table, Waiting, is_small};
    pub use super::weights::{MaybeNumber, WeightOperand, WeightPart, Weights};
    pub use super::window::Window;
    pub use crate::fixpoint::Job;
    pub use crate::grammar::{Bounds, NonterminalId, RuleId, Shape};
    pub use crate::run::simd::Simd;
    pub use crate::weight::{Marks, Reads, Value};
    pub use core::cell::Cell;
    pub use core::clone::Clone;
    pub use core::convert::identity;
    pub use core::hint::cold_path;
    pub use core::iter::Iterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, i64, u8, usize};
    pub use core::result::Result::{self, Err, Ok};
}

/// The dense engine with one of a grammar's plans.
pub struct Dense<const VARIANT: usize>;

/// What a parser keeps for it.
#[cfg(feature = "alloc")]
pub struct DenseCache<V> {
    heap: Heap,
    /// Made when first needed, so that a new parser costs nothing.
    solver: Option<Box<Solver<V>>>,
}

#[cfg(feature = "alloc")]
impl<V> Default for DenseCache<V> {
    fn default() -> Self {
        Self { heap: Heap::default(), solver: None }
    }
}

/// Whether all that a plan takes for granted holds of an algebra.
const fn suits<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize>() -> bool {
    let mut premises = G::PLAN.premises;
    while let [premise, later @ ..] = premises {
        let holds = match *premise {
            Premise::Unread(rule, pieces) => A::ARMS.reads(G::MODEL, rule).pieces() & pieces == 0,
            Premise::Semiring => A::ARMS.is_blind() && A::Monoid::FACTORS,
        };
        if !holds {
            return false;
        }
        premises = later;
    }
    true
}

impl<G: Planned<VARIANT>, A: Algebra<G>, const VARIANT: usize> Engine<G, A> for Dense<VARIANT> {
    const NAME: &'static str = "dense";
    const OFFERS: Offers =
        Offers::all(if suits::<G, A, VARIANT>() { Offer::Always } else { Offer::Never });
    #[cfg(feature = "alloc")]
    type Cache = DenseCache<Value<G, A>>;

    fn size(job: &Job<'_, '_, G, A>) -> Result<usize, Stop> {
        if G::MODEL.class.looping && (A::Monoid::SUMS > 0 || A::Monoid::CYCLES == Cycles::Open) {
            let reason = "on lent memory a looping grammar needs a closed algebra without real sums; use `parse`";
            return Err(Error::Unsupported { reason }.into());
        }
        Ok(Filling::<G, A, VARIANT>::size(job, (Keep::Swept, true)))
    }

    fn value_in(
        job: &Job<'_, '_, G, A>,
        arena: &mut Arena<'_>,
    ) -> Result<Option<Value<G, A>>, Stop> {
        let mut arena = arena.reborrow();
        let mut filling = Filling::<G, A, VARIANT>::new(job, (Keep::Swept, true), &mut arena);
        let solve = &mut Solve::InRounds(PhantomData);
        filling.fill(job, solve, None)?;
        Ok(filling.goal(job, solve)?)
    }

    #[cfg(feature = "alloc")]
    fn value(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
    ) -> Result<Estimate<Value<G, A>>, Stop> {
        #[cfg(feature = "rayon")]
        if const { threads::can_divide::<G, VARIANT>() }
            && threads::is_worthwhile::<G, A, VARIANT>(job)
        {
            let (mut filling, solve) = cache.begin::<G, A, VARIANT>(job, Keep::Shared)?;
            const_if!(threads::can_divide::<G, VARIANT>() => {
                threads::fill::<G, A, VARIANT>(job, &mut filling.chart)
            })
            .transpose()?;
            return Ok(Estimate { value: filling.goal(job, &solve)?, doubt: None });
        }
        let (mut filling, mut solve) = cache.begin::<G, A, VARIANT>(job, Keep::Swept)?;
        filling.fill(job, &mut solve, None)?;
        let doubt = if let Solve::With(solver) = &solve { solver.delicate } else { None };
        Ok(Estimate { value: filling.goal(job, &solve)?, doubt })
    }

    #[cfg(feature = "alloc")]
    fn visit(
        job: &Job<'_, '_, G, A>,
        cache: &mut Self::Cache,
        nonterminal: NonterminalId,
        visit: Visit<'_, G, A>,
    ) -> Result<(), Stop> {
        let (mut filling, mut solve) = cache.begin::<G, A, VARIANT>(job, Keep::Swept)?;
        // A sweep that gives up starts again, and no item may be visited twice.
        if const { !G::MODEL.class.nonlooping } {
            filling.fill(job, &mut solve, None)?;
            filling.restart(job, &mut solve);
        }
        let mut fault = None;
        let filled = filling.fill(
            job,
            &mut solve,
            Some(&mut |chart, column| {
                chart.each_item::<G>(nonterminal, column, &mut |key, entry| match entry {
                    Entry::Value(value) => visit(key, None, value),
                    Entry::Diverged(found) => {
                        fault = Some(found);
                        Ok(())
                    }
                    Entry::Absent => Ok(()),
                })
            }),
        );
        match (fault, solve) {
            (Some(fault), Solve::With(solver)) => Err(solver.faults.error(G::MODEL, fault).into()),
            _ => Ok(filled?),
        }
    }

    #[cfg(feature = "alloc")]
    fn deduce<'m, const ALL: bool>(
        job: &Job<'_, '_, G, A>,
        cache: &'m mut Self::Cache,
    ) -> Result<Option<Deduced<'m, G, A>>, Stop> {
        let (mut filling, mut solve) = cache.begin::<G, A, VARIANT>(job, Keep::All)?;
        filling.fill(job, &mut solve, None)?;
        let total = filling.goal(job, &solve)?;
        Ok(total.map(|total| {
            Deduced::new(
                total,
                read::Finished::<_, VARIANT>::new::<G>(filling.descending(), filling.chart),
            )
        }))
    }
}

#[cfg(feature = "alloc")]
impl<V: Clone + PartialEq> DenseCache<V> {
    /// Empty tables in the parser's memory, and what solves their cycles.
    #[inline]
    fn begin<'m, G: Planned<VARIANT>, A: crate::weight::Weighing<G, V>, const VARIANT: usize>(
        &'m mut self,
        job: &Job<'_, '_, G, A>,
        keep: Keep,
    ) -> Result<(Filling<'m, G, A, VARIANT>, Solve<'m, V>), Error> {
        let bytes = Filling::<G, A, VARIANT>::size(job, (keep, false));
        job.scene.meter.reserve(bytes)?;
        let filling = Filling::new(job, (keep, false), &mut self.heap.arena(bytes)?);
        if const { G::MODEL.class.nonlooping } {
            return Ok((filling, Solve::InRounds(PhantomData)));
        }
        let solver = self.solver.get_or_insert_default();
        solver.begin();
        Ok((filling, Solve::With(solver)))
    }
}
