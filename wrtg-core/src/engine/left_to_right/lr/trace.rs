//! The log of a shift-reduce parse, and how to read a derivation from it.

use super::super::plan::{AfterDot, FlatProduction, Plan, ProductionId};
use alloc::vec::Vec;

/// A production, and the position at which it ended. One that [repeats](Production::repeats) was
/// applied to each token since the reduction before.
#[derive(Clone, Copy)]
pub(in super::super) struct Reduction {
    pub production: ProductionId,
    pub end: u32,
}

/// A derivation in postorder.
#[derive(Default)]
pub(in super::super) struct Trace {
    pub reductions: Vec<Reduction>,
}

impl Trace {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.reductions[..])
    }
}

/// Finds the places of a trace's instances, one after another, in reusable memory.
#[derive(Default)]
pub(in super::super) struct Replay {
    /// Where each subtree starts that has no parent yet.
    starts: Vec<usize>,
    places: Vec<usize>,
    /// Where the last reduction ended.
    end: usize,
}

/// A reduction as instances of its rule.
pub(in super::super) struct Reduced<'s> {
    pub production: &'s FlatProduction,
    /// The places of the last instance.
    pub places: &'s mut [usize],
    /// The number of instances. Each ends one token before the next, and is that one's child.
    pub times: usize,
}

impl Replay {
    /// Starts on a trace.
    pub fn begin(&mut self) {
        self.starts.clear();
        self.places.resize(self.places.len().max(2), 0);
    }

    /// Calls `visit` with each instance of a trace and its places, until that gives `None`.
    #[inline(always)]
    pub fn each(
        &mut self,
        plan: &Plan,
        trace: &Trace,
        mut visit: impl FnMut(&FlatProduction, &[usize]) -> Option<()>,
    ) -> Option<()> {
        self.begin();
        for &reduction in &trace.reductions {
            let Reduced { production, places, times } = self.step(plan, reduction);
            for end in places[1] + 1 - times..places[1] + 1 {
                places[1] = end;
                visit(production, places)?;
            }
        }
        Some(())
    }

    /// Reads the next reduction.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step<'s>(&'s mut self, plan: &'s Plan, reduction: Reduction) -> Reduced<'s> {
        let production = &plan.productions[reduction.production.index()];
        let (end, first_child) =
            (reduction.end as usize, self.starts.len() - production.children as usize);
        let start = self.starts.get(first_child).unwrap_or(&end) - production.lead as usize;
        if production.splits > 0 {
            self.find_splits(plan, production, end);
        }
        self.starts.truncate(first_child);
        self.starts.push(start);
        self.places[..2].copy_from_slice(&[start, end]);
        let before = core::mem::replace(&mut self.end, end);
        let times = if production.repeats { end - before } else { 1 };
        Reduced { production, places: &mut self.places[..2 + production.splits as usize], times }
    }

    /// Walks the production from its `end` to its start.
    fn find_splits(&mut self, plan: &Plan, production: &FlatProduction, end: usize) {
        let mut place = 2 + production.splits as usize;
        self.places.resize(self.places.len().max(place), 0);
        let (mut position, mut child) = (end, self.starts.len());
        for dot in plan.symbols(production).iter().rev() {
            if let AfterDot::Child(_) = dot.next {
                child -= 1;
                position = self.starts[child];
            } else {
                position -= 1;
            }
            if dot.is_split {
                place -= 1;
                self.places[place] = position;
            }
        }
    }
}
