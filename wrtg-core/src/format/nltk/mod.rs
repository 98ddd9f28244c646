//! NLTK's format: `A -> B 'word' [0.5] | "other" [0.5]`.

mod read;
mod scanner;
mod write;

pub(super) use read::read;
pub(super) use write::write;
