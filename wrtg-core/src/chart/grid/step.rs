//! The value of one item of the grid, from the cells a step back.

use crate::chart::slots::{PRESENT, Slots};
use crate::fixpoint::Job;
use crate::grammar::program::{EachRule, Rules};
use crate::grammar::{Fill, Model, Sweep};
use crate::language::{Grammar, Scene, rule_at};
use crate::weight::{Algebra, Monoid, Value, lookup};
use core::mem::needs_drop;

/// The spans of a cell in a grid of this `size`.
#[inline(always)]
pub(super) fn spans<G: Grammar>(size: [usize; 2], cell: [usize; 2]) -> [usize; 4] {
    let mirrored = G::MODEL.schedule.mirrored;
    let [a, b] = if mirrored[0] { [size[0] - 1 - cell[0], size[0] - 1] } else { [0, cell[0]] };
    let [c, d] = if mirrored[1] { [size[1] - 1 - cell[1], size[1] - 1] } else { [0, cell[1]] };
    [a, b, c, d]
}

/// Whether the inner cells of a nonterminal have states.
#[inline(always)]
pub(super) const fn is_tracked<V>(fill: Fill) -> bool {
    needs_drop::<V>() || matches!(fill, Fill::Open)
}

/// Whether a nonterminal has no items among the inner cells, or among those of the bands.
pub(super) const fn is_idle(model: &Model, nonterminal: usize, inner: bool) -> bool {
    match model.fill(nonterminal) {
        Fill::Goal => true,
        Fill::Never => inner,
        Fill::Always | Fill::Open => false,
    }
}

/// Whether a rule has no instances there.
const fn is_dead(model: &Model, rule: usize, inner: bool) -> bool {
    match model.sweep(rule) {
        Sweep::Step(_, false) => inner,
        Sweep::Pull => false,
        _ => match model.rules.as_slice()[rule].children.as_slice() {
            [child] => is_idle(model, child.nonterminal, inner),
            _ => false,
        },
    }
}

/// Whether an item has a value.
///
/// # Safety
/// Its slot is written, and `inner` says truly whether the analyses' fill holds for its cell.
#[inline(always)]
pub(super) unsafe fn is_present<V>(slots: Slots<V>, slot: usize, fill: Fill, inner: bool) -> bool {
    match fill {
        Fill::Never if inner => false,
        // Values that own memory stop being computed when it runs out, so they are always tested.
        _ if inner && !is_tracked::<V>(fill) => true,
        // SAFETY: the caller's.
        _ => unsafe { slots.state(slot) == PRESENT },
    }
}

/// Sums the rules of one item. `child` gives the slot of a nonterminal some steps back.
pub(super) struct Step<'k, 's, 'a, G: Grammar, A: Algebra<G>, F, const INNER: bool> {
    pub scene: &'k Scene<'s, 'a, G>,
    pub algebra: &'k A,
    pub slots: Slots<Value<G, A>>,
    pub size: [usize; 2],
    pub cell: [usize; 2],
    pub child: F,
    pub sum: Option<Value<G, A>>,
}

impl<G: Grammar, A: Algebra<G>, F: Fn(usize, [usize; 2]) -> usize, const INNER: bool>
    Step<'_, '_, '_, G, A, F, INNER>
{
    /// The item's value.
    ///
    /// # Safety
    /// The cell is in the grid, and an inner one if `INNER`. The slots that `child` gives for
    /// cells of the grid are written.
    #[inline(always)]
    pub unsafe fn sum<L: Rules>(mut self, nonterminal: usize) -> Option<Value<G, A>> {
        if !(needs_drop::<Value<G, A>>() && self.scene.meter.is_spent()) {
            L::each(G::MODEL, nonterminal, &mut self);
        }
        self.sum
    }
}

impl<G: Grammar, A: Algebra<G>, F: Fn(usize, [usize; 2]) -> usize, const INNER: bool> EachRule
    for Step<'_, '_, '_, G, A, F, INNER>
{
    #[inline(always)]
    fn rule<const R: usize>(&mut self, number: usize) {
        if const { is_dead(G::MODEL, R, INNER) } {
            return;
        }
        let (rule, slots) = (rule_at::<G, R>(self.scene.grammar, number), self.slots);
        let Sweep::Step(back, _) = rule.sweep else { return };
        if !(INNER
            || rule.lengths[0].contains(self.cell[0]) & rule.lengths[1].contains(self.cell[1]))
        {
            return;
        }
        let places = spans::<G>(self.size, self.cell);
        // SAFETY: the rule fits the cell, so this is an instance, and its child is in the grid.
        // The margins are such that the fill holds for the children of inner cells too.
        unsafe {
            let mut slot = 0;
            if let [child] = &*rule.children {
                slot = (self.child)(child.nonterminal, back);
                if !is_present(slots, slot, G::MODEL.nonterminals[child.nonterminal].fill, INNER) {
                    return;
                }
            }
            let site = self.scene.trusted_site(&places);
            if site.admits::<R>(number) {
                let term = A::apply::<R>(
                    self.algebra,
                    number,
                    site,
                    &lookup(
                        #[inline(always)]
                        move |_| slots.value(slot),
                    ),
                );
                self.sum = Some(match self.sum.take() {
                    Some(sum) => A::Monoid::plus(self.algebra, sum, term),
                    None => term,
                });
            }
        }
    }
}

/// Stores the value of an item, with its state unless the analyses know that.
///
/// # Safety
/// The slot is this thread's to write.
#[inline(always)]
pub(super) unsafe fn store<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    slots: Slots<Value<G, A>>,
    slot: usize,
    tracked: bool,
    value: Option<Value<G, A>>,
) {
    // SAFETY: the caller's.
    unsafe {
        match value {
            _ if tracked => slots.put(job, slot, value),
            Some(value) => drop(slots.run(slot, 1)[0].write(value)),
            None => unreachable!("the analyses proved this item derivable"),
        }
    }
}
