//! A scan whose one rule hands on the item before: the running sums of a row.
//!
//! One by one, each ⊕ would wait for the last. Integers may be added in any order, so two loops
//! that vectorise do the same. With a window of four:
//!
//! ```text
//! row        a     b     c     d     e          f
//! windows                            b⊕c⊕d⊕e    c⊕d⊕e⊕f
//! sums       A     B     C     D     A ⊕ that   B ⊕ that       A to D are added one by one
//! ```

use super::fold::is_integer;
use super::layout::Row;
use super::table::Table;
use super::window::Window;
use crate::fixpoint::Job;
use crate::grammar::RuleId;
use crate::language::Grammar;
use crate::weight::{Algebra, Value};

/// The items in a window.
const WINDOW: usize = 8;

/// Adds to each of some `items` of a row the item before it, which for the first is `last`, and
/// gives the final sum. It does nothing and gives `None` unless all are present, they are integers,
/// and the rule hands on its child.
#[inline(always)]
pub fn running_sums<const DESCENDS: bool, const RULE: usize, G: Grammar, A: Algebra<G>>(
    job: &Job<'_, '_, G, A>,
    table: &mut Table<'_, Value<G, A>>,
    (row, items): (Row, Window),
    last: &Value<G, A>,
) -> Option<Value<G, A>> {
    if const { !A::ARMS.hands_on(G::MODEL, RuleId::new(RULE)) } || !is_integer::<Value<G, A>>() {
        return None;
    }
    let values = table.present_mut(row, items)?;
    let len = values.len();
    let place = |step| if DESCENDS { len - 1 - step } else { step };
    for step in (WINDOW..len).rev() {
        let mut sum = values[place(step)].clone();
        for back in 1..WINDOW {
            sum = job.plus(sum, values[place(step - back)].clone());
        }
        values[place(step)] = sum;
    }
    let mut last = last.clone();
    for step in 0..len.min(WINDOW) {
        last = job.plus(values[place(step)].clone(), last);
        values[place(step)] = last.clone();
    }
    for step in WINDOW..len {
        values[place(step)] =
            job.plus(values[place(step)].clone(), values[place(step - WINDOW)].clone());
    }
    Some(values[place(len - 1)].clone())
}
