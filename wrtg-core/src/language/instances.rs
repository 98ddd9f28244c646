//! Enumerating the instances of a rule on an item, without allocation.
//!
//! ```text
//! for each way to split the item's spans, the leftmost first:      each_split
//!     if the lengths that are expressions hold:
//!         for each choice of the free indices, the least first:    each_pick
//!             if the token patterns and the guard hold:
//!                 compute the other indices
//!                 if all lie in their ranges: found(places)
//! ```
//!
//! Everywhere `ranges` holds the values of [`Grammar::range`], and `places` has room for all the
//! places of the rule, with those of the left side set.

use super::splits::{Odometer, fits, range_within};
use super::{Grammar, Scene, rule_at};
use crate::grammar::{Choice, Interval, Rule, RuleId, Split};
use core::ops::ControlFlow;

/// Calls `found` with the places of each instance of a rule on strings, until it breaks.
#[inline]
#[cfg_attr(not(feature = "alloc"), expect(dead_code))]
pub(crate) fn each_instance<G: Grammar, const R: usize>(
    scene: &Scene<'_, '_, G>,
    ranges: &[Interval],
    rule: RuleId,
    places: &mut [usize],
    mut found: impl FnMut(&[usize]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let anywhere = |_: &Split, _: &[usize]| [0, usize::MAX];
    each_split(rule_at::<G, R>(scene.grammar, rule), ranges, places, anywhere, |places| {
        each_pick::<G, R>(scene, ranges, rule, places, &mut found)
    })
}

/// Calls `found` for each way to set the splits. Given the places before a split, `allowed` says
/// from where, and up to before where, it may lie.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn each_split(
    rule: &Rule,
    ranges: &[Interval],
    places: &mut [usize],
    allowed: impl Fn(&Split, &[usize]) -> [usize; 2],
    mut found: impl FnMut(&mut [usize]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    if !fits(rule, places) {
        return ControlFlow::Continue(());
    }
    let range = |split: &Split, places: &[usize]| {
        let ([first, end], [from, to]) =
            (range_within(rule, split, places, ranges), allowed(split, places));
        [first.max(from), end.min(to)]
    };
    let mut odometer = Odometer::new();
    while odometer.advance(rule, places, range) {
        // The last split goes through its range here, which is quicker than by the odometer.
        let last = rule.first_split() + rule.splits.len().max(1) - 1;
        let end = rule.splits.last().map_or(0, |split| range(split, places)[1]);
        loop {
            if ranges.is_empty() || lengths_hold(rule, ranges, places) {
                found(places)?;
            }
            if end == 0 || places[last] + 1 >= end {
                break;
            }
            places[last] += 1;
        }
    }
    ControlFlow::Continue(())
}

/// Whether each piece whose length is an expression has that length.
#[inline(always)]
fn lengths_hold(rule: &Rule, ranges: &[Interval], places: &[usize]) -> bool {
    rule.pieces.iter().all(|piece| {
        let length = || piece.end.at(places) - piece.start.at(places);
        piece.range.is_none_or(|range| ranges[range].contains(length()))
    })
}

/// Calls `found` for each choice of the children's indices that the guard admits. All places
/// before those are set.
#[inline(always)]
pub(crate) fn each_pick<G: Grammar, const R: usize>(
    scene: &Scene<'_, '_, G>,
    ranges: &[Interval],
    rule: RuleId,
    places: &mut [usize],
    found: &mut impl FnMut(&[usize]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    if const { G::MODEL.ranges > 0 }
        && rule_at::<G, R>(scene.grammar, rule).picks.iter().any(|pick| pick.choice.is_free())
    {
        each_free_pick::<G, R>(scene, ranges, rule, 0, places, found)
    } else if complete::<G, R>(scene, ranges, rule, places) {
        found(places)
    } else {
        ControlFlow::Continue(())
    }
}

/// One loop for each free pick from the one numbered `from`. It recurses once for each of those.
fn each_free_pick<G: Grammar, const R: usize>(
    scene: &Scene<'_, '_, G>,
    ranges: &[Interval],
    rule: RuleId,
    from: usize,
    places: &mut [usize],
    found: &mut impl FnMut(&[usize]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let written = rule_at::<G, R>(scene.grammar, rule);
    let mut free = (from..written.picks.len()).filter(|&at| written.picks[at].choice.is_free());
    let Some(at) = free.next() else { return ControlFlow::Continue(()) };
    let mut indices = ranges[written.picks[at].range];
    if written.picks[at].choice == Choice::Within && !indices.is_empty() {
        indices = indices.meet(scene.grammar.within::<R>(rule, at, scene.site(places)));
    }
    let next = free.next();
    for index in indices.first..=indices.last {
        places[written.first_pick() + at] = index;
        match next {
            Some(next) => each_free_pick::<G, R>(scene, ranges, rule, next, places, found)?,
            None if complete::<G, R>(scene, ranges, rule, places) => found(places)?,
            None => {}
        }
    }
    ControlFlow::Continue(())
}

/// Sets the picks that are not free, and says whether that makes an instance.
#[cfg_attr(not(debug_assertions), inline(always))]
fn complete<G: Grammar, const R: usize>(
    scene: &Scene<'_, '_, G>,
    ranges: &[Interval],
    rule: RuleId,
    places: &mut [usize],
) -> bool {
    if !scene.site(places).admits::<R>(rule) {
        return false;
    }
    if const { G::MODEL.ranges == 0 } {
        return true;
    }
    let written = rule_at::<G, R>(scene.grammar, rule);
    for (at, pick) in written.picks.iter().enumerate() {
        let index = match pick.choice {
            Choice::Every | Choice::Within => continue,
            Choice::Head(index) => places[written.head() + index],
            Choice::Named(place) => places[place],
            Choice::Offset(..) | Choice::Computed => {
                scene.grammar.pick::<R>(rule, at, scene.site(places))
            }
        };
        if !ranges[pick.range].contains(index) {
            return false;
        }
        places[written.first_pick() + at] = index;
    }
    true
}
