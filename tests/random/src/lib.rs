//! Compiles seeded random grammars, and compares what they give with a naive oracle.
//!
//! `oracle/` draws each grammar as plain data, and parses by trying every cut. `build.rs` prints it
//! as `wrtg!` source with algebras. Vectorised code exists only in optimised builds, which also
//! get longer inputs, so run both:
//!
//! ```text
//! cargo test -p wrtg-random
//! cargo test -p wrtg-random --release
//! WRTG_SEED=100 WRTG_GRAMMARS=200 WRTG_CHECKS=3 cargo test -p wrtg-random
//! WRTG_FAMILY=indexed-linear,parted-gaps WRTG_GRAMMARS=8 WRTG_CHECKS=best cargo test -p wrtg-random
//! ```
//!
//! | Variable | Meaning | Default |
//! |---|---|---|
//! | `WRTG_FAMILY` | parts of the names of the families that the seeds take in turn, with commas between; a wrong one lists all | the first 27 |
//! | `WRTG_SEED` | the seed of the first grammar; the others count up from it | 0 |
//! | `WRTG_GRAMMARS` | the number of grammars | one of each family; with `--release`, of each vectorised one |
//! | `WRTG_CHECKS` | the checks of each grammar beside that of its plain value: how many, or their names with commas between | 1 |
//!
//! Nearly all the time goes into compiling, once for each grammar and check. A failing test prints
//! its grammar and the input.

#![cfg(test)]
#![allow(dead_code, unused_macros, reason = "which checks are compiled depends on the variables")]

#[macro_use]
mod compiled;
mod derivations;
mod lanes;
mod regressions;
mod suite;
mod types;
mod values;

// Generated code is uniform, so parts of it are needless in any one grammar.
#[allow(unused, clippy::useless_conversion, clippy::double_parens, clippy::identity_op)]
#[allow(clippy::manual_range_patterns, clippy::too_many_arguments)]
mod grammars {
    use crate::derivations::*;
    use crate::suite::*;
    use crate::types::*;
    use std::sync::Arc;
    use wrtg::{Parser, prelude::*};
    use wrtg_oracle::{Score, operators::*};

    include!(concat!(env!("OUT_DIR"), "/grammars.rs"));
}
