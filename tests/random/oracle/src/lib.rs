//! Random grammars as plain data, and a naive parser for them that shares no code with wrtg.

mod deduce;
mod expression;
mod family;
mod forest;
mod generate;
mod grammar;
pub mod operators;
mod print;
mod sample;
mod values;

pub use family::{DEFAULT_FAMILIES, Extras, FAMILIES, Family, Shape};
pub use forest::{Forest, Instance, Item, Node};
pub use grammar::{Grammar, Input};
pub use sample::Sample;
pub use values::{Operator, Score};
