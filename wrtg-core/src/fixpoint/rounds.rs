//! Cycles in lent memory: plain rounds over a group of items, which allocate nothing.
//!
//! ```text
//! repeat until nothing changes:
//!     for each member: its value = the sum of its instances
//! ```

use super::rounding::{Account, Ledger, MemberInstance};
use super::{Entry, Job};
use crate::language::Grammar;
use crate::weight::{Algebra, Cycles, Monoid, Value};
use crate::{Divergence, Error};

/// The faults that rounds tell apart, as [`Entry::Diverged`] holds them.
const UNSETTLED: u8 = 0;
const IMPROVING: u8 = 1;

/// Items that may need each other, numbered from 0, where their engine keeps them.
pub(crate) trait Group<V> {
    /// The number of members.
    fn members(&self) -> usize;

    /// What a member holds now. At first that is nothing.
    fn entry(&self, member: usize) -> Entry<&V>;

    /// Replaces what a member holds.
    fn store(&mut self, member: usize, entry: Entry<V>);

    /// Visits all instances of a member that are admitted, whether or not their children have values.
    fn each_step(&self, member: usize, visit: &mut dyn FnMut(&MemberInstance<'_, V>));
}

/// Gives each member of `group` its value, or marks it diverged. The algebra must hold no real sum.
/// `accounts` is scratch memory, of the length that [`super::accounts`] gives.
pub(crate) fn solve_in_rounds<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    group: &mut dyn Group<Value<G, A>>,
    accounts: &mut [Account],
) {
    accounts.fill(Account::default());
    let mut rounds = Rounds { job, ledger: Ledger::new(job, accounts), has_gains: false };
    // Under costs a best derivation repeats no item, so a later change is an endless one.
    let (limit, fault) = match A::Monoid::CYCLES {
        Cycles::Costs => (group.members(), IMPROVING),
        _ => (group.members().max(job.settings.round_limit), UNSETTLED),
    };
    let mut is_settled = (0..limit).any(|_| !rounds.round(group, None));
    if const { A::Monoid::COSTS > 0 } && rounds.has_gains && rounds.mark_gains(group) {
        is_settled = false;
        // The marks reach their users before those are blamed for not settling.
        (0..group.members()).any(|_| !rounds.round(group, None));
    }
    // An item that still changes has diverged. That stays, and reaches only its users.
    while !is_settled {
        is_settled = !rounds.round(group, Some(fault));
    }
}

/// The error of a goal that [`solve_in_rounds`] has left with this fault.
pub(crate) fn fault_of_rounds<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    fault: u8,
) -> Error {
    let cause = match fault {
        IMPROVING => Divergence::Improving,
        _ => Divergence::RoundLimit { rounds: job.settings.round_limit },
    };
    Error::Diverged { cycle: job.scene.grammar.model().cycle.clone(), cause }
}

struct Rounds<'l, 'a, G: Grammar, A: Algebra<G>> {
    job: &'l Job<'l, 'a, G, A>,
    ledger: Ledger<'l, 'a, G, A>,
    /// Whether a step has had a negative cost.
    has_gains: bool,
}

impl<G: Grammar, A: Algebra<G>> Rounds<'_, '_, G, A> {
    /// Sums up each member again, and says whether one has changed. With a `fault`, one that
    /// changes gets that instead.
    fn round(&mut self, group: &mut dyn Group<Value<G, A>>, fault: Option<u8>) -> bool {
        let mut has_changed = false;
        for member in 0..group.members() {
            let old = match group.entry(member) {
                Entry::Diverged(_) => continue,
                old => old.value(),
            };
            let mut sum = Entry::Absent;
            group.each_step(member, &mut |step| {
                let (term, gains) = self.ledger.weigh(step, old);
                self.has_gains |= gains;
                sum = self.ledger.add(member, core::mem::take(&mut sum), term);
            });
            let is_same = match (old, &mut sum) {
                (Some(old), Entry::Value(new)) => self.job.has_converged(old, new),
                (None, Entry::Absent) => true,
                _ => false,
            };
            if !is_same {
                has_changed = true;
                let is_marked = matches!(sum, Entry::Diverged(_));
                group.store(member, fault.filter(|_| !is_marked).map_or(sum, Entry::Diverged));
            }
        }
        has_changed && !self.job.is_spent()
    }

    /// Marks a member of each cycle that gains on every turn, and says whether there is one.
    fn mark_gains(&mut self, group: &mut dyn Group<Value<G, A>>) -> bool {
        let (members, mut is_found) = (group.members(), false);
        for which in 0..A::Monoid::COSTS {
            (0..members)
                .for_each(|member| self.ledger.start_potentials(member, group.entry(member)));
            // Without such a cycle, no potential falls after as many rounds as there are members.
            for round in 0..=members {
                let mut has_fallen = false;
                for member in 0..members {
                    let Entry::Value(value) = group.entry(member) else { continue };
                    let mut falls = false;
                    group.each_step(member, &mut |step| {
                        falls |= self.ledger.lower(step, value, which).is_some();
                    });
                    has_fallen |= falls;
                    if falls && round == members {
                        group.store(member, Entry::Diverged(IMPROVING));
                        is_found = true;
                    }
                }
                if !has_fallen {
                    break;
                }
            }
        }
        is_found
    }
}
