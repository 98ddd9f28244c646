//! The engines whose memory is one block of a size that is known beforehand.

use crate::Error;
use crate::chart::{Chart, Grid, Keep, Loops};
use crate::fixpoint::Job;
use crate::grammar::MOST_TRACKS;
use crate::grammar::program::{OnChart, OnGrid};
use crate::language::{Grammar, Text};
use crate::run::Arena;
use crate::weight::{Algebra, Value};
#[cfg(feature = "alloc")]
use {crate::fixpoint::Deduction, alloc::boxed::Box};

type Lengths = [usize; MOST_TRACKS];

pub(super) trait Dense<G: Grammar, A: Algebra<G>> {
    type Tables<'m>
    where
        Value<G, A>: 'm;

    fn tables<'m>(lengths: Lengths, keep: Keep, arena: &mut Arena<'m>) -> Self::Tables<'m>;

    /// The value of the goal.
    fn fill(
        tables: &Self::Tables<'_>,
        job: &Job<'_, '_, G, A>,
        loops: &Loops<'_, Value<G, A>>,
    ) -> Result<Option<Value<G, A>>, Error>;

    #[cfg(feature = "alloc")]
    fn read<'m>(tables: Self::Tables<'m>) -> Result<Box<dyn Deduction<G, A> + 'm>, Error>;

    /// Cuts `arena` for an input.
    #[inline(always)]
    fn carve<'m>(
        input: &G::Input<'_>,
        lengths: Lengths,
        keep: Keep,
        arena: &mut Arena<'m>,
    ) -> (Text<'m>, Self::Tables<'m>) {
        (Text::decode::<G>(input, &lengths, arena), Self::tables(lengths, keep, arena))
    }

    /// The bytes that [`Self::carve`] needs.
    #[inline(always)]
    fn measure(input: &G::Input<'_>, lengths: Lengths, keep: Keep) -> usize {
        let mut arena = Arena::measuring();
        Self::carve(input, lengths, keep, &mut arena);
        arena.size()
    }
}

impl<G: Grammar, A: Algebra<G>> Dense<G, A> for OnChart {
    type Tables<'m>
        = Chart<'m, Value<G, A>>
    where
        Value<G, A>: 'm;

    fn tables<'m>(lengths: Lengths, keep: Keep, arena: &mut Arena<'m>) -> Self::Tables<'m> {
        Chart::new(G::MODEL, lengths, keep == Keep::Strips, arena)
    }

    fn fill(
        chart: &Self::Tables<'_>,
        job: &Job<'_, '_, G, A>,
        loops: &Loops<'_, Value<G, A>>,
    ) -> Result<Option<Value<G, A>>, Error> {
        chart.fill(job, loops)
    }

    #[cfg(feature = "alloc")]
    fn read<'m>(chart: Self::Tables<'m>) -> Result<Box<dyn Deduction<G, A> + 'm>, Error> {
        Ok(Box::new(chart))
    }
}

impl<G: Grammar, A: Algebra<G>> Dense<G, A> for OnGrid {
    type Tables<'m>
        = Grid<'m, Value<G, A>>
    where
        Value<G, A>: 'm;

    #[inline(always)]
    fn tables<'m>(lengths: Lengths, keep: Keep, arena: &mut Arena<'m>) -> Self::Tables<'m> {
        Grid::new::<G>(lengths, keep, arena)
    }

    #[inline(always)]
    fn fill(
        grid: &Self::Tables<'_>,
        job: &Job<'_, '_, G, A>,
        _: &Loops<'_, Value<G, A>>,
    ) -> Result<Option<Value<G, A>>, Error> {
        grid.fill(job)
    }

    #[cfg(feature = "alloc")]
    fn read<'m>(grid: Self::Tables<'m>) -> Result<Box<dyn Deduction<G, A> + 'm>, Error> {
        grid.check_numbers::<G>()?;
        Ok(Box::new(grid))
    }
}
