//! Arrays of values that may be absent: one of values, and one of states beside it.

use crate::fixpoint::{Entry, Job};
use crate::language::Grammar;
use crate::run::Arena;
use crate::weight::{Monoid, Weighing};
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit, needs_drop};
use core::ptr::NonNull;

pub(super) const ABSENT: u8 = 0;
pub(super) const PRESENT: u8 = 1;
/// The state of the first fault.
const DIVERGED: u8 = 2;

/// A view of a [`Store`]. Every method needs an index within the store, which no other thread
/// writes. Those that read a state need it to be initialised.
pub(super) struct Slots<V> {
    values: NonNull<V>,
    states: NonNull<u8>,
    len: usize,
}

impl<V> Clone for Slots<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Slots<V> {}

/// The owner of the slots, which drops the values in them, also after a panic.
pub(super) struct Store<'m, V> {
    pub slots: Slots<V>,
    memory: PhantomData<(&'m mut (), V)>,
}

impl<'m, V> Store<'m, V> {
    /// Slots that are all absent if `cleared` or if values need dropping, else uninitialised.
    #[inline(always)]
    pub fn new(arena: &mut Arena<'m>, len: usize, cleared: bool) -> Self {
        let values = arena.take(len);
        let (states, len) = if cleared || needs_drop::<V>() {
            let states = arena.filled(len, ABSENT);
            (NonNull::from(&mut *states).cast(), states.len())
        } else {
            (arena.take(len), len)
        };
        Self { slots: Slots { values, states, len }, memory: PhantomData }
    }

    /// A second handle, which must not drop the values.
    #[inline(always)]
    pub fn view(&self) -> ManuallyDrop<Store<'_, V>> {
        ManuallyDrop::new(Store { slots: self.slots, memory: PhantomData })
    }
}

impl<V> Drop for Store<'_, V> {
    #[inline(always)]
    fn drop(&mut self) {
        if needs_drop::<V>() {
            // SAFETY: such states are all initialised, and a present one has a value.
            (0..self.slots.len).for_each(|at| drop(unsafe { self.slots.remove(at) }));
        }
    }
}

impl<V> Slots<V> {
    #[inline(always)]
    pub unsafe fn state(self, at: usize) -> u8 {
        debug_assert!(at < self.len);
        // SAFETY: the caller's.
        unsafe { self.states.add(at).read() }
    }

    #[inline(always)]
    pub unsafe fn set_state(self, at: usize, state: u8) {
        debug_assert!(at < self.len);
        // SAFETY: the caller's.
        unsafe { self.states.add(at).write(state) }
    }

    /// The value in a slot that holds one, and that is not written while the reference lives.
    #[inline(always)]
    pub unsafe fn value<'v>(self, at: usize) -> &'v V {
        debug_assert!(at < self.len);
        // SAFETY: the caller's.
        unsafe { &*self.values.as_ptr().add(at) }
    }

    /// The values of `len` slots, which nothing else touches while the slice lives.
    #[inline(always)]
    pub unsafe fn run<'v>(self, at: usize, len: usize) -> &'v mut [MaybeUninit<V>] {
        debug_assert!(at + len <= self.len);
        // SAFETY: the caller's.
        unsafe { core::slice::from_raw_parts_mut(self.values.as_ptr().add(at).cast(), len) }
    }

    /// The values of all slots, which nothing else touches while the slice lives.
    #[inline(always)]
    pub unsafe fn all<'v>(self) -> &'v mut [MaybeUninit<V>] {
        // SAFETY: the caller's.
        unsafe { self.run(0, self.len) }
    }

    /// The same slots, whose values are reached through what [`Self::all`] gave.
    #[inline(always)]
    pub fn through(self, values: &mut [MaybeUninit<V>]) -> Self {
        Self { values: NonNull::from(values).cast(), ..self }
    }

    /// Overwrites `N` slots whose values need no drop and, if there are any, their states.
    #[inline(always)]
    pub unsafe fn write_run<const N: usize>(
        self,
        at: usize,
        values: [MaybeUninit<V>; N],
        states: Option<[u8; N]>,
    ) {
        debug_assert!(at + N <= self.len);
        // SAFETY: the caller's.
        unsafe {
            self.values.add(at).cast().write(values);
            if let Some(states) = states {
                self.states.add(at).cast().write(states);
            }
        }
    }

    /// Copies the bytes of a value that needs no drop, whether there is one or not.
    #[inline(always)]
    pub unsafe fn copy(self, from: usize, to: usize) {
        debug_assert!(from < self.len && to < self.len && from != to);
        // SAFETY: the caller's.
        unsafe { self.values.add(from).copy_to_nonoverlapping(self.values.add(to), 1) }
    }

