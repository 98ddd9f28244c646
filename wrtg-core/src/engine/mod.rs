//! Running a parse on the engine that the grammar's schedule names.

mod dense;

pub(crate) use dense::{lent, size};

with_alloc! {
    mod owned;
    mod session;

    pub(crate) use owned::{Memory, Purpose, Request};
    pub(crate) use session::{Session, Subject};
}
