//! The ways in which a finished item covers its span. Each is an instance of its rule.

use super::super::plan::{AfterDot, Plan};
use super::chart::{DotStepId, DottedItem, EarleyChart, NodeId};
use alloc::vec::Vec;

/// Goes through the paths of one item, like an odometer, in reusable memory.
#[derive(Default)]
pub(super) struct Paths {
    /// The places of the instance at hand, and the nodes of its children.
    pub places: Vec<usize>,
    pub children: Vec<usize>,
    /// Its steps, from the last to the first.
    steps: Vec<DotStepId>,
}

impl Paths {
    /// Goes to the first path of an item that ends at `end`.
    #[inline]
    pub fn first(&mut self, plan: &Plan, chart: &EarleyChart, item: DottedItem, end: usize) {
        let production = plan.production_at(item.dot);
        self.places.clear();
        self.places.extend([chart.calls[item.call.index()].start as usize, end]);
        self.places.resize(2 + production.splits as usize, 0);
        self.children.resize(production.children as usize, 0);
        self.steps.clear();
        self.descend(plan, chart, item, item.step);
    }

    /// Goes to the item's next path, if there is one.
    #[inline]
    pub fn advance(&mut self, plan: &Plan, chart: &EarleyChart, item: DottedItem) -> bool {
        while let Some(step) = self.steps.pop() {
            if let Some(other) = chart.steps[step.index()].other.get() {
                self.descend(plan, chart, item, other);
                return true;
            }
        }
        false
    }

    /// Completes the path with `step` and the first way to it, and reads off the instance.
    fn descend(&mut self, plan: &Plan, chart: &EarleyChart, item: DottedItem, step: DotStepId) {
        let before = |step: &DotStepId| chart.steps[step.index()].before.get();
        self.steps.extend(core::iter::successors(step.get(), before));
        let (mut position, mut step) = (self.places[1], 0);
        let (mut place, mut child) = (self.places.len(), self.children.len());
        for dot in plan.symbols(plan.production_at(item.dot)).iter().rev() {
            if let AfterDot::Token(_) = dot.next {
                position -= 1;
            } else {
                let over = chart.steps[self.steps[step].index()].over;
                step += 1;
                position = over as usize;
                if let AfterDot::Child(_) = dot.next {
                    child -= 1;
                    self.children[child] = over as usize;
                    position = chart.start(NodeId(over));
                }
            }
            if dot.is_split {
                place -= 1;
                self.places[place] = position;
            }
        }
    }
}
