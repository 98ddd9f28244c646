//! Weighing the items under a goal while they are found.
//!
//! ```text
//! evaluate(item):                                  (a search without recursion)
//!     push the item's instances on `pending`
//!     for each of them, for each child from the left, until one has no derivation:
//!         if the child is new: evaluate(child)
//!     if the item is on no cycle: its value is the sum over its instances
//!     if it is the first of a cycle: hand the instances of all members to the solver
//!     pop its instances
//!
//! slots:    one for each item             [ value 1 | open | unseen | absent | value 0 | … ]
//! values:   one for each derivable item   [ 3.5 | 0.25 | … ]
//! pending:  the instances along the path  [ goal's … | its child's … | the item at work's … ]
//! ```
//!
//! A long path of items with many instances each would fill `pending` with most of the hypergraph.
//! So when it outgrows the slots it is emptied, and an item whose instances are gone is expanded
//! again on the way back. That at most about doubles the expansions, and memory grows with the
//! items only.

use super::results::{Results, Status};
use super::{Entry, Expander, Job, Operand, PackedItemId, Pending, RuleRun, Solver};
use crate::Error;
use crate::const_if::const_if;
use crate::grammar::tarjan::{Component, Searched};
use crate::grammar::{ANY, RuleId};
use crate::grammar::{RuleList, RuleTask};
use crate::language::{Grammar, Scene};
use crate::weight::{Algebra, Value};

/// The items between two reports of progress.
const REPORTED: usize = 4096;

/// The bytes of pending instances that are always allowed, and those for each item.
const LEAST_ROOM: usize = 256 << 10;
const ROOM_FOR_ITEM: usize = 4;

/// The instances of an item on the path. They end where those of the next begin.
pub(super) struct InstanceCursor {
    /// The first of their runs.
    first: u32,
    /// The first that may still have a new child: its run, and its number in that.
    run: u32,
    next: u32,
    /// The number of leaves before theirs.
    leaves: u32,
}

/// One search.
pub(super) struct Evaluator<'e, 'a, G: Grammar + 'a, A: Algebra<G>, S> {
    job: Job<'e, 'a, G, A>,
    solver: &'e mut Solver<Value<G, A>>,
    source: &'e mut S,
    results: &'e mut Results<Value<G, A>>,
    pending: &'e mut Pending,
    /// The number of items on the path, and of those at its start whose instances are gone.
    length: usize,
    forgotten: usize,
    /// The most bytes that the instances of one item have taken.
    widest: usize,
    entered: usize,
    /// The memory of the search itself.
    held: usize,
}

impl<'e, 'a, G: Grammar, A: Algebra<G>, S: Expander<G>> Evaluator<'e, 'a, G, A, S> {
    pub fn new(
        job: &Job<'e, 'a, G, A>,
        solver: &'e mut Solver<Value<G, A>>,
        source: &'e mut S,
        results: &'e mut Results<Value<G, A>>,
        pending: &'e mut Pending,
    ) -> Self {
        pending.runs.clear();
        pending.children.clear();
        pending.places.clear();
        let (length, forgotten, widest, entered, held) = Default::default();
        Self {
            job: *job,
            solver,
            source,
            results,
            pending,
            length,
            forgotten,
            widest,
            entered,
            held,
        }
    }

    /// Pushes the instances of an item.
    #[inline(always)]
    fn expand(&mut self, item: PackedItemId) -> Result<InstanceCursor, Error> {
        let (first, before) = (self.pending.runs.len() as u32, self.pending.bytes());
        let leaves = self.source.leaves().map_or(0, <[_]>::len) as u32;
        let held = self.held + self.results.bytes();
        self.source.expand(&self.job.scene, item, self.pending, held)?;
        self.widest = self.widest.max(self.pending.bytes() - before);
        Ok(InstanceCursor { first, run: first, next: 0, leaves })
    }

    /// Pops the instances from those of a cursor on.
    #[inline]
    fn pop(&mut self, cursor: &InstanceCursor) {
        self.pending.truncate(cursor.first as usize);
        if !self.results.keeps {
            self.source.keep_leaves(cursor.leaves as usize);
        }
    }

    /// Moves the cursor to the next instance that waits for a new child, and gives that child.
    #[inline]
    fn scan(&mut self, cursor: &mut InstanceCursor, low: &mut u32) -> Option<PackedItemId> {
        let Pending { runs, children, places } = &mut *self.pending;
        while let Some(run) = runs.get(cursor.run as usize) {
            for at in cursor.next..run.count {
                for (child, item) in children[run.children(at)].iter_mut().enumerate() {
                    if *item == PackedItemId::UNKNOWN {
                        let places = &places[run.places(at)];
                        *item = self.source.number(self.job.scene.grammar, run, child, places);
                    }
                    match self.results.status(*item) {
                        Status::Value(_) | Status::Diverged(_) => {}
                        Status::Absent => break,
                        Status::Open(depth) => *low = depth.min(*low),
                        Status::Unseen => {
                            cursor.next = at;
                            return Some(*item);
                        }
                    }
                }
            }
            (cursor.run, cursor.next) = (cursor.run + 1, 0);
        }
        None
    }

    /// Weighs an item that is on no cycle.
    #[inline(always)]
    fn sum(&mut self, item: PackedItemId, first: usize) {
        let job = with_leaves(&self.job, self.source);
        let mut sum = Entry::Absent;
        let (pending, results) = (&*self.pending, &*self.results);
        for run in &pending.runs[first..] {
            sum = S::Rules::with(run.rule(), Addition { job: &job, pending, results, run, sum });
        }
        job.scene.meter.exchange(0, Job::<G, A>::bytes(&sum));
        self.results.finish(item, sum);
    }

