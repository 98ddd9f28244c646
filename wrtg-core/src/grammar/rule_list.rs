//! Turning the number of a rule into a constant, so that code is compiled for that very rule.

use super::RuleId;
use core::marker::PhantomData;

/// Code that runs a rule gets its number twice: as a const parameter and as an argument. The const
/// parameter is `ANY` where one copy of the code serves all rules.
pub const ANY: usize = usize::MAX;

/// Something to do with one rule.
pub trait RuleTask {
    /// Its result.
    type Output;

    /// Does it. `R` is the number of the rule again, or [`ANY`].
    fn run<const R: usize>(self, rule: RuleId) -> Self::Output;
}

/// The rules of a grammar, as a type.
pub trait RuleList {
    /// Runs `task` with one of them.
    fn with<T: RuleTask>(rule: RuleId, task: T) -> T::Output;
}

/// Any rule, with one copy of the code for all.
pub struct AnyRule;

/// The rule `R`, or one of `Rest`.
pub struct RuleOr<const R: usize, Rest>(PhantomData<Rest>);

/// The end of a list.
pub struct NoRule;

impl RuleList for AnyRule {
    #[inline(always)]
    fn with<T: RuleTask>(rule: RuleId, task: T) -> T::Output {
        task.run::<ANY>(rule)
    }
}

impl<const R: usize, Rest: RuleList> RuleList for RuleOr<R, Rest> {
    #[inline(always)]
    fn with<T: RuleTask>(rule: RuleId, task: T) -> T::Output {
        if rule.index() == R { task.run::<R>(RuleId::new(R)) } else { Rest::with(rule, task) }
    }
}

impl RuleList for NoRule {
    #[inline(always)]
    fn with<T: RuleTask>(_: RuleId, _: T) -> T::Output {
        unreachable!("the list has every rule that can take part in a derivation")
    }
}
