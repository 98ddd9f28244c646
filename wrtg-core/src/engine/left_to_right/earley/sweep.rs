//! The loop of Earley's algorithm.

use super::super::plan::{AfterDot, DotId, Guard, Plan};
use super::super::reading::{Expectation, Outcome, Reading};
use super::super::tokens::ClassId;
use super::agenda::Agenda;
use super::chart::{CallId, DotStepId, DottedItem, EarleyChart, EntryId, NodeId};
use super::lookahead::{ClassView, Lookahead};
use super::read::EarleyForest;
use crate::Error;
use crate::grammar::ItemId;

/// The steps between two checks of the memory limit and reports of progress.
const STEPS_PER_CHECK: u64 = 16_384;

/// What a run is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in super::super) enum Aim {
    /// Only to say whether there is a derivation.
    Verdict,
    /// To keep the forest.
    Forest,
    /// To find the last position, from this one on, at which anything could stand.
    Expectation(usize),
}

/// The recogniser, in reusable memory.
#[derive(Default)]
pub(in super::super) struct Earley {
    /// After a run for it that has accepted, the forest.
    pub forest: EarleyForest,
    /// After a run for it, the expectation.
    pub expected: Expectation,
    /// The steps that the last run took.
    pub work: u64,
    agenda: Agenda,
    lookahead: Lookahead,
}

impl Earley {
    /// Recognises the input. The position of a rejection is the last at which an item could go on.
    pub fn run(&mut self, reading: &mut Reading<'_>, aim: Aim) -> Result<Outcome, Error> {
        EarleySweep::new(self, reading, aim).run()
    }
}

/// One run.
pub(super) struct EarleySweep<'s, 'r> {
    reading: &'s mut Reading<'r>,
    plan: &'r Plan,
    forest: &'s mut EarleyForest,
    agenda: &'s mut Agenda,
    lookahead: &'s mut Lookahead,
    expected: &'s mut Expectation,
    work: &'s mut u64,
    aim: Aim,
    next_check: u64,
    /// Whether steps and nodes are kept: for the forest, or for guards that need an item's splits.
    keeps_steps: bool,
    /// The position, the class of its token, and what the lookahead says there.
    position: usize,
    class: ClassId,
    view: ClassView,
    /// The last position at which an item has taken a token or entered a region.
    frontier: usize,
}

impl<'s, 'r> EarleySweep<'s, 'r> {
    pub fn new(earley: &'s mut Earley, reading: &'s mut Reading<'r>, aim: Aim) -> Self {
        let (Earley { forest, expected, work, agenda, lookahead }, plan) = (earley, reading.plan);
        forest.chart.clear();
        (*expected, *work) = (Expectation::default(), 0);
        agenda.begin(plan.nonterminals);
        let is_guarded = || plan.productions.iter().any(|found| found.guard != Guard::Absent);
        Self {
            keeps_steps: aim == Aim::Forest || is_guarded(),
            view: lookahead.view(plan, reading.classes, ClassId::END),
            reading,
            plan,
            forest,
            agenda,
            lookahead,
            expected,
            work,
            aim,
            next_check: 0,
            position: 0,
            class: ClassId::END,
            frontier: 0,
        }
    }

    pub fn run(mut self) -> Result<Outcome, Error> {
        for position in 0..=self.reading.length() {
            self.enter(position);
            while let Some(item) = self.agenda.items.pop().or_else(|| self.test_guards()) {
                self.process(item);
                *self.work += 1;
                if *self.work >= self.next_check && !self.check_limits()? {
                    return Ok(Outcome::Undecided);
                }
            }
            let goal = self.forest.chart.calls[0];
            if goal.end == position as u32 {
                self.expect(None);
                if position == self.reading.length() {
                    self.forest.goal = ItemId::new(goal.node.index());
                    return Ok(Outcome::Accepted);
                }
            }
            if self.agenda.scanned.is_empty() && self.agenda.regions.is_empty() {
                break;
            }
        }
        Ok(Outcome::Rejected(self.frontier))
    }

