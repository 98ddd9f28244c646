//! Weighted parsing and algebraic dynamic programming.

#![no_std]

pub use wrtg_core::*;

/// Declares grammars and algebras.
#[macro_export]
macro_rules! wrtg {
    ($($items:tt)*) => {
        $crate::__expand! { [$crate] $($items)* }
    };
}

#[doc(hidden)]
pub use wrtg_macros::expand as __expand;

/// The macro, the built-in algebras and objectives, and the types that operators meet.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::{
        Both, BySemiring, Closed, Count, Inside, Lex, LogInside, LogViterbi, Max, Min, NBest,
        Recognize, Region, Sum, Superior, Tropical, Viterbi, wrtg,
    };

    #[cfg(feature = "bigint")]
    #[doc(no_inline)]
    pub use crate::BigCount;

    #[cfg(feature = "alloc")]
    #[doc(no_inline)]
    pub use crate::{
        All, BestDerivations, ByRule, Greatest, GroupBy, Intersection, Least, Pareto, Tree,
    };
}
