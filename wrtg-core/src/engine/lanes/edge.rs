//! The frame of a group of inputs, with one input in each lane.
//!
//! Without guards, a cell of the frame has the same items in all inputs. So the frame above the inner
//! cells, and that on their left, can each go line by line, with a loop over the lanes for each step:
//!
//! ```text
//!   l l t t t t t      l: the left edge, whose lines are rows
//!   l l t t t t t      t: the top edge, whose lines are columns
//!   l l . . . . .
//! ```

use super::grid::{applies, places};
use super::kernel::PlaneValues;
use super::plan::{EachStep, TwoTracks};
use crate::fixpoint::Job;
use crate::grammar::RuleId;
use crate::weight::{Algebra, Stripe, Value, lookup};
use core::array::from_fn;

/// The most cells of a line.
const WIDEST: usize = 2;

/// Whether the frame can go in lanes, and the inner cells end with the goal.
pub(super) const fn has_plain_edges<G: TwoTracks>() -> bool {
    let (plan, mut steps) = (G::PLAN, G::PLAN.steps);
    let mut is_so = plan.trailing[0] + plan.trailing[1] == 0 && !plan.gathers && !plan.has_flags();
    is_so &= plan.reach[0] + plan.reach[1] == 2;
    is_so &= plan.leading[0] <= WIDEST && plan.leading[1] <= WIDEST;
    while let [step, later @ ..] = steps {
        is_so &= step.guard.is_none()
            || (step.before[0].min >= plan.leading[0] && step.before[1].min >= plan.leading[1]);
        steps = later;
    }
    is_so
}

/// A cell of all lanes. The values of a plane that is not present are any.
#[derive(Clone)]
pub(super) struct EdgeCell<S, const N: usize> {
    pub values: [S; N],
    pub present: [bool; N],
}

/// The last two lines of an edge. `TRACK` is the one along which lines follow each other.
pub(super) struct Edge<
    G: TwoTracks,
    A: Algebra<G>,
    const L: usize,
    const N: usize,
    const TRACK: usize,
> {
    lines: [[EdgeCell<PlaneValues<G, A, L>, N>; WIDEST]; 2],
    next: usize,
}

impl<G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize, const TRACK: usize>
    Edge<G, A, L, N, TRACK>
{
    /// An edge before its first line. `filler` is any value.
    #[inline(always)]
    pub fn new(filler: &Value<G, A>) -> Self {
        let cell = || EdgeCell { values: from_fn(|_| Stripe::splat(filler)), present: [false; N] };
        // `array::repeat` would copy each cell several times.
        Self { lines: [[cell(), cell()], [cell(), cell()]], next: 0 }
    }

    /// Computes the next line, and gives its cell beside the inner ones. All `jobs` have that line.
    #[inline(never)]
    pub fn advance(
        &mut self,
        jobs: &[&Job<'_, '_, G, A>; L],
        algebra: &A,
    ) -> &EdgeCell<PlaneValues<G, A, L>, N> {
        self.step(jobs, algebra)
    }

    /// The same, inlined.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(
        &mut self,
        jobs: &[&Job<'_, '_, G, A>; L],
        algebra: &A,
    ) -> &EdgeCell<PlaneValues<G, A, L>, N> {
        let (width, [even, odd]) = (const { G::PLAN.leading[1 - TRACK] }, &mut self.lines);
        // A line of one lane can be in registers, where a copy costs nothing.
        if L == 1 {
            odd.clone_from(even);
        }
        let (last, line) =
            if L == 1 || self.next.is_multiple_of(2) { (odd, even) } else { (even, odd) };
        for at in 0..width {
            let (before, own) = line.split_at_mut(at);
            let (along, beside) = (&last[at], before.last().unwrap_or(&last[at]));
            let [up, left] = if TRACK == 0 { [along, beside] } else { [beside, along] };
            own[0].present = [false; N];
            G::each_step(&mut EdgeSum::<G, A, L, N> {
                jobs,
                algebra,
                cell: if TRACK == 0 { [self.next, at] } else { [at, self.next] },
                neighbours: [&last[at.saturating_sub(1)], up, left],
                own: &mut own[0],
            });
        }
        self.next += 1;
        &line[width - 1]
    }

    /// Lets a lane go on as the lane `model` does.
    pub fn repeat(&mut self, model: usize, lane: usize) {
        for cell in self.lines.as_flattened_mut() {
            cell.values.iter_mut().for_each(|values| values.repeat(model, lane..lane + 1));
        }
    }
}

/// Computes one cell, with the steps unrolled.
struct EdgeSum<'s, 'a, G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize> {
    jobs: &'s [&'s Job<'s, 'a, G, A>; L],
    algebra: &'s A,
    cell: [usize; 2],
    /// The cells on the diagonal, above and on the left, where there are such.
    neighbours: [&'s EdgeCell<PlaneValues<G, A, L>, N>; 3],
    own: &'s mut EdgeCell<PlaneValues<G, A, L>, N>,
}

impl<G: TwoTracks, A: Algebra<G>, const L: usize, const N: usize> EachStep
    for EdgeSum<'_, '_, G, A, L, N>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<const S: usize, const R: usize>(&mut self) {
        let step = const { &G::PLAN.steps[S] };
        let lengths = |job: &Job<'_, '_, G, A>| [job.scene.lengths()[0], job.scene.lengths()[1]];
        let source = match step.back {
            [1, 1] => self.neighbours[0],
            [1, 0] => self.neighbours[1],
            [0, 1] => self.neighbours[2],
            _ => &*self.own,
        };
        if step.guard.is_some()
            || !applies::<G>(S, lengths(self.jobs[0]), self.cell)
            || step.child.is_some_and(|plane| !source.present[plane])
        {
            return;
        }
        let mut terms = source.values[step.child.unwrap_or(0)].clone();
        if const { G::PLAN.steps[S].rule.is_some() } {
            // What reads nothing of its input can run on any one, and so in vectors.
            let is_blind = const {
                let step = &G::PLAN.steps[S];
                step.weight.is_none()
                    && matches!(step.rule, Some(rule) if A::ARMS.reads(G::MODEL, rule).is_nothing())
            };
            for lane in 0..L {
                let (job, child) = (self.jobs[if is_blind { 0 } else { lane }], terms.get(lane));
                let places = places::<G>(S, lengths(job), self.cell);
                let children = lookup(
                    #[inline(always)]
                    |_| &child,
                );
                let site = job.scene.site(&places);
                terms.set(lane, A::apply::<R>(self.algebra, RuleId::new(R), site, &children));
            }
        }
        let (job, sums) =
            (Job { algebra: self.algebra, ..*self.jobs[0] }, &mut self.own.values[step.plane]);
        if core::mem::replace(&mut self.own.present[step.plane], true) {
            for lane in 0..L {
                let (sum, term) = (sums.get(lane), terms.get(lane));
                terms.set(
                    lane,
                    if step.is_leftward { job.plus(term, sum) } else { job.plus(sum, term) },
                );
            }
        }
        *sums = terms;
    }
}