    /// Whether the budget lasts. The memory limit and the watcher end the run with an error.
    fn check_limits(&mut self) -> Result<bool, Error> {
        let allowed = self.reading.budget.at(self.position);
        self.next_check = allowed.min(*self.work + STEPS_PER_CHECK);
        let bytes = self.forest.chart.bytes() + self.lookahead.bytes();
        self.reading.checkpoint(self.position, bytes)?;
        Ok(*self.work <= allowed)
    }

    /// Whether lookahead is off here, so that all that could stand here is found.
    fn is_expecting(&self) -> bool {
        matches!(self.aim, Aim::Expectation(from) if from <= self.position)
    }

    /// Goes to a position, and puts the items that reach it from the left on the agenda.
    fn enter(&mut self, position: usize) {
        self.position = position;
        self.reading.classes.pass(position);
        self.class = self.reading.class(position);
        let class = if self.is_expecting() { ClassId::EVERY } else { self.class };
        self.view = self.lookahead.view(self.plan, self.reading.classes, class);
        self.agenda.enter();
        if position == 0 {
            self.call(self.plan.start.index() as u32);
        }
        while let Some(item) = self.agenda.scanned.pop() {
            if self.allows(item.dot) {
                self.agenda.items.push(item);
            }
        }
        let mut regions = core::mem::take(&mut self.agenda.regions);
        regions.retain(|&(item, start)| {
            self.advance(item, start as u32, position - start);
            position - start < self.reading.lengths(self.plan.dot(item.dot)).max
        });
        self.agenda.regions = regions;
    }

    #[inline]
    fn allows(&self, dot: DotId) -> bool {
        self.lookahead.allows(self.plan, self.reading.classes, self.view, dot)
    }

    #[inline]
    fn process(&mut self, item: DottedItem) {
        match self.plan.dot(item.dot).next {
            AfterDot::Token(terminal) => {
                self.expect(Some(item.dot));
                if !self.is_expecting() || self.reading.classes.has(self.class, terminal) {
                    self.frontier = self.position;
                    self.agenda.scanned.push(DottedItem { dot: item.dot.advanced(), ..item });
                }
            }
            AfterDot::Child(nonterminal) => {
                let (call, chart) = (self.call(nonterminal).index(), &mut self.forest.chart);
                chart.calls[call].waiting = chart.add_entry(item, chart.calls[call].waiting);
                let call = chart.calls[call];
                if call.end == call.start {
                    self.advance(item, call.node.0, 0);
                }
            }
            AfterDot::Region => {
                self.expect(Some(item.dot));
                self.frontier = self.position;
                self.agenda.regions.push((item, self.position));
                self.advance(item, self.position as u32, 0);
            }
            AfterDot::End => match self.plan.production_at(item.dot).guard {
                Guard::Splits => {
                    let chart = &mut self.forest.chart;
                    let start = chart.calls[item.call.index()].start;
                    self.agenda.untested.push((start, chart.add_entry(item, EntryId::NONE)));
                }
                Guard::Ends if !self.is_admitted(item, false) => {}
                _ => self.finish(item),
            },
        }
    }

    /// Notes that the symbol after a dot, or else the end, could stand here.
    #[inline]
    fn expect(&mut self, dot: Option<DotId>) {
        if self.is_expecting() {
            if self.expected.position != self.position {
                self.expected.dots.clear();
                (self.expected.position, self.expected.may_end) = (self.position, false);
            }
            self.expected.dots.extend(dot);
            self.expected.may_end |= dot.is_none();
        }
    }

    /// The call of a nonterminal here. If it is new, its productions are predicted.
    #[inline]
    fn call(&mut self, nonterminal: u32) -> CallId {
        let (chart, start) = (&mut self.forest.chart, self.position as u32);
        let call = &mut self.agenda.calls[nonterminal as usize];
        let last = chart.calls.get(call.index());
        if last.is_none_or(|last| (last.nonterminal, last.start) != (nonterminal, start)) {
            *call = chart.add_call(nonterminal, start);
            for at in self.lookahead.predictions(self.view, nonterminal) {
                let dot = self.lookahead.prediction(at);
                self.agenda.items.push(DottedItem { dot, call: *call, step: DotStepId::NONE });
            }
        }
        *call
    }