    /// How many slots in a row hold a value, from `at` on and `most` at the most.
    #[inline]
    pub unsafe fn count_present(self, at: usize, most: usize) -> usize {
        debug_assert!(at + most <= self.len);
        // SAFETY: the caller's.
        let states = unsafe { core::slice::from_raw_parts(self.states.as_ptr().add(at), most) };
        let whole =
            16 * states.as_chunks().0.iter().take_while(|&&chunk| chunk == [PRESENT; 16]).count();
        whole + states[whole..].iter().take_while(|&&state| state == PRESENT).count()
    }

    /// What a slot holds. It must not be written while the reference lives.
    #[inline(always)]
    pub unsafe fn entry<'v>(self, at: usize) -> Entry<&'v V> {
        // SAFETY: the caller's.
        unsafe {
            match self.state(at) {
                ABSENT => Entry::Absent,
                PRESENT => Entry::Value(self.value(at)),
                state => Entry::Diverged(state - DIVERGED),
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    unsafe fn remove(self, at: usize) -> Tally<V> {
        // SAFETY: the caller's. The slot is absent before the value has a second owner.
        unsafe {
            let state = self.state(at);
            if needs_drop::<V>() {
                self.set_state(at, ABSENT);
            }
            let value = if state == PRESENT { Some(self.values.add(at).read()) } else { None };
            Tally { value, fault: if state >= DIVERGED { state } else { ABSENT } }
        }
    }

    /// What a slot holds. It is empty or unchanged until the next `store`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn load<G: Grammar, A: Weighing<G, V>>(
        self,
        job: &Job<'_, '_, G, A>,
        at: usize,
    ) -> Tally<V> {
        // SAFETY: the caller's.
        let mut tally = unsafe { self.remove(at) };
        if let (true, Some(value)) = (needs_drop::<V>(), &tally.value) {
            job.scene.meter.exchange(A::Monoid::bytes(value), 0);
        }
        if const { !G::MODEL.class.looping } {
            tally.fault = ABSENT;
        }
        tally
    }

    /// Moves a tally into a slot, dropping what that held.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn store<G: Grammar, A: Weighing<G, V>>(
        self,
        job: &Job<'_, '_, G, A>,
        at: usize,
        tally: &mut Tally<V>,
    ) {
        // SAFETY: the caller's.
        unsafe {
            if needs_drop::<V>() {
                drop(self.load(job, at));
            }
            match tally.value.take() {
                Some(value) if tally.fault == ABSENT => {
                    if needs_drop::<V>() {
                        job.scene.meter.exchange(0, A::Monoid::bytes(&value));
                    }
                    self.values.add(at).write(value);
                    self.set_state(at, PRESENT);
                }
                _ => self.set_state(at, tally.fault),
            }
        }
    }

    /// Empties a slot.
    pub unsafe fn take<G: Grammar, A: Weighing<G, V>>(
        self,
        job: &Job<'_, '_, G, A>,
        at: usize,
    ) -> Entry<V> {
        // SAFETY: the caller's.
        unsafe { (self.load(job, at).entry(), self.set_state(at, ABSENT)).0 }
    }

    /// Fills a slot, dropping what it held.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub unsafe fn put<G: Grammar, A: Weighing<G, V>>(
        self,
        job: &Job<'_, '_, G, A>,
        at: usize,
        value: Option<V>,
    ) {
        // SAFETY: the caller's.
        unsafe { self.store(job, at, &mut Tally { value, fault: ABSENT }) }
    }
}

/// An [`Entry`] in the making. As two plain fields it stays in registers, which the enum does not.
pub(super) struct Tally<V> {
    value: Option<V>,
    /// The state of its fault, or [`ABSENT`].
    fault: u8,
}

impl<V> Tally<V> {
    pub const EMPTY: Self = Self { value: None, fault: ABSENT };

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add<G: Grammar, A: Weighing<G, V>>(&mut self, job: &Job<'_, '_, G, A>, term: V) {
        self.value = Some(match self.value.take() {
            Some(sum) => job.plus(sum, term),
            None => term,
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn add_entry<G: Grammar, A: Weighing<G, V>>(
        &mut self,
        job: &Job<'_, '_, G, A>,
        term: Entry<V>,
    ) {
        match term {
            Entry::Absent => {}
            Entry::Value(term) => self.add(job, term),
            Entry::Diverged(fault) => self.fault = fault + DIVERGED,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn entry(self) -> Entry<V> {
        self.fault.checked_sub(DIVERGED).map_or(self.value.into(), Entry::Diverged)
    }
}

impl<V> From<Entry<V>> for Tally<V> {
    fn from(entry: Entry<V>) -> Self {
        let fault = if let Entry::Diverged(fault) = entry { fault + DIVERGED } else { ABSENT };
        Self { value: entry.value(), fault }
    }
}
