//! A finished parse from which derivations are read.

use crate::fixpoint::{Deduction, Job};
use crate::language::{Grammar, OwnedText, Scene};
use crate::run::{Meter, Settings};
use crate::weight::{Algebra, Value};
use alloc::{boxed::Box, sync::Arc, vec::Vec};

/// A grammar and an input, with all that a derivation needs once its parser has moved on.
pub(crate) struct ParsedInput<'a, G: Grammar> {
    pub grammar: &'a G,
    pub input: G::Input<'a>,
    pub text: OwnedText,
    pub leaves: Vec<G::Leaf>,
    pub objects: Vec<G::Object>,
}

impl<G: Grammar> ParsedInput<'_, G> {
    pub fn scene<'s>(&'s self, meter: &'s Meter) -> Scene<'s, 's, G> {
        let (input, text) = (G::shorten(&self.input), self.text.get());
        Scene { grammar: self.grammar, input, text, leaves: &self.leaves, meter }
    }

    /// The scene for work that has no memory limit.
    pub fn unlimited(&self) -> Scene<'_, '_, G> {
        static UNLIMITED: Meter = Meter::new(usize::MAX);
        self.scene(&UNLIMITED)
    }
}

pub(crate) struct Session<'r, 'a, G: Grammar, A: Algebra<G>> {
    pub subject: Arc<ParsedInput<'a, G>>,
    pub algebra: &'r A,
    pub settings: Settings<'r>,
    pub meter: Meter,
    pub deduction: Box<dyn Deduction<G, A> + 'r>,
    /// The value of the goal.
    pub total: Value<G, A>,
}

impl<'r, G: Grammar, A: Algebra<G>> Session<'r, '_, G, A> {
    pub fn parts(&mut self) -> (Job<'_, '_, G, A>, &mut (dyn Deduction<G, A> + 'r)) {
        let job = Job {
            scene: self.subject.scene(&self.meter),
            algebra: self.algebra,
            settings: &self.settings,
        };
        (job, &mut *self.deduction)
    }
}
