//! The arithmetic of operators, guards and weights, which compiled grammars call too.
//!
//! Each sees its arguments as numbers. The salt tells one operator or rule from another.

/// The four tokens on a `str`: of one to four bytes, and equal to their numbers modulo 4.
pub const CHARS: [char; 4] = ['d', 'é', '語', '😃'];

#[inline(always)]
fn mix(salt: u32, codes: &[u32]) -> u32 {
    let mut state = salt.wrapping_add(1).wrapping_mul(0x9e37_79b9);
    for &code in codes {
        state = (state ^ code).wrapping_mul(0x85eb_ca6b).wrapping_add(1);
        state ^= state >> 15;
    }
    state
}

/// The number of a region: from its bounds and, unless it is empty, its first and last token.
#[inline(always)]
pub fn region(start: usize, end: usize, first: u32, last: u32) -> u32 {
    ((start as u32) << 18) ^ ((end as u32) << 4) ^ (first << 2) ^ last
}

/// Changes with any change of its arguments or their order. Summed over the instances of an item,
/// it shows whether each was met exactly once.
#[inline(always)]
pub fn hash(salt: u32, terminals: &[u32], answers: &[u32]) -> u32 {
    mix(mix(salt, terminals), answers)
}

/// Strictly monotone and superior, often tied, and not symmetric.
#[inline(always)]
pub fn cost(salt: u32, terminals: &[u32], answers: &[u32]) -> u32 {
    let (mut sum, mut cap) = (mix(salt, terminals) >> 29, 0);
    for &answer in answers {
        sum += answer + if answer < cap { answer } else { cap };
        cap += 9;
    }
    sum
}

/// Has few answers, so that sets of them are closed.
#[inline(always)]
pub fn residue(salt: u32, terminals: &[u32], answers: &[u32]) -> u32 {
    (hash(salt, terminals, answers) >> 8) % 5
}

#[inline(always)]
pub fn guard(salt: u32, watched: &[u32]) -> bool {
    mix(salt + 1000, watched) >> 30 != 0
}

/// At most `greatest`, and sometimes zero.
#[inline(always)]
pub fn weight(salt: u32, watched: &[u32], greatest: f64) -> f64 {
    greatest * f64::from(mix(salt + 2000, watched) >> 29) / 7.0
}

/// A number below `end`.
#[inline(always)]
pub fn below(end: u32, watched: &[u32]) -> usize {
    ((mix(3000, watched) >> 8) % end) as usize
}

/// Orders the indices in a way that goes both up and down.
#[inline(always)]
pub fn rank(index: usize) -> usize {
    index * 29 % 47
}

/// A number that the macro cannot see.
pub fn hidden(number: usize) -> usize {
    std::hint::black_box(number)
}

/// The ways in which an operator of the language of numbers builds `object`. In a language with an
/// even `seed` the parts are smaller than the whole; in the others, objects may form cycles.
pub fn ways(seed: u32, salt: u32, object: u32, arity: usize) -> Vec<Vec<u32>> {
    let bound = if seed.is_multiple_of(2) { object } else { 6 };
    let count = if bound == 0 && arity > 0 { 0 } else { (mix(salt, &[seed, object]) >> 8) % 3 };
    let part = |way: u32, at: usize| (mix(salt, &[seed, object, way, at as u32]) >> 8) % bound;
    (0..count).map(|way| (0..arity).map(|at| part(way, at)).collect()).collect()
}
