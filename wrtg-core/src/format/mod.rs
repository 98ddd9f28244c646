//! Grammars from files, and grammars built at run time.

mod decode;
mod discodop;
mod fault;
mod loaded;
mod nltk;
mod production;
mod rules;

#[cfg(feature = "std")]
mod embedded;

pub use decode::decode_text;
#[cfg(feature = "std")]
pub use embedded::Embedded;
pub use fault::{FormatError, Warning};
pub use loaded::LoadedGrammar;
pub use production::{Production, Symbol};