    /// Weighs the members of a cyclic component. Those of the first are the last on `pending`, from
    /// `first` on; the instances of the others were popped, and are found again.
    #[inline(never)]
    fn solve(
        &mut self,
        component: &Component<'_, PackedItemId>,
        first: usize,
    ) -> Result<(), Error> {
        for &member in &component.members[1..] {
            let mut cursor = self.expand(member)?;
            // This numbers the children. None is new, unless the user's code answers differently now.
            while self.scan(&mut cursor, &mut 0).is_some() {
                cursor.next += 1;
            }
        }
        let (job, results) = (with_leaves(&self.job, self.source), &mut *self.results);
        let operand = |item: PackedItemId| match results.status(item) {
            Status::Open(depth) if depth >= component.depth => {
                Operand::Member((depth - component.depth) as usize)
            }
            _ => Operand::Known(results.entry(item).cloned()),
        };
        self.solver.start(component.members.len());
        self.pending.each(first, |run, children, places| {
            if let Operand::Member(head) = operand(run.head) {
                let children = children.iter().map(|&child| operand(child));
                self.solver.add(head, run.rule(), places, children);
            }
        });
        self.solver.solve(&job)?;
        for (at, member) in component.members.iter().enumerate() {
            let entry = self.solver.take(at);
            job.scene.meter.exchange(0, Job::<G, A>::bytes(&entry));
            results.finish(*member, entry);
        }
        Ok(())
    }

    /// Stores the instances of a finished component that take part in derivations.
    #[inline(never)]
    fn keep(&mut self, members: &[PackedItemId], first: usize) {
        let results = &mut *self.results;
        results.components.resize(results.len(), members[0]);
        members.iter().for_each(|member| results.components[member.index()] = members[0]);
        self.pending.each(first, |run, children, places| {
            if children.iter().all(|&child| results.entry(child).value().is_some()) {
                let children = children.iter().map(|child| child.unpack());
                results.graph.push(run.head.unpack(), run.rule(), children, places);
            }
        });
    }
}

/// Adding the instances of a run to a sum.
struct Addition<'r, 'a, G: Grammar + 'a, A: Algebra<G>> {
    job: &'r Job<'r, 'a, G, A>,
    pending: &'r Pending,
    results: &'r Results<Value<G, A>>,
    run: &'r RuleRun,
    sum: Entry<Value<G, A>>,
}

impl<G: Grammar, A: Algebra<G>> RuleTask for Addition<'_, '_, G, A> {
    type Output = Entry<Value<G, A>>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run<const R: usize>(self, rule: RuleId) -> Self::Output {
        let Self { job, pending, results, run, mut sum } = self;
        let (mut children, mut places) =
            (&pending.children[run.children..], &pending.places[run.places..]);
        let (arity, width) = match R {
            ANY => (run.children(0).len(), run.places(0).len()),
            _ => (G::MODEL.rules[rule].children.len(), G::MODEL.rules[rule].places()),
        };
        for _ in 0..run.count {
            let own = &children[..arity];
            let child = |at: usize| results.entry(own[at]);
            sum = job.add(sum, job.weigh_rule::<R>(rule, &places[..width], arity, child));
            (children, places) = (&children[arity..], &places[width..]);
        }
        sum
    }
}

/// The job that sees the leaves of `source`.
#[inline(always)]
fn with_leaves<'s, 'a, G: Grammar, A: Algebra<G>>(
    job: &Job<'s, 'a, G, A>,
    source: &'s impl Expander<G>,
) -> Job<'s, 'a, G, A> {
    let leaves = source.leaves().unwrap_or(job.scene.leaves);
    Job { scene: Scene { leaves, ..job.scene }, ..*job }
}

impl<G: Grammar, A: Algebra<G>, S: Expander<G>> Searched for Evaluator<'_, '_, G, A, S> {
    type Node = PackedItemId;
    type Cursor = InstanceCursor;
    type Error = Error;

    #[inline]
    fn enter(
        &mut self,
        item: PackedItemId,
        depth: u32,
        held: usize,
    ) -> Result<InstanceCursor, Error> {
        if self.entered.is_multiple_of(REPORTED) {
            self.job.settings.report(self.entered + 1, None)?;
        }
        self.entered += 1;
        self.held = held;
        self.results.open(item, depth);
        if self.pending.bytes() > LEAST_ROOM + ROOM_FOR_ITEM * self.results.len() + 4 * self.widest
        {
            self.pop(&InstanceCursor { first: 0, run: 0, next: 0, leaves: 0 });
            self.forgotten = self.length;
        }
        self.length += 1;
        self.expand(item)
    }

    #[inline]
    fn advance(
        &mut self,
        item: PackedItemId,
        cursor: &mut InstanceCursor,
        low: &mut u32,
    ) -> Result<Option<PackedItemId>, Error> {
        if self.length == self.forgotten {
            self.forgotten -= 1;
            *cursor = self.expand(item)?;
        }
        Ok(self.scan(cursor, low))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave(
        &mut self,
        cursor: InstanceCursor,
        finished: Option<Component<'_, PackedItemId>>,
    ) -> Result<(), Error> {
        if let Some(component) = finished {
            let first = cursor.first as usize;
            // The solver is not even compiled for a grammar that has no use for it.
            if component.is_cyclic
                && let Some(solved) =
                    const_if!(!G::MODEL.class.nonlooping => self.solve(&component, first))
            {
                solved?;
            } else {
                self.sum(component.members[0], first);
            }
            if self.results.keeps {
                self.keep(component.members, first);
            }
        }
        self.pop(&cursor);
        self.length -= 1;
        self.job.scene.meter.check()
    }
}
