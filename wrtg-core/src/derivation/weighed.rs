//! The instances of an item, each with its value.

use crate::Error;
use crate::fixpoint::{Deduction, Instance, Instances, Job, PASS};
use crate::grammar::ItemId;
use crate::language::Grammar;
use crate::weight::{Algebra, Value, Weighing};
use alloc::vec::Vec;

/// The value of an instance whose children have these values.
pub(super) fn weigh_instance<G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    instance: Instance<'_>,
    children: &[Value<G, A>],
) -> Value<G, A> {
    match instance.rule {
        PASS => children[0].clone(),
        rule => job.apply(rule, instance.places, &|child| &children[child]),
    }
}

/// The instances of one item with their values, in reusable memory.
pub(super) struct Weighed<V> {
    pub instances: Instances,
    /// Those that are not zero: the number of each, and its value.
    pub values: Vec<(usize, V)>,
    children: Vec<V>,
}

impl<V> Default for Weighed<V> {
    fn default() -> Self {
        Self { instances: Instances::default(), values: Vec::new(), children: Vec::new() }
    }
}

impl<V> Weighed<V> {
    pub fn load<G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        item: ItemId,
    ) -> Result<(), Error>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        self.instances.clear();
        deduction.instances(job, item, &mut self.instances);
        self.weigh(job, deduction)
    }

    /// The same for one who wants only the first of the best.
    pub fn load_contenders<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
        item: ItemId,
    ) -> Result<(), Error> {
        self.instances.clear();
        deduction.contenders(job, item, &mut self.instances);
        self.weigh(job, deduction)
    }

    fn weigh<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        deduction: &mut dyn Deduction<G, A>,
    ) -> Result<(), Error> {
        self.values.clear();
        for (at, instance) in self.instances.from(0).enumerate() {
            self.children.clear();
            self.children.extend(instance.children.iter().map(|child| deduction.value(job, child)));
            let value = weigh_instance(job, instance, &self.children);
            self.values.extend((!job.is_zero(&value)).then_some((at, value)));
        }
        job.scene.meter.check()
    }

    /// The instances that are not zero, with their values.
    pub fn iter(&self) -> impl Iterator<Item = (Instance<'_>, &V)> + Clone {
        self.values.iter().map(|(at, value)| (self.instances.get(*at), value))
    }
}
