//! The loops that add one instance to each item of a row. They are written to be vectorised.
//!
//! ```text
//! lanes        3 4 5 6 7 8 9
//! child 0      a a a a a a a      one row of each child that moves with the lane
//! child 1      . b b b b b .
//! sums         s s s s s s s      s = s ⊕ operator(a, b), where the guard holds
//!              | ^^^^^^^^^ |
//!              |  all are  └ tested: the states are a mask
//!              └ present
//! ```
//!
//! These are maps, never reductions, so each instruction set adds in the same order. Nothing in
//! them checks a bound, since a loop that can be left early is not vectorised.

use super::mode::{Mode, has_full_loop, is_long_integer, once, taken};
use super::runs::Flags;
use super::slots::{ABSENT, PRESENT, RowRef, RowSums, is_small};
use super::steady::AlikeRows;
use crate::engine::dense::share::share;
use crate::engine::dense::window::Window;
use crate::fixpoint::Job;
use crate::language::{Grammar, Scene};
use crate::run::InstructionSet;
use crate::run::simd::Simd;
use crate::weight::{Algebra, Monoid};
use core::convert::identity;
use core::mem::{MaybeUninit, needs_drop};

/// Some lanes, with the `N` children in each. Each array has one element for each lane.
pub struct VectorStep<'t, V, const N: usize> {
    first: i64,
    values: [*const MaybeUninit<V>; N],
    /// The children's states, and where the part of the guard holds that was tested for the row.
    flags: Flags<'t, N>,
    /// Lanes in which all children are known to be present.
    whole: Window,
    /// Whether those are all lanes, and the sums are present too if there can be any.
    is_full: bool,
}

