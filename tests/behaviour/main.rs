//! What the manual promises, as a user meets it: one module a topic.

mod alignment;
mod allocator;
mod checked;
mod common;

mod control;
mod cycles;
mod depth;
mod families;
mod generic;
mod json;
mod languages;
mod laws;
mod left_to_right;
mod limits;
mod literals;
mod log_weights;
mod long_rules;
mod memory;
mod numbers;
mod outside;
mod own_algebras;
mod paper;
mod pictures;
mod products;
mod ranking;
mod rounding;
mod sparse;
mod sums;
mod syntax_errors;
mod terms;
mod trees;
mod unique;
