//! Evaluating the items of one cell from their instances.

use super::Loops;
use super::slots::{ABSENT, PRESENT};
use super::tables::{Chart, Places};
use crate::fixpoint::{Entry, Job};
use crate::grammar::program::{ANY, EachNonterminal, EachRule, Rules};
use crate::grammar::{Rule, Sweep};
use crate::language::Grammar;
use crate::language::splits::{Odometer, fits, range};
use crate::language::{nonterminal_at, rule_at};
use crate::weight::{Algebra, Value, lookup};

/// A strip of the chart at work.
pub(super) struct Worker<'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    pub chart: &'w Chart<'m, Value<G, A>>,
    pub job: &'w Job<'s, 'a, G, A>,
    pub strip: usize,
}

impl<G: Grammar, A: Algebra<G>> Clone for Worker<'_, '_, '_, '_, G, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Grammar, A: Algebra<G>> Copy for Worker<'_, '_, '_, '_, G, A> {}

impl<'w, G: Grammar, A: Algebra<G>> Worker<'w, '_, '_, '_, G, A> {
    /// The slot of a child of the instance at `places`.
    #[inline(always)]
    pub fn child(self, rule: &Rule, child: usize, places: &[usize]) -> usize {
        let child = &rule.children[child];
        self.chart.child_slot::<G>(child.nonterminal, &child.cuts, places)
    }

    /// The entry of an instance of an item that the chart holds.
    #[inline(always)]
    pub fn weigh<const R: usize>(self, number: usize, places: &[usize]) -> Entry<Value<G, A>> {
        let (rule, slots) =
            (rule_at::<G, R>(self.job.scene.grammar, number), self.chart.store.slots);
        // SAFETY: `places` are an instance of the rule, so its children have slots. They lie
        // within its spans, where no other thread writes, and this one writes only later.
        unsafe {
            let mut whole = true;
            for child in 0..rule.children.len() {
                let state = slots.state(self.child(rule, child, places));
                if state == ABSENT {
                    return Entry::Absent;
                }
                whole &= state == PRESENT;
            }
            let site = self.job.scene.trusted_site(places);
            if !site.admits::<R>(number) {
                return Entry::Absent;
            }
            if const { G::MODEL.class.looping } && !whole {
                return self.weigh_diverged(number, places);
            }
            Entry::Value(A::apply::<R>(
                self.job.algebra,
                number,
                site,
                &lookup(
                    #[inline(always)]
                    move |child| slots.value(self.child(rule, child, places)),
                ),
            ))
        }
    }

    #[cold]
    fn weigh_diverged(self, number: usize, places: &[usize]) -> Entry<Value<G, A>> {
        let rule = &G::MODEL.rules[number];
        let child = |child| self.entry(self.child(rule, child, places));
        self.job.weigh(number, places, rule.children.len(), child)
    }

    /// What a slot within the spans at work holds.
    pub fn entry(self, slot: usize) -> Entry<&'w Value<G, A>> {
        // SAFETY: as in `weigh`.
        unsafe { self.chart.store.slots.entry(slot) }
    }

    /// Visits the instances of a rule of one split or none on the spans in `places`. If `pulled`,
    /// it leaves out those that the sweep pushes.
    #[inline(always)]
    fn each_simple(rule: &Rule, mut places: Places, pulled: bool, mut visit: impl FnMut(&[usize])) {
        let base = 2 * G::MODEL.tracks;
        let [mut at, end] = rule.splits.first().map_or([0, 1], |split| range(split, &places));
        let push = if let Sweep::Push(push) = rule.sweep { pulled.then_some(push) } else { None };
        while at < end {
            places[base] = at;
            // No push covers a child that reaches the item's own row or column.
            if push.is_none_or(|push| (at == places[0] && push.gaps[1] == 0) || at == places[1]) {
                visit(&places);
            }
            at = match push {
                Some(_) if rule.splits[0].before.min > 0 => break,
                Some(_) => (at + 1).max(end - 1),
                None => at + 1,
            };
        }
    }

    /// The same for any rule. Calls must not nest.
    pub fn each_instance(
        self,
        rule: &Rule,
        spans: &Places,
        pulled: bool,
        visit: &mut dyn FnMut(&[usize]),
    ) {
        if !fits(rule, spans) {
            return;
        }
        if rule.splits.len() <= 1 {
            return Self::each_simple(rule, *spans, pulled, |places| {
                visit(&places[..rule.places()])
            });
        }
        // SAFETY: the room is this strip's, and calls do not nest.
        let places = &mut (unsafe { self.chart.spare(self.strip) })[..rule.places()];
        places[..2 * G::MODEL.tracks].copy_from_slice(&spans[..2 * G::MODEL.tracks]);
        let mut odometer = Odometer::new();
        while odometer.advance(rule, places, range) {
            visit(places);
        }
    }
}

