//! Evaluating the items of one cell from their instances.

use super::Loops;
use super::push::{OPEN, PUSH, Pusher};
use super::slots::{ABSENT, PRESENT, Tally};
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn child(self, rule: &Rule, child: usize, places: &[usize]) -> usize {
        let child = &rule.children[child];
        self.chart.child_slot::<G>(child.nonterminal, &child.cuts, places)
    }

    /// Adds an instance of an item that the chart holds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add<const R: usize>(
        self,
        number: usize,
        places: &[usize],
        tally: &mut Tally<Value<G, A>>,
    ) {
        let (job, slots) = (self.job, self.chart.store.slots);
        let rule = rule_at::<G, R>(job.scene.grammar, number);
        // SAFETY: `places` are an instance of the rule, so its children have slots. They lie
        // within its spans, where no other thread writes, and this one writes only later.
        unsafe {
            // The slots of the first two children are found once.
            let (mut whole, mut known) = (true, [0; 2]);
            for child in 0..rule.children.len() {
                let slot = self.child(rule, child, places);
                known.get_mut(child).into_iter().for_each(|known| *known = slot);
                if slots.state(slot) == ABSENT {
                    return;
                }
                whole &= slots.state(slot) == PRESENT;
            }
            let site = job.scene.trusted_site(places);
            if !site.admits::<R>(number) {
                return;
            } else if const { G::MODEL.class.looping } && !whole {
                return tally.add_entry(job, self.weigh_diverged(number, places));
            }
            let children = lookup(
                #[cfg_attr(not(debug_assertions), inline(always))]
                move |child: usize| {
                    slots.value(if child < 2 {
                        known[child]
                    } else {
                        self.child(rule, child, places)
                    })
                },
            );
            tally.add(job, A::apply::<R>(job.algebra, number, site, &children));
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
        // SAFETY: as in `add`.
        unsafe { self.chart.store.slots.entry(slot) }
    }

    /// Visits the instances of a rule of one split or none on the spans in `places`. If `pulled`,
    /// it leaves out those that the sweep pushes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_simple(rule: &Rule, mut places: Places, pulled: bool, mut visit: impl FnMut(&[usize])) {
        let base = 2 * G::MODEL.tracks;
        let [mut at, end] = rule.splits.first().map_or([0, 1], |split| range(split, &places));
        let push = if let Sweep::Push(push) = rule.sweep { pulled.then_some(push) } else { None };
        while at < end && !push.is_some_and(|push| push.early) {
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
    sum: &'c mut Tally<Value<G, A>>,
}

impl<G: Grammar, A: Algebra<G>> EachRule for Pull<'_, '_, '_, '_, '_, G, A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rule<const R: usize>(&mut self, number: usize) {
        let (worker, spans) = (self.worker, self.spans);
        let rule = rule_at::<G, R>(worker.job.scene.grammar, number);
        if const { R == ANY || G::MODEL.rules.as_slice()[R].splits.as_slice().len() > 1 } {
            let mut sum = core::mem::replace(self.sum, Tally::EMPTY);
            worker.each_instance(rule, &{ *spans }, true, &mut |places| {
                worker.add::<R>(number, places, &mut sum);
            });
            *self.sum = sum;
        } else if fits(rule, spans) {
            Worker::<G, A>::each_simple(
                rule,
                *spans,
                true,
                #[cfg_attr(not(debug_assertions), inline(always))]
                |places| {
                    worker.add::<R>(number, places, self.sum);
                },
            );
        }
    }
}

/// Finishes the early nonterminals in some rows of a column.
pub(super) struct Column<'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    pub worker: Worker<'w, 'm, 's, 'a, G, A>,
    pub column: usize,
    pub rows: [usize; 2],
}

impl<G: Grammar, A: Algebra<G>> EachNonterminal for Column<'_, '_, '_, '_, G, A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nonterminal<const N: usize, L: Rules>(&mut self, at: usize) {
        if const { N != ANY && !G::MODEL.nonterminals.as_slice()[N].early } {
            return;
        }
        let Self { worker, column, rows: [row, below] } = *self;
        let (job, chart) = (worker.job, worker.chart);
        let nonterminal = nonterminal_at::<G, N>(job.scene.grammar, at);
        if !nonterminal.early {
            return;
        }
        let shape = &nonterminal.shapes[0];
        let (first, end) =
            (row.max(shape.before.min), below.min((column + 1).saturating_sub(shape.length.min)));
        let (origin, is_held) = (
            chart.slot_of::<G>(at, [[0, column]]),
            shape.after.contains(chart.lengths[0] - column),
        );
        for start in first..if is_held { end } else { 0 } {
            let (mut spans, mut sum) = (Places::default(), Tally::EMPTY);
            [spans[0], spans[1]] = chart.mirror::<G>(0, [start, column]);
            if !job.is_spent() {
                L::each(G::MODEL, at, &mut Pull { worker, spans: &spans, sum: &mut sum });
            }
            // SAFETY: the chart holds the item, which is this strip's to write.
            unsafe { chart.store.slots.store(job, origin + start, &mut sum) };
        }
        L::each(G::MODEL, at, &mut Pusher::<G, A, OPEN> { worker, column, row, starts: 0..0 });
        L::each(
            G::MODEL,
            at,
            &mut Pusher::<G, A, PUSH> { worker, column, row, starts: row..column + 1 },
        );
    }
}

/// Evaluates the items of a cell that are not early, and whose pushes have all arrived.
pub(super) struct Cell<'c, 'l, 'w, 'm, 's, 'a, G: Grammar, A: Algebra<G>> {
    pub worker: Worker<'w, 'm, 's, 'a, G, A>,
    pub spans: Places,
    pub loops: &'c Loops<'l, Value<G, A>>,
}

impl<G: Grammar, A: Algebra<G>> EachNonterminal for Cell<'_, '_, '_, '_, '_, '_, G, A> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn nonterminal<const N: usize, L: Rules>(&mut self, at: usize) {
        if const { N != ANY && G::MODEL.nonterminals.as_slice()[N].early } {
            return;
        }
        let Self { worker, spans, loops } = *self;
        let (job, slots) = (worker.job, worker.chart.store.slots);
        let nonterminal = nonterminal_at::<G, N>(job.scene.grammar, at);
        if nonterminal.early {
            return;
        }
        let in_loop = const { G::MODEL.class.looping } && nonterminal.loops > 0;
        if in_loop && G::MODEL.order[nonterminal.group] == at {
            loops.open(worker, nonterminal, &{ spans });
        }
        if worker.chart.holds::<G>(nonterminal, &spans) && !job.is_spent() {
            let slot = worker.chart.slot::<G>(at, &spans);
            let is_pushed =
                const { G::MODEL.schedule.streams > 0 } && nonterminal.shapes[0].is_triangle();
            // SAFETY: the chart holds the item, which is this strip's to write.
            let mut sum = if is_pushed { unsafe { slots.load(job, slot) } } else { Tally::EMPTY };
            L::each(G::MODEL, at, &mut Pull { worker, spans: &spans, sum: &mut sum });
            if in_loop {
                loops.add(job, at, sum.entry());
            } else {
                // SAFETY: as above.
                unsafe { slots.store(job, slot, &mut sum) };
            }
        }
        if in_loop && G::MODEL.order[nonterminal.group + nonterminal.loops - 1] == at {
            loops.close(worker, nonterminal, &{ spans });
        }
    }
}
