//! Solving a system of items that may depend on each other, component by component.

use super::faults::Faults;
use super::newton::Newton;
use super::rounding::{Account, accounts};
use super::{Entry, Instances, Job};
use crate::grammar::components::{Adjacency, Components, is_cyclic, reset};
use crate::grammar::{Model, NonterminalId, RuleId};
use crate::language::Grammar;
use crate::weight::{Cycles, Monoid, Weighing};
use crate::{Divergence, Error};
use alloc::{collections::VecDeque, vec::Vec};

/// A system, and reusable memory to solve it.
///
/// The caller [starts](Self::start) it with the members, [sets](Self::set) what they have from
/// outside any cycle, [adds](Self::add) the other instances, solves, and [takes](Self::take) the
/// results. A child that is known is kept as an entry that heads no instance.
pub(crate) struct Solver<V> {
    pub entries: Vec<Entry<V>>,
    pub instances: Instances<usize>,
    pub faults: Faults,
    /// A nonterminal on a cycle whose sum may have amplified rounding.
    pub delicate: Option<NonterminalId>,
    /// When choosing: each instance that improved its head, in order.
    pub(super) log: Option<Vec<usize>>,
    /// The instances that each item takes part in, and the live ones that it heads.
    pub(super) uses: Adjacency,
    pub(super) heads: Adjacency,
    pub(super) components: Components,
    /// For each instance, how many children it still waits for; [`DEAD`] if for ever.
    pub(super) waiting: Vec<usize>,
    pub(super) states: Vec<SolverState>,
    pub(super) queue: VecDeque<usize>,
    pub(super) heap: Vec<(V, usize)>,
    needs: Adjacency,
    /// What each member of a component has from outside it.
    pub(super) bases: Vec<Entry<V>>,
    pub(super) newton: Newton,
    pub(super) accounts: Vec<Account>,
    /// Whether a step in the component at work has had a negative cost.
    pub(super) has_gains: bool,
}

/// A child of an instance in a system.
pub(crate) enum Operand<V> {
    /// The member that has this number.
    Member(usize),
    /// An item from outside.
    Known(Entry<V>),
}

pub(super) const DEAD: usize = usize::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct SolverState {
    /// Whether it is derivable, and later whether it is in the queue.
    pub marked: bool,
    pub settled: bool,
    pub changes: usize,
    /// A child in its component: the one that changed it last.
    pub cause: usize,
    /// Its place in its component, or the mark of a search.
    pub scratch: usize,
}

/// Why a component has no value, and an item from which the causes lead to the cycle.
pub(super) type Failure = (Divergence, usize);

impl<V> Default for Solver<V> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            instances: Instances::default(),
            faults: Faults::default(),
            delicate: None,
            log: None,
            uses: Adjacency::default(),
            heads: Adjacency::default(),
            components: Components::default(),
            waiting: Vec::new(),
            states: Vec::new(),
            queue: VecDeque::new(),
            heap: Vec::new(),
            needs: Adjacency::default(),
            bases: Vec::new(),
            newton: Newton::default(),
            accounts: Vec::new(),
            has_gains: false,
        }
    }
}

impl<V: Clone + PartialEq> Solver<V> {
    /// Forgets the last parse.
    pub fn begin(&mut self) {
        self.faults.clear();
        self.delicate = None;
    }

    /// Starts a system of this many items, of which nothing is known.
    pub fn start(&mut self, items: usize) {
        reset(&mut self.entries, items, Entry::Absent);
        self.instances.clear();
    }

    /// Gives a member what it has by the instances that are not added. None of those may have gone
    /// round a cycle.
    pub fn set(&mut self, member: usize, entry: Entry<V>) {
        self.entries[member] = entry;
    }

    /// Adds a member of which nothing is known, and gives its number.
    pub fn join(&mut self) -> usize {
        self.entries.push(Entry::Absent);
        self.entries.len() - 1
    }

