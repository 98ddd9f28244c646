//! The rule model, its checks and its analyses.
//!
//! The macro and the file readers both write a `Draft`, `check` it and `compile` it to a
//! [`Model`]. The engines read only the model.

mod bounds;
mod info;
mod model;
mod plan;
pub mod program;

pub use bounds::{Bounds, LONGEST};
pub use info::{RuleInfo, rules};
pub use model::*;
pub use plan::*;

with_alloc! {
    mod binarise;
    mod check;
    mod compile;
    pub(crate) mod components;
    mod cycles;
    mod draft;
    mod early;
    mod equations;
    mod explain;
    mod grid;
    mod index;
    mod names;
    mod shapes;
    mod yields;

    pub use binarise::Binarise;
    pub use check::{Checked, Parameter, Problem, Signature, Use, check};
    pub use compile::compile;
    pub(crate) use cycles::{cycle_through, spell_cycle};
    pub use draft::{Argument, Draft, Production, Terminal};
    pub use explain::explain;
    pub use index::{Index, TEMPLATES};
    pub(crate) use index::{Form, NONE, Occurrence, symbols, template};
    pub(crate) use names::Names;
}
