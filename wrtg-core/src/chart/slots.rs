//! Arrays of values that may be absent: one of values, and one of states beside it.

use crate::fixpoint::{Entry, Job};
use crate::language::Grammar;
use crate::run::Arena;
use crate::weight::{Value, Weighing};
use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};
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
    memory: PhantomData<&'m mut V>,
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

    #[inline(always)]
    unsafe fn remove(self, at: usize) -> Entry<V> {
        // SAFETY: the caller's. The slot is absent before the value has a second owner.
        unsafe {
            let state = self.state(at);
            self.set_state(at, ABSENT);
            match state {
                ABSENT => Entry::Absent,
                PRESENT => Entry::Value(self.values.add(at).read()),
                state => Entry::Diverged(state - DIVERGED),
            }
        }
    }

    /// Empties a slot.
    #[inline(always)]
    pub unsafe fn take<G, A>(self, job: &Job<'_, '_, G, A>, at: usize) -> Entry<V>
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        // SAFETY: the caller's.
        let entry = unsafe { self.remove(at) };
        if needs_drop::<V>() {
            job.scene.meter.exchange(Job::<G, A>::bytes(&entry), 0);
        }
        entry
    }

    /// Fills a slot, dropping what it held.
    #[inline(always)]
    pub unsafe fn put<G, A>(self, job: &Job<'_, '_, G, A>, at: usize, entry: Entry<Value<G, A>>)
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        // SAFETY: the caller's.
        unsafe {
            if needs_drop::<V>() {
                drop(self.take(job, at));
                job.scene.meter.exchange(0, Job::<G, A>::bytes(&entry));
            }
            let state = match entry {
                Entry::Absent => ABSENT,
                Entry::Value(value) => (self.values.add(at).write(value), PRESENT).1,
                Entry::Diverged(fault) => fault + DIVERGED,
            };
            self.set_state(at, state);
        }
    }

    /// Adds to what a slot holds.
    #[inline(always)]
    pub unsafe fn add<G, A>(self, job: &Job<'_, '_, G, A>, at: usize, term: Entry<Value<G, A>>)
    where
        G: Grammar,
        A: Weighing<G, V>,
    {
        // SAFETY: the caller's.
        unsafe { self.put(job, at, job.add(self.take(job, at), term)) }
    }
}