/// The lanes of a map, cut where the children stop or start being all present.
pub struct Steps<'t, V, const N: usize> {
    /// Those that are left. All lines and the mask have them.
    lanes: Window,
    whole: Window,
    full: Window,
    /// Each has passed through [`RowRef::moving`].
    lines: [RowRef<'t, V>; N],
    mask: Option<(&'t [u8], i64)>,
}

impl<'t, V, const N: usize> Steps<'t, V, N> {
    /// Cuts those of `lanes` that all rows have into steps, for a loop that only reads them. The last
    /// row is that of the heads. `mask` comes with its first lane.
    #[inline(always)]
    pub fn backwards<M: Mode>(
        lanes: Window,
        lines: [RowRef<'t, V>; N],
        mask: Option<(&'t [u8], i64)>,
    ) -> Self {
        Self::new::<M>(true, (Window::new(i64::MIN, i64::MAX), None), lanes, lines, mask)
    }

    /// Its lanes as one step.
    #[inline(always)]
    pub fn uncut(self) -> Self {
        Self { full: if self.full == self.lanes { self.full } else { Window::EMPTY }, ..self }
    }

    /// Cuts lanes into steps for sums, of which it gets the lanes and, unless the map is the first, the run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new<M: Mode>(
        seeks_runs: bool,
        (sums, run): (Window, Option<Window>),
        mut lanes: Window,
        lines: [RowRef<'t, V>; N],
        mask: Option<(&'t [u8], i64)>,
    ) -> Self {
        debug_assert!(lines.iter().all(RowRef::is_straight));
        let (run, seeks_runs) =
            (run.unwrap_or(sums), has_full_loop::<M, V>() && seeks_runs && mask.is_none());
        let mut is_full = seeks_runs && run.covers(lanes);
        for line in &lines {
            is_full &= line.run.covers(lanes);
        }
        // The runs lie within their rows, so nothing is left to cut.
        if is_full {
            return Self { lanes, whole: lanes, full: lanes, lines, mask };
        }
        lanes = lanes.meet(sums);
        if let Some((mask, first)) = mask {
            lanes = lanes.meet(Window::new(first, first + mask.len() as i64 - 1));
        }
        let mut whole = lanes;
        for line in &lines {
            lanes = lanes.meet(line.window());
            whole = whole.meet(line.run);
        }
        let full = whole.meet(lanes).meet(run);
        // A short run is not worth three loops.
        let pays = seeks_runs && (full == lanes || full.len() >= 16);
        Self { lanes, whole, full: if pays { full } else { Window::EMPTY }, lines, mask }
    }
}

impl<'t, V, const N: usize> Iterator for Steps<'t, V, N> {
    type Item = VectorStep<'t, V, N>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<VectorStep<'t, V, N>> {
        if self.lanes.is_empty() {
            return None;
        }
        let Window { first, mut last } = self.lanes;
        let is_full = self.full.contains(first);
        if is_full {
            last = self.full.last;
        } else if first < self.full.first {
            last = self.full.first - 1;
        }
        self.lanes.first = last + 1;
        let len = (last + 1 - first) as usize;
        let part = Window::new(first, last);
        let (mut values, mut arrays) = ([core::ptr::null(); N], [&[][..]; N]);
        for child in 0..N {
            // SAFETY: `part` lies in `self.lanes`, which `new` has cut to the window of each line
            // or found within its run. The lines are straight, as `RowRef::moving` has asserted.
            (values[child], arrays[child]) = unsafe { self.lines[child].part(part) };
        }
        let extra = self.mask.map(|(mask, origin)| {
            // SAFETY: `new` has cut `self.lanes` to the mask, whose first lane is `origin`.
            unsafe { mask.get_unchecked((first - origin) as usize..(last + 1 - origin) as usize) }
        });
        Some(VectorStep {
            first,
            values,
            flags: Flags { len, arrays, extra },
            whole: self.whole,
            is_full,
        })
    }
}

impl<'t, V, const N: usize> VectorStep<'t, V, N> {
    /// Its lanes.
    #[inline(always)]
    pub fn lanes(&self) -> Window {
        Window::new(self.first, self.first + self.flags.len as i64 - 1)
    }

    /// For each lane, whether the mask holds and each child is present.
    #[inline(always)]
    pub(in crate::engine::dense) fn flags(&self) -> Flags<'t, N> {
        self.flags
    }

    /// The first lane that has an instance.
    #[inline(always)]
    pub fn first_instance(&self, holds: impl Fn(i64) -> bool) -> Option<i64> {
        if self.is_full && holds(self.first) {
            return Some(self.first);
        }
        let at = self.flags.find(
            #[inline(always)]
            |at| holds(self.first + at as i64),
        );
        Some(self.first + at? as i64)
    }

    /// Where a child of the first lane lies.
    #[inline(always)]
    pub fn first_child(&self, child: usize) -> *const V {
        self.values[child].cast()
    }

    /// Finds the share of the instance in each lane of a step of [`Steps::backwards`], given
    /// the expected numbers of its heads. The tests and `term` are those of [`RowSums::add`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find_shares<M: Mode, G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &self,
        (simd, job): (Simd, &Job<'_, '_, G, A>),
        [heads, shares]: [&mut [f64]; 2],
        (holds, also_holds): (impl Fn(i64) -> bool, impl Fn(i64) -> bool),
        term: impl Fn(usize, i64, [&V; N]) -> V,
    ) {
        let (step, len) = (Self { ..*self }, self.flags.len);
        let heads = &mut heads[..len];
        #[rustfmt::skip]
        let body = once(#[inline(always)] move |shares: &mut [f64], heads: &mut [f64], _: &A, _: &G, _| {
            let of = identity(#[inline(always)] |at: usize, expected: f64| {
                // SAFETY: both loops below pass an `at` below `len`: the first in a full step,
                // where all children are present, and the second after `is_ready`.
                let children = unsafe { step.children(at) };
                share(job, (children[N - 1], expected), &term(at, step.first + at as i64, children))
            });
            let lanes = shares.iter_mut().zip(&*heads).enumerate();
            if const { has_full_loop::<M, V>() } && step.is_full {
                for (at, (share, &expected)) in lanes {
                    *share = of(at, expected);
                }
                return;
            }
            for (at, (share, &expected)) in lanes {
                // SAFETY: `at` counts `heads`, which is cut to the step's `len`.
                let (lane, is_ready) = (step.first + at as i64, unsafe { step.is_ready(at) });
                let is_instance = if M::PICKS_OUT { is_ready && holds(lane) } else { is_ready & holds(lane) };
                *share = if is_instance && also_holds(lane) { of(at, expected) } else { 0.0 };
            }
        });
        let (shares, algebra, grammar) = (&mut shares[..len], job.algebra, job.scene.grammar);
        if const { cfg!(debug_assertions) } {
            body(shares, heads, algebra, grammar, simd);
        } else {
            simd.run_within(shares, heads, algebra, grammar, body);
        }
    }

    /// Whether the mask holds and all children are present, `at` lanes after the first.
    ///
    /// # Safety
    /// The step has that lane.
    #[inline(always)]
    unsafe fn is_ready(&self, at: usize) -> bool {
        // SAFETY: `Steps::next` cuts the mask and the states to the step's lanes, of which `at` is
        // one.
        let flag = |flags: &[u8]| unsafe { *flags.as_ptr().add(at) };
        let mut is_ready = self.flags.extra.is_none_or(|mask| flag(mask) != 0);
        for child in 0..N {
            is_ready &= flag(self.flags.arrays[child]) == PRESENT;
        }
        is_ready
    }

    /// The children in a lane.
    ///
    /// # Safety
    /// The step has that lane, and they are present.
    #[inline(always)]
    unsafe fn children(&self, at: usize) -> [&'t V; N] {
        // SAFETY: `values` points to a slot for each lane, of which `at` is one.
        unsafe { children(&self.values, at) }
    }

    /// A step without a mask, less its first `count` lanes.
    #[inline(always)]
    fn after(mut self, count: usize) -> Self {
        for child in 0..N {
            self.flags.arrays[child] = &self.flags.arrays[child][count..];
            self.values[child] = self.values[child].wrapping_add(count);
        }
        (self.first, self.flags.len) = (self.first + count as i64, self.flags.len - count);
        self
    }
}

