//! Where the inner cells are, and which values they have.
//!
//! Nothing here has to be proved for all inputs. The engine looks at the cells before a rectangle,
//! and uses vectors only if they have each value that is [`Presence::Always`] there. The rest
//! follows by induction.

use super::steps::Outline;
use wrtg_core::__private::Bounds;
use wrtg_core::__private::lanes::{Presence, Step};

/// The most cells of the corner that is tried out.
const MOST_TRIED: usize = 1 << 16;

/// The rows and columns before the inner cells, and after them.
pub struct Border {
    pub leading: [usize; 2],
    pub trailing: [usize; 2],
}

fn widen(margins: &mut [usize; 2], least: [usize; 2]) {
    *margins = [0, 1].map(|track| margins[track].max(least[track]));
}

/// Widens the margins so that on some track they are past a bound, if that is cheap on any. The
/// first track is preferred, since rows are what the scalar loop likes.
fn exclude(margins: &mut [usize; 2], most: [usize; 2]) {
    let lack = |track: usize| most[track].saturating_add(1).saturating_sub(margins[track]);
    let track = usize::from(lack(1) < lack(0));
    margins[track] += lack(track);
}

/// Sets what the planes and steps say about inner cells, and finds the frame.
pub fn settle(outline: &mut Outline) -> Border {
    let Outline { planes, steps, gathers, .. } = outline;
    // A row's sums are read off its last cell.
    let (mut leading, mut trailing) = ([1; 2], [0, usize::from(*gathers)]);
    for step in steps.iter_mut() {
        let is_bounded = |sides: [Bounds; 2]| sides.iter().any(|side| side.is_bounded());
        step.is_inner = !is_bounded(step.before) && !is_bounded(step.after);
        if let Some(child) = step.child {
            widen(&mut planes[child].reach, step.back);
            widen(&mut leading, step.back);
        }
        if step.is_inner {
            widen(&mut leading, step.before.map(|side| side.min));
            widen(&mut trailing, step.after.map(|side| side.min));
        } else if is_bounded(step.after) {
            exclude(&mut trailing, step.after.map(|side| side.max));
        } else {
            exclude(&mut leading, step.before.map(|side| side.max));
        }
    }
    // A step from a plane without inner values has no instances either, a step further in.
    let has_inner = |steps: &[Step], plane: usize| {
        steps.iter().any(|step| step.plane == plane && step.is_inner)
    };
    while let Some(at) = steps
        .iter()
        .position(|step| step.is_inner && step.child.is_some_and(|child| !has_inner(steps, child)))
    {
        steps[at].is_inner = false;
        leading = [0, 1].map(|track| leading[track] + steps[at].back[track]);
    }
    for (at, plane) in planes.iter_mut().enumerate() {
        plane.presence = if has_inner(steps, at) { Presence::Sometimes } else { Presence::Never };
    }
    find_always(outline, &mut leading);
    put_sure_steps_first(outline);
    Border { leading, trailing }
}

/// Whether a step has an instance in each inner cell.
fn is_sure(step: &Step, is_always: impl Fn(usize) -> bool) -> bool {
    step.is_inner && step.guard.is_none() && step.child.is_none_or(is_always)
}

/// Finds the planes that each inner cell has, by trying out the top left corner with no guard
/// holding, and widens the leading margins to where they have.
fn find_always(Outline { planes, steps, .. }: &mut Outline, leading: &mut [usize; 2]) {
    let reach = [0, 1].map(|track| steps.iter().map(|step| step.back[track]).fold(1, usize::max));
    let size = [0, 1].map(|track| leading[track].saturating_add(4 * reach[track] + 4));
    if size[0].saturating_mul(size[1]) > MOST_TRIED {
        return;
    }
    let mut present = vec![vec![false; size[0] * size[1]]; planes.len()];
    for (i, j) in (0..size[0]).flat_map(|i| (0..size[1]).map(move |j| (i, j))) {
        for step in steps.iter().filter(|step| step.guard.is_none()) {
            let applies = step.before[0].contains(i) && step.before[1].contains(j);
            let has_child =
                |child: usize| present[child][(i - step.back[0]) * size[1] + j - step.back[1]];
            if applies
                && step.after.iter().all(|side| !side.is_bounded())
                && step.child.is_none_or(has_child)
            {
                present[step.plane][i * size[1] + j] = true;
            }
        }
    }
    // Each cell then tells whether the plane is in all cells from there on.
    for cells in &mut present {
        for (i, j) in (0..size[0]).rev().flat_map(|i| (0..size[1]).rev().map(move |j| (i, j))) {
            let below = i + 1 == size[0] || cells[(i + 1) * size[1] + j];
            cells[i * size[1] + j] &= below && (j + 1 == size[1] || cells[i * size[1] + j + 1]);
        }
    }
    let is_whole = |plane: usize, [i, j]: [usize; 2]| {
        present[plane][(i - planes[plane].reach[0]) * size[1] + j - planes[plane].reach[1]]
    };
    let furthest = [0, 1].map(|track| size[track] - reach[track] - 1);
    let mut always: Vec<usize> =
        (0..planes.len()).filter(|&plane| is_whole(plane, furthest)).collect();
    let is_founded = |plane: usize, always: &[usize]| {
        steps
            .iter()
            .any(|step| step.plane == plane && is_sure(step, |child| always.contains(&child)))
    };
    while let Some(at) = always.iter().position(|&plane| !is_founded(plane, &always)) {
        always.remove(at);
    }
    let margins =
        (leading[0]..=furthest[0]).flat_map(|i| (leading[1]..=furthest[1]).map(move |j| [i, j]));
    let enough = margins.filter(|&margins| always.iter().all(|&plane| is_whole(plane, margins)));
    *leading = enough.min_by_key(|margins| margins[0] + margins[1]).unwrap_or(furthest);
    always.into_iter().for_each(|plane| planes[plane].presence = Presence::Always);
}

/// Lets each sum start with its first step that is sure, so that the loop need not ask whether it
/// has begun. The steps before that are added on its left, which keeps the order of the operands.
fn put_sure_steps_first(Outline { planes, steps, .. }: &mut Outline) {
    for steps in steps.chunk_by_mut(|a, b| a.plane == b.plane) {
        let sure = steps
            .iter()
            .position(|step| is_sure(step, |child| planes[child].presence == Presence::Always));
        let Some(sure) = sure.filter(|&sure| steps[..sure].iter().any(|step| step.is_inner)) else {
            continue;
        };
        steps[..sure].iter_mut().for_each(|step| step.is_leftward = true);
        steps[..=sure].reverse();
    }
}
