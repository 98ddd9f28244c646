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
//! These are maps, never reductions, so each instruction set adds in the same order.

use super::slots::{ABSENT, Line, PRESENT, Sums};
use crate::engine::dense::layout::Row;
use crate::engine::dense::window::Window;
use crate::fixpoint::Job;
use crate::language::{Grammar, Scene};
use crate::run::InstructionSet;
use crate::run::simd::Simd;
use crate::weight::{Algebra, Monoid};
use core::cell::Cell;
use core::mem::{MaybeUninit, needs_drop};

/// What is known of a map at compile time.
pub trait Mode {
    /// Whether nothing has been added to the row before it.
    const IS_FIRST: bool;
    /// Whether it is worth looking for lanes in which all is present.
    const SEEKS_RUNS: bool;
    /// Whether it should pick out its few instances, since its loop would not vectorise.
    const PICKS_OUT: bool;
    /// Whether it runs long enough to be compiled for AVX-512.
    const IS_WIDE: bool;
}

/// Whether loops over these values may gain from vectors.
const fn is_small<V>() -> bool {
    !needs_drop::<V>() && size_of::<V>() <= 16
}

/// Some lanes, with the `N` children in each. All slices have one element for each lane.
pub struct Step<'t, V, const N: usize> {
    first: i64,
    len: usize,
    values: [&'t [MaybeUninit<V>]; N],
    states: [&'t [u8]; N],
    /// Where the part of the guard holds that was tested once for the row.
    mask: Option<&'t [u8]>,
    /// Whether all children are present.
    is_full: bool,
}

/// The lanes of a map, cut where the children stop or start being all present.
pub struct Steps<'t, V, const N: usize> {
    lanes: Window,
    full: Window,
    lines: [Line<'t, V>; N],
    mask: Option<(&'t [u8], i64)>,
}

/// The present items around the middle of `lanes`, which lie in `row`.
#[inline(always)]
fn run_around(states: &[u8], row: Row, run: &Cell<Window>, lanes: Window) -> Window {
    let shift = Window::at(row.slot as i64 - row.first);
    if !run.get().covers(lanes.plus(shift)) {
        let middle = (lanes.first + lanes.last) / 2 - row.first;
        scan(states, row.slot as i64, run, middle as usize);
    }
    run.get().minus(shift).meet(lanes)
}

/// Sets `run` to the present slots around `middle`. The first of `states` is that of `slot`.
#[inline(never)]
fn scan(states: &[u8], slot: i64, run: &Cell<Window>, middle: usize) {
    const ALL: [u8; 32] = [PRESENT; 32];
    if states[middle] != PRESENT {
        return;
    }
    let seed = Window::at(slot + middle as i64);
    let known = if run.get().covers(seed) { run.get() } else { seed };
    let offset = |at: i64| (at - slot).clamp(0, states.len() as i64) as usize;
    let (before, after) = (&states[..offset(known.first)], &states[offset(known.last + 1)..]);
    let is_present = |state: &&u8| **state == PRESENT;
    let mut down = 32 * before.as_rchunks().1.iter().rev().take_while(|&&c| c == ALL).count();
    down += before[..before.len() - down].iter().rev().take_while(is_present).count();
    let mut up = 32 * after.as_chunks().0.iter().take_while(|&&c| c == ALL).count();
    up += after[up..].iter().take_while(is_present).count();
    run.set(Window::new(known.first - down as i64, known.last + up as i64));
}

impl<'t, V, const N: usize> Iterator for Steps<'t, V, N> {
    type Item = Step<'t, V, N>;

    #[inline(always)]
    fn next(&mut self) -> Option<Step<'t, V, N>> {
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
        let (mut values, mut states) = ([&[][..]; N], [&[][..]; N]);
        for child in 0..N {
            let line = &self.lines[child];
            let from = (first - line.row.first) as usize;
            (values[child], states[child]) =
                (&line.values[from..][..len], &line.states[from..][..len]);
        }
        let mask = self.mask.map(|(mask, origin)| &mask[(first - origin) as usize..][..len]);
        Some(Step { first, len, values, states, mask, is_full })
    }
}

impl<'t, V, const N: usize> Step<'t, V, N> {
    /// Its lanes.
    #[inline(always)]
    pub fn lanes(&self) -> Window {
        Window::new(self.first, self.first + self.len as i64 - 1)
    }

    /// The number of its lanes.
    #[inline(always)]
    pub(in crate::engine::dense) fn len(&self) -> usize {
        self.len
    }

    /// Whether the mask holds and all children are present, this many lanes after the first.
    #[inline(always)]
    pub(in crate::engine::dense) fn is_ready(&self, at: usize) -> bool {
        let mut is_ready = self.mask.is_none_or(|mask| mask[at] != 0);
        for child in 0..N {
            is_ready &= self.states[child][at] == PRESENT;
        }
        is_ready
    }

    /// The first lane that has an instance.
    #[inline(always)]
    pub fn first_instance(&self, holds: impl Fn(i64) -> bool) -> Option<i64> {
        let lane = |at: usize| self.first + at as i64;
        (0..self.len).find(|&at| (self.is_full || self.is_ready(at)) && holds(lane(at))).map(lane)
    }

    /// The children in a lane.
    ///
    /// # Safety
    /// They are present.
    #[inline(always)]
    unsafe fn children(&self, at: usize) -> [&'t V; N] {
        // SAFETY: a present slot holds a value.
        core::array::from_fn(
            #[inline(always)]
            |child| unsafe { self.values[child][at].assume_init_ref() },
        )
    }

    /// A bit for each of up to 64 lanes from `from` on that is ready.
    #[inline(always)]
    fn ready_bits(&self, from: usize) -> u64 {
        let mut bytes = [0_u8; 64];
        if from + 64 <= self.len {
            (0..64).for_each(|at| bytes[at] = u8::from(self.is_ready(from + at)));
        } else {
            (from..self.len)
                .zip(&mut bytes)
                .for_each(|(at, byte)| *byte = u8::from(self.is_ready(at)));
        }
        // The product gathers the lowest bit of each byte in the highest byte.
        let gather =
            |word: &[u8; 8]| u64::from_le_bytes(*word).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        bytes.as_chunks().0.iter().rfold(0, |bits, word| bits << 8 | gather(word))
    }
}

impl<V: Clone> Sums<'_, V> {
    /// Its lanes.
    #[inline(always)]
    pub fn window(&self) -> Window {
        self.row.window()
    }

    /// Runs `body` in a function of its own that is compiled for the processor's vectors. The flag
    /// that it gets says whether to look for runs.
    #[inline(always)]
    pub fn vectorised<M: Mode, G: Grammar, A: Algebra<G>>(
        self,
        simd: Simd,
        job: &Job<'_, '_, G, A>,
        body: impl FnOnce(&Job<'_, '_, G, A>, &mut Sums<'_, V>, bool),
    ) {
        let Self { values, states, row, run } = self;
        if const { !is_small::<V>() } {
            return body(job, &mut Sums { values, states, row, run }, false);
        }
        let (algebra, grammar) = (job.algebra, job.scene.grammar);
        #[rustfmt::skip]
        let pinned = identity(#[inline(always)] |values, states, algebra, grammar, set| {
            // A local copy, so that the compiler need not read the input's addresses again.
            let input = &job.scene.input.clone();
            let job = &Job { scene: Scene { grammar, input, ..job.scene }, algebra, ..*job };
            let is_lean = cfg!(target_arch = "x86_64") && set == InstructionSet::Baseline;
            body(job, &mut Sums { values, states, row, run }, !is_lean);
        });
        if const { M::IS_WIDE } {
            simd.run::<true, _, _, _, _, _>(values, states, algebra, grammar, pinned);
        } else {
            simd.run::<false, _, _, _, _, _>(values, states, algebra, grammar, pinned);
        }
    }

    /// Cuts those of `lanes` that all rows have into steps. `mask` comes with its first lane.
    #[inline(always)]
    pub fn steps<'t, M: Mode, const N: usize>(
        &self,
        seeks_runs: bool,
        mut lanes: Window,
        lines: [Line<'t, V>; N],
        mask: Option<(&'t [u8], i64)>,
    ) -> Steps<'t, V, N> {
        lanes = lanes.meet(self.window());
        for line in &lines {
            lanes = lanes.meet(line.window());
        }
        let mut full = Window::EMPTY;
        if const { M::SEEKS_RUNS && size_of::<V>() > 0 } && seeks_runs && mask.is_none() {
            full = lanes;
            for line in &lines {
                if !full.is_empty() {
                    full = run_around(line.states, line.row, line.run, full);
                }
            }
            if !M::IS_FIRST && !full.is_empty() {
                full = run_around(self.states, self.row, self.run, full);
            }
            // A short run is not worth three loops.
            if full != lanes && full.len() < 16 {
                full = Window::EMPTY;
            }
        }
        Steps { lanes, full, lines, mask }
    }

    /// Adds `term` to each lane of `step` in which `holds` and all children are present. `holds`
    /// may be asked of any lane. `term` gets the lane's number within the step too.
    #[inline(always)]
    pub fn add<M: Mode, const N: usize, G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        seeks_runs: bool,
        step: &Step<'_, V, N>,
        holds: impl Fn(i64) -> bool,
        term: impl Fn(usize, i64, [&V; N]) -> Option<V>,
    ) {
        let (from, len) = ((step.first - self.row.first) as usize, step.len);
        let (values, states) = (&mut self.values[from..][..len], &mut self.states[from..][..len]);
        let lane = |at: usize| step.first + at as i64;
        if const { M::IS_FIRST || needs_drop::<V>() } {
            self.run.set(Window::EMPTY);
        }

        if const { !is_small::<V>() || M::PICKS_OUT } {
            for chunk in (0..len).step_by(64) {
                let mut bits = step.ready_bits(chunk);
                while bits != 0 && !job.is_spent() {
                    let at = chunk + bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    // SAFETY: a lane that is ready has all its children.
                    let children = unsafe { step.children(at) };
                    if holds(lane(at))
                        && let Some(term) = term(at, lane(at), children)
                    {
                        add_one(job, &mut values[at], &mut states[at], term);
                    }
                }
            }
        } else if const { M::SEEKS_RUNS && size_of::<V>() > 0 } && seeks_runs && step.is_full {
            let slots = step.lanes().plus(Window::at(self.row.slot as i64 - self.row.first));
            assert!(M::IS_FIRST || self.run.get().covers(slots));
            for at in 0..len {
                // SAFETY: in a full step all children are present.
                let children = unsafe { step.children(at) };
                let term = if holds(lane(at)) { term(at, lane(at), children) } else { None };
                if M::IS_FIRST {
                    states[at] = u8::from(term.is_some());
                    values[at] = term.map_or(MaybeUninit::uninit(), MaybeUninit::new);
                } else {
                    // SAFETY: the row's run covers this slot, as asserted above.
                    let sum = unsafe { values[at].assume_init_ref() }.clone();
                    values[at].write(match term {
                        Some(term) => A::Monoid::plus(job.algebra, sum, term),
                        None => sum,
                    });
                }
            }
        } else {
            for at in 0..len {
                // SAFETY: a lane that is ready has all its children.
                let term = match holds(lane(at)) & step.is_ready(at) {
                    true => term(at, lane(at), unsafe { step.children(at) }),
                    false => None,
                };
                // Every slot is written, since a store under a mask is slow.
                let old = core::mem::replace(&mut values[at], MaybeUninit::uninit());
                let had_sum = !M::IS_FIRST && states[at] == PRESENT;
                states[at] = u8::from(had_sum | term.is_some());
                values[at] = match term {
                    // SAFETY: the state said that the slot held a value.
                    Some(term) if had_sum => MaybeUninit::new(A::Monoid::plus(
                        job.algebra,
                        unsafe { old.assume_init() },
                        term,
                    )),
                    Some(term) => MaybeUninit::new(term),
                    None if M::IS_FIRST => MaybeUninit::uninit(),
                    None => old,
                };
            }
        }
    }
}