impl<'t, V> AlikeRows<'t, V> {
    /// All of `lanes` as one step, whose child lies at the lane plus `shift` in the row with this end.
    ///
    /// # Safety
    /// The end is one of theirs, and those children lie in their run.
    #[inline(always)]
    pub unsafe fn step(&self, end: i64, shift: i64, lanes: Window) -> VectorStep<'t, V, 1> {
        // SAFETY: the caller promises just what `part` asks for.
        let (values, states) = unsafe { self.part(end, lanes.plus(Window::at(shift))) };
        let flags = Flags { len: states.len(), arrays: [states], extra: None };
        VectorStep { first: lanes.first, values: [values], flags, whole: lanes, is_full: true }
    }
}

impl<V> RowRef<'_, V> {
    /// The same row for a map, with its run brought up to date if the map has a use for that.
    /// `is_final` says that it is a whole row along an index, to which nothing more is added.
    #[inline(always)]
    pub fn moving<M: Mode>(mut self, is_final: bool) -> Self {
        assert!(self.is_straight());
        if const { M::SEEKS_RUNS && is_small::<V>() && size_of::<V>() > 0 } {
            if is_final { self.find_final_run() } else { self.find_run() }
        }
        self
    }
}

impl<V: Clone> RowSums<'_, V> {
    /// Runs `body` in a function of its own that is compiled for the processor's vectors. The flag
    /// that it gets says whether to look for runs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn vectorised<'a, M: Mode, G: Grammar, A: Algebra<G>>(
        mut self,
        simd: Simd,
        job: &Job<'_, 'a, G, A>,
        body: impl for<'s> FnOnce(&Job<'s, 'a, G, A>, &mut RowSums<'s, V>, bool),
    ) {
        if const { M::IS_FIRST } {
            self.note.set(Window::EMPTY);
        } else if const { has_full_loop::<M, V>() } {
            self.note.refresh(self.states, self.first);
        }
        self.run = self.note.get().meet(self.window());
        if const { !is_small::<V>() || cfg!(debug_assertions) } {
            // Without optimisation nothing is vectorised, so one copy of the code will do. The
            // baseline then looks for no runs, so that the tests reach both kinds of loop.
            let mut sums = self;
            body(job, &mut sums, simd.instructions() != InstructionSet::Baseline);
            return sums.note.extend(sums.run);
        }
        let Self { values, states, first, run, note } = self;
        let (algebra, grammar) = (job.algebra, job.scene.grammar);
        #[rustfmt::skip]
        let pinned = once(#[inline(always)] move |values, states, algebra, grammar, _| {
            // A local copy, so that the compiler need not read the input's addresses again.
            let input = &job.scene.input.clone();
            let job = &Job { scene: Scene { grammar, input, ..job.scene }, algebra, ..*job };
            let mut sums = RowSums { values, states, first, run, note };
            body(job, &mut sums, true);
            note.extend(sums.run);
        });
        if const { is_small::<V>() && !cfg!(debug_assertions) } {
            simd.run_within(values, states, algebra, grammar, pinned);
        }
    }

    /// Its lanes.
    #[inline(always)]
    fn window(&self) -> Window {
        Window::new(self.first, self.first + self.states.len() as i64 - 1)
    }

    /// Cuts those of `lanes` that all rows have into steps. `mask` comes with its first lane.
    #[inline(always)]
    pub fn steps<'t, M: Mode, const N: usize>(
        &self,
        seeks_runs: bool,
        lanes: Window,
        lines: [RowRef<'t, V>; N],
        mask: Option<(&'t [u8], i64)>,
    ) -> Steps<'t, V, N> {
        Steps::new::<M>(
            seeks_runs,
            (self.window(), (!M::IS_FIRST).then_some(self.run)),
            lanes,
            lines,
            mask,
        )
    }

    /// All of `lanes` as one step of a map without moving children, if each has a sum already.
    #[inline(always)]
    pub fn full_step<M: Mode>(
        &self,
        seeks_runs: bool,
        lanes: Window,
    ) -> Option<VectorStep<'static, V, 0>> {
        let is_full = has_full_loop::<M, V>() && seeks_runs && self.run.covers(lanes);
        let flags = Flags { len: (lanes.last + 1 - lanes.first) as usize, arrays: [], extra: None };
        let step =
            VectorStep { first: lanes.first, values: [], flags, whole: lanes, is_full: true };
        (is_full && !lanes.is_empty()).then_some(step)
    }

    /// Whether each of some `lanes` has a sum already, and the map has a loop for such lanes.
    #[inline(always)]
    pub fn is_full<M: Mode>(&self, seeks_runs: bool, lanes: Window) -> bool {
        has_full_loop::<M, V>() && seeks_runs && !lanes.is_empty() && self.run.covers(lanes)
    }

    /// Adds `term` to each lane of `step` in which `holds` and all children are present. The
    /// first test may be asked of any lane, the second only of such a one. `term` gets the lane's
    /// number within the step too.
    ///
    /// # Safety
    /// The step is one of [`Self::steps`] of this row, or its [`Self::full_step`], or one of
    /// [`AlikeRows::step`] whose lanes are [full](Self::is_full).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn add<M: Mode, const N: usize, G, A>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        seeks_runs: bool,
        step: &VectorStep<'_, V, N>,
        (holds, also_holds): (impl Fn(i64) -> bool, impl Fn(i64) -> bool),
        term: impl Fn(usize, i64, [&V; N]) -> V,
    ) where
        G: Grammar,
        A: Algebra<G, Monoid: Monoid<A, Value = V>>,
    {
        let (first, len) = (step.first, step.flags.len);
        let from = (first - self.first) as usize;
        // SAFETY: `steps` cuts the lanes to this row's window, and `full_step` takes them from its
        // run. So both arrays have the `len` slots from `from` on.
        let (values, states) =
            unsafe { (self.values.as_mut_ptr().add(from), self.states.as_mut_ptr().add(from)) };
        // SAFETY: each loop below passes an `at` below `len`, and is done with one slot before it
        // asks for the next.
        let slot = move |at: usize| unsafe { (&mut *values.add(at), &mut *states.add(at)) };
        let lane = move |at: usize| first + at as i64;

        if const { !is_small::<V>() || M::PICKS_OUT } {
            for chunk in (0..len).step_by(64) {
                let mut bits = step.flags.bits(chunk);
                while bits != 0 && !job.is_spent() {
                    let at = chunk + bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    // SAFETY: `bits` has no bit beyond the step's lanes.
                    if unsafe { step.is_ready(at) } && holds(lane(at)) && also_holds(lane(at)) {
                        // SAFETY: `is_ready` has just found the children of this lane present.
                        add_one(job, slot(at), term(at, lane(at), unsafe { step.children(at) }));
                    }
                }
            }
            return;
        } else if const { has_full_loop::<M, V>() } && seeks_runs && step.is_full {
            #[rustfmt::skip]
            let add_lane = identity(#[inline(always)] |at: usize| {
                // SAFETY: `at` is below `len`, and a full step lies in the run of each child.
                let (children, (value, state)) = (unsafe { step.children(at) }, slot(at));
                let is_instance = holds(lane(at)) && also_holds(lane(at));
                let mut sum = match (M::IS_FIRST, is_long_integer::<V>()) {
                    (true, _) => MaybeUninit::zeroed(),
                    (_, true) => taken(value, *state == PRESENT),
                    _ => core::mem::replace(value, MaybeUninit::uninit()),
                };
                if is_instance {
                    // SAFETY: unless the map is the first, a full step lies in this row's run, so
                    // the slot was present and `sum` is its value.
                    unsafe { add_to(job, &mut sum, !M::IS_FIRST, term(at, lane(at), children)) };
                }
                *value = sum;
                if M::IS_FIRST {
                    *state = u8::from(is_instance);
                }
            });
            // Once one lane has passed the checks of `rows[i][j]`, the compiler keeps `rows[i]`.
            let apart = usize::from(M::IS_OPAQUE && len > 0);
            if apart > 0 {
                add_lane(0);
            }
            for at in apart..len {
                add_lane(at);
            }
            if !M::IS_FIRST {
                return;
            }
        } else {
            // Every slot is written, since a store under a mask is slow.
            for at in 0..len {
                let (value, state) = slot(at);
                // SAFETY: `at` is below the step's `len`.
                let is_ready = unsafe { step.is_ready(at) };
                let is_instance = holds(lane(at)) & is_ready && also_holds(lane(at));
                let had_sum = !M::IS_FIRST && *state == PRESENT;
                let mut sum = taken(value, had_sum);
                if is_instance {
                    // SAFETY: `is_instance` implies `is_ready`, so the children are present. With
                    // `had_sum` the state is `PRESENT`, and `taken` has given the slot's value.
                    unsafe {
                        add_to(job, &mut sum, had_sum, term(at, lane(at), step.children(at)))
                    };
                }
                (*value, *state) = (sum, u8::from(had_sum | is_instance));
            }
        }
        // Without a test, each lane that has its children has a sum now.
        if const { M::IS_TOTAL } {
            self.run = self.run.join(step.whole.meet(step.lanes()));
        }
    }
}

