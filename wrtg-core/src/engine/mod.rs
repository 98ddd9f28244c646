//! Running a parse on the engine that the grammar's schedule names.

mod dense;
mod lent;

pub(crate) use lent::{lent, size};

with_alloc! {
    mod request;
    mod runner;
    mod session;

    pub(crate) use request::Request;
    pub(crate) use runner::Memory;
    pub(crate) use session::{Session, Subject};
}