/// Sums the instances of an item that are not pushed.
struct Pull<'c, 'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    worker: Worker<'w, 'm, 's, 'a, G, A>,
    spans: &'c Places,
    sum: Entry<Value<G, A>>,
}

impl<G: Grammar, A: Algebra<G>> EachRule for Pull<'_, '_, '_, '_, '_, G, A> {
    #[inline(always)]
    fn rule<const R: usize>(&mut self, number: usize) {
        let (worker, spans) = (self.worker, self.spans);
        let rule = rule_at::<G, R>(worker.job.scene.grammar, number);
        if const { R == ANY || G::MODEL.rules.as_slice()[R].splits.as_slice().len() > 1 } {
            let mut sum = core::mem::take(&mut self.sum);
            worker.each_instance(rule, &{ *spans }, true, &mut |places| {
                worker.job.add_to(&mut sum, worker.weigh::<R>(number, places));
            });
            self.sum = sum;
        } else if fits(rule, spans) {
            Worker::<G, A>::each_simple(
                rule,
                *spans,
                true,
                #[inline(always)]
                |places| {
                    worker.job.add_to(&mut self.sum, worker.weigh::<R>(number, places));
                },
            );
        }
    }
}

/// Evaluates the items of a cell, whose pushes have all arrived.
pub(super) struct Cell<'c, 'l, 'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    pub worker: Worker<'w, 'm, 's, 'a, G, A>,
    pub spans: Places,
    pub loops: &'c Loops<'l, Value<G, A>>,
}

impl<G: Grammar, A: Algebra<G>> EachNonterminal for Cell<'_, '_, '_, '_, '_, '_, G, A> {
    #[inline(always)]
    fn nonterminal<const N: usize, L: Rules>(&mut self, at: usize) {
        let Self { worker, spans, loops } = *self;
        let (job, slots) = (worker.job, worker.chart.store.slots);
        let nonterminal = nonterminal_at::<G, N>(job.scene.grammar, at);
        let in_loop = const { G::MODEL.class.looping } && nonterminal.loops > 0;
        if in_loop && G::MODEL.order[nonterminal.group] == at {
            loops.open(worker, nonterminal, &{ spans });
        }
        if worker.chart.holds::<G>(nonterminal, &spans) && !job.is_spent() {
            let slot = worker.chart.slot::<G>(at, &spans);
            let is_pushed =
                const { G::MODEL.schedule.streams > 0 } && nonterminal.shapes[0].is_triangle();
            // SAFETY: the chart holds the item, which is this strip's to write.
            let sum = if is_pushed { unsafe { slots.take(job, slot) } } else { Entry::Absent };
            let mut pull = Pull { worker, spans: &spans, sum };
            L::each(G::MODEL, at, &mut pull);
            if in_loop {
                loops.add(job, at, pull.sum);
            } else {
                // SAFETY: as above.
                unsafe { slots.put(job, slot, pull.sum) };
            }
        }
        if in_loop && G::MODEL.order[nonterminal.group + nonterminal.loops - 1] == at {
            loops.close(worker, nonterminal, &{ spans });
        }
    }
}
