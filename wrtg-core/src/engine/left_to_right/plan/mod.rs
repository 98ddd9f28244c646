//! What the engine knows of a grammar before it sees an input.
//!
//! The macro builds the plan of an inline grammar and writes it as a constant. A loaded grammar
//! builds its own when it is first needed.

mod automaton;
mod choice;
mod cost;
mod flat;
mod ids;
mod lalr;
mod lists;
mod productions;

pub use automaton::{Automaton, Move};
pub use choice::{Outlook, outlook};
pub use cost::Cost;
pub use flat::{AfterDot, Dot, FlatProduction, Guard, Plan};
pub(super) use ids::ids;
pub use ids::{DotId, ProductionId, StateId, TerminalId};
pub use lists::NumberLists;
pub use productions::{Alphabet, Spelling, repeats};
