//! The objective of an input that has one derivation.

use super::Subtrees;
use super::{Cycles, Objective, Operands, Promised, Sort};
use crate::Error;
use core::marker::PhantomData;

/// The answer of the input's one derivation, such as its syntax tree.
///
/// `parse` first recognises the input. It then runs each operator of the derivation once, the
/// children from left to right and before their parent, and moves the answers. `T` needs no order,
/// and is never cloned there. Without a derivation the result is [`Error::NoParse`], and with more
/// than one it is [`Error::Ambiguous`]; no operator has then run.
///
/// All sorts of an algebra are `Unique`, or none is. Within a product, or under `for_each_value`,
/// it is an objective like any other: operators run on every item, and answers are cloned.
///
/// ```
/// # use wrtg::prelude::*;
/// wrtg! {
///     grammar List for str {
///         Digits -> nothing() | push(Digits, '0'..='9');
///     }
///     algebra Collect for List -> Unique<Vec<char>> {
///         nothing() => Vec::new(),
///         push(mut digits, digit) => { digits.push(digit); digits },
///     }
/// }
/// assert_eq!(List.parse(Collect, "42"), Ok(vec!['4', '2']));
/// assert_eq!(List.parse(Collect, "4x2").unwrap_err().position(), Some(1));
/// ```
pub struct Unique<T>(PhantomData<fn() -> T>);

/// The answer of an item with one derivation, or `None` for an item with more.
#[derive(Clone)]
pub struct Sole<T>(Option<T>);

/// An item's one derivation has one answer, so there is no need to compare answers.
impl<T> PartialEq for Sole<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_some() == other.0.is_some()
    }
}

impl<T: Clone> Objective for Unique<T> {
    type Answer = T;
    #[doc(hidden)]
    type Value = Sole<T>;
    type Output = T;
    const CYCLES: Cycles = Cycles::Fixpoint;
    const IS_UNIQUE: bool = true;

    #[inline(always)]
    fn unit(answer: T) -> Sole<T> {
        Sole(Some(answer))
    }

    fn plus(_: Sole<T>, _: Sole<T>) -> Sole<T> {
        Sole(None)
    }

    fn for_each(value: &Sole<T>, visit: impl FnMut(&T)) {
        value.0.iter().for_each(visit);
    }

    fn finish(value: Option<Sole<T>>) -> Result<T, Error> {
        value.ok_or(Error::no_parse())?.0.ok_or(Error::ambiguous())
    }

    #[inline(always)]
    fn into_answer(value: Sole<T>) -> Option<T> {
        value.0
    }
}

/// A cycle in a derivation makes the input ambiguous, which ends the parse.
impl<T> Promised for Unique<T> {}

/// Takes the answer on top, which is of the sort at place `I`.
#[inline(always)]
pub fn take_answer<S: Sort<I>, I>(
    subtrees: &mut impl Subtrees<S::Value>,
) -> Option<<S::Objective as Objective>::Answer> {
    S::Objective::into_answer(S::unwrap(subtrees.take()?)?)
}

/// Puts an answer of the sort at place `I` on top.
#[inline(always)]
pub fn put_answer<S: Sort<I>, I>(
    subtrees: &mut impl Subtrees<S::Value>,
    answer: <S::Objective as Objective>::Answer,
) {
    subtrees.put(|| S::wrap(S::Objective::unit(answer)));
}

/// The operands of a rule whose answers are moved in, and so are not asked for.
pub struct Moved;

impl<V> Operands<V> for Moved {
    fn get(&self, _: usize) -> &V {
        unreachable!("the answers of the children have been moved")
    }
}