    /// Adds an instance that builds the member `head`.
    #[inline]
    pub fn add(
        &mut self,
        head: usize,
        rule: RuleId,
        places: &[usize],
        children: impl IntoIterator<Item = Operand<V>>,
    ) {
        let children = children.into_iter().map(|child| match child {
            Operand::Member(member) => member,
            Operand::Known(entry) => {
                self.entries.push(entry);
                self.entries.len() - 1
            }
        });
        self.instances.push(head, rule, children, places);
    }

    /// Takes the result of a member.
    pub fn take(&mut self, member: usize) -> Entry<V> {
        core::mem::take(&mut self.entries[member])
    }

    /// Solves the system under a selective algebra, and gives the instances that improved their
    /// heads, in order. Each builds on the last improvement of its children before it.
    pub fn choose<G, A>(&mut self, job: &Job<'_, '_, G, A>) -> Result<Vec<usize>, Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        self.log = Some(Vec::new());
        let solved = self.solve(job);
        let log = self.log.take();
        solved.map(|()| log.unwrap_or_default())
    }

    /// Gives each entry its value, or marks it diverged.
    pub fn solve<G, A>(&mut self, job: &Job<'_, '_, G, A>) -> Result<(), Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let per_item = 128 + 3 * size_of::<V>() + A::Monoid::COSTS * size_of::<Account>();
        job.allow(2 * self.instances.bytes() + self.entries.len() * per_item)?;
        reset(&mut self.accounts, accounts::<A, A::Monoid>(self.entries.len()), Account::default());
        self.find_components(job);
        let selects =
            self.log.is_some() || matches!(A::Monoid::CYCLES, Cycles::Superior | Cycles::Costs);
        let order = core::mem::take(&mut self.components.order);
        let mut rest = &order[..];
        while let Some(&first) = rest.first() {
            let size = rest.iter().take_while(|&&item| self.is_beside(item, first)).count();
            let members = rest.split_off(..size).unwrap_or_default();
            let mut fault = None;
            for &item in members {
                for at in 0..self.heads.get(item).len() {
                    let at = self.heads.get(item)[at];
                    fault = fault.or(self.begin_instance(job, at, selects));
                }
                if let Entry::Diverged(found) = self.entries[item] {
                    fault = Some(found);
                }
            }
            if fault.is_none() && is_cyclic(&self.needs, members) {
                let solved = match A::Monoid::CYCLES {
                    _ if selects => self.relax(job, members),
                    Cycles::Open => Err((Divergence::NotClosed, first)),
                    _ => self.iterate(job, members),
                };
                let mut solved = self.judge(job, members, solved);
                if !selects {
                    solved = solved.and_then(|()| self.add_up(job, members));
                }
                if let Err(failure) = solved {
                    fault = Some(self.blame(job.scene.grammar.model(), members, failure));
                }
            }
            if let Some(fault) = fault {
                members.iter().for_each(|&item| self.entries[item] = Entry::Diverged(fault));
            }
        }
        self.components.order = order;
        job.scene.meter.check()
    }

    /// Finds the instances whose children are all derivable, and the components that they form.
    fn find_components<G, A>(&mut self, job: &Job<'_, '_, G, A>)
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        reset(&mut self.states, self.entries.len(), SolverState::default());
        self.queue.clear();
        self.waiting.clear();
        for instance in self.instances.from(0) {
            let vanishes = A::vanishes(job.algebra, instance.rule, job.scene.site(instance.places));
            self.waiting.push(if vanishes { DEAD } else { instance.children.len() });
            self.queue.extend((!vanishes && instance.children.is_empty()).then_some(instance.head));
        }
        for (item, entry) in self.entries.iter_mut().enumerate() {
            if matches!(entry, Entry::Value(value) if job.is_zero(value)) {
                *entry = Entry::Absent;
            }
            self.queue.extend((!entry.is_absent()).then_some(item));
        }
        let Self { instances, uses, heads, needs, waiting, states, queue, .. } = self;
        link(instances, [uses, heads, needs], waiting, states, queue);
        self.components.find(&self.needs);
    }

    pub(super) fn is_beside(&self, item: usize, other: usize) -> bool {
        self.components.of[item] == self.components.of[other]
    }

    /// Counts the children of an instance within its component, and adds it to its head if there
    /// is none. Gives the fault of a child from outside.
    fn begin_instance<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        at: usize,
        selects: bool,
    ) -> Option<u8>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let instance = self.instances.get(at);
        let head = instance.head;
        for child in instance.children.iter() {
            if self.is_beside(child, head) {
                self.waiting[at] += 1;
                self.states[head].cause = child;
            } else if let Entry::Diverged(fault) = self.entries[child] {
                return Some(fault);
            }
        }
        if self.waiting[at] == 0 {
            self.waiting[at] = DEAD;
            if selects {
                self.improve(job, at);
            } else {
                let term = self.weigh(job, at);
                job.add_to(&mut self.entries[head], term);
            }
        }
        None
    }

    pub(super) fn weigh<G, A>(&self, job: &Job<'_, '_, G, A>, at: usize) -> Entry<V>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        let instance = self.instances.get(at);
        let child = |child: usize| self.entries[instance.children.at(child)].as_ref();
        job.weigh(instance.rule, instance.places, instance.children.len(), child)
    }

    /// The head of the `nth` instance that `item` takes part in, if that is on a cycle with it.
    pub(super) fn user(&self, item: usize, nth: usize) -> Option<(usize, usize)> {
        let at = self.uses.get(item)[nth];
        let head = self.instances.get(at).head;
        (self.waiting[at] != DEAD && self.is_beside(head, item)).then_some((at, head))
    }

    pub(super) fn enqueue(&mut self, item: usize) {
        if !core::mem::replace(&mut self.states[item].marked, true) {
            self.queue.push_back(item);
        }
    }

    /// Records a fault with the cycle that the causes lead to.
    fn blame(&mut self, model: &Model, members: &[usize], failure: Failure) -> u8 {
        let mut faults = core::mem::take(&mut self.faults);
        let (cause, nonterminal) =
            (|item: usize| self.states[item].cause, |item| self.nonterminal(model, item));
        let fault = faults.add_reached(failure, members.len(), &cause, &nonterminal);
        self.faults = faults;
        fault
    }

    /// The nonterminal of an item on a cycle.
    pub(super) fn nonterminal(&self, model: &Model, item: usize) -> NonterminalId {
        model.rules[self.instances.get(self.heads.get(item)[0]).rule].lhs
    }
}