/// Full steps of one row that wait to be added in one pass, which loads and stores each sum once
/// and keeps several rows coming from memory. Each lane still gets its terms in their order.
///
/// ```text
/// step 0    w w w w w w w w .
/// step 1    w w w w w w w w . . .          w waits; the other lanes are added at once
/// step 2    w w w w w w w w . . . .
/// ```
pub struct Waiting<V, F, const N: usize> {
    /// The lanes that wait. They are the first ones of each step.
    lanes: Window,
    count: usize,
    steps: [Option<WaitingStep<V, F, N>>; 4],
}

/// Where the children of a step begin, and its term.
type WaitingStep<V, F, const N: usize> = ([*const MaybeUninit<V>; N], F);

impl<V: Clone, F: Fn(usize, i64, [&V; N]) -> V, const N: usize> Waiting<V, F, N> {
    /// Fewer lanes are not worth the wait.
    const FEWEST: usize = 16;

    /// No steps.
    #[inline(always)]
    pub fn none() -> Self {
        Self { lanes: Window::EMPTY, count: 0, steps: [None, None, None, None] }
    }

    /// Keeps the first lanes of a step for later, if it can, and gives the rest to be added now.
    ///
    /// # Safety
    /// The step is one of [`RowSums::steps`] of `sums`, in a map that has no tests and is not the
    /// first. Until [`Self::catch_up`], all steps of that row come here, and no others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn keep<'t, G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        (job, sums): (&Job<'_, '_, G, A>, &mut RowSums<'_, V>),
        step: VectorStep<'t, V, N>,
        term: F,
    ) -> VectorStep<'t, V, N> {
        let lanes = step.lanes();
        let joins = step.is_full && lanes.first == self.lanes.first && lanes.covers(self.lanes);
        if self.count > 0 && !joins {
            if lanes.meet(self.lanes).is_empty() {
                return step;
            }
            // SAFETY: the caller promises that the steps that wait are those of `sums`.
            unsafe { self.catch_up(job, sums) };
        }
        if self.count == 0 {
            if !step.is_full || lanes.len() < Self::FEWEST {
                return step;
            }
            self.lanes = Window::new(lanes.first, lanes.first + (lanes.len() & !7) as i64 - 1);
        }
        self.steps[self.count % 4] = Some((step.values, term));
        self.count += 1;
        if self.count == 4
            && let [Some(a), Some(b), Some(c), Some(d)] = &self.steps
        {
            // SAFETY: each of the four is a full step of `sums` that begins with these lanes.
            unsafe { Self::add(job, sums, self.lanes, [a, b, c, d]) };
            self.count = 0;
        }
        step.after(self.lanes.len())
    }

    /// Adds the steps that still wait.
    ///
    /// # Safety
    /// They are those of `sums`, and the rows of their children are still borrowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn catch_up<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        sums: &mut RowSums<'_, V>,
    ) {
        for at in 0..core::mem::take(&mut self.count) {
            if let Some(step) = &self.steps[at % 4] {
                // SAFETY: `keep` takes only full steps that begin with these lanes.
                unsafe { Self::add(job, sums, self.lanes, [step]) };
            }
        }
    }

    /// # Safety
    /// Each step is a full one of `sums` that begins with `lanes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn add<G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>, const STEPS: usize>(
        job: &Job<'_, '_, G, A>,
        sums: &mut RowSums<'_, V>,
        lanes: Window,
        steps: [&WaitingStep<V, F, N>; STEPS],
    ) {
        let values = &mut sums.values[(lanes.first - sums.first) as usize..][..lanes.len()];
        for (at, sum) in values.iter_mut().enumerate() {
            // SAFETY: a full step lies in the run of the sums and in that of each child.
            #[rustfmt::skip]
            let mut add = identity(#[inline(always)] |step: usize| unsafe {
                let (rows, term) = steps[step];
                add_to(job, sum, true, term(at, lanes.first + at as i64, children(rows, at)));
            });
            // With a long operator a loop would stay one, and only innermost loops vectorise.
            add(0);
            if const { STEPS == 4 } {
                add(1);
                add(2);
                add(3);
            }
        }
    }
}

