//! Which loops a map gets, and what steers the compiler in them.

use super::slots::is_small;
use crate::run::simd::Simd;
use core::mem::MaybeUninit;

/// What is known of a map at compile time.
pub trait Mode {
    /// Whether nothing has been added to the row before it.
    const IS_FIRST: bool;
    /// Whether it has no test that can differ between lanes.
    const IS_TOTAL: bool;
    /// Whether it is worth looking for lanes in which all is present.
    const SEEKS_RUNS: bool;
    /// Whether its operators index or call in each lane.
    const IS_OPAQUE: bool;
    /// Whether it should pick out its few instances, since its loop would not vectorise.
    const PICKS_OUT: bool;
}

/// Whether a map has a loop for the lanes in which all is present.
pub const fn has_full_loop<M: Mode, V>() -> bool {
    M::SEEKS_RUNS
        && !M::PICKS_OUT
        && (M::IS_TOTAL || M::IS_FIRST)
        && is_small::<V>()
        && size_of::<V>() > 0
}

/// Makes a closure one that is called once, as [`Simd::run`] does. Any other kind would be called
/// through a function that is not inlined.
#[inline(always)]
pub(super) fn once<X, Y, A, G, F: FnOnce(&mut [X], &mut [Y], &A, &G, Simd)>(body: F) -> F {
    body
}

/// The contents of a slot, or zeros unless it `is_present`.
///
/// If a loop chose between a new value and the very one that it has loaded, the compiler would
/// store under a mask, and some processors take ten times as long for that.
#[inline(always)]
pub(super) fn taken<V>(slot: &mut MaybeUninit<V>, is_present: bool) -> MaybeUninit<V> {
    let old = core::mem::replace(slot, MaybeUninit::uninit());
    core::hint::select_unpredictable(is_present, old, MaybeUninit::zeroed())
}

/// Whether values are 64-bit integers, of which AVX2 finds the greater only by such a choice.
#[inline(always)]
pub(super) fn is_long_integer<V>() -> bool {
    size_of::<V>() == 8 && core::any::type_name::<V>() != "f64"
}
