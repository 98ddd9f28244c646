//! One inner cell in one lane: the body of both vector loops.
//!
//! It reads all operands first, and has no way out, so that the compiler can turn each `if` into a
//! choice between two vectors. An operator still runs only on an instance.

use super::grid::{places, spans};
use super::hoist::{HoistingOf, MOST_IN_A_STEP, TableUse, each_use, width};
use super::plan::{EachStep, Presence, TwoTracks};
use crate::grammar::{RuleId, Term};
use crate::language::{LaneTokens, Scene, Site};
use crate::weight::{Algebra, Marks, Monoid, Operands, Value};
use core::cell::Cell;
use core::marker::PhantomData;

/// Where a loop keeps what a lane reads.
pub(super) trait Surroundings<V> {
    /// The child of the step `S`, which lies in another cell, and whether it is there.
    fn child<const S: usize>(&self) -> (V, bool);

    /// The lane's entry in a table of this width.
    fn entry(&self, axis: usize, table: usize, width: usize) -> u64;
}

/// The values of a cell. One that is absent is a copy of some other, which no operator sees.
pub(super) struct Computed<V, const N: usize> {
    pub values: [V; N],
    pub present: [bool; N],
    pub marks: Marks,
}

/// A cell of a lane.
pub(super) struct LaneCell<'s, 'a, G: TwoTracks + 'a> {
    pub scene: Scene<'s, 'a, G>,
    pub lengths: [usize; 2],
    pub cell: [usize; 2],
}

/// Computes a cell. `down` and `across` give the token so many before the cell's own on their
/// track, and `filler` is any value.
#[inline(always)]
pub(super) fn compute<'a, G: TwoTracks, A: Algebra<G>, const N: usize, const AXES: usize>(
    LaneCell { scene, lengths, cell }: LaneCell<'_, 'a, G>,
    algebra: &A,
    filler: &Value<G, A>,
    surroundings: &impl Surroundings<Value<G, A>>,
    down: impl Fn(usize) -> G::Down<'a>,
    across: impl Fn(usize) -> G::Across<'a>,
) -> Computed<Value<G, A>, N> {
    let (window, mirrored) = const { (G::PLAN.window, G::PLAN.mirrored) };
    let tokens = G::tokens(
        #[inline(always)]
        |at| down(if mirrored[0] { at } else { window[0] - 1 - at }),
        #[inline(always)]
        |at| across(if mirrored[1] { at } else { window[1] - 1 - at }),
    );
    let ((input, chars), spans) = (G::as_input(&tokens), spans(G::PLAN, lengths, cell));
    let starts = [
        if mirrored[0] { spans[0] } else { spans[1].wrapping_sub(window[0]) },
        if mirrored[1] { spans[2] } else { spans[3].wrapping_sub(window[1]) },
    ];
    let Scene { grammar, text, meter, .. } = scene;
    let mut sum = LaneSum::<G, A, _, N, AXES> {
        scene: &Scene { grammar, input: G::shorten(scene.input), text, leaves: &[], meter },
        window: &LaneTokens { input: &input, chars, starts },
        algebra,
        surroundings,
        lengths,
        cell,
        entries: [0; MOST_IN_A_STEP],
        computed: Computed {
            values: core::array::repeat(filler.clone()),
            present: [false; N],
            marks: Marks::NONE,
        },
        last_marks: [Marks::NONE; N],
    };
    G::each_step(&mut sum);
    if const { selects::<G, A>() } {
        for plane in 0..N {
            sum.computed.marks = sum.computed.marks.join(sum.last_marks[plane]);
        }
    }
    sum.computed
}

/// Whether the marks of each arm's last operation go through ⊕.
const fn selects<G: TwoTracks, A: Algebra<G>>() -> bool {
    A::ARMS.is_checked() && A::Monoid::KEEPS_GREATEST.is_some()
}

/// How many operators a step applies.
const fn operators<G: TwoTracks>(step: usize) -> usize {
    let Some(rule) = G::PLAN.steps[step].rule else { return 0 };
    let (mut count, mut terms) = (0, G::MODEL.rules.as_slice()[rule.index()].terms.as_slice());
    while let [term, later @ ..] = terms {
        (count, terms) = (count + matches!(term, Term::Operator(..)) as usize, later);
    }
    count
}

struct LaneSum<'s, 'a, G: TwoTracks, A: Algebra<G>, X, const N: usize, const AXES: usize> {
    scene: &'s Scene<'s, 'a, G>,
    window: &'s LaneTokens<'s, 'a, G>,
    algebra: &'s A,
    surroundings: &'s X,
    lengths: [usize; 2],
    cell: [usize; 2],
    /// What the current step reads from tables.
    entries: [u64; MOST_IN_A_STEP],
    computed: Computed<Value<G, A>, N>,
    /// For each plane, the marks of the operation that gave its value, where those go through ⊕.
    last_marks: [Marks; N],
}

