//! A band of diagonals on two tracks.

use core::ops::{Bound, RangeBounds};

/// The points `(i, j)` of two tracks for which `j - i` is from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    pub(crate) low: isize,
    pub(crate) high: isize,
}

impl Band {
    /// The band of these diagonals. Its bounds are cut to what two tracks can reach, so that adding
    /// a position to them cannot overflow.
    pub(crate) fn new(diagonals: &impl RangeBounds<isize>) -> Self {
        const FAR: isize = 1 << 30;
        let edge = |bound: Bound<&isize>, inwards: isize| match bound {
            Bound::Included(&diagonal) => diagonal.clamp(-FAR, FAR),
            Bound::Excluded(&diagonal) => diagonal.saturating_add(inwards).clamp(-FAR, FAR),
            Bound::Unbounded => -inwards * FAR,
        };
        Self { low: edge(diagonals.start_bound(), 1), high: edge(diagonals.end_bound(), -1) }
    }

    /// Whether an item may start or end at `point`, on tracks of these `lengths`. The start and the
    /// end of the whole input are always allowed.
    #[inline]
    pub(crate) fn allows(self, point: [usize; 2], lengths: [usize; 2]) -> bool {
        let diagonal = point[1].cast_signed() - point[0].cast_signed();
        (self.low..=self.high).contains(&diagonal) || point == [0, 0] || point == lengths
    }
}
