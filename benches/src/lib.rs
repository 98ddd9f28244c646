//! What the benchmarks share: data, grammars, peers and timing.

pub mod data;
pub mod grammars;
pub mod native;
pub mod timing;