/// Follows the items in the queue to all that they derive. Then it leaves 0 in `waiting` for each
/// instance whose children are derivable and [`DEAD`] for the others, and fills the three lists of
/// a [`Solver`]. It is no method, so that it is not compiled again for each algebra.
fn link(
    all: &Instances<usize>,
    [uses, heads, needs]: [&mut Adjacency; 3],
    waiting: &mut [usize],
    states: &mut [SolverState],
    queue: &mut VecDeque<usize>,
) {
    let (items, instances) = (states.len(), all.from(0).enumerate());
    uses.fill(items, instances.clone().flat_map(|(at, i)| i.children.iter().map(move |c| (c, at))));
    while let Some(item) = queue.pop_back() {
        if core::mem::replace(&mut states[item].marked, true) {
            continue;
        }
        for &at in uses.get(item) {
            if waiting[at] != DEAD {
                waiting[at] -= 1;
                queue.extend((waiting[at] == 0).then(|| all.get(at).head));
            }
        }
    }
    waiting.iter_mut().filter(|count| **count > 0).for_each(|count| *count = DEAD);
    states.iter_mut().for_each(|state| state.marked = false);
    let live = instances.filter(|instance| waiting[instance.0] == 0);
    heads.fill(items, live.clone().map(|(at, instance)| (instance.head, at)));
    needs.fill(items, live.flat_map(|(_, i)| i.children.iter().map(move |c| (i.head, c))));
}
