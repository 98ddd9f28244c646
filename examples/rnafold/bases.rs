//! Bases and pairs, numbered as in a parameter file.

use wrtg::Region;

/// A base. Any letter but A, C, G, U and T is `Unknown`, which does not pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Base {
    Unknown,
    A,
    C,
    G,
    U,
}

/// A stretch of the sequence.
pub type Bases<'a> = Region<'a, [Base]>;

impl Base {
    /// The base of a capital letter. T reads as U.
    pub fn of(letter: u8) -> Self {
        match letter {
            b'A' => Self::A,
            b'C' => Self::C,
            b'G' => Self::G,
            b'U' | b'T' => Self::U,
            _ => Self::Unknown,
        }
    }
}

/// The number of what lies past an end of the sequence.
pub const NO_BASE: usize = 5;

/// The number of kinds of pair: CG, GC, GU, UG, AU and UA.
pub const PAIRS: usize = 6;

/// The kind of a pair, or `PAIRS` if the bases do not pair.
#[inline]
fn kind(first: Base, second: Base) -> usize {
    const KINDS: [[u8; 5]; 5] =
        [[6, 6, 6, 6, 6], [6, 6, 6, 6, 4], [6, 6, 6, 0, 6], [6, 6, 1, 6, 2], [6, 5, 6, 3, 6]];
    KINDS[first as usize][second as usize].into()
}

/// Whether two bases form a Watson-Crick pair or a wobble pair.
#[inline]
pub fn can_pair(first: Base, second: Base) -> bool {
    kind(first, second) < PAIRS
}

/// A pair as a loop sees it. Going round the loop from 5' to 3', one arrives at the pair's second
/// base and leaves from its first.
#[derive(Clone, Copy)]
pub struct Pair {
    pub kind: usize,
    /// The base after its first, and the one before its second. Either may be `NO_BASE`.
    pub after: usize,
    pub before: usize,
}

impl Pair {
    #[inline]
    fn at(bases: &[Base], first: usize, second: usize) -> Self {
        let base = |at: usize| bases.get(at).map_or(NO_BASE, |&base| base as usize);
        let kind = kind(bases[first], bases[second]);
        Self { kind, after: base(first + 1), before: base(second.wrapping_sub(1)) }
    }

    /// The pair that closes a loop, which stands just around `inside`.
    #[inline]
    pub fn around(inside: Bases<'_>) -> Self {
        Self::at(inside.track(), inside.start() - 1, inside.end())
    }

    /// The pair that closes an interior loop with these unpaired bases.
    #[inline]
    pub fn around_both(left: Bases<'_>, right: Bases<'_>) -> Self {
        Self::at(left.track(), left.start() - 1, right.end())
    }

    /// The pair at the ends of `stem`, seen from the loop outside it.
    #[inline]
    pub fn of(stem: Bases<'_>) -> Self {
        Self::at(stem.track(), stem.end() - 1, stem.start())
    }

    /// The pair between the unpaired bases of an interior loop.
    #[inline]
    pub fn between(left: Bases<'_>, right: Bases<'_>) -> Self {
        Self::at(left.track(), right.start() - 1, left.end())
    }

    /// The same pair as the tables of multiloops and of the exterior see it: from its helix.
    #[inline]
    pub fn turned(self) -> Self {
        let kind = if self.kind < PAIRS { self.kind ^ 1 } else { self.kind };
        Self { kind, after: self.before, before: self.after }
    }

    /// Its indices in a table of mismatches. A pair at an end of the sequence lies in no loop, but
    /// a parser tries it in one before it finds that out.
    #[inline]
    pub fn mismatch(self) -> [usize; 3] {
        [self.kind, self.after % NO_BASE, self.before % NO_BASE]
    }
}