impl<G: TwoTracks, A: Algebra<G>, X: Surroundings<Value<G, A>>, const N: usize, const AXES: usize>
    LaneSum<'_, '_, G, A, X, N, AXES>
{
    #[inline(always)]
    fn read<const S: usize, const R: usize, const NTH: usize>(&mut self) {
        if let Some(hoisted) = const { HoistingOf::<G, A, AXES>::MADE.nth(S, NTH) } {
            let width = width::<G, A, R>(self.algebra, hoisted);
            self.entries[NTH] = self.surroundings.entry(hoisted.axis, hoisted.table, width);
        }
    }
}

impl<G: TwoTracks, A: Algebra<G>, X: Surroundings<Value<G, A>>, const N: usize, const AXES: usize>
    EachStep for LaneSum<'_, '_, G, A, X, N, AXES>
{
    #[inline(always)]
    fn step<const S: usize, const R: usize>(&mut self) {
        if const { !G::PLAN.steps[S].is_inner } {
            return;
        }
        let step = const { &G::PLAN.steps[S] };
        let (child, is_present) = match (step.child, step.back) {
            (None, _) => (self.computed.values[step.plane].clone(), true),
            (Some(plane), [0, 0]) => {
                (self.computed.values[plane].clone(), self.computed.present[plane])
            }
            (Some(_), _) => self.surroundings.child::<S>(),
        };
        let is_sure = const {
            match G::PLAN.steps[S].child {
                Some(child) => matches!(G::PLAN.planes[child].presence, Presence::Always),
                None => true,
            }
        };
        each_use!(self.read::<S, R>() in HoistingOf::<G, A, AXES>::MADE);
        if const { G::PLAN.steps[S].guard.is_some() } || !is_sure {
            crate::run::simd::keep_reads_above(self.algebra);
        }
        if !(is_sure || is_present) {
            return;
        }
        let mut last = Marks::NONE;
        let term = if const { G::PLAN.steps[S].rule.is_none() } {
            child
        } else {
            let places = places::<G>(S, self.lengths, self.cell);
            let window = if step.is_windowed { Some(self.window) } else { None };
            let site = Site { window, ..self.scene.site(&places) };
            let holds = if const {
                matches!(
                    HoistingOf::<G, A, AXES>::MADE.nth(S, 0),
                    Some(TableUse { term: None, .. })
                )
            } {
                self.entries[0] != 0
            } else {
                site.admits::<R>(RuleId::new(R))
            };
            if !holds {
                return;
            }
            let (entries, marks) = (self.entries, Cell::new(self.computed.marks));
            let operands = Supplied::<G, A, S, AXES> {
                child,
                entries,
                marks,
                last: Cell::new(last),
                grammar: PhantomData,
            };
            let term = A::apply::<R>(self.algebra, RuleId::new(R), site, &operands);
            (self.computed.marks, last) = (operands.marks.get(), operands.last.get());
            term
        };
        let Computed { values, present, .. } = &mut self.computed;
        if const { selects::<G, A>() } {
            let is_greatest = const { matches!(A::Monoid::KEEPS_GREATEST, Some(true)) };
            if let (Some(child), [0, 0], 0) = (step.child, step.back, const { operators::<G>(S) }) {
                last = self.last_marks[child].take_winning(is_greatest);
            }
            let own = &mut self.last_marks[step.plane];
            *own = if present[step.plane] { own.select(last, is_greatest) } else { last };
        }
        let sum = values[step.plane].clone();
        values[step.plane] = match (present[step.plane], step.is_leftward) {
            (false, _) => term,
            (true, true) => A::Monoid::plus(self.algebra, term, sum),
            (true, false) => A::Monoid::plus(self.algebra, sum, term),
        };
        present[step.plane] = true;
    }
}

/// The child of the step `S`, and its entries in the tables.
struct Supplied<G: TwoTracks, A: Algebra<G>, const S: usize, const AXES: usize> {
    child: Value<G, A>,
    entries: [u64; MOST_IN_A_STEP],
    marks: Cell<Marks>,
    last: Cell<Marks>,
    grammar: PhantomData<G>,
}

impl<G: TwoTracks, A: Algebra<G>, const S: usize, const AXES: usize> Operands<Value<G, A>>
    for Supplied<G, A, S, AXES>
{
    const SUPPLIED: u64 = HoistingOf::<G, A, AXES>::MADE.terms(S);
    const KEEPS_OVERFLOW: bool = true;
    const KEEPS_LAST: bool = selects::<G, A>() && operators::<G>(S) == 1;

    #[inline(always)]
    fn get(&self, _: usize) -> &Value<G, A> {
        &self.child
    }

    #[inline(always)]
    fn term(&self, number: usize, _: usize) -> u64 {
        self.entries[usize::from(const { &HoistingOf::<G, A, AXES>::MADE.positions(S) }[number])]
    }

    #[inline(always)]
    fn note(&self, marks: Marks) {
        self.marks.set(self.marks.get().join(marks));
    }

    #[inline(always)]
    fn note_last(&self, marks: Marks) {
        self.last.set(marks);
    }
}