/// Gives a closure the signature that [`Simd::run`] wants.
#[inline(always)]
fn identity<X, A, G, F: FnOnce(&mut [X], &mut [u8], &A, &G, InstructionSet)>(body: F) -> F {
    body
}

/// Adds a term to one slot, and counts the memory that the sum owns.
#[inline(always)]
fn add_one<V, G: Grammar, A: Algebra<G, Monoid: Monoid<A, Value = V>>>(
    job: &Job<'_, '_, G, A>,
    value: &mut MaybeUninit<V>,
    state: &mut u8,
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

/// A number for each lane of a step, packed at its own width.
#[derive(Clone, Copy)]
pub struct Column<'t> {
    bytes: &'t [u8],
    len: usize,
}

impl<'t> Column<'t> {
    /// No numbers.
    pub const EMPTY: Self = Self { bytes: &[], len: 0 };

    /// The `len` numbers at the start of `bytes`, which has room for them at any width.
    #[inline(always)]
    pub(in crate::engine::dense) fn new(bytes: &'t [u8], len: usize) -> Self {
        assert!(len <= bytes.len() / 8);
        Self { bytes, len }
    }

    /// The bits of the number in a lane. In a loop over the lanes its check costs nothing.
    #[inline(always)]
    pub(in crate::engine::dense) fn get(self, at: usize, width: usize) -> u64 {
        assert!(at < self.len);
        let start = self.bytes.as_ptr();
        // SAFETY: there are 8 bytes for each lane, so the narrower elements lie within them too.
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
