//! What generated code calls to find the indices and the lanes that a rule applies to.

use super::layout::Row;
use super::sweep::Abandoned;
use super::window::Window;
use crate::fixpoint::Job;
use crate::grammar::{Interval, RuleId};
use crate::language::Grammar;
use crate::weight::Algebra;

/// Whether a child with the same spans as its parent is finished before it. Each entry is an index
/// of the child, that of the parent, and whether it goes downwards. If all are equal, `is_earlier`
/// decides.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn check_order<const N: usize>(
    indices: [(i64, i64, bool); N],
    is_earlier: bool,
) -> Result<(), Abandoned> {
    for (at, &(child, parent, is_descending)) in indices.iter().enumerate() {
        if child != parent {
            return if (child > parent) == is_descending {
                Ok(())
            } else {
                Err(Abandoned::Against(at))
            };
        }
    }
    if is_earlier { Ok(()) } else { Err(Abandoned::Cycle) }
}

/// The indices that a pick of the rule `R` takes from a narrower range than the child's.
#[inline(always)]
pub fn within<G: Grammar, A: Algebra<G>, const R: usize>(
    job: &Job<'_, '_, G, A>,
    pick: usize,
    places: &[usize],
    declared: Interval,
) -> Window {
    if declared.is_empty() {
        return Window::EMPTY;
    }
    Window::of_indices(declared.meet(job.scene.grammar.within::<R>(
        RuleId::new(R),
        pick,
        job.scene.site(places),
    )))
}

/// The index that a pick of the rule `R` computes. It may be any number, so it is fit only for
/// comparing, and for looking up.
#[inline(always)]
pub fn pick<G: Grammar, A: Algebra<G>, const R: usize>(
    job: &Job<'_, '_, G, A>,
    pick: usize,
    places: &[usize],
) -> i64 {
    job.scene.grammar.pick::<R>(RuleId::new(R), pick, job.scene.site(places)) as i64
}

/// An index less `origin`. One that is far outside every range stays so, but small enough to add to.
#[inline(always)]
pub fn distance(index: i64, origin: i64) -> i64 {
    index.wrapping_sub(origin).clamp(-1 << 61, 1 << 61)
}

/// A key with one more digit: an index, which lies in `range`.
#[inline(always)]
pub fn digit(key: i64, range: Interval, index: i64) -> i64 {
    let window = Window::of_indices(range);
    key.wrapping_mul(window.len() as i64).wrapping_add(index - window.first)
}

/// The lanes in which a comparison with a bound `holds`. Those are the greatest if the bound
/// `is_lower`, and else the least.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn bounded(lanes: Window, is_lower: bool, holds: impl Fn(i64) -> bool) -> Window {
    let lane = |count: i64| if is_lower { lanes.first + count } else { lanes.last - count };
    // The number of lanes that fail lies between these two. It is most often small.
    let (mut least, mut most, mut probe) = (0, lanes.len() as i64, 0);
    while least < most {
        match holds(lane(probe)) {
            true => most = probe,
            false => least = probe + 1,
        }
        probe = (2 * least - 1).max(least).min((least + most) / 2);
    }
    match is_lower {
        true => Window::new(lanes.first + least, lanes.last),
        false => Window::new(lanes.first, lanes.last - least),
    }
}

/// Some numbers without those at either end that do not fit.
#[inline(always)]
pub fn trimmed(mut numbers: Window, fits: impl Fn(i64) -> bool) -> Window {
    while !numbers.is_empty() && !fits(numbers.first) {
        numbers.first += 1;
    }
    while !numbers.is_empty() && !fits(numbers.last) {
        numbers.last -= 1;
    }
    numbers
}

/// The first of some lanes in which something holds.
#[inline(always)]
pub fn first_lane(lanes: Window, holds: impl Fn(i64) -> bool) -> Option<i64> {
    let mut lane = lanes.first;
    while lane <= lanes.last {
        if holds(lane) {
            return Some(lane);
        }
        lane += 1;
    }
    None
}

/// Notes in which of some lanes of a row something holds.
#[inline(always)]
pub fn fill_mask(mask: &mut [u8], row: Row, lanes: Window, holds: impl Fn(i64) -> bool) {
    let bytes = &mut mask[(lanes.first - row.first) as usize..][..lanes.len()];
    for (at, byte) in bytes.iter_mut().enumerate() {
        *byte = u8::from(holds(lanes.first + at as i64));
    }
}

/// What [`fill_mask`] has noted of a lane.
#[inline(always)]
pub fn is_in_mask(mask: &[u8], row: Row, lane: i64) -> bool {
    mask[(lane - row.first) as usize] != 0
}

/// When a loop next looks whether its rows are steady. Each failure doubles the wait.
pub struct Patience {
    next: i64,
    wait: i64,
}

impl Patience {
    /// That of a loop which may first look at `first`.
    #[inline(always)]
    pub fn new(first: i64) -> Self {
        Self { next: first, wait: 1 }
    }

    /// Whether it should look now. That counts as a failure.
    #[inline(always)]
    pub fn is_due(&mut self, now: i64) -> bool {
        let is_due = now >= self.next;
        if is_due {
            (self.next, self.wait) = (now + self.wait, (2 * self.wait).min(1 << 10));
        }
        is_due
    }

    /// Notes that the rows have been steady for so many `turns`. A few do not pay for the look.
    #[inline(always)]
    pub fn reward(&mut self, turns: i64) {
        if turns > 16 {
            self.wait = 1;
        }
    }
}
