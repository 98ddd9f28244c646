//! The error for a generic grammar whose name is used as a value.

use core::marker::PhantomData;

/// What the bare name of a generic grammar or algebra without fields stands for. A constant cannot
/// be generic, so it cannot be the real value. Its methods only give the error that says so.
pub struct NameWithoutNew<T = ()>(pub PhantomData<T>);

/// Holds for no type.
#[diagnostic::on_unimplemented(
    message = "this grammar is generic, so its name alone is no value; write `::new()` after it",
    label = "call this on `Name::new()`"
)]
pub trait MadeByNew {}

impl<T> NameWithoutNew<T>
where
    Self: MadeByNew,
{
    /// Cannot be called.
    pub fn parse(&self) {}
    /// Cannot be called.
    pub fn parser(&self) {}
    /// Cannot be called.
    pub fn best(&self) {}
    /// Cannot be called.
    pub fn derivation(&self) {}
    /// Cannot be called.
    pub fn explain(&self) {}
    /// Cannot be called.
    pub fn rules(&self) {}
}