    /// Moves an item over a node, or a region with this start, that is `length` long and ends here.
    #[inline]
    fn advance(&mut self, item: DottedItem, over: u32, length: usize) {
        *self.work += 1;
        let dot = item.dot.advanced();
        if !self.reading.lengths(self.plan.dot(item.dot)).contains(length) || !self.allows(dot) {
            return;
        }
        let may_merge = self.plan.dot(dot).may_merge;
        let merged = if may_merge { self.agenda.merger(item.call, dot) } else { None };
        let chart = &mut self.forest.chart;
        if let Some(first) = merged {
            if self.aim == Aim::Forest || self.plan.production_at(dot).guard == Guard::Splits {
                let step = chart.add_step(item.step, over);
                let next = core::mem::replace(&mut chart.steps[first.index()].other, step);
                chart.steps[step.index()].other = next;
            }
            return;
        }
        let step = if self.keeps_steps { chart.add_step(item.step, over) } else { DotStepId::NONE };
        let item = DottedItem { dot, step, ..item };
        self.agenda.items.push(item);
        if may_merge {
            self.agenda.add_merger(item);
        }
    }

    /// Ends an item's call here.
    #[inline]
    fn finish(&mut self, item: DottedItem) {
        let (node, is_new) = self.end(item.call);
        let chart: &mut EarleyChart = &mut self.forest.chart;
        if self.aim == Aim::Forest {
            chart.add_finished(node, item);
        }
        if !is_new {
            return;
        }
        // An empty call may yet get more waiters, so it is no tail call.
        let is_empty = chart.calls[item.call.index()].start == self.position as u32;
        let top = if is_empty { item.call } else { chart.top(self.plan, item.call) };
        if top == item.call {
            return self.wake(top, node);
        }
        let (top_node, is_new) = self.end(top);
        if self.aim == Aim::Forest {
            self.forest.chart.add_shortcut(top_node, node);
            self.plan.fillers.iter().for_each(|&filler| _ = self.call(filler));
        }
        if is_new {
            self.wake(top, top_node);
        }
    }

    /// The node of a call here, and whether it is new.
    #[inline]
    fn end(&mut self, call: CallId) -> (NodeId, bool) {
        let (chart, end) = (&mut self.forest.chart, self.position as u32);
        let is_new = core::mem::replace(&mut chart.calls[call.index()].end, end) != end;
        if is_new && self.keeps_steps {
            chart.add_node(call, end);
        }
        (chart.calls[call.index()].node, is_new)
    }

    /// Advances the items that wait for a call, which has this new node.
    #[inline]
    fn wake(&mut self, call: CallId, node: NodeId) {
        let call = self.forest.chart.calls[call.index()];
        let mut next = call.waiting;
        while let Some(entry) = next.get() {
            let entry = self.forest.chart.entries[entry.index()];
            self.advance(entry.item, node.0, self.position - call.start as usize);
            next = entry.next;
        }
    }

    /// Whether the guard accepts a finished item's first path or, with `try_all`, any path.
    fn is_admitted(&mut self, item: DottedItem, try_all: bool) -> bool {
        let (EarleyForest { chart, paths, .. }, plan) = (&mut *self.forest, self.plan);
        paths.first(plan, chart, item, self.position);
        while !self.reading.tokens.admits(plan.production_at(item.dot).rule(), &paths.places) {
            *self.work += 1;
            if !try_all || !paths.advance(plan, chart, item) {
                return false;
            }
        }
        true
    }

    /// Tests the guards that see splits, until that gives an item to process.
    ///
    /// An item gains paths only from calls that start no earlier than it does. So the latest start
    /// goes first, and an item that was refused gets another test only after one of its own start.
    fn test_guards(&mut self) -> Option<DottedItem> {
        while let Some((start, entry)) = self.agenda.untested.pop() {
            while self.agenda.refused.pop_if(|refused| refused.0 > start).is_some() {}
            let item = self.forest.chart.entries[entry.index()].item;
            if !self.is_admitted(item, true) {
                self.agenda.refused.push((start, entry));
                continue;
            }
            self.agenda.untested.extend(self.agenda.refused.drain(..));
            self.finish(item);
            if !self.agenda.items.is_empty() {
                break;
            }
        }
        self.agenda.items.pop()
    }
}
