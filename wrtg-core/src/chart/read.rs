//! Reading derivations off a finished chart.

use super::Chart;
use super::cell::Worker;
use crate::fixpoint::{Deduction, Instances, Job};
use crate::grammar::program::ANY;
use crate::language::Grammar;
use crate::weight::{Algebra, Value};

impl<G: Grammar, A: Algebra<G>> Deduction<G, A> for Chart<'_, Value<G, A>> {
    fn goal(&self) -> usize {
        Chart::goal::<G>(self).expect("the goal has a value")
    }

    fn value(&mut self, job: &Job<'_, '_, G, A>, item: usize) -> Value<G, A> {
        Worker { chart: self, job, strip: 0 }
            .entry(item)
            .cloned()
            .value()
            .expect("the item has a value")
    }

    fn instances(&mut self, job: &Job<'_, '_, G, A>, item: usize, out: &mut Instances) {
        let worker = Worker { chart: self, job, strip: 0 };
        let (nonterminal, spans) = self.item::<G>(item);
        for &number in G::MODEL.nonterminals[nonterminal].rules.iter() {
            let rule = &G::MODEL.rules[number];
            worker.each_instance(rule, &spans, false, &mut |places| {
                let children =
                    (0..rule.children.len()).map(|child| worker.child(rule, child, places));
                if children.clone().rev().all(|child| worker.entry(child).value().is_some())
                    && job.scene.site(places).admits::<ANY>(number)
                    && job.scene.meter.fits(out.bytes())
                {
                    out.push(item, number, children, places);
                }
            });
        }
    }

    fn may_cycle(&self, _: &Job<'_, '_, G, A>, item: usize, child: usize) -> bool {
        let key = |item: usize| {
            let (nonterminal, spans) = self.item::<G>(item);
            let nonterminal = &G::MODEL.nonterminals[nonterminal];
            (nonterminal.loops > 0).then_some((nonterminal.group, spans))
        };
        G::MODEL.class.looping && key(item).is_some_and(|cell| key(child) == Some(cell))
    }
}