/// The children `at` slots after the start of each of some `rows`.
///
/// # Safety
/// They are present, and their rows are borrowed for `'t`.
#[inline(always)]
unsafe fn children<'t, V, const N: usize>(
    rows: &[*const MaybeUninit<V>; N],
    at: usize,
) -> [&'t V; N] {
    core::array::from_fn(
        // SAFETY: the child is present, so its slot holds a value.
        #[inline(always)]
        |child| unsafe { (*rows[child].add(at)).assume_init_ref() },
    )
}

/// Adds a term to a sum, or begins that.
///
/// # Safety
/// If it `has_begun`, it holds a value.
#[inline(always)]
unsafe fn add_to<V, G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
    job: &Job<'_, '_, G, A>,
    sum: &mut MaybeUninit<V>,
    has_begun: bool,
    term: V,
) {
    *sum = MaybeUninit::new(match has_begun {
        // SAFETY: a sum that has begun holds a value. It is overwritten with the result, and a
        // `MaybeUninit` drops nothing, so the value is used once.
        true => A::Monoid::plus(job.algebra, unsafe { sum.assume_init_read() }, term),
        false => term,
    });
}

/// Adds a term to one slot, and counts the memory that the sum owns.
#[cfg_attr(not(debug_assertions), inline(always))]
fn add_one<V, G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
    job: &Job<'_, '_, G, A>,
    (value, state): (&mut MaybeUninit<V>, &mut u8),
    term: V,
) {
    let (mut sum, mut held) = (term, 0);
    if *state == PRESENT {
        // If `plus` panics, the slot must not be dropped as well.
        if needs_drop::<V>() {
            *state = ABSENT;
        }
        // SAFETY: the state said that the slot held a value, and it is written again below.
        let old = unsafe { value.assume_init_read() };
        held = A::Monoid::bytes(&old);
        sum = job.plus(old, sum);
    }
    if needs_drop::<V>() {
        job.scene.meter.exchange(held, A::Monoid::bytes(&sum));
    }
    value.write(sum);
    *state = PRESENT;
}

