//! What every engine runs under: limits, memory, instruction sets and threads.

mod arena;
mod band;
mod meter;
mod settings;
pub(crate) mod simd;
#[cfg(feature = "rayon")]
mod tiles;

pub(crate) use arena::Arena;
#[cfg(feature = "alloc")]
pub(crate) use arena::Heap;
pub(crate) use band::Band;
pub use meter::Meter;
pub(crate) use meter::OVERFLOW;
pub use settings::Progress;
pub(crate) use settings::Settings;
pub use simd::InstructionSet;
#[cfg(feature = "rayon")]
pub(crate) use tiles::each_tile;
