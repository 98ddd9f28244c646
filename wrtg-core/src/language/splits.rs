//! Enumerating the ways in which a rule splits the spans of an item.

use crate::grammar::{Interval, Piece, Rule, Split};

/// Whether the spans at the start of `places` have lengths that `rule` can derive.
#[inline(always)]
pub(crate) fn fits(rule: &Rule, places: &[usize]) -> bool {
    let mut fits = true;
    for (component, length) in rule.lengths.iter().enumerate() {
        fits &= length.contains(places[2 * component + 1] - places[2 * component]);
    }
    fits
}

/// The first position of a split, and the one after its last, given the places before it.
#[inline(always)]
pub(crate) fn range(split: &Split, places: &[usize]) -> [usize; 2] {
    let (from, to) = (places[split.from], places[split.to]);
    let first = (from + split.after.min).max(to.saturating_sub(split.before.max));
    let end =
        (from + 1).saturating_add(split.after.max).min((to + 1).saturating_sub(split.before.min));
    [first, end]
}

/// [`range`], narrowed by the lengths that are expressions, whose values are in `ranges`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn range_within(
    rule: &Rule,
    split: &Split,
    places: &[usize],
    ranges: &[Interval],
) -> [usize; 2] {
    let [first, end] = range(split, places);
    if ranges.is_empty() {
        return [first, end];
    }
    let length = |piece: &Piece| {
        let known = Interval { first: piece.length.min, last: piece.length.max };
        piece.range.map_or(known, |range| known.meet(ranges[range]))
    };
    let piece = &rule.pieces[split.piece];
    let (mut least, mut greatest) = (0_usize, 0_usize);
    for later in rule.pieces[split.piece + 1..].iter() {
        if later.component == piece.component {
            least = least.saturating_add(length(later).first);
            greatest = greatest.saturating_add(length(later).last);
        }
    }
    let (start, own, to) = (piece.start.at(places), length(piece), places[split.to]);
    [
        first.max(start.saturating_add(own.first)).max(to.saturating_sub(greatest)),
        end.min((start + 1).saturating_add(own.last)).min((to + 1).saturating_sub(least)),
    ]
}

/// Steps through the instances of a rule that [`fits`], with the leftmost splits first.
pub(crate) struct Odometer {
    started: bool,
}

impl Odometer {
    pub fn new() -> Self {
        Self { started: false }
    }

    /// Moves `places`, whose spans are set, to the next instance; `false` if there is none.
    /// `range` is [`range`], or a narrowing of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(
        &mut self,
        rule: &Rule,
        places: &mut [usize],
        range: impl Fn(&Split, &[usize]) -> [usize; 2],
    ) -> bool {
        let (splits, base) = (&*rule.splits, rule.first_split());
        // The splits below `depth` are set. Going down sets the next; going up moves the last.
        let mut down = !core::mem::replace(&mut self.started, true);
        let mut depth = if down { 0 } else { splits.len() };
        loop {
            if down && depth == splits.len() {
                return true;
            }
            if !down {
                let Some(last) = depth.checked_sub(1) else { return false };
                depth = last;
            }
            let [first, end] = range(&splits[depth], places);
            places[base + depth] = if down { first } else { places[base + depth] + 1 };
            down = places[base + depth] < end;
            depth += usize::from(down);
        }
    }
}
