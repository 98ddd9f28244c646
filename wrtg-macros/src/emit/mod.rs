//! Writing the code for items that have passed their checks.
//!
//! Generated code names nothing but the user's own items and what is under `wrtg::__private`, and
//! silences no lint: its tokens carry the macro's spans, which lints pass over. Only a looping
//! grammar gets `#[diagnostic::…]`, which `no_implicit_prelude` takes out of scope.

mod algebra;
mod checked;
mod context;
mod dispatch;
mod engines;
mod fields;
mod file;
mod grammar;
mod input;
mod language;
mod methods;
mod model;
mod moves;
mod nodes;
mod operators;
mod probe;
mod sites;
mod structure;
mod stubs;
mod terms;
mod tokens;
mod twin;
mod uses;

pub use algebra::algebra;
pub use context::Context;
pub use file::file;
pub use grammar::grammar;
pub use nodes::variant_name;
pub use stubs::stubs;

use tokens::{Receiver, local, located, number, suffixed};
