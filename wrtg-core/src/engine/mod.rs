//! Running a parse on the engine that the grammar's schedule names.

mod dense;
mod lent;

pub(crate) use lent::{lent, size};

#[cfg(feature = "alloc")]
mod request;
#[cfg(feature = "alloc")]
mod runner;
#[cfg(feature = "alloc")]
mod session;

with_alloc! {
    pub(crate) use request::Request;
    pub(crate) use runner::Memory;
    pub(crate) use session::{Session, Subject};
}
