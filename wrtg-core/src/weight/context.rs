//! What an arm runs in: where its terms come from, and where its overflows go.
//!
//! Beside each operator's method, a grammar's algebra trait has a hidden *twin*. That takes a
//! [`Context`], and arguments that may be missing. By default it calls the method. For an arm with
//! terms or checks, `wrtg!` puts the body into the twin, and the method calls that.

use super::{Carrier, Marks, Operands, Weighs};
use crate::language::Site;
use crate::run::Meter;
use core::cell::Cell;
use core::marker::PhantomData;

/// What the twin of an operator is asked to do.
pub trait Context {
    /// Whether it is to evaluate one term, and not its arm.
    const PROBES: bool = false;
    /// The terms that it is given.
    const SUPPLIED: u64 = 0;

    /// Where checked operations leave their marks.
    fn marks(&self) -> &Cell<Marks>;

    /// Where the operation whose result is the arm's answer leaves them.
    #[inline(always)]
    fn last_marks(&self) -> &Cell<Marks> {
        self.marks()
    }

    /// Whether it is to give no answer, so that no code runs on a number that has overflowed.
    #[inline(always)]
    fn stops(&self) -> bool {
        self.marks().get().overflowed()
    }

    /// The bits of a term that is given.
    #[inline(always)]
    fn supplied(&self, _number: usize, _bytes: usize) -> u64 {
        0
    }

    /// Whether this term, which has this width, is the one to evaluate.
    #[inline(always)]
    fn wants(&self, _number: usize, _bytes: usize) -> bool {
        false
    }

    /// Takes the bits of that term.
    #[inline(always)]
    fn keep(&self, _bits: u64) {}
}

/// The context of a call of the operator's own method, which has no way to report an overflow.
pub struct Directly(Cell<Marks>);

impl Default for Directly {
    #[inline(always)]
    fn default() -> Self {
        Self(Cell::new(Marks::NONE))
    }
}

impl Directly {
    /// The twin's answer.
    #[inline(always)]
    pub fn finish<T>(&self, answer: Option<T>) -> T {
        match answer {
            Some(answer) if !self.stops() => answer,
            _ => overflowed(),
        }
    }
}

/// Ends an evaluation that has overflowed and cannot give an error.
#[cold]
pub(super) fn overflowed() -> ! {
    panic!("{}", crate::run::OVERFLOW)
}

impl Context for Directly {
    #[inline(always)]
    fn marks(&self) -> &Cell<Marks> {
        &self.0
    }
}

/// The context in which an engine applies a rule of `G` in the algebra `A` to the operands `O`.
pub struct Applying<'c, G, A, O> {
    operands: &'c O,
    meter: &'c Meter,
    marks: Cell<Marks>,
    last_marks: Cell<Marks>,
    /// A rule that gives no answer hands on the value of a child, so it needs one.
    has_children: bool,
    types: PhantomData<(G, A)>,
}

impl<'c, G: Weighs<A>, A, O: Operands<Carrier<G::Monoid, A>>> Applying<'c, G, A, O> {
    /// The context for one combination of the children's answers.
    #[inline(always)]
    pub fn new(site: Site<'c, '_, G>, operands: &'c O, has_children: bool) -> Self {
        let (meter, marks) = (site.scene.meter, Cell::new(Marks::NONE));
        Self { operands, meter, last_marks: marks.clone(), marks, has_children, types: PhantomData }
    }

    /// Reports an overflow, to the engine if that asks for it and else to the run.
    #[inline(always)]
    pub fn finish(self) {
        if const { G::ARMS.is_checked() } {
            if O::KEEPS_OVERFLOW {
                self.operands.note(self.marks.get());
                self.operands.note_last(self.last_marks.get());
            } else if self.marks.get().overflowed() {
                self.meter.overflow();
            }
        }
    }
}

impl<G: Weighs<A>, A, O: Operands<Carrier<G::Monoid, A>>> Context for Applying<'_, G, A, O> {
    const SUPPLIED: u64 = O::SUPPLIED;

    #[inline(always)]
    fn marks(&self) -> &Cell<Marks> {
        &self.marks
    }

    #[inline(always)]
    fn last_marks(&self) -> &Cell<Marks> {
        if O::KEEPS_LAST { &self.last_marks } else { &self.marks }
    }

    #[inline(always)]
    fn stops(&self) -> bool {
        let may_stop = const { G::ARMS.is_checked() && !O::KEEPS_OVERFLOW };
        may_stop
            && self.has_children
            && (self.marks.get().overflowed() || self.meter.has_overflowed())
    }

    #[inline(always)]
    fn supplied(&self, number: usize, bytes: usize) -> u64 {
        self.operands.term(number, bytes)
    }
}

/// The operands that one algebra of a product gets: its part of each value, and its own terms.
///
/// `A` is the product's first algebra, whose terms the `SECOND` must count past.
pub(super) struct Factor<'o, G, A, O, V, F, const SECOND: bool> {
    whole: &'o O,
    part: F,
    types: PhantomData<(G, A, V)>,
}

impl<'o, G: crate::Grammar, A: super::Algebra<G>, O, V, F, const SECOND: bool>
    Factor<'o, G, A, O, V, F, SECOND>
{
    const BEFORE: usize = if SECOND { A::ARMS.count() } else { 0 };

    #[inline(always)]
    pub fn new<W>(whole: &'o O, part: F) -> Self
    where
        F: Fn(&V) -> &W,
    {
        Self { whole, part, types: PhantomData }
    }
}

impl<G, A, O, V, W, F, const SECOND: bool> Operands<W> for Factor<'_, G, A, O, V, F, SECOND>
where
    G: crate::Grammar,
    A: super::Algebra<G>,
    O: Operands<V>,
    F: Fn(&V) -> &W,
{
    const SUPPLIED: u64 = O::SUPPLIED.unbounded_shr(Self::BEFORE as u32);
    const KEEPS_OVERFLOW: bool = O::KEEPS_OVERFLOW;

    #[inline(always)]
    fn get(&self, child: usize) -> &W {
        (self.part)(self.whole.get(child))
    }

    #[inline(always)]
    fn term(&self, number: usize, bytes: usize) -> u64 {
        self.whole.term(Self::BEFORE + number, bytes)
    }

    #[inline(always)]
    fn note(&self, marks: Marks) {
        self.whole.note(marks);
    }
}
