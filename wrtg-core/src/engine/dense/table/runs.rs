//! Finding the present slots of a row: searches in arrays of bytes that are 0 or 1.

use crate::engine::dense::window::Window;
use core::cell::Cell;
use core::ops::Range;

/// A word whose bytes are all 1.
const ONES: u64 = u64::from_ne_bytes([1; 8]);

/// The longest range of ones that holds `known`, which has only ones.
#[inline(never)]
pub fn around(flags: &[u8], known: Range<usize>) -> Range<usize> {
    let (before, after) = (&flags[..known.start], &flags[known.end..]);
    let is_one = |flag: &&u8| **flag == 1;
    let mut down = 16 * before.as_rchunks().1.iter().rev().take_while(|&&c| c == [1; 16]).count();
    down += before[..before.len() - down].iter().rev().take_while(is_one).count();
    let mut up = 16 * after.as_chunks().0.iter().take_while(|&&c| c == [1; 16]).count();
    up += after[up..].iter().take_while(is_one).count();
    known.start - down..known.end + up
}

/// Whether all flags are 1.
#[inline(always)]
pub fn is_all_set(flags: &[u8]) -> bool {
    let (words, rest) = flags.as_chunks();
    let last = match flags.last_chunk() {
        Some(word) => u64::from_ne_bytes(*word),
        None => rest.iter().fold(ONES, |word, &flag| word << 8 | u64::from(flag)),
    };
    words.iter().fold(last ^ ONES, |wrong, word| wrong | u64::from_ne_bytes(*word) ^ ONES) == 0
}

/// The least range that holds all ones.
pub fn occupied(flags: &[u8]) -> Range<usize> {
    let is_zero = |flag: &&u8| **flag == 0;
    let mut start = 32 * flags.as_chunks().0.iter().take_while(|&&c| c == [0; 32]).count();
    start += flags[start..].iter().take_while(is_zero).count();
    let rest = &flags[start..];
    let mut after = 32 * rest.as_rchunks().1.iter().rev().take_while(|&&c| c == [0; 32]).count();
    after += rest[..rest.len() - after].iter().rev().take_while(is_zero).count();
    start..flags.len() - after
}

/// Some arrays of `len` flags each. A place is *set* if it has a 1 in all of them.
#[derive(Clone, Copy)]
pub struct Flags<'f, const N: usize> {
    pub len: usize,
    pub arrays: [&'f [u8]; N],
    pub extra: Option<&'f [u8]>,
}

/// Up to eight flags from `from` on, the first in the lowest byte.
#[inline(always)]
pub fn word(flags: &[u8], from: usize) -> u64 {
    let rest = flags.get(from..).unwrap_or_default();
    match (rest.first_chunk(), flags.last_chunk()) {
        (Some(word), _) => u64::from_le_bytes(*word),
        (_, Some(last)) => u64::from_le_bytes(*last).unbounded_shr(64 - 8 * rest.len() as u32),
        _ => rest.iter().rfold(0, |word, &flag| word << 8 | u64::from(flag)),
    }
}

impl<const N: usize> Flags<'_, N> {
    /// The next eight places from `from` on, which is one of them: a byte each, the first lowest.
    #[inline(always)]
    fn word(&self, from: usize) -> u64 {
        let mut all = ONES >> (8 * (from + 8).saturating_sub(self.len));
        for at in 0..N {
            all &= word(self.arrays[at], from);
        }
        self.extra.map_or(all, |extra| all & word(extra, from))
    }

    /// The first place that is set and passes a `test`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, mut test: impl FnMut(usize) -> bool) -> Option<usize> {
        let mut from = 0;
        while from < self.len {
            let mut bytes = self.word(from);
            while bytes != 0 {
                let at = from + bytes.trailing_zeros() as usize / 8;
                if test(at) {
                    return Some(at);
                }
                bytes &= bytes - 1;
            }
            from += 8;
        }
        None
    }

    /// A bit for each of the next 64 places from `from` on that is set.
    #[inline(always)]
    pub fn bits(&self, from: usize) -> u64 {
        let (mut bits, mut at) = (0, 0);
        while at < 64 && from + at < self.len {
            // The product gathers the lowest bit of each byte in the highest byte.
            bits |= (self.word(from + at).wrapping_mul(0x0102_0408_1020_4080) >> 56) << at;
            at += 8;
        }
        bits
    }
}

/// What is known of a row without reading its states.
pub(super) struct Note {
    /// Its run, in values of its last axis.
    run: Cell<Window>,
    rest: Cell<Rest>,
}

/// What is known of the slots of a row outside its run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rest {
    /// Nothing has been written, so all slots are absent.
    Untouched,
    /// Nothing is known.
    Unknown,
    /// They are absent.
    Absent,
    /// Some are present, and the run is as long as it can be.
    Mixed,
}

impl Note {
    /// That of an empty row.
    pub fn new() -> Self {
        Self { run: Cell::new(Window::EMPTY), rest: Cell::new(Rest::Untouched) }
    }

    #[inline(always)]
    pub fn rest(&self) -> Rest {
        self.rest.get()
    }

    /// Notes that the row is about to be written.
    #[inline(always)]
    pub fn touch(&self) {
        self.rest.set(Rest::Unknown);
    }

    /// Notes that the items of the `run` are present, and no others.
    #[inline(always)]
    pub fn set_exactly(&self, run: Window) {
        self.run.set(run);
        self.rest.set(Rest::Absent);
    }

    /// Finds the run and the rest of a finished row, which has these `states` and begins at `first`.
    #[inline(never)]
    pub fn survey(&self, states: &[u8], first: i64) {
        let found = occupied(states);
        let hull = Window::new(first + found.start as i64, first + found.end as i64 - 1);
        if self.get().covers(hull) || is_all_set(&states[found]) {
            self.set_exactly(hull);
        } else {
            self.search(states, first);
            self.rest.set(Rest::Mixed);
        }
    }

    #[inline(always)]
    pub fn get(&self) -> Window {
        self.run.get()
    }

    #[inline(always)]
    pub fn set(&self, run: Window) {
        self.run.set(run);
    }

    /// Notes that some items are present.
    #[inline(always)]
    pub fn extend(&self, present: Window) {
        if !self.get().covers(present) {
            self.set(self.get().join(present));
        }
    }

    /// Makes it that of an empty row, and says whether the row was touched.
    #[inline(always)]
    pub fn reset(&self) -> bool {
        self.set(Window::EMPTY);
        self.rest.replace(Rest::Untouched) != Rest::Untouched
    }

    /// Makes the run as long as it can be around the middle of a part of the row, and gives it.
    /// That part has these `states`, and begins at `first`.
    #[inline(always)]
    pub fn refresh(&self, states: &[u8], first: i64) -> Window {
        if !self.get().covers(Window::new(first, first + states.len() as i64 - 1)) {
            self.search(states, first);
        }
        self.get()
    }

    #[inline(never)]
    fn search(&self, states: &[u8], first: i64) {
        let middle = states.len() / 2;
        if states.get(middle) != Some(&1) {
            return;
        }
        let seed = Window::at(first + middle as i64);
        let known = if self.get().covers(seed) { self.get() } else { seed };
        let offset = |at: i64| (at - first).clamp(0, states.len() as i64) as usize;
        let found = around(states, offset(known.first)..offset(known.last + 1));
        self.set(known.hull(Window::new(first + found.start as i64, first + found.end as i64 - 1)));
    }
}
