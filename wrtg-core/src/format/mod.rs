//! Grammars from files, and grammars built at run time.

mod check;
mod decode;
mod discodop;
mod fault;
mod latin1;
mod lines;
mod loaded;
mod nltk;
mod origins;
mod production;
mod rules;
mod unpack;
mod weights;

#[cfg(feature = "std")]
mod embedded;

pub use decode::{TextDecoder, decode_text};
#[cfg(feature = "std")]
pub use embedded::Embedded;
pub use fault::{FormatError, Warning};
pub use loaded::LoadedGrammar;
pub use production::{Production, Symbol};