/// The number of a lane within its step, with which a [`PerLane`] is read without a check.
#[derive(Clone, Copy)]
pub struct Lane(usize);

impl Lane {
    /// The lane `at` after the first.
    ///
    /// # Safety
    /// It is used only on columns that a memo gave for a step that has this lane, at their width,
    /// and before that memo is used again.
    #[inline(always)]
    pub unsafe fn new(at: usize) -> Self {
        Self(at)
    }
}

/// A number for each lane of a step, packed at its own width. Like a cursor, it borrows nothing.
#[derive(Clone, Copy)]
pub struct PerLane(*const u8);

impl PerLane {
    /// No numbers.
    pub const EMPTY: Self = Self(core::ptr::null());

    /// The numbers in `bytes` from an `offset` on.
    #[inline(always)]
    pub(in crate::engine::dense) fn new(bytes: &[u8], offset: usize) -> Self {
        Self(bytes.as_ptr().wrapping_add(offset))
    }

    /// The bits of the number in a lane, which has this `width`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(in crate::engine::dense) fn get(self, Lane(at): Lane, width: usize) -> u64 {
        let start = self.0;
        // SAFETY: a `Lane` exists only on the terms of `Lane::new`: the column is still its memo's,
        // and has `width` initialised bytes for this lane. The reads need no alignment.
        unsafe {
            match width {
                1 => start.add(at).read().into(),
                2 => start.cast::<u16>().add(at).read_unaligned().into(),
                4 => start.cast::<u32>().add(at).read_unaligned().into(),
                _ => start.cast::<u64>().add(at).read_unaligned(),
            }
        }
    }
}
