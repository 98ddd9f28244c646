//! The arithmetic on floats that `core` lacks.

mod choices;
mod elementary;
mod wide;

#[cfg(feature = "alloc")]
pub(crate) use choices::lesser;
pub(crate) use choices::{max_or_nan, min_or_nan, nan_if};
pub(crate) use elementary::{exp, exp_of_gap, ln, log_add};
pub use wide::Wide;
