//! Branching on a constant, so that the branch not taken costs no compile time.
//!
//! Under a plain `if const { false }` the compiler emits no code, but it still instantiates each
//! generic function that the branch can reach, to evaluate the constants in those. For a whole
//! engine that takes longer than compiling the one in use. It does not look behind a function
//! pointer that a constant has left out.

/// `const_if!(condition => a, else b)` is `if const { condition } { a } else { b }`. Without `else`
/// it gives an `Option`. Each branch is the body of a closure, so `?` and `return` end only that.
macro_rules! const_if {
    ($condition:expr => $then:expr, else $otherwise:expr $(,)?) => {
        if const { $condition } {
            $crate::const_if::const_if!(@given $condition, $then)
        } else {
            $crate::const_if::const_if!(@given !$condition, $otherwise)
        }
    };
    ($condition:expr => $then:expr $(,)?) => {
        if const { $condition } {
            Some($crate::const_if::const_if!(@given $condition, $then))
        } else {
            None
        }
    };
    (@given $condition:expr, $branch:expr) => {
        (const {
            use $crate::const_if::{call, skip};
            let way: fn(_) -> _ = if $condition { call } else { skip };
            way
        })($crate::const_if::once(#[inline(always)] || $branch))
    };
}

pub(crate) use const_if;

/// Runs the branch that is taken.
#[inline(always)]
pub(crate) fn call<F: FnOnce() -> R, R>(branch: F) -> R {
    branch()
}

/// Stands for the one that is not.
pub(crate) fn skip<F, R>(_: F) -> R {
    unreachable!("the constant has ruled this branch out")
}

/// Makes a closure one that is called once, so that it may give away what it has borrowed.
#[inline(always)]
pub(crate) fn once<F: FnOnce() -> R, R>(branch: F) -> F {
    branch
}
