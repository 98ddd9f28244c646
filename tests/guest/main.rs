//! The macro works in any crate, and says what a grammar costs.
//!
//! The crates in `grammars` and `algebras` cover what needs a manifest: a renamed dependency, a
//! re-export, the editions, and an algebra in another crate than its grammar.

#![forbid(unsafe_code, unused_qualifications, unused)]
#![deny(warnings, clippy::pedantic)]

mod borrowed;
mod explain;
mod fragments;
mod generics;
mod large;
mod names;
mod shadowed;
mod tools;
