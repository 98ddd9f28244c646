//! Placing a syntax error.
//!
//! A parse keeps nothing for the case that it fails, and another engine may have made it. So the
//! input is read twice more: to find where it goes wrong, and then with the lookahead turned off
//! there, to find all that could have stood in that place.

use super::earley::Aim;
use super::plan::Plan;
use super::reading::{Budget, Expectation, Outcome, Task};
use super::recogniser::Recogniser;
use super::tokens::Tokens;
use crate::Error;
use crate::error::syntax::SyntaxError;
use crate::run::{Meter, Settings};
use alloc::vec::Vec;

/// The most memory to take where the parse itself may have taken next to none.
const MOST_BYTES_OF_A_SCAN: usize = 64 << 20;

/// The steps that a small grammar of text may always take: a few tenths of a second.
const STEPS_FOR_TEXT: u64 = 1 << 24;

/// The most dots of a small grammar.
const MOST_DOTS: usize = 2048;

/// The error of an input without derivations, if it takes no longer to find than a parse. People
/// write what `is_text`, and would rather wait a moment than miss the place.
pub(super) fn diagnose(
    plan: &Plan,
    tokens: &dyn Tokens,
    (length, is_text): (usize, bool),
    memory_limit: usize,
) -> Option<SyntaxError> {
    let most = if plan.rival.is_quadratic { usize::MAX } else { MOST_BYTES_OF_A_SCAN };
    let (settings, meter) = (&Settings::default(), &Meter::new(memory_limit.min(most)));
    let Expectation { position, mut dots, may_end } =
        expectation(Task { plan, tokens, length, meter, settings }, is_text).ok()??;
    // Labels are numbered as they are written, and so are listed in that order.
    dots.sort_unstable_by_key(|&dot| plan.dot(dot).label);
    dots.dedup_by_key(|dot| plan.dot(*dot).label);
    let expected: Vec<_> = dots.iter().map(|&dot| tokens.label(plan.dot(dot).label)).collect();
    let is_at_end = position == length;
    let found = if is_at_end { None } else { tokens.describe(position) };
    Some(SyntaxError { position, found, is_at_end, expected, may_end, ..SyntaxError::default() })
}

fn expectation(task: Task<'_>, is_text: bool) -> Result<Option<Expectation>, Error> {
    let Recogniser { mut classes, mut lr, mut earley, .. } = Recogniser::default();
    let reading = &mut task.reading(&mut classes);
    match lr.run(reading, false)? {
        Outcome::Accepted => return Ok(None),
        // If nothing can stand there, a guard has refused the token before.
        Outcome::Rejected(position) => {
            for position in (position.saturating_sub(1)..=position).rev() {
                match lr.expectation(reading, position)? {
                    Some(found) if found.is_empty() => {}
                    Some(found) => return Ok(Some(found)),
                    None => break,
                }
            }
        }
        Outcome::Undecided => {}
    }
    let per_token = 2 * task.plan.dots.len().clamp(128, MOST_DOTS) as u64;
    let steps = task.plan.rival.steps(task.length).max(per_token * (task.length as u64 + 8));
    let least = if is_text && task.plan.dots.len() <= MOST_DOTS { STEPS_FOR_TEXT } else { 0 };
    reading.budget = Budget { initial: steps.saturating_mul(2).max(least), per_token: 0 };
    let Outcome::Rejected(frontier) = earley.run(reading, Aim::Verdict)? else {
        return Ok(None);
    };
    let outcome = earley.run(reading, Aim::Expectation(frontier))?;
    Ok((outcome != Outcome::Undecided).then_some(earley.expected))
}
